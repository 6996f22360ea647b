//! The shapes of clauses that several checks look at.

use mutator_execution::Sight;
use mutator_model::{Edit, Span};
use mutator_syntax::Program;
use mutator_syntax::ast::{
    BinaryOp, ClauseKind, Expr, ExprKind, Literal, Member, MemberId, MemberKind, NodeId,
    Quantifier, clause_exprs,
};
use mutator_syntax::visit::{Node, walk};
use mutator_types::{Tables, Target};

/// Whether it has a contract that these checks can read.
pub(crate) fn is_callable(member: &Member) -> bool {
    member.is_function() || (member.is_method_like() && member.kind != MemberKind::Iterator)
}

/// A lemma, or a method that returns and changes nothing: all that it does is state a theorem.
pub(crate) fn is_theorem(member: &Member) -> bool {
    member.kind == MemberKind::Lemma
        || (member.kind == MemberKind::Method
            && member.results.is_empty()
            && !has(member, ClauseKind::Modifies))
}

pub(crate) fn has(member: &Member, kind: ClauseKind) -> bool {
    member.clauses.iter().any(|clause| clause.kind == kind)
}

/// The operands of a run of one operator, through any parentheses.
pub(crate) fn operands(expr: &Expr, joined_by: BinaryOp) -> Vec<&Expr> {
    match &expr.without_parens().kind {
        ExprKind::Binary { op, left, right, .. } if *op == joined_by => {
            [operands(left, joined_by), operands(right, joined_by)].concat()
        }
        _ => vec![expr.without_parens()],
    }
}

/// The parts that `&&` joins in all of a member's clauses of one kind.
pub(crate) fn conjuncts(member: &Member, kind: ClauseKind) -> Vec<&Expr> {
    clause_exprs(&member.clauses, kind).flat_map(|expr| operands(expr, BinaryOp::And)).collect()
}

pub(crate) fn truth_literal(expr: &Expr) -> Option<bool> {
    match expr.without_parens().kind {
        ExprKind::Literal(Literal::Bool(truth)) => Some(truth),
        _ => None,
    }
}

/// `ensures false` is how a lemma says that its precondition is impossible.
pub(crate) fn proves_impossible(member: &Member) -> bool {
    is_theorem(member)
        && conjuncts(member, ClauseKind::Ensures).iter().any(|it| truth_literal(it) == Some(false))
}

/// Whether an `assert false` or `{:contradiction}` shows that the text is meant to be unreachable.
pub(crate) fn is_meant_unreachable(program: &Program, span: Span) -> bool {
    let words: Vec<&str> = program.words(span).filter(|word| *word != "(").collect();
    words.windows(2).any(|pair| matches!(pair, ["assert", "false"] | ["{:", "contradiction"]))
}

/// Adds an `assert false` that Dafny reaches just when the sight can be seen.
pub(crate) fn tripwire(Sight { span, truth }: Sight) -> Vec<Edit> {
    let (before, after) = match truth {
        None => ("(assert false; ", ")"),
        Some(true) => ("((", ") && (assert false; true))"),
        Some(false) => ("((", ") || (assert false; false))"),
    };
    vec![Edit::insert(span.start, before), Edit::insert(span.end, after)]
}

/// What a clause claims, under its quantifiers and conditions.
pub(crate) fn conclusion(expr: &Expr) -> &Expr {
    match &expr.without_parens().kind {
        ExprKind::Quantifier { kind: Quantifier::Forall, body: claim, .. }
        | ExprKind::Binary { op: BinaryOp::Implies, right: claim, .. } => conclusion(claim),
        _ => expr.without_parens(),
    }
}

/// The expression and every one inside it, outermost first.
pub(crate) fn parts(expr: &Expr) -> Vec<&Expr> {
    let mut found = Vec::new();
    walk(Node::Expr(expr), &mut |node| {
        if let Node::Expr(part) = node {
            found.push(part);
        }
        true
    });
    found
}

pub(crate) fn variable(tables: &Tables, expr: &Expr) -> Option<NodeId> {
    match tables.target(expr.id) {
        Some(Target::Local(var)) if expr.as_name().is_some() => Some(var),
        _ => None,
    }
}

/// Whether it names a result of the member, or for a function its own call.
pub(crate) fn mentions_result(tables: &Tables, id: MemberId, member: &Member, expr: &Expr) -> bool {
    parts(expr).into_iter().any(|part| match tables.target(part.id) {
        Some(Target::Local(var)) => member.results.iter().any(|result| result.id == var),
        target => target == Some(Target::Member(id)),
    })
}

pub(crate) fn same_text(program: &Program, a: &Expr, b: &Expr) -> bool {
    program.words(a.without_parens().span).eq(program.words(b.without_parens().span))
}

/// The members that a node names.
pub(crate) fn named_members(tables: &Tables, node: Node<'_>) -> Vec<MemberId> {
    let mut found = Vec::new();
    walk(node, &mut |node| {
        if let Node::Expr(expr) = node
            && let Some(Target::Member(id)) = tables.target(expr.id)
        {
            found.push(id);
        }
        true
    });
    found
}
