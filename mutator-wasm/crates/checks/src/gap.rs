//! A gap is something that a contract leaves open. The direct search and any number of mutants may
//! all show the same one, and it is reported once.

pub(crate) mod wording;

use crate::allow::{self, Allowed};
use mutator_execution::Evidence;
use mutator_syntax::Program;
use mutator_syntax::ast::ClauseKind;

/// A mutant on whose witness the contract accepts both results.
#[derive(Clone, Debug)]
pub struct MutantGap {
    pub id: String,
    /// An invariant or an assertion killed it.
    pub is_masked: bool,
    pub evidence: Evidence,
}

#[derive(Clone, Debug)]
pub struct Gap {
    /// The smallest witness.
    pub evidence: Evidence,
    /// All that is open: the witness's parts, then fields that are open for the same reason.
    pub parts: Vec<String>,
    /// Survivors first, and the simplest first among those.
    pub mutants: Vec<MutantGap>,
}

/// The gaps of one member, in two lists: those to report, and those that a comment allows.
/// Evidence about the same results or fields is of the same gap.
pub fn group(program: &Program, direct: &[Evidence], mut mutants: Vec<MutantGap>) -> [Vec<Gap>; 2] {
    let new = |evidence: &Evidence| Gap {
        evidence: evidence.clone(),
        parts: evidence.parts.clone(),
        mutants: Vec::new(),
    };
    let mut gaps: Vec<Gap> = direct.iter().map(new).collect();
    mutants.sort_by_cached_key(|it| (it.is_masked, it.evidence.complexity(), it.id.clone()));
    for mutant in mutants {
        let Evidence { member, parts, .. } = &mutant.evidence;
        let is_same = |gap: &Gap| {
            gap.evidence.member == *member && gap.parts.iter().any(|part| parts.contains(part))
        };
        let at = gaps.iter().position(is_same).unwrap_or_else(|| {
            gaps.push(new(&mutant.evidence));
            gaps.len() - 1
        });
        gaps[at].mutants.push(mutant);
    }
    let is_allowed = |gap: &Gap| Allowed::of(program, gap.evidence.member).covers(&gap.parts);
    let (allowed, open): (Vec<Gap>, Vec<Gap>) = gaps.into_iter().partition(is_allowed);
    [merge_forgotten(program, open), allowed]
}

/// Results and fields that no `ensures` names are one oversight, however many there are.
fn merge_forgotten(program: &Program, gaps: Vec<Gap>) -> Vec<Gap> {
    let mut merged: Vec<Gap> = Vec::new();
    for gap in gaps {
        let is_like = |other: &&mut Gap| {
            other.evidence.member == gap.evidence.member && other.is_forgotten(program)
        };
        match merged.iter_mut().find(is_like).filter(|_| gap.is_forgotten(program)) {
            Some(first) => {
                first.parts.extend(gap.parts);
                first.mutants.extend(gap.mutants);
                first.mutants.sort_by_key(|mutant| mutant.is_masked);
            }
            None => merged.push(gap),
        }
    }
    merged
}

impl Gap {
    /// Whether its parts are results or fields that no `ensures` of the member names.
    pub(crate) fn is_forgotten(&self, program: &Program) -> bool {
        let clauses = &program.member(self.evidence.member).clauses;
        let is_named = |field: &str| {
            let mut promises = clauses.iter().filter(|clause| clause.kind == ClauseKind::Ensures);
            promises.any(|clause| program.words(clause.span).any(|word| word == field))
        };
        self.parts.iter().all(|part| !allow::written(part).rsplit('.').take(1).any(is_named))
    }
}
