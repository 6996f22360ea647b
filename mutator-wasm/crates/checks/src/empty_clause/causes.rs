//! What the text of a clause shows about why it may be empty.

use super::logic::is_tautology;
use crate::clauses::{self, conclusion, conjuncts, parts, same_text, truth_literal};
use crate::quote;
use mutator_model::Edit;
use mutator_scheduler::Context;
use mutator_syntax::Program;
use mutator_syntax::ast::*;
use mutator_syntax::visit::Node;
use mutator_types::{Target, Ty};

pub(super) enum Cause<'p> {
    OldReference(OldReference<'p>),
    /// An `old` around something that no code can change.
    OldValue(&'p Expr),
    SameSides,
    /// It is true whatever its functions mean.
    Logic,
    RepeatsPrecondition,
    /// Nothing in its text, so only runs can raise the suspicion.
    Unknown,
}

/// An `old` around an object, and the expression that then reads the object.
pub(super) struct OldReference<'p> {
    pub old: &'p Expr,
    pub read: &'p Expr,
}

impl OldReference<'_> {
    /// `old(a)[i]` as `old(a[i])`.
    pub fn moved_outside(&self, program: &Program) -> Option<Edit> {
        let ExprKind::Old { label: None, operand } = &self.old.kind else { return None };
        let bare = Edit::replace(self.old.span, program.text(operand.span));
        let inside = quote::edited(program, self.read.span, &[bare])?;
        Some(Edit::replace(self.read.span, format!("old({inside})")))
    }

    /// `old(next).value` may well mean the new value of the former `next`. It cannot if the
    /// reference never changes, or if `part` compares the read with itself.
    pub fn is_surely_a_slip(&self, cx: &Context, id: MemberId, part: &Expr) -> bool {
        let program = cx.program();
        let ExprKind::Old { operand, .. } = &self.old.kind else { return false };
        let is_compared = |other: &Expr| {
            !self.read.span.covers(other.span)
                && without_old(program, other) == without_old(program, self.read)
        };
        operand.kind == ExprKind::This
            || clauses::variable(cx.resolution().member(id), operand).is_some()
            || parts(part).into_iter().any(is_compared)
    }
}

fn without_old<'p>(program: &'p Program, expr: &Expr) -> Vec<&'p str> {
    program.words(expr.span).filter(|word| !matches!(*word, "old" | "(" | ")")).collect()
}

pub(super) fn has_same_sides(program: &Program, part: &Expr) -> bool {
    use BinaryOp::{Eq, Explies, Ge, Iff, Implies, Le};
    [part, conclusion(part)].into_iter().any(|expr| match &expr.kind {
        ExprKind::Binary { op: Eq | Le | Ge | Iff | Implies | Explies, left, right, .. } => {
            same_text(program, left, right)
        }
        _ => false,
    })
}

/// For a conjunct of a postcondition. `None` for one that is good style even if it is empty.
pub(super) fn of<'p>(cx: &'p Context, id: MemberId, part: &'p Expr) -> Option<Cause<'p>> {
    let (program, member) = (cx.program(), cx.program().member(id));
    let tables = cx.resolution().member(id);
    if clauses::is_theorem(member) {
        return in_theorem(cx, id, part);
    }
    if has_same_sides(program, part) {
        return Some(Cause::SameSides);
    }
    if let Some(found) = parts(part).into_iter().find_map(|read| old_reference(cx, id, read)) {
        return Some(Cause::OldReference(found));
    }
    let claim = conclusion(part);
    let mut says_unchanged = false;
    if let ExprKind::Binary { op: BinaryOp::Eq, left, right, .. } = &claim.kind {
        says_unchanged = without_old(program, left) == without_old(program, right);
        let is_old_variable = |side: &&Expr| match &side.kind {
            ExprKind::Old { operand, .. } => clauses::variable(tables, operand).is_some(),
            _ => false,
        };
        if let Some(old) =
            [&**left, right].into_iter().find(is_old_variable).filter(|_| says_unchanged)
        {
            return Some(Cause::OldValue(old));
        }
    }
    let is_whole_clause = clause_exprs(&member.clauses, ClauseKind::Ensures)
        .any(|it| it.without_parens().span == part.span);
    let is_habit = match &claim.kind {
        // Such as `a.Length == old(a.Length)`, beside the promise that matters.
        _ if says_unchanged => conjuncts(member, ClauseKind::Ensures).len() > 1,
        ExprKind::Unchanged { .. } | ExprKind::Fresh { .. } => true,
        ExprKind::Call { .. } => {
            conjuncts(member, ClauseKind::Requires).iter().any(|it| same_text(program, it, part))
        }
        // Such as `0 <= r && r < n` for a `nat`, or `a != null`.
        ExprKind::Binary { left, right, .. } => [left, right].iter().any(|side| match side.kind {
            ExprKind::Literal(Literal::Null) => true,
            ExprKind::Literal(_) => !is_whole_clause,
            _ => false,
        }),
        _ => truth_literal(claim).is_some() && claim.span != part.span,
    };
    (!is_habit).then_some(Cause::Unknown)
}

