//! Postconditions that never apply. A new clause with the same conclusion is what such a clause
//! was meant to be, so it takes its place.

use crate::code::Code;
use crate::term::Term;
use futures_util::future::join_all;
use mutator_batch::Obligation;
use mutator_execution::{Observed, Runner, Site, State};
use mutator_model::{Edit, Span};
use mutator_scheduler::Context;
use mutator_syntax::ast::{BinaryOp, ClauseKind, MemberId, clause_exprs};
use std::sync::Arc;

pub struct DeadClause {
    /// Of its expression.
    pub span: Span,
    pub conclusion: Term,
}

/// Only those whose premise Dafny refutes, so that nothing is lost with them.
pub async fn find(cx: &Context, member: MemberId) -> Vec<DeadClause> {
    let suspects = cx.run(move |it| never_met(it.runner(), member)).await.unwrap_or_default();
    let if_refuted = async |(clause, premise): (DeadClause, Term)| {
        let edits = vec![Edit::replace(clause.span, premise.negated().to_string())];
        let is_refuted = cx.holds(Obligation::Variant { edits, time_limit_seconds: None }).await;
        (is_refuted == Some(true)).then_some(clause)
    };
    join_all(suspects.into_iter().map(if_refuted)).await.into_iter().flatten().collect()
}

/// With their premises, which speak of inputs alone and were false on each one.
fn never_met(runner: &Runner, member: MemberId) -> Vec<(DeadClause, Term)> {
    let (code, inputs) = (Code::read(runner, member), runner.inputs(member));
    let suspect = |expr: &mutator_syntax::ast::Expr| {
        let term = code.term(expr);
        let (premise, conclusion) = term.as_binary(BinaryOp::Implies)?;
        let is_of_inputs = code.member.is_method_like()
            && code.member.clauses.iter().all(|it| it.kind != ClauseKind::Modifies)
            && !premise.parts().iter().any(|it| code.is_output(it));
        is_of_inputs.then_some(())?;
        let expressions = runner.expressions(member, Site::Exit, &[premise.to_string()]);
        let is_false = |input| {
            runner.outcome(member, input).is_none_or(|outcome| {
                let state = State::at_exit(&Arc::new(input.clone()), &outcome);
                expressions.value(0, &state) == Observed::Bool(false)
            })
        };
        let clause = DeadClause { span: expr.span, conclusion: conclusion.clone() };
        (!inputs.is_empty() && inputs.iter().all(is_false)).then(|| (clause, premise.clone()))
    };
    clause_exprs(&code.member.clauses, ClauseKind::Ensures).filter_map(suspect).collect()
}
