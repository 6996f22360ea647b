//! The wrong attempts at an exercise, grouped by the gap that they leave, for the whole room to see.

use super::hand_ins::stored_grade;
use crate::refusal::Refusal;
use backend_store::{Outcome, Store};
use mutator_model::api::class::{GapGroup, Specification};
use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashSet},
};

const NEWEST_ATTEMPTS: usize = 3_000;
const SPECIFICATIONS_SHOWN: usize = 4;

#[derive(Default)]
struct Group<'a> {
    summary: String,
    students: HashSet<&'a str>,
    still_there: usize,
    specifications: BTreeMap<String, HashSet<&'a str>>,
}

/// The commonest first. Neither order nor content tells who wrote what.
pub fn of_exercise(store: &Store, class: &str, exercise: &str) -> Result<Vec<GapGroup>, Refusal> {
    let marks = store.marks_of_class(class)?;
    let marks = marks.iter().filter(|mark| mark.exercise == exercise);
    let with = |outcome| marks.clone().filter(move |mark| mark.outcome == outcome);
    let mut moved_on: HashSet<&str> = with(Outcome::Passed).map(|mark| &*mark.student).collect();
    let mut groups = BTreeMap::<String, Group<'_>>::new();
    for mark in with(Outcome::Wrong).rev().take(NEWEST_ATTEMPTS) {
        let Some(hand_in) = store.hand_in(class, &mark.id)? else { continue };
        let Some(gap) = stored_grade(&hand_in)?.and_then(|grade| grade.gap) else { continue };
        let group = groups.entry(gap.key).or_default();
        group.summary = gap.summary;
        group.students.insert(&mark.student);
        group.still_there += usize::from(moved_on.insert(&mark.student));
        if !hand_in.specification.is_empty() {
            group.specifications.entry(hand_in.specification).or_default().insert(&mark.student);
        }
    }
    let mut groups: Vec<GapGroup> = groups.into_values().map(Group::counted).collect();
    groups.sort_by_key(|group| Reverse((group.students, group.still_there)));
    Ok(groups)
}

impl Group<'_> {
    fn counted(self) -> GapGroup {
        let count = |(text, by): (String, HashSet<_>)| Specification { text, students: by.len() };
        let mut specifications: Vec<_> = self.specifications.into_iter().map(count).collect();
        specifications.sort_by_key(|shown| (Reverse(shown.students), shown.text.len()));
        specifications.truncate(SPECIFICATIONS_SHOWN);
        let (summary, still_there) = (self.summary, self.still_there);
        GapGroup { summary, students: self.students.len(), still_there, specifications }
    }
}
