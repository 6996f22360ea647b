//! Keeps mutations from taking away what Dafny infers a type from: `var s := [];` is an error
//! once nothing else says what `s` holds.

use super::{Code, ExprSite};
use mutator_model::Span;
use mutator_syntax::ast::MemberKind;
use mutator_syntax::visit::{Node, walk_member};
use mutator_types::{Loss, Ty};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;

/// Each doubtful place costs one more resolution of its member. After this many nodes resolved
/// for one member, doubtful places are left alone, so that listing stays linear.
const BUDGET: usize = 500_000;

#[derive(Default)]
pub(super) struct Inference {
    /// Each use of a variable that is typed by its uses, and where that variable is declared.
    uses: Vec<(usize, usize)>,
    spent: Cell<usize>,
    /// By span, and whether a literal takes its place.
    answers: RefCell<HashMap<(Span, bool), bool>>,
}

impl Inference {
    pub fn of(code: &Code<'_>) -> Self {
        let mut uses = Vec::new();
        walk_member(code.member, |node| {
            if let Node::Expr(expr) = node
                && let Some(var) =
                    code.local(expr.id).filter(|&var| code.tables.is_typed_by_use(var))
                && let Some(var) = code.variable(var)
            {
                uses.push((expr.span.start, var.span.start));
            }
            true
        });
        uses.sort_unstable();
        Self { uses, ..Self::default() }
    }

    /// Whether the span uses such a variable that is declared outside it.
    fn informs_a_variable(&self, span: Span) -> bool {
        let first = self.uses.partition_point(|&(offset, _)| offset < span.start);
        let mut inside = self.uses[first..].iter().take_while(|&&(offset, _)| offset < span.end);
        inside.any(|&(_, declared)| !span.contains(declared))
    }
}

/// Whether every expression of this type, a literal included, has it without help from outside.
pub(crate) fn is_self_evident(ty: &Ty) -> bool {
    matches!(ty, Ty::Bool | Ty::Int | Ty::Nat | Ty::Real | Ty::Char)
}

impl<'a> Code<'a> {
    /// Whether the span may go, or be replaced by something whose type is as certain as its own.
    pub fn can_lose(&self, span: Span) -> bool {
        !self.inference.informs_a_variable(span)
            || self.remembered((span, false), Loss::Removed(&[span]))
    }

    /// The same for several spans in text order. `doubtful` says that what remains of an
    /// expression may have had its type from them.
    pub fn can_lose_all(&self, spans: &[Span], doubtful: bool) -> bool {
        let matters = doubtful || spans.iter().any(|&span| self.inference.informs_a_variable(span));
        !matters || self.survives(Loss::Removed(spans))
    }

    /// Whether `0`, `[]`, `null` or the like still gets the site's type.
    pub fn accepts_literal(&self, site: &ExprSite<'a>) -> bool {
        let (expr, ty) = (site.expr, self.tables.ty(site.expr.id));
        let is_certain = site.wanted.is_some() || is_self_evident(&self.declarations.widen(ty));
        if is_certain && !self.inference.informs_a_variable(expr.span) {
            return true;
        }
        // Other members take an untyped constant's type from its value.
        let types_a_constant = self.member.kind == MemberKind::Const && self.member.ty.is_none();
        (is_certain || !types_a_constant)
            && self.remembered((expr.span, true), Loss::Literal(expr.id, ty))
    }

    fn remembered(&self, key: (Span, bool), loss: Loss<'_>) -> bool {
        *self.inference.answers.borrow_mut().entry(key).or_insert_with(|| self.survives(loss))
    }

    fn survives(&self, loss: Loss<'_>) -> bool {
        let spent = self.inference.spent.get() + self.member.node_count;
        self.inference.spent.set(spent.min(BUDGET));
        spent < BUDGET && self.context.resolution.survives(self.program, self.id, loss)
    }
}
