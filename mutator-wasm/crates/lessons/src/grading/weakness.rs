//! Whether a run shows that the specification has no gap, and not merely that none was looked for.

use super::{Listed, Outcome, find_member};
use mutator_execution::{Options, Runner, Search};
use mutator_model::{Assessment, FileReport, FindingKind, MemberReport, Triage, Verdict};
use mutator_syntax::ast::{ClauseKind, clause_exprs};
use std::collections::HashSet;

pub fn none_left(start: &Listed, attempt: &Listed, report: &FileReport) -> Outcome {
    if let Some(finding) = report.findings.first() {
        let member = &finding.member;
        return Err(match finding.kind {
            FindingKind::Vacuous => format!("No input meets the precondition of `{member}`."),
            FindingKind::Unspecified => format!("`{member}` has no postcondition."),
            _ => {
                format!("The spec of `{member}` still accepts a different result.")
            }
        });
    }
    nothing_hidden(start, attempt)?;
    all_judged(attempt, report)?;
    let runner = Runner::new(&attempt.program, &attempt.resolution, Options::default());
    let mut given = report.members.iter().filter(|member| start.mutates(&member.name));
    given.try_for_each(|member| match member.assessment {
        Some(Assessment::Complete) => Ok(()),
        Some(Assessment::NoGapFound | Assessment::Undecided) => {
            searched(&runner, attempt, member, report)
        }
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

/// With no proof of completeness, the lack of a witness counts only if one could have been found:
/// a contract that cannot be run hides every weakness, masked ones included.
fn searched(
    runner: &Runner<'_>,
    attempt: &Listed,
    member: &MemberReport,
    report: &FileReport,
) -> Outcome {
    let name = &member.name;
    let program = &attempt.program;
    let id = program.member_ids().find(|&id| program.member(id).qualified_name == *name);
    let id = id.ok_or_else(|| format!("`{name}` is missing."))?;
    if clause_exprs(&program.member(id).clauses, ClauseKind::Ensures).next().is_none()
        && program.member(id).is_method_like()
    {
        return Err(format!("`{name}` has no postcondition."));
    }
    if !runner.contract_is_decided(id) {
        return Err(format!(
            "The spec of `{name}` could neither be proved complete nor be tried on inputs. \
             Give each quantifier a finite range."
        ));
    }
    let mut open = report.mutants.iter().filter(|mutant| {
        let unexplained =
            mutant.verdict() == Some(Verdict::Alive) && mutant.triage() != Some(Triage::Equivalent);
        mutant.member == *name && (unexplained || mutant.verdict() == Some(Verdict::Timeout))
    });
    match open.find(|m| !matches!(runner.search_witness(&m.edits), Search::NoDifference { .. })) {
        Some(mutant) => Err(format!(
            "A mutant on line {} was neither killed nor shown to be harmless.",
            mutant.line
        )),
        None => Ok(()),
    }
}
