//! An exercise as it is stored, and the part of it that a student may see.

use super::names;
use crate::{prepare::screen, refusal::Refusal};
use backend_store::Store;
use mutator_analysis::Lesson;
use mutator_model::{
    api::Limits,
    api::class::{ExerciseSummary, ExerciseView, Rules},
};
use serde::{Deserialize, Serialize};

const MOST_PROSE_BYTES: usize = 16 << 10;
/// The start of the year 10000, past which a date cannot be written.
const LAST_TIME: i64 = 253_402_300_800_000;

/// The stored form. A lesson is copied whole, so that a new release changes no homework.
#[derive(Clone, Serialize, Deserialize)]
pub struct Content {
    pub text: Lesson,
    pub rules: Rules,
    pub copy_of: Option<String>,
}

#[derive(Clone)]
pub struct Exercise {
    pub id: String,
    pub revision: i64,
    pub content: Content,
}

impl Exercise {
    pub fn load(store: &Store, class: &str, id: &str) -> Result<Self, Refusal> {
        let missing = || Refusal::not_found("This exercise is no longer part of the class.");
        Self::read(store.exercise(class, id)?.ok_or_else(missing)?)
    }

    pub fn all(store: &Store, class: &str) -> Result<Vec<Self>, Refusal> {
        store.exercises(class)?.into_iter().map(Self::read).collect()
    }

    fn read(stored: backend_store::Exercise) -> Result<Self, Refusal> {
        // The parser's message could quote the reference.
        let content =
            serde_json::from_str(&stored.body).map_err(|_| Refusal::damaged("exercise"))?;
        Ok(Self { id: stored.id, revision: stored.revision, content })
    }

    pub fn summary(&self) -> ExerciseSummary {
        let Content { text, rules, copy_of } = &self.content;
        let (id, title) = (self.id.clone(), text.title.clone());
        ExerciseSummary { id, title, rules: *rules, copy_of: copy_of.clone() }
    }

    pub fn for_teacher(&self, now: i64) -> ExerciseView<Lesson> {
        let Content { text, rules, .. } = &self.content;
        let closed = rules.is_closed(now);
        ExerciseView { summary: self.summary(), text: text.clone(), closed, latest: None }
    }

    /// It names each field that may pass, so that one added to lessons stays hidden until it is here.
    pub fn for_student(&self, now: i64, has_solved: bool) -> ExerciseView<Lesson> {
        let Content { text, rules, .. } = self.content.clone();
        let Lesson { title, intro, goal, start, kind, hints, takeaway, solution, .. } = text;
        let mut shown = Lesson { title, intro, goal, start, kind, ..Lesson::default() };
        shown.hints = if rules.hints { hints } else { Vec::new() };
        shown.takeaway = if rules.hints || has_solved { takeaway } else { String::new() };
        shown.solution = solution.filter(|_| rules.solution);
        let summary = ExerciseSummary { copy_of: None, ..self.summary() };
        ExerciseView { summary, text: shown, closed: rules.is_closed(now), latest: None }
    }
}

pub fn check_rules(rules: Rules) -> Result<Rules, Refusal> {
    if rules.deadline.is_some_and(|deadline| !(0..LAST_TIME).contains(&deadline)) {
        return Err(Refusal::refused("The deadline must lie between the years 1970 and 9999."));
    }
    Ok(rules)
}

/// A teacher's own text, as far as it can be checked without Dafny.
pub fn tidy(typed: Lesson, limits: &Limits) -> Result<Lesson, Refusal> {
    let program = |text: &str, part: &str| {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        screen(&text, limits).map_err(|refusal| refusal.within(part))?;
        Ok::<_, Refusal>(Some(text).filter(|text| !text.trim().is_empty()))
    };
    let prose = [&typed.intro, &typed.goal, &typed.takeaway].into_iter().chain(&typed.hints);
    if prose.map(|text| text.len() + 1).sum::<usize>() > MOST_PROSE_BYTES {
        let message = format!("The goal and the hints may have at most {MOST_PROSE_BYTES} bytes.");
        return Err(Refusal::refused(message));
    }
    let no_start = || Refusal::refused("The start is empty. Give the program that students get.");
    let hints = typed.hints.iter().map(|hint| hint.trim()).filter(|hint| !hint.is_empty());
    Ok(Lesson {
        id: String::new(),
        title: names::tidy(&typed.title, "The title")?,
        start: program(&typed.start, "In the start")?.ok_or_else(no_start)?,
        solution: program(typed.solution.as_deref().unwrap_or_default(), "In the reference")?,
        hints: hints.map(str::to_owned).collect(),
        ..typed
    })
}
