//! Whether a run shows that the specification has no gap, and not merely that none was looked for.

use super::{Listed, Outcome, find_member};
use mutator_model::{Assessment, FileReport, FindingKind, Verdict};
use mutator_syntax::ast::{ClauseKind, clause_exprs};
use std::collections::HashSet;

pub fn none_left(start: &Listed, attempt: &Listed, report: &FileReport) -> Outcome {
    if let Some(finding) = report.findings.first() {
        let member = &finding.member;
        return Err(match finding.kind {
            FindingKind::Vacuous => format!("No input meets the precondition of `{member}`."),
            FindingKind::Unspecified => format!("`{member}` has no postcondition."),
            FindingKind::Weak | FindingKind::Masked => {
                format!("The spec of `{member}` still accepts a different result.")
            }
        });
    }
    nothing_hidden(start, attempt)?;
    all_judged(attempt, report)?;
    let mut given = report.members.iter().filter(|member| start.mutates(&member.name));
    given.try_for_each(|member| match member.assessment {
        Some(Assessment::Complete | Assessment::NoGapFound) => Ok(()),
        _ => Err(format!("The spec of `{}` was not shown to be strong enough.", member.name)),
    })
}

/// A function that a specification mentions is not mutated. That is fair only when it now
/// specifies something that is.
fn nothing_hidden(start: &Listed, attempt: &Listed) -> Outcome {
    let program = &attempt.program;
    let mutated = program.members.iter().filter(|member| attempt.mutates(&member.qualified_name));
    let promises = mutated.flat_map(|member| clause_exprs(&member.clauses, ClauseKind::Ensures));
    let in_promises: HashSet<&str> = promises.flat_map(|expr| program.words(expr.span)).collect();
    for name in start.listing.members.iter().map(|member| &member.name) {
        let specifies = find_member(program, name)
            .is_some_and(|member| member.is_function() && in_promises.contains(&*member.name.text));
        if !attempt.mutates(name) && !specifies {
            return Err(format!("`{name}` has no mutants any more, so its spec was not tested."));
        }
    }
    if attempt.listing.mutants.is_empty() {
        Err("There is nothing to mutate.".into())
    } else {
        Ok(())
    }
}

fn all_judged(attempt: &Listed, report: &FileReport) -> Outcome {
    let judged = report.mutants.iter().filter(|m| m.verdict().is_some_and(|v| v != Verdict::Error));
    let judged: HashSet<&str> = judged.map(|mutant| mutant.id.as_str()).collect();
    match attempt.listing.mutants.iter().find(|mutant| !judged.contains(mutant.id.as_str())) {
        Some(mutant) => {
            Err(format!("The mutants of `{}` have not all been judged.", mutant.member))
        }
        None => Ok(()),
    }
}
