//! What a member takes from the members that it refines: their clauses, and a body if it has none.

use super::{Local, Lowering};
use crate::code::{Body, Code, Measure, Variable};
use mutator_syntax::ast::{ClauseKind, MemberId, clause_exprs};

/// Half-typed text can make refinement a cycle.
const MAX_CHAIN: usize = 32;

impl Lowering<'_> {
    pub(super) fn inherit(&mut self, id: MemberId, code: &mut Code) {
        let (program, resolution) = (self.library.program, self.library.resolution);
        let bases = std::iter::successors(resolution.refined(id), |it| resolution.refined(*it));
        for base_id in bases.take(MAX_CHAIN) {
            let (base, tables) = (program.member(base_id), resolution.member(base_id));
            let fits = base.params.len() == code.params.len()
                && (base.results.len() == self.results.len() || !base.is_method_like());
            let has_two_bodies = base.body.is_some() && !matches!(code.body, Body::Missing);
            if !fits || has_two_bodies || base.owner.is_some() || !tables.errors().is_empty() {
                code.body = Body::Unsupported("this form of refinement");
                return;
            }
            let shared =
                |variable: &Variable, tracked| Local { variable: variable.clone(), tracked };
            let params =
                base.params.iter().zip(&code.params).map(|(var, it)| (var.id, shared(it, false)));
            let results = base.results.iter().zip(&self.results);
            let results = results.map(|(var, it)| (var.id, shared(it, code.is_method)));
            let variables = params.chain(results).collect();
            let mut lowering = Lowering {
                variables,
                slots: self.slots,
                results: self.results.clone(),
                may_diverge: super::measure::has_wildcard(&base.clauses),
                ..Lowering::new(self.library, tables, base.module)
            };
            code.requires.splice(..0, lowering.clauses(&base.clauses, ClauseKind::Requires));
            code.ensures.splice(..0, lowering.clauses(&base.clauses, ClauseKind::Ensures));
            code.modifies.extend(lowering.frame(clause_exprs(&base.clauses, ClauseKind::Modifies)));
            code.reads.extend(lowering.frame(clause_exprs(&base.clauses, ClauseKind::Reads)));
            if base.body.is_some() {
                code.body = lowering.body(base);
            }
            // Which clause holds, and what Dafny guessed while the types were abstract, is left to it.
            let is_exempt = lowering.may_diverge || matches!(code.measure, Measure::Exempt);
            code.measure = if is_exempt { Measure::Exempt } else { Measure::Unknown };
            self.slots = lowering.slots;
        }
    }
}