/// A theorem is meant to follow from its precondition, so only its form can show it to be empty.
fn in_theorem<'p>(cx: &Context, id: MemberId, part: &Expr) -> Option<Cause<'p>> {
    let (program, member, tables) =
        (cx.program(), cx.program().member(id), cx.resolution().member(id));
    let named = clauses::named_members(tables, Node::Expr(part));
    let is_defined = |id: &MemberId| program.member(*id).body.is_some();
    let is_exercise_in_logic = !named.iter().any(is_defined)
        && parts(part).into_iter().all(|it| *tables.ty(it.id) == Ty::Bool);
    let given = conjuncts(member, ClauseKind::Requires);
    let is_invariant = matches!(&part.kind, ExprKind::Call { args, .. } if args.is_empty());
    let is_reflexivity = match &conclusion(part).kind {
        ExprKind::Binary { op: BinaryOp::Le | BinaryOp::Ge, left, right, .. } => {
            clauses::variable(tables, left).is_some() && same_text(program, left, right)
        }
        _ => false,
    };
    let promises = conjuncts(member, ClauseKind::Ensures);
    if truth_literal(part) == Some(true) && promises.len() == 1 && member.kind == MemberKind::Lemma
    {
        Some(Cause::Logic)
    } else if is_exercise_in_logic || is_invariant || is_reflexivity {
        None
    } else if has_same_sides(program, part) {
        Some(Cause::SameSides)
    } else if named.iter().any(is_defined) && is_tautology(program, tables, part) {
        Some(Cause::Logic)
    } else {
        let is_repeated = |part: &&Expr| given.iter().any(|it| same_text(program, it, part));
        promises.iter().all(is_repeated).then_some(Cause::RepeatsPrecondition)
    }
}

/// Whether `read` looks into the heap through an `old(…)` that is only a reference.
fn old_reference<'p>(cx: &Context, id: MemberId, read: &'p Expr) -> Option<OldReference<'p>> {
    let tables = cx.resolution().member(id);
    let is_old_object = |expr: &&Expr| {
        matches!(expr.kind, ExprKind::Old { .. })
            && cx.resolution().is_reference(tables.ty(expr.id))
    };
    let looks_inside = match tables.target(read.id) {
        Some(Target::Member(used)) => cx.runner().depends_on_heap(used),
        target => target.is_none(),
    };
    let holders: Vec<&Expr> = match &read.kind {
        ExprKind::Index { target, .. }
        | ExprKind::Slice { target, .. }
        | ExprKind::Member { receiver: target, .. } => vec![target],
        ExprKind::Call { callee, args, .. } => match &callee.kind {
            ExprKind::Member { receiver, .. } => {
                args.iter().map(|arg| &arg.value).chain([&**receiver]).collect()
            }
            _ => args.iter().map(|arg| &arg.value).collect(),
        },
        _ => Vec::new(),
    };
    let old = holders.into_iter().find(is_old_object).filter(|_| looks_inside)?;
    Some(OldReference { old, read })
}
