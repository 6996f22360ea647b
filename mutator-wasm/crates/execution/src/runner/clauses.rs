//! Trying candidate postconditions on the original's runs and on witnesses.

use super::pool::Outcome;
use super::{Evidence, Runner};
use crate::code::{Code, Expr};
use crate::inputs::Input;
use crate::machine::Stop;
use mutator_model::Edit;
use mutator_syntax::ast::MemberId;

const STEPS_PER_TRIAL: u64 = 20_000;

/// How a candidate postcondition fared.
#[derive(Clone, Debug, PartialEq)]
pub struct ClauseTrial {
    /// For each piece of evidence, the share of its differing results that the clause rejects.
    pub rejected: Vec<f64>,
    /// For each piece of evidence, whether it rejects the witness that is shown.
    pub rejects_witness: Vec<bool>,
}

impl Runner<'_> {
    /// Takes each candidate as one more `ensures` of the member. Its trial is absent unless it is
    /// well-typed, rejects something, and is well-formed and true after every run of the original.
    pub fn try_clauses(
        &self,
        member: MemberId,
        candidates: &[String],
        evidence: &[&Evidence],
    ) -> Vec<Option<ClauseTrial>> {
        if candidates.is_empty() {
            return Vec::new();
        }
        let known = self.library.code(member).ensures.len();
        let declared = self.program().member(member);
        let end = declared.clauses.last().map_or(declared.signature_end, |clause| clause.span.end);
        let text: String =
            candidates.iter().map(|candidate| format!("\n ensures {candidate}\n")).collect();
        let patch = self.library.patch(&[Edit::insert(end, text)]).unwrap_or_default();
        match &patch[..] {
            [code] if code.ensures.len() == known + candidates.len() => code.ensures[known..]
                .iter()
                .map(|clause| self.trial(member, code, clause, evidence))
                .collect(),
            _ if candidates.len() == 1 => vec![None],
            _ => {
                let halves = candidates.chunks(candidates.len().div_ceil(2));
                halves.flat_map(|half| self.try_clauses(member, half, evidence)).collect()
            }
        }
    }

    fn trial(
        &self,
        member: MemberId,
        code: &Code,
        clause: &Expr,
        evidence: &[&Evidence],
    ) -> Option<ClauseTrial> {
        let truth = |input: &Input, outcome: &Outcome| {
            self.judge(code, input, outcome, |machine| {
                machine.limit_steps(STEPS_PER_TRIAL);
                machine.holds(clause)
            })
        };
        let (mut held, mut too_long) = (0, 0);
        for case in self.all_cases(member) {
            match truth(&case.input, &case.outcome) {
                Ok(true) => held += 1,
                Err(Stop::Limit(_)) if too_long < held / 4 => too_long += 1,
                _ => return None,
            }
        }
        let mut trial = ClauseTrial { rejected: Vec::new(), rejects_witness: Vec::new() };
        for Evidence { differences, member: about, .. } in evidence {
            let mut rejects = Vec::new();
            for difference in differences.iter().filter(|_| *about == member) {
                match [&difference.original, &difference.mutant]
                    .map(|it| truth(&difference.input, it))
                {
                    [Ok(false) | Err(Stop::Failed(_)), _] | [_, Err(Stop::Failed(_))] => {
                        return None;
                    }
                    [_, mutant] => rejects.push(matches!(mutant, Ok(false))),
                }
            }
            trial.rejects_witness.push(rejects.first() == Some(&true));
            trial
                .rejected
                .push(rejects.iter().filter(|it| **it).count() as f64 / differences.len() as f64);
        }
        trial.rejected.iter().any(|share| *share > 0.0).then_some(trial)
    }
}
