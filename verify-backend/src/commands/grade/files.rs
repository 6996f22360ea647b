//! Reads a lesson's folder, and finds the hand-ins.

use crate::exit::Failure;
use mutator_analysis::{Lesson, Obstacle, SOLUTION_FILE, START_FILE, TEXT_FILE};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const MAX_MEGABYTES: u64 = 1;

/// The error is a cause that can follow "cannot be read:".
fn read_text(path: &Path) -> Result<String, String> {
    let (limit, mut bytes) = (MAX_MEGABYTES << 20, Vec::new());
    let read = File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    if read.map_err(|error| cause(&error))? as u64 > limit {
        return Err(format!("it is larger than {MAX_MEGABYTES} MB"));
    }
    mutator_analysis::decode(&bytes).map(|decoded| decoded.text).map_err(|error| error.to_string())
}

fn cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".into(),
        io::ErrorKind::IsADirectory => "it is a folder".into(),
        _ => error.to_string(),
    }
}

pub fn lesson(folder: &Path) -> Result<Lesson, Failure> {
    if !folder.is_dir() {
        let layout = format!("a folder with {TEXT_FILE} and {START_FILE}");
        return Err(Failure::usage(format!(
            "{} is not a lesson. A lesson is {layout}.",
            folder.display()
        )));
    }
    let read = |name| {
        let path = folder.join(name);
        read_text(&path)
            .map_err(|cause| Failure::usage(format!("{} cannot be read: {cause}", path.display())))
    };
    let (text, start) = (read(TEXT_FILE)?, read(START_FILE)?);
    let solution = folder.join(SOLUTION_FILE).exists().then(|| read(SOLUTION_FILE)).transpose()?;
    // Here the id is never part of a link, so any folder name will do.
    let lesson = Lesson::parse("lesson", &text, &start, solution.as_deref());
    let lesson =
        lesson.map_err(|error| Failure::usage(format!("{}: {error}", folder.display())))?;
    let name = folder
        .canonicalize()
        .ok()
        .and_then(|it| Some(it.file_name()?.to_string_lossy().into_owned()));
    Ok(Lesson { id: name.unwrap_or(lesson.id), ..lesson })
}

pub struct HandIn {
    pub path: PathBuf,
    /// What is known to be wrong before it is read.
    obstacle: Option<(Obstacle, String)>,
}

impl HandIn {
    fn unreadable(cause: &str) -> (Obstacle, String) {
        (Obstacle::Unreadable, format!("The hand-in cannot be read: {cause}."))
    }

    pub fn read(&self) -> Result<String, (Obstacle, String)> {
        let read = || read_text(&self.path).map_err(|cause| Self::unreadable(&cause));
        self.obstacle.clone().map_or_else(read, Err)
    }
}

pub fn hand_ins(paths: &[PathBuf]) -> Vec<HandIn> {
    let found = |path: &PathBuf| match path.is_dir() {
        true => in_folder(path, 0),
        false => vec![HandIn { path: path.clone(), obstacle: None }],
    };
    paths.iter().flat_map(found).collect()
}

/// A named folder with no program in it is a hand-in too, and so is each such folder directly inside
/// it: otherwise a student who sent the wrong file would be missing from the list.
fn in_folder(folder: &Path, depth: usize) -> Vec<HandIn> {
    let whole = |obstacle| vec![HandIn { path: folder.to_owned(), obstacle: Some(obstacle) }];
    let mut entries = match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
        Ok(entries) => entries,
        Err(error) => return whole(HandIn::unreadable(&cause(&error))),
    };
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut found = Vec::new();
    for entry in entries {
        let (name, path) = (entry.file_name(), entry.path());
        let Ok(kind) = entry.file_type() else { continue };
        if name.to_string_lossy().starts_with('.') || name == "__MACOSX" {
            continue;
        }
        if kind.is_dir() {
            found.extend(in_folder(&path, depth + 1));
        } else if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("dfy")) {
            // A link could lead to the solution.
            let obstacle =
                (!kind.is_file()).then(|| HandIn::unreadable("it is a link, or not a plain file"));
            found.push(HandIn { path, obstacle });
        }
    }
    if found.is_empty() && depth <= 1 {
        return whole((
            Obstacle::Empty,
            "The hand-in is empty: the folder holds no .dfy file.".into(),
        ));
    }
    found
}
