//! Text for a terminal: what needs attention first, the rest as counts.

use crate::{
    CheckedFile, Concern, ConcernKind, Header, Reporter, Totals,
    change::Place,
    concern::Level,
    words::{self, count, harmless},
};
use anstyle::{AnsiColor, Style};
use mutator_model::{Mutant, SuggestionStatus};
use std::io::{self, Write};

/// Without `--verbose`: how many of a concern's mutants are named, and how long a diff gets.
const NAMED_MUTANTS: usize = 4;
const DIFF_ROWS: usize = 8;
const LINE_WIDTH: usize = 200;

const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const RED: Style = AnsiColor::Red.on_default();
const GREEN: Style = AnsiColor::Green.on_default();
const YELLOW: Style = AnsiColor::Yellow.on_default();
const CYAN: Style = AnsiColor::Cyan.on_default();

pub(crate) struct Text<W> {
    out: W,
    header: Header,
}

impl<W: Write> Reporter for Text<W> {
    fn file(&mut self, file: &CheckedFile) -> io::Result<()> {
        // The command has told these on standard error.
        if file.error.is_some() {
            return Ok(());
        }
        let verbose = self.header.verbose;
        for concern in file.concerns.iter().filter(|concern| verbose || !concern.accepted) {
            self.concern(file, concern)?;
        }
        if self.header.listing || verbose {
            file.report.mutants.iter().try_for_each(|mutant| self.listed(file, mutant))?;
        }
        self.overview(file)?;
        self.out.flush()
    }

    fn finish(&mut self, totals: &Totals) -> io::Result<()> {
        if totals.files > 0 && totals.files == totals.open_of(ConcernKind::Unreadable) {
            return Ok(());
        }
        let size =
            format!("{} in {}", count(totals.mutants(), "mutant"), count(totals.files, "file"));
        match self.header.listing {
            true => self.put(0, &[(BOLD, &size)])?,
            false => self.conclusion(&size, totals)?,
        }
        self.out.flush()
    }
}

impl<W: Write> Text<W> {
    pub fn new(header: &Header, out: W) -> Self {
        Self { out, header: header.clone() }
    }

    /// Writes one line. All text passes through here, so none of it can drive the terminal.
    fn put(&mut self, indent: usize, parts: &[(Style, &str)]) -> io::Result<()> {
        let margin = " ".repeat(indent);
        self.out.write_all(margin.as_bytes())?;
        for &(style, text) in parts {
            let style = if self.header.colour { style } else { Style::new() };
            let text = harmless(text).replace('\n', &format!("\n  {margin}"));
            write!(self.out, "{style}{text}{style:#}")?;
        }
        writeln!(self.out)
    }

    fn plain(&mut self, indent: usize, text: &str) -> io::Result<()> {
        self.put(indent, &[(Style::new(), text)])
    }

    fn concern(&mut self, file: &CheckedFile, concern: &Concern) -> io::Result<()> {
        let colour = match concern.kind.level() {
            Level::Note => CYAN,
            Level::Warning => YELLOW,
            Level::Error => RED,
        };
        let mut place = file.report.path.clone();
        place.extend(concern.line.map(|line| format!(":{line}")));
        let mut subject = String::new();
        subject.extend((!concern.member.is_empty()).then(|| format!(" in {}", concern.member)));
        subject.extend(concern.accepted.then_some(" (in the baseline)"));
        let title = (colour.bold(), concern.kind.title());
        self.put(0, &[(BOLD, &place), (BOLD, ": "), title, (BOLD, &subject)])?;
        self.plain(2, &concern.message)?;
        match concern.line {
            Some(line) if concern.mutants.is_empty() => {
                self.put(
                    2,
                    &[
                        (DIM, &format!("{line:>4} | ")),
                        (Style::new(), &clipped(file.line(line).trim())),
                    ],
                )?;
            }
            _ if concern.kind == ConcernKind::VerifierError => {}
            _ => self.evidence(file, concern)?,
        }
        for suggestion in &concern.suggestions {
            let colour = if suggestion.status == SuggestionStatus::Proved { GREEN } else { YELLOW };
            self.put(2, &[(Style::new(), "Try adding: "), (BOLD, &suggestion.clause)])?;
            self.put(4, &[(colour, &words::standing_of_suggestion(suggestion))])?;
        }
        writeln!(self.out)
    }

    /// The first mutant as a diff, and a few more by name.
    fn evidence(&mut self, file: &CheckedFile, concern: &Concern) -> io::Result<()> {
        let shown = if self.header.verbose { usize::MAX } else { NAMED_MUTANTS };
        for (index, mutant) in file.mutants_of(concern).take(shown).enumerate() {
            let verdict = mutant.verdict().map_or("", |verdict| verdict.name());
            let label = format!("{verdict}, line {}, {}: ", mutant.line, mutant.operator);
            self.put(2, &[(DIM, &label), (Style::new(), &clipped(&mutant.description))])?;
            if index == 0 || self.header.verbose {
                self.diff(file, mutant)?;
            }
        }
        match concern.mutants.len().saturating_sub(shown) {
            0 => Ok(()),
            more => self.put(2, &[(DIM, &format!("and {more} more (--verbose shows all)"))]),
        }
    }

