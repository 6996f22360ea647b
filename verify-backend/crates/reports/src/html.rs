//! One HTML file that loads nothing and runs no script.

use crate::{
    CheckedFile, Concern, ConcernKind, Header, Reporter, TOOL, Totals, VERSION,
    change::Place,
    words::{self, count},
};
use mutator_model::{Mutant, Verdict};
use std::{
    collections::HashSet,
    io::{self, Write},
};

pub(crate) struct Html<W> {
    out: W,
    verifier: String,
    /// The totals and the list of files come first on the page, so these wait for the end.
    index: String,
    sections: String,
    files: usize,
}

impl<W: Write> Html<W> {
    pub fn new(header: &Header, out: W) -> Self {
        let verifier = words::verifier(header);
        Self { out, verifier, index: String::new(), sections: String::new(), files: 0 }
    }
}

impl<W: Write> Reporter for Html<W> {
    fn file(&mut self, file: &CheckedFile) -> io::Result<()> {
        self.files += 1;
        let (id, path, summary) = (self.files, escaped(&file.report.path), file.summary());
        let link = format!(r##"<a href="#file-{id}">{path}</a>"##);
        let open = file.concerns.iter().filter(|concern| !concern.accepted).count().to_string();
        self.index += &row(&[&link, &words::score(&summary), &open, &words::tally(&summary)]);
        let concerns: String = file.concerns.iter().map(|it| concern(file, id, it)).collect();
        self.sections += &format!(r#"<section id="file-{id}"><h2>{path}</h2>{concerns}"#);
        if file.error.is_none() {
            self.sections.extend([members(file), source(file, id)]);
        }
        self.sections += "</section>\n";
        Ok(())
    }

    fn finish(&mut self, totals: &Totals) -> io::Result<()> {
        let gates = totals.gates.iter().map(|gate| {
            format!(
                "`--{}` {}: {}",
                gate.name,
                if gate.passed { "passed" } else { "failed" },
                gate.message
            )
        });
        let interrupted = totals.interrupted.then(|| words::INTERRUPTED.to_owned());
        let remarks = [self.verifier.clone()].into_iter().chain(totals.failure.clone());
        let remarks = remarks.chain(interrupted).chain(gates);
        let remarks: String = remarks.map(|text| format!("<p>{}</p>", prose(&text))).collect();
        let index = table(&["File", "Score", "To look at", "Mutants"], &self.index);
        write!(
            self.out,
            include_str!("html/page.html"),
            style = include_str!("html/style.css"),
            score = words::score(&totals.summary),
            mutants = count(totals.mutants(), "mutant"),
            files = count(totals.files, "file"),
            tally = words::tally(&totals.summary),
            remarks = remarks,
            index = if self.files > 1 { index } else { String::new() },
            sections = self.sections,
            tool = format_args!("{TOOL} {VERSION}"),
        )?;
        self.out.flush()
    }
}

fn concern(file: &CheckedFile, id: usize, concern: &Concern) -> String {
    let (level, title) = (concern.kind.level().name(), concern.kind.title());
    let mut html = format!(r#"<article class="{level}"><h3><span class="tag">{title}</span> "#);
    html += &escaped(&concern.member);
    html.extend(
        concern.line.map(|line| format!(r##" <a href="#file-{id}-{line}">line {line}</a>"##)),
    );
    html.extend(concern.accepted.then_some(" (in the baseline)"));
    html += &format!("</h3><p>{}</p>", prose(&concern.message));
    let shown = file.mutants_of(concern).filter(|_| concern.kind != ConcernKind::VerifierError);
    let mut diffs = shown.map(|mutant| diff(file, mutant));
    html.extend(diffs.next());
    let rest: Vec<String> = diffs.collect();
    if !rest.is_empty() {
        html += &folded(&count(rest.len(), "more mutant"), &rest.concat());
    }
    for suggestion in &concern.suggestions {
        let (clause, standing) =
            (escaped(&suggestion.clause), words::standing_of_suggestion(suggestion));
        html += &format!("<p>Try adding <code>{clause}</code><br><small>{standing}</small></p>");
    }
    html + "</article>\n"
}

fn diff(file: &CheckedFile, mutant: &Mutant) -> String {
    let rows = file.diff(mutant).into_iter().map(|row| {
        let tag = match row.place {
            Place::Kept(_) => "span",
            Place::Removed(_) => "del",
            Place::Added => "ins",
        };
        format!("<{tag}>{}{}</{tag}>", row.place.margin(), escaped(&row.text))
    });
    let caption = prose(&format!("{}: {}", mutant.operator, mutant.description));
    format!(
        "<figure><figcaption>{caption}</figcaption><pre>{}</pre></figure>",
        rows.collect::<String>()
    )
}

fn members(file: &CheckedFile) -> String {
    let report = &file.report;
    let judged = report.members.iter().map(|member| {
        let tally = words::tally(&file.summary_of(&member.name));
        row(&[&escaped(&member.name), words::standing(member), &tally])
    });
    let skipped = report
        .skipped
        .iter()
        .map(|it| row(&[&escaped(&it.member), "not mutated", &prose(&it.reason)]));
    let trusted = report.unproved.iter().map(|it| {
        let what = escaped(&format!("{}, line {}", it.construct, it.line));
        row(&[&escaped(&it.member), "taken on trust", &what])
    });
    let rows: String = judged.chain(skipped).chain(trusted).collect();
    let nothing = if report.mutants.is_empty() { "<p>Nothing to mutate.</p>" } else { "" };
    match rows.is_empty() {
        true => nothing.to_owned(),
        false => format!("{nothing}{}", table(&["Member", "Result", "Details"], &rows)),
    }
}

fn source(file: &CheckedFile, id: usize) -> String {
    let open = file.concerns.iter().flat_map(|concern| file.mutants_of(concern));
    let marked: HashSet<usize> =
        open.filter(|mutant| mutant.verdict() == Some(Verdict::Alive)).map(|m| m.line).collect();
    let lines = (1..=file.lines.line_count()).map(|line| {
        let tag = if marked.contains(&line) { "mark" } else { "span" };
        format!(r#"<{tag} id="file-{id}-{line}">{line:>4}  {}</{tag}>"#, escaped(file.line(line)))
    });
    folded(
        "Source, with the lines of survivors marked",
        &format!("<pre>{}</pre>", lines.collect::<String>()),
    )
}

fn folded(summary: &str, html: &str) -> String {
    format!("<details><summary>{summary}</summary>{html}</details>")
}

fn table(headings: &[&str], rows: &str) -> String {
    format!("<table><tr><th>{}</th></tr>\n{rows}</table>", headings.join("</th><th>"))
}

fn row(cells: &[&str]) -> String {
    format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"))
}

/// A message, with the Dafny between its backticks as code.
fn prose(text: &str) -> String {
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => escaped(part),
        _ => format!("<code>{}</code>", escaped(part)),
    };
    text.split('`').enumerate().map(part).collect()
}

/// For element content. No user's text goes into an attribute.
fn escaped(text: &str) -> String {
    words::harmless(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
