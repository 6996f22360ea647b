//! Which clause was seen to kill which mutants.

use super::run::Run;
use mutator_model::{Clause, MemberReport, Mutant};

/// A member's killed mutants by what caught them first, and its survivors.
#[derive(Debug, PartialEq)]
pub struct Work<'a> {
    pub clauses: Vec<(&'a Clause, Vec<&'a Mutant>)>,
    /// Killed by a check that no clause of this member spells out, such as an index in range.
    pub other: Vec<&'a Mutant>,
    pub survivors: Vec<&'a Mutant>,
}

pub fn work<'a>(run: &'a Run, member: &'a MemberReport) -> Work<'a> {
    let clauses = member.clauses.iter().map(|clause| (clause, Vec::new())).collect();
    let mut work = Work { clauses, other: Vec::new(), survivors: Vec::new() };
    for mutant in run.mutants_of(&member.name) {
        let status = run.status(mutant);
        if status.is_survivor() {
            work.survivors.push(mutant);
        } else if status.is_killed() {
            let caught_by = |clause: &Clause| {
                let lines = clause.line..=clause.end_line;
                run.killed_by(mutant)
                    .is_some_and(|by| by.kind == clause.kind && lines.contains(&by.line))
            };
            match work.clauses.iter_mut().find(|(clause, _)| caught_by(clause)) {
                Some((_, kills)) => kills.push(mutant),
                None => work.other.push(mutant),
            }
        }
    }
    work
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use mutator_model::{CheckKind::*, Triage};

    #[test]
    fn a_kill_goes_to_the_clause_of_its_kind_and_line() {
        let verdicts =
            [killed(Ensures, 2), killed(Ensures, 3), killed(Index, 4), alive(Triage::Weak), None];
        let run = finished("", verdicts.map(|verdict| mutant("a", 9, verdict)).into());
        let work = work(&run, &run.file.members[0]);
        assert_eq!(work.clauses.iter().map(|(_, kills)| kills.len()).collect::<Vec<_>>(), [2, 0]);
        assert_eq!((work.other.len(), work.survivors.len()), (1, 1));
    }
}
