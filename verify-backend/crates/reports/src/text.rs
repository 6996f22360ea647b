//! Text for a terminal: what needs attention first, then the members, and the score last.

mod concern;
mod members;

use crate::{
    CheckedFile, ConcernKind, Header, Reporter, Totals,
    words::{self, harmless},
};
use anstyle::{AnsiColor, Style};
use mutator_presentation::{Tone, words::count};
use std::{
    collections::HashSet,
    io::{self, Write},
};

const LINE_WIDTH: usize = 200;

const PLAIN: Style = Style::new();
const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const RED: Style = AnsiColor::Red.on_default();
const GREEN: Style = AnsiColor::Green.on_default();
const YELLOW: Style = AnsiColor::Yellow.on_default();
const CYAN: Style = AnsiColor::Cyan.on_default();

pub(crate) struct Text<W> {
    out: W,
    header: Header,
    /// A check is explained where its first finding stands.
    explained: HashSet<ConcernKind>,
}

impl<W: Write> Reporter for Text<W> {
    fn project(&mut self, files: &[CheckedFile]) -> io::Result<()> {
        if self.header.listing { Ok(()) } else { self.table(files) }
    }

    fn file(&mut self, file: &CheckedFile) -> io::Result<()> {
        // The command has told these on standard error.
        if file.error.is_some() {
            return Ok(());
        }
        let header = self.header.clone();
        for concern in file.shown(&header).filter(|concern| header.verbose || !concern.accepted) {
            self.concern(file, concern)?;
        }
        if header.listing || header.verbose {
            let mut mutants = file.report.mutants.iter().chain(&file.report.definition_mutants);
            mutants.try_for_each(|mutant| self.listed(file, mutant))?;
        }
        self.overview(file)?;
        self.out.flush()
    }

    fn finish(&mut self, totals: &Totals) -> io::Result<()> {
        if totals.files > 0 && totals.files == totals.open_of(ConcernKind::Unreadable) {
            return Ok(());
        }
        match self.header.listing {
            true => self.put(0, &[(BOLD, &words::mutants(&self.header, totals))])?,
            false => self.conclusion(totals)?,
        }
        self.out.flush()
    }
}

impl<W: Write> Text<W> {
    pub fn new(header: &Header, out: W) -> Self {
        Self { out, header: header.clone(), explained: HashSet::new() }
    }

    /// Writes one line. All text passes through here, so none of it can drive the terminal.
    fn put(&mut self, indent: usize, parts: &[(Style, &str)]) -> io::Result<()> {
        let margin = " ".repeat(indent);
        self.out.write_all(margin.as_bytes())?;
        for &(style, text) in parts {
            let style = if self.header.colour { style } else { PLAIN };
            let text = harmless(text).replace('\n', &format!("\n  {margin}"));
            write!(self.out, "{style}{text}{style:#}")?;
        }
        writeln!(self.out)
    }

    /// How many of something to show: `most`, or with `--verbose` all.
    fn limit(&self, most: usize) -> usize {
        if self.header.verbose { usize::MAX } else { most }
    }

    fn conclusion(&mut self, totals: &Totals) -> io::Result<()> {
        let (conclusion, is_good) = words::conclusion(&self.header, totals);
        self.put(0, &[(if is_good { GREEN } else { YELLOW }.bold(), &conclusion)])?;
        let rules = totals.rules();
        let hidden = rules.iter().filter(|(rule, _)| !self.header.shows(rule));
        let hidden = words::counted(hidden.map(|(rule, number)| (rule, *number)));
        if !hidden.is_empty() {
            self.put(0, &[(DIM, &format!("--verbose also shows: {hidden}."))])?;
        }
        if totals.accepted > 0 {
            let accepted = format!("The baseline accepts {}.", count(totals.accepted, "finding"));
            self.put(0, &[(PLAIN, &accepted)])?;
        }
        self.put(0, &[(DIM, &format!("{}.", words::mutants(&self.header, totals)))])?;
        self.put(0, &[(DIM, &words::verifier(&self.header))])?;
        words::unfinished(totals).iter().try_for_each(|left| self.put(0, &[(RED, left)]))?;
        totals.gates.iter().try_for_each(|gate| {
            let (colour, word) = if gate.passed { (GREEN, "passed") } else { (RED, "failed") };
            let label = format!("--{} {word}: ", gate.name);
            self.put(0, &[(colour.bold(), &label), (PLAIN, &gate.message)])
        })
    }
}

const fn colour(tone: Tone) -> Style {
    match tone {
        Tone::Bad => RED,
        Tone::Warn => YELLOW,
        Tone::Good => GREEN,
        Tone::Calm | Tone::Tentative | Tone::Plain => PLAIN,
    }
}

fn clipped(text: &str) -> String {
    match text.char_indices().nth(LINE_WIDTH) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
