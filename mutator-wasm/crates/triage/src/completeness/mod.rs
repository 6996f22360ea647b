//! "This contract admits one result per input": one lemma that settles every survivor of a member.
//!
//! The lemma takes two outcomes that both satisfy the postconditions, and claims that they are
//! equal. A lemma sees one heap, so each array or object that the member modifies appears three
//! times: itself for the state before, and a stand-in for the state after each outcome.

mod hints;
mod outcome;
mod state;

pub use hints::SORTED_IS_UNIQUE;

use crate::Questions;
use crate::lemma::Lemma;
use mutator_batch::Obligation;
use mutator_syntax::ast::{
    BinaryOp, ClauseKind, Expr, ExprKind, MemberId, MemberKind, clause_exprs,
};
use state::State;

/// The two outcomes.
const SIDES: [u8; 2] = [1, 2];

/// The name of a result or modified object in one of the outcomes.
fn side_name(name: &str, side: u8) -> String {
    format!("{name}_outcome{side}")
}

impl Questions<'_> {
    /// `None` where the lemma cannot speak for the member: its frame is too rich to model, or it
    /// takes something on trust, so that verifying does not show that it meets its contract.
    pub fn completeness(self, id: MemberId) -> Option<Obligation> {
        let member = self.program.member(id);
        let mut ensures = clause_exprs(&member.clauses, ClauseKind::Ensures).peekable();
        let is_plain = ensures.peek().is_some()
            && member.kind != MemberKind::Iterator
            && !self.program.has_automatic_contract(member)
            && self.program.unproved_in(id).is_empty()
            && self.resolution.refined(id).is_none()
            && self.resolution.member(id).errors().is_empty();
        let state = is_plain.then(|| State::of(self, id)).flatten()?;
        let mut lemma = Lemma::under_precondition(self.program, id);
        state.declare(&mut lemma);
        let promises: Vec<&Expr> = ensures.flat_map(conjuncts).collect();
        for side in SIDES {
            // Leaving a promise out can only make the lemma harder to prove.
            lemma.requires.extend(
                promises.iter().filter_map(|promise| outcome::restate(&state, promise, side)),
            );
        }
        hints::add(&state, &mut lemma);
        lemma
            .ensures
            .extend(state.parts.iter().filter(|part| !part.ghost).map(state::Part::sameness));
        Some(lemma.probe())
    }

    /// [`Self::holds_without_body`] for a function, whose postcondition Dafny may read with its
    /// body in mind. A lemma knows only the result.
    pub(crate) fn holds_for_any_result(
        self,
        id: MemberId,
        part: &Expr,
        after_earlier: bool,
    ) -> Option<Obligation> {
        let (state, [side, _]) = (State::of(self, id)?, SIDES);
        let mut lemma = Lemma::under_precondition(self.program, id);
        state.declare(&mut lemma);
        let promises = clause_exprs(&state.member.clauses, ClauseKind::Ensures).flat_map(conjuncts);
        let earlier =
            promises.filter(|promise| after_earlier && promise.span.end <= part.span.start);
        lemma
            .requires
            .extend(earlier.filter_map(|promise| outcome::restate(&state, promise, side)));
        lemma.ensures.push(outcome::restate(&state, part, side)?);
        Some(lemma.probe())
    }
}

fn conjuncts(expr: &Expr) -> Vec<&Expr> {
    match &expr.without_parens().kind {
        ExprKind::Binary { op: BinaryOp::And, left, right, .. } => {
            [conjuncts(left), conjuncts(right)].concat()
        }
        _ => vec![expr],
    }
}
