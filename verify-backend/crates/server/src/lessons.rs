//! The built-in lessons, and a teacher's own from a folder.

use crate::{args::LimitArgs, error::ServeError, prepare::screen};
use mutator_analysis::{Lesson, SOLUTION_FILE, START_FILE, TEXT_FILE, built_in, decode};
use std::{
    fs,
    path::{Path, PathBuf},
};

/// A teacher's lesson replaces the built-in one with its id. The others follow, by name.
pub fn load(folder: Option<&Path>, limits: &LimitArgs) -> Result<Vec<Lesson>, ServeError> {
    let mut lessons = built_in();
    for path in folder.map(lesson_folders).transpose()?.unwrap_or_default() {
        let lesson = read_lesson(&path, limits)?;
        match lessons.iter_mut().find(|known| known.id == lesson.id) {
            Some(known) => *known = lesson,
            None => lessons.push(lesson),
        }
    }
    Ok(lessons)
}

fn lesson_folders(folder: &Path) -> Result<Vec<PathBuf>, ServeError> {
    let mut folders = Vec::new();
    for entry in fs::read_dir(folder).map_err(fault_in(folder))? {
        let entry = entry.map_err(fault_in(folder))?;
        let name = entry.file_name();
        let is_clutter = name.to_string_lossy().starts_with('.') || name == "__MACOSX";
        if entry.path().is_dir() && !is_clutter {
            folders.push(entry.path());
        }
    }
    if folders.is_empty() {
        let layout = format!("each lesson is a sub-folder with {TEXT_FILE} and {START_FILE}");
        return Err(fault_in(folder)(format!("it holds no lesson; {layout}")));
    }
    folders.sort();
    Ok(folders)
}

fn read_lesson(folder: &Path, limits: &LimitArgs) -> Result<Lesson, ServeError> {
    let id = folder.file_name().unwrap_or_default().to_string_lossy();
    let text = read_text(&folder.join(TEXT_FILE))?;
    let start = read_program(&folder.join(START_FILE), limits)?;
    let solution = folder.join(SOLUTION_FILE);
    let solution = solution.exists().then(|| read_program(&solution, limits)).transpose()?;
    Lesson::parse(&id, &text, &start, solution.as_deref()).map_err(fault_in(folder))
}

/// A program that the server would refuse to run stops the start, and not the class.
fn read_program(path: &Path, limits: &LimitArgs) -> Result<String, ServeError> {
    let source = read_text(path)?;
    screen(&source, &limits.published()).map_err(fault_in(path))?;
    Ok(source)
}

fn read_text(path: &Path) -> Result<String, ServeError> {
    let bytes = fs::read(path).map_err(fault_in(path))?;
    Ok(decode(&bytes).map_err(fault_in(path))?.text)
}

fn fault_in<E: ToString>(path: &Path) -> impl Fn(E) -> ServeError {
    move |cause| ServeError::Lesson { path: path.into(), cause: cause.to_string() }
}
