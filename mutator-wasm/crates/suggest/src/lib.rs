//! Turns witnesses into findings, with postconditions that would close each gap.

mod candidates;
mod gaps;
mod insert;
mod sentence;

use gaps::Candidate;
use mutator_execution::{Evidence, Runner};
use mutator_model::{Finding, FindingKind, Suggestion};
use mutator_syntax::ast::MemberId;

/// One finding per gap that the mutants show, each led by its simplest witness. The mutants of an
/// unspecified member make one finding. Every suggestion is unproved: only Dafny can say more.
///
/// Evidence about another member than `member`, such as a user of a mutated function, gives a
/// finding on that member.
pub fn explain(
    runner: &Runner,
    member: MemberId,
    kind: FindingKind,
    mutants: &[(String, Evidence)],
) -> Vec<Finding> {
    let mut members: Vec<MemberId> = mutants.iter().map(|(_, evidence)| evidence.member).collect();
    members.sort_by_key(|id| (*id != member, *id));
    members.dedup();
    let about = |id: MemberId| {
        let mut mutants: Vec<_> =
            mutants.iter().filter(|(_, evidence)| evidence.member == id).collect();
        mutants.sort_by_cached_key(|(mutant, evidence)| (evidence.complexity(), mutant.clone()));
        explain_member(runner, id, kind, &mutants)
    };
    members.into_iter().flat_map(about).collect()
}

fn explain_member(
    runner: &Runner,
    member: MemberId,
    kind: FindingKind,
    mutants: &[&(String, Evidence)],
) -> Vec<Finding> {
    let evidence: Vec<&Evidence> = mutants.iter().map(|(_, evidence)| evidence).collect();
    let texts = candidates::for_member(runner, member);
    let trials = runner.try_clauses(member, &texts, &evidence);
    let kept = texts
        .into_iter()
        .zip(trials)
        .filter_map(|(text, trial)| Some(Candidate { text, trial: trial? }));
    let candidates: Vec<Candidate> = kept.collect();
    let groups = match kind {
        FindingKind::Unspecified => vec![(0..mutants.len()).collect()],
        _ => gaps::group(&evidence, &candidates),
    };
    let (program, declared) = (runner.program(), runner.program().member(member));
    let suggestion = |candidate: &Candidate| {
        let clause = format!("ensures {}", candidate.text);
        let edit = insert::clause(program, declared, &clause);
        Suggestion { removes: candidate.removes(), ..Suggestion::new(clause, edit) }
    };
    let finding = |group: Vec<usize>| {
        let witness = &evidence[group[0]].witness;
        let message =
            sentence::write(kind, &declared.name.text, witness, &runner.result_names(member));
        let line = program.line(declared.name.span.start);
        Finding {
            mutants: group.iter().map(|at| mutants[*at].0.clone()).collect(),
            witness: Some(witness.clone()),
            suggestions: gaps::best_for(&group, &candidates).into_iter().map(suggestion).collect(),
            ..Finding::new(kind, &declared.qualified_name, line, message)
        }
    };
    groups.into_iter().map(finding).collect()
}
