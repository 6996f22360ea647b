//! A gap is something that a contract leaves open. The direct search and any number of mutants may
//! all show the same one, and it is reported once.

use crate::allow::{self, Allowed};
use crate::{masked, weak};
use mutator_execution::Evidence;
use mutator_model::{Finding, FindingKind, Values};
use mutator_syntax::Program;
use mutator_syntax::ast::{ClauseKind, MemberId};

/// Longer values are cut short in a sentence. The witness has them whole.
const MAX_SHOWN: usize = 120;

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

/// Fields that no `ensures` names are one oversight, however many there are.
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
    /// Whether its parts are fields that no `ensures` of the member names.
    pub(crate) fn is_forgotten(&self, program: &Program) -> bool {
        let clauses = &program.member(self.evidence.member).clauses;
        let is_named = |field: &str| {
            let mut promises = clauses.iter().filter(|clause| clause.kind == ClauseKind::Ensures);
            promises.any(|clause| program.words(clause.span).any(|word| word == field))
        };
        self.parts.iter().all(|part| part.split_once('.').is_some_and(|(_, it)| !is_named(it)))
    }

    /// The finding goes to `home`. That is the member with the gap, unless a mutant of `home` shows
    /// a gap in a member that is not being checked.
    pub fn finding(&self, program: &Program, home: MemberId) -> Finding {
        let is_masked = self.mutants.first().is_some_and(|mutant| mutant.is_masked);
        let (kind, mut message) = match is_masked {
            true => (FindingKind::Masked, masked::message(program, self)),
            false => (FindingKind::Weak, weak::message(program, self)),
        };
        if self.evidence.member != home {
            message =
                format!("In `{}`: {message}", program.member(self.evidence.member).qualified_name);
        }
        let member = program.member(home);
        Finding {
            mutants: self.mutants.iter().map(|mutant| mutant.id.clone()).collect(),
            witness: Some(self.evidence.witness.clone()),
            without_code: !self.evidence.is_of_code,
            accept: Some(allow::edit(program, self.evidence.member, &self.parts)),
            ..Finding::new(
                kind,
                &member.qualified_name,
                program.line(member.keyword.span.start),
                message,
            )
        }
    }
}

/// `x = 1, s = []`
pub(crate) fn assignments<'v>(
    values: impl IntoIterator<Item = (&'v String, &'v String)>,
) -> String {
    let all = values.into_iter().map(|(name, value)| format!("{name} = {}", shortened(value)));
    all.collect::<Vec<_>>().join(", ")
}

/// The entries of one outcome that the other does not share.
pub(crate) fn apart<'v>(values: &'v Values, other: &Values) -> Vec<(&'v String, &'v String)> {
    values.iter().filter(|(name, value)| other.get(*name) != Some(value)).collect()
}

pub(crate) fn shortened(value: &str) -> String {
    let items = value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let items: Vec<&str> = items.iter().flat_map(|items| items.split(", ")).collect();
    if items.len() > 12 && items.iter().all(|item| *item == items[0]) {
        return format!("seq({}, _ => {})", items.len(), items[0]);
    }
    match value.char_indices().nth(MAX_SHOWN) {
        Some((end, _)) => format!("{}…", &value[..end]),
        None => value.to_owned(),
    }
}

/// `` `a`, `b` and `c` ``
pub(crate) fn names(parts: &[String]) -> String {
    let quoted: Vec<String> = parts.iter().map(|part| format!("`{part}`")).collect();
    match quoted.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => quoted.concat(),
    }
}
