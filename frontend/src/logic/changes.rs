//! What changed between two runs.

use super::run::Run;
use mutator_model::Mutant;
use mutator_presentation::Status;
use std::collections::HashMap;

/// Indices into the later run's mutants.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Changes {
    /// They survived before.
    pub died: Vec<usize>,
    /// They did not survive before, or did not exist.
    pub new_survivors: Vec<usize>,
}

pub fn changes(before: &Run, after: &Run) -> Changes {
    let earlier: HashMap<_, Status> = keys(before).zip(before.statuses()).collect();
    let mut changes = Changes::default();
    for (index, (key, now)) in keys(after).zip(after.statuses()).enumerate() {
        let then = earlier.get(&key).copied();
        let survived = then.is_some_and(Status::is_survivor);
        if survived && now.is_killed() {
            changes.died.push(index);
        } else if now.is_open_survivor() && !survived && then != Some(Status::Unjudged) {
            changes.new_survivors.push(index);
        }
    }
    changes
}

/// An id changes with its member's spec, so mutants are matched by what they do to which line of
/// code, and by their rank among those that look alike.
fn keys(run: &Run) -> impl Iterator<Item = (String, usize)> {
    let mut seen: HashMap<String, usize> = HashMap::new();
    run.file.mutants.iter().map(move |mutant| {
        let look = look(run, mutant);
        let rank = *seen.entry(look.clone()).and_modify(|rank| *rank += 1).or_default();
        (look, rank)
    })
}

fn look(run: &Run, mutant: &Mutant) -> String {
    let line = run.source.get(run.lines.span(mutant.line).range()).unwrap_or_default();
    let first_line = |text: &str| text.lines().next().unwrap_or_default().to_owned();
    let edits: String = mutant.edits.iter().map(|edit| first_line(&edit.text)).collect();
    // A whole method may stand on one line, spec and all.
    let code = line.rsplit('{').find(|part| !part.trim().is_empty()).unwrap_or_default();
    [&mutant.member, &mutant.operator, code.trim(), &edits].join("\n")
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use mutator_model::{CheckKind::Ensures, Triage::*};

    #[test]
    fn follows_mutants_across_an_inserted_clause() {
        let before = [alive(Weak), killed(Ensures, 1), alive(Weak), None];
        let after = [killed(Ensures, 1), alive(Weak), alive(Equivalent), alive(Weak)];
        let before = finished("x := 1;", before.map(|verdict| mutant("old", 1, verdict)).into());
        let after =
            finished("ensures p\n  x := 1;", after.map(|verdict| mutant("new", 2, verdict)).into());
        assert_eq!(changes(&before, &after), Changes { died: vec![0], new_survivors: vec![1] });
    }

    #[test]
    fn a_survivor_in_new_code_is_new() {
        let before = finished("x := 1;", vec![mutant("a", 1, alive(Weak))]);
        let after = finished("y := 2;", vec![mutant("b", 1, alive(Weak))]);
        assert_eq!(changes(&before, &after), Changes { died: vec![], new_survivors: vec![0] });
    }
}