    fn diff(&mut self, file: &CheckedFile, mutant: &Mutant) -> io::Result<()> {
        let rows = file.diff(mutant);
        let shown = if self.header.verbose { usize::MAX } else { DIFF_ROWS };
        for row in rows.iter().take(shown) {
            let colour = match row.place {
                Place::Kept(_) => DIM,
                Place::Removed(_) => RED,
                Place::Added => GREEN,
            };
            self.put(2, &[(colour, &row.place.margin()), (colour, &clipped(&row.text))])?;
        }
        match rows.len().saturating_sub(shown) {
            0 => Ok(()),
            more => self.put(9, &[(DIM, &format!("and {} more", count(more, "line")))]),
        }
    }

    fn listed(&mut self, file: &CheckedFile, mutant: &Mutant) -> io::Result<()> {
        let place = format!("{}:{}: ", file.report.path, mutant.line);
        let mut what = format!(" in {}: {}", mutant.member, clipped(&mutant.description));
        if !self.header.listing {
            what += &format!(" [{}]", words::outcome(mutant.judgement.as_ref()));
        }
        self.put(0, &[(DIM, &place), (CYAN, &mutant.operator), (Style::new(), &what)])?;
        match self.header.listing && self.header.verbose {
            true => self.diff(file, mutant),
            false => Ok(()),
        }
    }

    /// One line for each member, and what was not mutated or was taken on trust.
    fn overview(&mut self, file: &CheckedFile) -> io::Result<()> {
        let report = &file.report;
        let state = match report.mutants.len() {
            0 if file.source.trim().is_empty() => "nothing to mutate: the file is empty".to_owned(),
            0 => "nothing to mutate".to_owned(),
            mutants if self.header.listing => count(mutants, "mutant"),
            _ => words::score(&file.summary()),
        };
        self.put(0, &[(BOLD, &report.path), (Style::new(), &format!(": {state}"))])?;
        if !self.header.listing {
            self.members(file)?;
        }
        if self.header.listing || self.header.verbose || report.mutants.is_empty() {
            for skipped in &report.skipped {
                self.put(
                    2,
                    &[(DIM, &format!("{} is not mutated: {}", skipped.member, skipped.reason))],
                )?;
            }
        }
        for unproved in &report.unproved {
            let (construct, member, line) = (&unproved.construct, &unproved.member, unproved.line);
            self.put(
                2,
                &[(DIM, &format!("taken on trust: {construct} in {member}, line {line}"))],
            )?;
        }
        writeln!(self.out)
    }

    fn members(&mut self, file: &CheckedFile) -> io::Result<()> {
        let members = &file.report.members;
        let name_width =
            members.iter().map(|member| member.name.chars().count()).max().unwrap_or(0).min(40);
        let standing_width =
            members.iter().map(|member| words::standing(member).len()).max().unwrap_or(0);
        members.iter().try_for_each(|member| {
            let tally = words::tally(&file.summary_of(&member.name));
            let (name, standing) = (&member.name, words::standing(member));
            self.plain(
                2,
                format!("{name:name_width$}  {standing:standing_width$}  {tally}").trim_end(),
            )
        })
    }

    fn conclusion(&mut self, size: &str, totals: &Totals) -> io::Result<()> {
        let summary = &totals.summary;
        let tally = if totals.mutants() == 0 {
            String::new()
        } else {
            format!(": {}", words::tally(summary))
        };
        self.put(
            0,
            &[(Style::new(), &format!("{size}{tally}; ")), (BOLD, &words::score(summary))],
        )?;
        let open = totals.open.iter().map(|(kind, number)| format!("{} ({number})", kind.title()));
        match open.collect::<Vec<_>>().join(", ") {
            open if !open.is_empty() => {
                self.put(0, &[(YELLOW, &format!("To look at: {open}."))])?
            }
            _ if summary.score.is_none() || totals.interrupted => {}
            _ if totals.accepted > 0 => self.put(0, &[(GREEN, "No new findings.")])?,
            _ => {
                self.put(0, &[(GREEN, "No findings: each mutant was caught, or proved harmless.")])?
            }
        }
        if totals.accepted > 0 {
            self.plain(0, &format!("The baseline accepts {}.", count(totals.accepted, "finding")))?;
        }
        self.put(0, &[(DIM, &words::verifier(&self.header))])?;
        if totals.interrupted {
            self.put(0, &[(RED, words::INTERRUPTED)])?;
        }
        totals.gates.iter().try_for_each(|gate| {
            let (colour, word) = if gate.passed { (GREEN, "passed") } else { (RED, "failed") };
            let label = format!("--{} {word}: ", gate.name);
            self.put(0, &[(colour.bold(), &label), (Style::new(), &gate.message)])
        })
    }
}

fn clipped(text: &str) -> String {
    match text.char_indices().nth(LINE_WIDTH) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
