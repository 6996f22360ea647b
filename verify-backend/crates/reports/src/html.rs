//! One HTML file that loads nothing and runs no script.

use crate::{
    CheckedFile, Concern, ConcernKind, Header, Level, Reporter, TOOL, Totals, VERSION, overview,
    words::{conclusion, harmless, mutants, unfinished, verifier},
};
use mutator_model::{Edit, Mutant, Suggestion};
use mutator_presentation::{
    MemberSummary,
    change::Side,
    words::{self, count},
};
use std::{
    borrow::Borrow,
    collections::{HashMap, HashSet},
    io::{self, Write},
};

pub(crate) struct Html<W> {
    out: W,
    header: Header,
    /// The totals and the table of members come first on the page, so these wait for the end.
    overview: Vec<overview::Row>,
    sections: String,
    /// The number in the ids of each file's elements, by path.
    files: HashMap<String, usize>,
    has_long_file: bool,
}

impl<W: Write> Html<W> {
    pub fn new(header: &Header, out: W) -> Self {
        let (overview, sections, files) = Default::default();
        Self { out, header: header.clone(), overview, sections, files, has_long_file: false }
    }

    fn overview(&mut self) -> String {
        overview::sort(&mut self.overview);
        let rows = self.overview.iter().map(|it| {
            let (id, path) = (self.files[&it.path], escaped(&it.path));
            let line: String = it.line.iter().map(|line| format!(":{line}")).collect();
            let result =
                format!(r#"<span class="{}">{}</span>"#, it.tone.name(), escaped(&it.result));
            let link = format!(r##"<a href="#file-{id}">{path}{line}</a>"##);
            row(&[escaped(&it.module), escaped(&it.member), result, link])
        });
        table(&overview::HEADINGS, &rows.collect::<String>())
    }
}

impl<W: Write> Reporter for Html<W> {
    fn file(&mut self, file: &CheckedFile) -> io::Result<()> {
        let (id, path) = (self.files.len() + 1, escaped(&file.report.path));
        self.files.insert(file.report.path.clone(), id);
        self.has_long_file |= overview::is_long(file);
        self.overview.extend(overview::rows(file, &self.header));
        let concerns: String = file.shown(&self.header).map(|it| concern(file, id, it)).collect();
        self.sections += &format!(r#"<section id="file-{id}"><h2>{path}</h2>{concerns}"#);
        if file.error.is_none() {
            self.sections.extend([members(file, &self.header), source(file, id, &self.header)]);
        }
        self.sections += "</section>\n";
        Ok(())
    }

    fn finish(&mut self, totals: &Totals) -> io::Result<()> {
        let gates = totals.gates.iter().map(|gate| {
            let word = if gate.passed { "passed" } else { "failed" };
            format!("`--{}` {word}: {}", gate.name, gate.message)
        });
        let remarks = totals.failure.clone().into_iter().chain(unfinished(totals)).chain(gates);
        let remarks: String = remarks.map(|text| format!("<p>{}</p>", prose(&text))).collect();
        let mutants = format!("{}.", mutants(&self.header, totals));
        let title =
            if self.header.listing { mutants.clone() } else { conclusion(&self.header, totals).0 };
        let overview = if self.files.len() > 1 || self.has_long_file {
            self.overview()
        } else {
            String::new()
        };
        write!(
            self.out,
            include_str!("html/page.html"),
            style = include_str!("html/style.css"),
            title = escaped(&title),
            remarks = remarks,
            overview = overview,
            sections = self.sections,
            mutants = mutants,
            score = words::SCORE,
            verifier = prose(&verifier(&self.header)),
            tool = format_args!("{TOOL} {VERSION}"),
        )?;
        self.out.flush()
    }
}

fn concern(file: &CheckedFile, id: usize, concern: &Concern) -> String {
    let level = match concern.level() {
        Level::Note => "note",
        Level::Warning => "warning",
        Level::Error => "error",
    };
    let title = escaped(&concern.rule.title);
    let mut html = format!(r#"<article class="{level}"><h3><span class="tag">{title}</span> "#);
    html += &escaped(&concern.member);
    html.extend(
        concern.line.map(|line| format!(r##" <a href="#file-{id}-{line}">line {line}</a>"##)),
    );
    html.extend(concern.accepted.then_some(" (in the baseline)"));
    html += &format!("</h3><p>{}</p>", prose(&concern.message));
    let shown = file.mutants_of(concern).filter(|_| concern.kind() != ConcernKind::VerifierError);
    let mut rest: Vec<String> = shown.map(|mutant| figure(file, mutant)).collect();
    let noun = match concern.line {
        _ if concern.is_shown_by_mutants() => {
            html += &rest.remove(0);
            "more mutant"
        }
        line => {
            let text = line.map(|line| format!("{line:>4}  {}", file.line(line).trim()));
            html.extend(text.map(|text| format!("<pre><span>{}</span></pre>", escaped(&text))));
            "mutant"
        }
    };
    if !rest.is_empty() {
        html += &folded(&count(rest.len(), noun), &rest.concat());
    }
    if let [headings, turns @ ..] = &concern.turns[..] {
        let cells = |cells: &[String]| Vec::from_iter(cells.iter().map(|cell| escaped(cell)));
        html +=
            &table(&cells(headings), &String::from_iter(turns.iter().map(|it| row(&cells(it)))));
    }
    html.extend(concern.remark.iter().map(|text| format!("<p>{}</p>", prose(text))));
    html.extend(concern.repairs.iter().map(|it| repair(file, it)));
    if concern.finding.is_some() {
        html += &format!("<p><small>{}</small></p>", prose(&concern.rule.summary));
    }
    html + "</article>\n"
}

fn repair(file: &CheckedFile, repair: &Suggestion) -> String {
    let examples = repair.examples.iter().map(|it| format!("<br>{}", prose(&words::example(it))));
    format!(
        "<figure><figcaption><strong>{}</strong></figcaption>{}</figure><p>{}{}</p>",
        words::repair_title(repair),
        diff(file, repair.all_edits()),
        prose(words::suggestion(repair)),
        examples.collect::<String>(),
    )
}

fn figure(file: &CheckedFile, mutant: &Mutant) -> String {
    let caption = prose(&format!("{}: {}", mutant.operator, mutant.description));
    format!("<figure><figcaption>{caption}</figcaption>{}</figure>", diff(file, &mutant.edits))
}

fn diff(file: &CheckedFile, edits: &[Edit]) -> String {
    let rows = file.diff(edits).into_iter().map(|row| {
        let tag = match row.side {
            Side::Kept(_) => "span",
            Side::Removed(_) => "del",
            Side::Added => "ins",
        };
        format!("<{tag}>{}{}</{tag}>", row.side.margin(), escaped(&row.text))
    });
    format!("<pre>{}</pre>", rows.collect::<String>())
}

fn members(file: &CheckedFile, header: &Header) -> String {
    let report = &file.report;
    let judged = |member: MemberSummary| {
        let examples = member.report.iter().flat_map(|report| &report.examples);
        let mut details: Vec<String> = examples.map(|it| prose(&words::example(it))).collect();
        details.extend(words::left_open(report, member.name).map(|it| prose(&it)));
        details.push(format!("<small>{}</small>", file.tally_of(member.name)));
        let standing = escaped(file.label(&member));
        row(&[escaped(member.name), standing, details.join("<br>")])
    };
    let members = file.members(header);
    let listed: HashSet<&str> = members.iter().map(|member| member.name).collect();
    let skipped = report.skipped.iter().filter(|it| !listed.contains(&*it.member));
    let skipped =
        skipped.map(|it| row(&[escaped(&it.member), "not mutated".into(), prose(&it.reason)]));
    let trusted = words::unproved(report)
        .map(|(phrase, line)| format!("<p><small>{} (line {line}).</small></p>", prose(&phrase)));
    let members = match members.into_iter().map(judged).chain(skipped).collect::<String>() {
        rows if rows.is_empty() => "<p>Nothing to mutate.</p>".to_owned(),
        rows => table(&["Member", "Result", "Examples and mutants"], &rows),
    };
    members + &trusted.collect::<String>()
}

fn source(file: &CheckedFile, id: usize, header: &Header) -> String {
    let mutants = file.shown(header).flat_map(|concern| file.mutants_of(concern));
    let of_concerns = file.shown(header).filter_map(|concern| concern.line);
    let marked: HashSet<usize> = mutants.map(|mutant| mutant.line).chain(of_concerns).collect();
    let lines = (1..=file.lines.line_count()).map(|line| {
        let tag = if marked.contains(&line) { "mark" } else { "span" };
        format!(r#"<{tag} id="file-{id}-{line}">{line:>4}  {}</{tag}>"#, escaped(file.line(line)))
    });
    folded(
        "Source, with the lines to look at marked",
        &format!("<pre>{}</pre>", lines.collect::<String>()),
    )
}

fn folded(summary: &str, html: &str) -> String {
    format!("<details><summary>{summary}</summary>{html}</details>")
}

fn table(headings: &[impl Borrow<str>], rows: &str) -> String {
    format!("<table><tr><th>{}</th></tr>\n{rows}</table>", headings.join("</th><th>"))
}

fn row(cells: &[impl Borrow<str>]) -> String {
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
    htmlize::escape_text(harmless(text)).into_owned()
}
