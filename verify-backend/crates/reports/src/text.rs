//! Text for a terminal: what needs attention first, then the members, and the score last.

mod concern;
mod members;

use crate::{
    CheckedFile, ConcernKind, Header, Reporter, Totals, overview,
    words::{self, harmless},
};
use anstyle::{AnsiColor, Style};
use mutator_presentation::Tone;
use mutator_presentation::words::{READ_THE_EXAMPLES, count};
use std::io::{self, Write};

const LINE_WIDTH: usize = 200;
const COLUMN_WIDTH: usize = 44;
/// Without `--verbose`: how many examples a member or a repair gets.
const EXAMPLES: usize = 3;

const PLAIN: Style = Style::new();
const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const RED: Style = AnsiColor::Red.on_default();
const GREEN: Style = AnsiColor::Green.on_default();
const YELLOW: Style = AnsiColor::Yellow.on_default();
const CYAN: Style = AnsiColor::Cyan.on_default();

pub(crate) struct Text<W> {
    out: W,
    /// What has not been written yet. A project's files wait here for the table of them all.
    pending: String,
    rows: Vec<overview::Row>,
    header: Header,
}

impl<W: Write> Reporter for Text<W> {
    fn file(&mut self, file: &CheckedFile) -> io::Result<()> {
        // The command has told these on standard error.
        if file.error.is_some() {
            return Ok(());
        }
        let header = self.header.clone();
        if !header.listing && (header.is_project || overview::is_long(file)) {
            self.rows.extend(overview::rows(file, &header));
        }
        for concern in file.shown(&header).filter(|concern| header.verbose || !concern.accepted) {
            self.concern(file, concern);
        }
        if header.listing || header.verbose {
            let mutants = file.report.mutants.iter().chain(&file.report.definition_mutants);
            mutants.for_each(|mutant| self.listed(file, mutant));
        }
        self.overview(file);
        if header.is_project { Ok(()) } else { self.flush() }
    }

    fn finish(&mut self, totals: &Totals) -> io::Result<()> {
        if totals.files > 0 && totals.files == totals.open_of(ConcernKind::Unreadable) {
            return Ok(());
        }
        match self.header.listing {
            true => self.put(0, &[(BOLD, &words::mutants(&self.header, totals))]),
            false => self.conclusion(totals),
        }
        self.flush()
    }
}

impl<W: Write> Text<W> {
    pub fn new(header: &Header, out: W) -> Self {
        let (pending, rows) = Default::default();
        Self { out, pending, rows, header: header.clone() }
    }

    /// Writes what is pending, below the table of its members.
    fn flush(&mut self) -> io::Result<()> {
        let details = std::mem::take(&mut self.pending);
        self.table();
        write!(self.out, "{}{details}", std::mem::take(&mut self.pending))?;
        self.out.flush()
    }

    /// Adds one line. All text passes through here, so none of it can drive the terminal.
    fn put(&mut self, indent: usize, parts: &[(Style, &str)]) {
        let margin = " ".repeat(indent);
        self.pending += &margin;
        for &(style, text) in parts {
            let style = if self.header.colour { style } else { PLAIN };
            let text = harmless(text).replace('\n', &format!("\n  {margin}"));
            self.pending += &format!("{style}{text}{style:#}");
        }
        self.pending.push('\n');
    }

    /// Lines up the cells of each column. A very long cell pushes the rest of its row to the right.
    fn columns(&mut self, indent: usize, rows: &[(Style, Vec<String>)]) {
        let count = rows.first().map_or(0, |(_, cells)| cells.len());
        let widths: Vec<_> =
            (0..count).map(|at| width(rows.iter().map(|(_, cells)| &*cells[at]))).collect();
        for (style, cells) in rows {
            let padded = cells.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  "));
            self.put(indent, &[(*style, padded.collect::<String>().trim_end())]);
        }
    }

    /// How many of something to show: `most`, or with `--verbose` all.
    fn limit(&self, most: usize) -> usize {
        if self.header.verbose { usize::MAX } else { most }
    }

    fn conclusion(&mut self, totals: &Totals) {
        let (conclusion, is_good) = words::conclusion(&self.header, totals);
        self.put(0, &[(if is_good { GREEN } else { YELLOW }.bold(), &conclusion)]);
        if is_good && totals.has_examples {
            self.put(0, &[(PLAIN, READ_THE_EXAMPLES)]);
        }
        if totals.has_proved_repair {
            let hint = "`dafny-mutants fix` prints the proved repairs, and `--write` applies them.";
            self.put(0, &[(PLAIN, hint)]);
        }
        let rules = totals.rules();
        let hidden = rules.iter().filter(|(rule, _)| !self.header.shows(rule));
        let hidden = words::counted(hidden.map(|(rule, number)| (rule, *number)));
        if !hidden.is_empty() {
            self.put(0, &[(DIM, &format!("--verbose also shows: {hidden}."))]);
        }
        if totals.accepted > 0 {
            let accepted = format!("The baseline accepts {}.", count(totals.accepted, "finding"));
            self.put(0, &[(PLAIN, &accepted)]);
        }
        self.put(0, &[(DIM, &format!("{}.", words::mutants(&self.header, totals)))]);
        self.put(0, &[(DIM, &words::verifier(&self.header))]);
        words::unfinished(totals).iter().for_each(|left| self.put(0, &[(RED, left)]));
        totals.gates.iter().for_each(|gate| {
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

fn width<'a>(cells: impl Iterator<Item = &'a str>) -> usize {
    cells.map(|cell| cell.chars().count()).max().unwrap_or(0).min(COLUMN_WIDTH)
}

/// A line of the program.
fn clipped(text: &str) -> String {
    cut(text, LINE_WIDTH)
}

/// A sentence, which may wrap, with values that may be huge.
fn shortened(text: &str) -> String {
    cut(text, 3 * LINE_WIDTH)
}

fn cut(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
