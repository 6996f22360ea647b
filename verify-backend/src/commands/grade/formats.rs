//! Grades as text, JSON, CSV, and the `results.json` of Gradescope.

use super::Graded;
use crate::args::{GradeArgs, GradeFormat};
use crate::console;
use backend_reports::text_cell;
use mutator_analysis::{Grade, Lesson, Obstacle};
use mutator_model::VerifierInfo;
use serde::Serialize;
use serde_json::{Value, json};
use std::io;

pub fn print(
    all: &[Graded],
    lesson: &Lesson,
    verifier: &VerifierInfo,
    args: &GradeArgs,
) -> io::Result<()> {
    match args.format {
        GradeFormat::Text => console::print(&text(all)),
        GradeFormat::Json => {
            let files = all.iter().map(|Graded { path, grade }| File {
                path,
                status: grade.status(),
                message: grade.summary(),
                grade,
            });
            console::print_json(&Grades {
                schema_version: 1,
                lesson: &lesson.id,
                verifier,
                files: files.collect(),
            })
        }
        GradeFormat::Csv => csv(all, verifier),
        GradeFormat::Gradescope => {
            let points = args.points.map_or(all.len() as f64, |points| points.get().into());
            console::print_json(&gradescope(all, lesson, points))
        }
    }
}

#[derive(Serialize)]
struct Grades<'a> {
    schema_version: u32,
    lesson: &'a str,
    verifier: &'a VerifierInfo,
    files: Vec<File<'a>>,
}

#[derive(Serialize)]
struct File<'a> {
    path: &'a str,
    status: &'static str,
    message: String,
    #[serde(flatten)]
    grade: &'a Grade,
}

/// The message of each check that failed, or what a pass rests on.
fn messages(grade: &Grade) -> Vec<String> {
    let failures = grade.failures().filter_map(|check| check.message.clone());
    if grade.passed { vec![grade.summary()] } else { failures.collect() }
}

fn text(all: &[Graded]) -> String {
    let mut lines = Vec::new();
    for Graded { path, grade } in all {
        let word = match grade.obstacle {
            None => grade.status(),
            Some(Obstacle::Empty) => "empty",
            Some(Obstacle::Syntax) => "does not parse",
            Some(Obstacle::Unreadable) => "unreadable",
            Some(Obstacle::OutOfTime) => "out of time",
            Some(Obstacle::Verifier) => "not checked",
        };
        lines.push(format!("{}: {word}", path.replace('\n', " ")));
        lines.extend(messages(grade).iter().map(|message| format!("  {message}")));
    }
    let count =
        |is_counted: fn(&Grade) -> bool| all.iter().filter(|it| is_counted(&it.grade)).count();
    let mut total = format!("\n{} of {} passed", count(|it| it.passed), all.len());
    if let unproved @ 1.. = count(|it| it.tested.is_some()) {
        total += &format!(", {unproved} of them without a proof");
    }
    if let ungraded @ 1.. = count(|it| it.obstacle.is_some()) {
        total += &format!(". {ungraded} could not be graded");
    }
    lines.push(total + ".");
    lines.join("\n")
}

fn csv(all: &[Graded], verifier: &VerifierInfo) -> io::Result<()> {
    // Quotes keep a cell whole where the spreadsheet splits at semicolons too.
    let mut rows = csv::WriterBuilder::new()
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(io::stdout());
    rows.write_record([
        "file", "status", "passed", "proved", "tested", "message", "gap", "verifier",
    ])?;
    for Graded { path, grade } in all {
        rows.write_record([
            text_cell(path),
            grade.status().into(),
            grade.passed.to_string(),
            grade.proved.to_string(),
            grade.tested.map(|cases| cases.to_string()).unwrap_or_default(),
            text_cell(&messages(grade).join(" ")),
            text_cell(grade.gap.as_ref().map_or("", |gap| &gap.summary)),
            text_cell(&format!("{} {}", verifier.name, verifier.version)),
        ])?;
    }
    rows.flush()
}

/// The files are one student's submission, and share the points evenly.
fn gradescope(all: &[Graded], lesson: &Lesson, points: f64) -> Value {
    let share = |files: usize| points * files as f64 / all.len() as f64;
    let test = |Graded { path, grade }: &Graded| {
        json!({
            "name": path,
            "name_format": "text",
            "status": if grade.passed { "passed" } else { "failed" },
            "score": share(grade.passed.into()),
            "max_score": share(1),
            "output": messages(grade).join("\n"),
            "output_format": "text",
            "visibility": "visible",
            "extra_data": { "status": grade.status(), "proved": grade.proved, "tested": grade.tested },
        })
    };
    let passed = all.iter().filter(|it| it.grade.passed).count();
    json!({
        "score": share(passed),
        "output": format!("{}: {passed} of {} passed.", lesson.title, all.len()),
        "output_format": "text",
        "stdout_visibility": "hidden",
        "tests": all.iter().map(test).collect::<Vec<_>>(),
    })
}
