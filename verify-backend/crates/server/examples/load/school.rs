//! The server under load, in this process and on loopback, with a lesson of its own for each student.

use crate::Failure;
use backend_jobs::{Cache, Driver};
use backend_server::{ServeArgs, Server};
use backend_verifier::Verifier;
use clap::Parser;
use mutator_analysis::{Lesson, SOLUTION_FILE, START_FILE, TEXT_FILE, built_in};
use std::{fs, path::Path, sync::Arc};

/// What one student hands in.
pub struct Homework {
    pub lesson: String,
    pub source: String,
    pub is_right: bool,
}

#[derive(Parser)]
struct Serve {
    #[command(flatten)]
    args: ServeArgs,
}

/// Writes a variation of a lesson for each student. Every other student hands in its solution.
pub fn set_homework(
    home: &Path,
    students: usize,
    lessons: Option<usize>,
) -> Result<Vec<Homework>, Failure> {
    let lessons = built_in().into_iter().take(lessons.unwrap_or(usize::MAX));
    let both = lessons.flat_map(|lesson| [(lesson.clone(), false), (lesson, true)]);
    let set = |(number, (lesson, is_right)): (usize, (Lesson, bool))| {
        let names = declared_names(&lesson.start);
        let start = renamed(&lesson.start, &names, number);
        let solution = renamed(lesson.solution.as_deref().ok_or("no solution")?, &names, number);
        let id = format!("{}-{number}", lesson.id);
        let folder = home.join("lessons").join(&id);
        let text = format!("# {id}\n## Kind\n{:?}\n## Goal\n{}", lesson.kind, lesson.goal);
        fs::create_dir_all(&folder)?;
        fs::write(folder.join(TEXT_FILE), text)?;
        fs::write(folder.join(START_FILE), &start)?;
        fs::write(folder.join(SOLUTION_FILE), reworded(&solution))?;
        Ok(Homework { lesson: id, source: if is_right { solution } else { start }, is_right })
    };
    both.cycle().take(students).enumerate().map(set).collect()
}

/// A right answer is seldom the reference word for word, which would need no proof.
fn reworded(solution: &str) -> String {
    let Some((before, rest)) = solution.rsplit_once("  ensures ") else { return solution.into() };
    let (clause, after) = rest.split_once('\n').unwrap_or((rest, ""));
    format!("{before}  ensures !(!({clause}))\n{after}")
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || "_'".contains(c)
}

/// The names that follow a declaring keyword.
fn declared_names(source: &str) -> Vec<&str> {
    let code = source.lines().flat_map(|line| line.split("//").next());
    let words: Vec<_> = code.flat_map(|line| line.split(|c| !is_word(c))).collect();
    let declares = |word| ["method", "function", "predicate", "lemma", "class"].contains(&word);
    words
        .windows(2)
        .filter(|pair| declares(pair[0]) && !pair[1].is_empty())
        .map(|pair| pair[1])
        .collect()
}

/// With new names, neither an identical run nor the cache can answer for the program.
fn renamed(source: &str, names: &[&str], number: usize) -> String {
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(|c| !is_word(c));
        let suffix = if names.contains(&word) { format!("_v{number}") } else { String::new() };
        format!("{word}{suffix}{}", &piece[word.len()..])
    };
    source.split_inclusive(|c| !is_word(c)).map(rename).collect()
}

/// Starts the server with an empty cache and store, and gives its address.
pub async fn open(
    home: &Path,
    verifier: Arc<dyn Verifier>,
    more: &[String],
) -> Result<String, Failure> {
    let folder = |option, name| format!("--{option}={}", home.join(name).display());
    let fixed = [
        "serve".into(),
        "--listen=127.0.0.1:0".into(),
        folder("data-dir", "data"),
        folder("lessons", "lessons"),
    ];
    let args = Serve::try_parse_from(fixed.iter().chain(more))?.args;
    let driver = Driver::new(verifier, Some(Cache::open(home.join("cache"))?));
    let server = Server::bind(args, Ok(driver)).await?;
    let url = server.url();
    tokio::spawn(server.run(std::future::pending()));
    Ok(url)
}
