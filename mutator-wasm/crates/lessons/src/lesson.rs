//! A lesson, read from the text of its files.

use crate::{Assignment, AssignmentKind};
use serde::{Deserialize, Serialize};

pub const TEXT_FILE: &str = "lesson.md";
pub const START_FILE: &str = "start.dfy";
pub const SOLUTION_FILE: &str = "solution.dfy";

/// All prose is plain text, in which backticks mark Dafny and an empty line ends a paragraph.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Lesson {
    pub id: String,
    pub kind: AssignmentKind,
    pub title: String,
    pub intro: String,
    pub goal: String,
    pub hints: Vec<String>,
    /// Shown once the lesson is passed.
    pub takeaway: String,
    pub start: String,
    /// An answer that passes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solution: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LessonError {
    #[error("a lesson's folder name may hold only ASCII letters, digits, `-`, `_` and `.`")]
    Id,
    #[error("{TEXT_FILE} must start with a title line, such as `# My lesson`")]
    NoTitle,
    #[error("{TEXT_FILE} needs a `## Goal` section with some text")]
    NoGoal,
    #[error("{TEXT_FILE} has a section `{0}`; the sections are Kind, Goal, Hints and Takeaway")]
    UnknownSection(String),
    #[error("{TEXT_FILE} has the kind `{0}`; the kinds are Strengthen and Break")]
    UnknownKind(String),
    #[error("{0} is empty")]
    Empty(&'static str),
}

impl Lesson {
    /// Reads a lesson from its folder's name and the decoded text of its files.
    pub fn parse(
        id: &str,
        text: &str,
        start: &str,
        solution: Option<&str>,
    ) -> Result<Self, LessonError> {
        let fits_a_link = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
        if id.is_empty() || !id.chars().all(fits_a_link) {
            return Err(LessonError::Id);
        }
        let mut lesson = Self {
            id: id.to_owned(),
            start: program(start, START_FILE)?,
            solution: solution.map(|text| program(text, SOLUTION_FILE)).transpose()?,
            ..Self::default()
        };
        lesson.read_prose(&clean(text))?;
        Ok(lesson)
    }

    /// To break a spec, the start has the right code, and the solution is only one wrong program.
    pub fn assignment(&self) -> Assignment {
        let reference = self.solution.clone().filter(|_| self.kind == AssignmentKind::Strengthen);
        Assignment { kind: self.kind, start: self.start.clone(), reference }
    }

    fn read_prose(&mut self, text: &str) -> Result<(), LessonError> {
        let mut sections = text.trim_start().split("\n## ").map(heading_and_body);
        let (title, intro) = sections.next().unwrap_or_default();
        self.title = title.strip_prefix("# ").ok_or(LessonError::NoTitle)?.trim().to_owned();
        self.intro = intro.to_owned();
        for (heading, body) in sections {
            match heading.to_lowercase().as_str() {
                "kind" => self.kind = kind(body)?,
                "goal" => self.goal = body.to_owned(),
                "hints" => self.hints = list_items(body),
                "takeaway" => self.takeaway = body.to_owned(),
                _ => return Err(LessonError::UnknownSection(heading.to_owned())),
            }
        }
        if self.goal.is_empty() { Err(LessonError::NoGoal) } else { Ok(()) }
    }
}

fn kind(word: &str) -> Result<AssignmentKind, LessonError> {
    match word.to_lowercase().as_str() {
        "strengthen" => Ok(AssignmentKind::Strengthen),
        "break" | "break this spec" => Ok(AssignmentKind::Break),
        _ => Err(LessonError::UnknownKind(word.to_owned())),
    }
}

fn clean(text: &str) -> String {
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}

fn program(text: &str, file: &'static str) -> Result<String, LessonError> {
    Some(clean(text)).filter(|text| !text.trim().is_empty()).ok_or(LessonError::Empty(file))
}

fn heading_and_body(section: &str) -> (&str, &str) {
    let (heading, body) = section.split_once('\n').unwrap_or((section, ""));
    (heading.trim(), body.trim())
}

/// The items of a bulleted or numbered list. A line with no marker continues the item above.
fn list_items(body: &str) -> Vec<String> {
    let is_marker = |word: &str| {
        matches!(word, "-" | "*") || word.strip_suffix('.').is_some_and(|n| n.parse::<u8>().is_ok())
    };
    let mut items: Vec<String> = Vec::new();
    for line in body.lines().map(str::trim).filter(|line| !line.is_empty()) {
        match (line.split_once(' ').filter(|(word, _)| is_marker(word)), items.last_mut()) {
            (Some((_, item)), _) => items.push(item.trim().to_owned()),
            (None, Some(last)) => last.extend([" ", line]),
            (None, None) => items.push(line.to_owned()),
        }
    }
    items
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "# Café\n\nIntro.\n\n## Goal\nDo it.\n\n## Hints\n- One\n  more\n2. Two\n";

    #[test]
    fn reads_each_section() {
        let lesson = Lesson::parse("a", TEXT, "method M() {}", None).unwrap();
        assert_eq!([lesson.title, lesson.intro, lesson.goal], ["Café", "Intro.", "Do it."]);
        assert_eq!(lesson.hints, ["One more", "Two"]);
    }

    #[test]
    fn only_a_lesson_to_strengthen_is_graded_against_its_solution() {
        let assignment =
            |text: &str| Lesson::parse("a", text, "x", Some("y")).unwrap().assignment();
        assert_eq!(assignment(TEXT).reference.as_deref(), Some("y"));
        let broken = assignment(&format!("{TEXT}\n## Kind\n\nBreak\n"));
        assert_eq!((broken.kind, broken.reference), (AssignmentKind::Break, None));
    }

    #[test]
    fn files_from_windows_give_the_same_lesson() {
        let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
        assert_eq!(
            Lesson::parse("a", &windows(TEXT), &windows("x\n"), Some(&windows("y\n"))),
            Lesson::parse("a", TEXT, "x\n", Some("y\n"))
        );
    }

    #[test]
    fn names_what_is_wrong() {
        let error = |id, text, start| Lesson::parse(id, text, start, None).unwrap_err();
        assert_eq!(error("a b", TEXT, "x"), LessonError::Id);
        assert_eq!(error("a", "", "x"), LessonError::NoTitle);
        assert_eq!(error("a", "# T\n## Goal\n", "x"), LessonError::NoGoal);
        assert_eq!(error("a", "# T\n## Gaol\nx", "x"), LessonError::UnknownSection("Gaol".into()));
        assert_eq!(error("a", "# T\n## Kind\nFix", "x"), LessonError::UnknownKind("Fix".into()));
        assert_eq!(error("a", TEXT, " \n"), LessonError::Empty(START_FILE));
    }
}
