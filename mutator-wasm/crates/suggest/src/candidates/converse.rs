//! The other direction of each implication in the postcondition.

use mutator_execution::Runner;
use mutator_model::Span;
use mutator_syntax::ast::{
    BinaryOp, ClauseKind, Expr, ExprKind, MemberId, Precedence, Quantifier, clause_exprs,
};

pub fn of_postconditions(runner: &Runner, member: MemberId) -> Vec<String> {
    let clauses = clause_exprs(&runner.program().member(member).clauses, ClauseKind::Ensures);
    clauses.flat_map(conjuncts).flat_map(|conjunct| converses(runner, conjunct)).collect()
}

fn conjuncts(expr: &Expr) -> Vec<&Expr> {
    match &expr.without_parens().kind {
        ExprKind::Binary { op: BinaryOp::And, left, right, .. } => {
            [conjuncts(left), conjuncts(right)].concat()
        }
        _ => vec![expr.without_parens()],
    }
}

/// Fit to stand on either side of `==>`.
fn joined(runner: &Runner, parts: &[&Expr]) -> String {
    let loosest = if parts.len() == 1 { Precedence::Logical } else { Precedence::Relation };
    let text = |part: &&Expr| match runner.one_line(part.span) {
        text if part.precedence() < loosest => format!("({text})"),
        text => text,
    };
    parts.iter().map(text).collect::<Vec<_>>().join(" && ")
}

fn converses(runner: &Runner, expr: &Expr) -> Vec<String> {
    match &expr.kind {
        ExprKind::Binary { op: BinaryOp::Implies, left: premise, right: conclusion, .. }
        | ExprKind::Binary { op: BinaryOp::Explies, left: conclusion, right: premise, .. } => {
            let (premises, conclusions) = (conjuncts(premise), conjuncts(conclusion));
            // Leading premises, such as the range of an index, may have to stay where they are.
            let turned = |kept: usize| {
                let given = [&premises[..kept], &conclusions].concat();
                format!("{} ==> {}", joined(runner, &given), joined(runner, &premises[kept..]))
            };
            (0..premises.len()).map(turned).collect()
        }
        ExprKind::Quantifier { kind: Quantifier::Forall, body, .. } => {
            let head = runner.one_line(Span::new(expr.span.start, body.span.start));
            converses(runner, body.without_parens())
                .into_iter()
                .map(|body| format!("{head} {body}"))
                .collect()
        }
        _ => Vec::new(),
    }
}
