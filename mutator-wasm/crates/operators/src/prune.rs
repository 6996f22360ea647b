//! Deleting operands and list items, for the operators that change many places at once.

use crate::code::Code;
use mutator_model::{Edit, Span};
use mutator_syntax::ast::{Expr, ExprKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

/// Text that goes.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub edit: Edit,
    /// What remains may have had its type from it.
    pub doubtful: bool,
}

impl Cut {
    pub fn plain(edit: Edit) -> Self {
        Self { edit, doubtful: false }
    }
}

/// Drops one operand with the operator, if the other has the type of the whole. What remains
/// binds at least as tightly as the whole did, so it needs no parentheses.
pub(crate) fn drop_operand(code: &Code<'_>, expr: &Expr, side: Side) -> Option<Cut> {
    let ExprKind::Binary { left, right, .. } = &expr.kind else { return None };
    let (kept, span) = match side {
        Side::Left => (right, Span::new(expr.span.start, right.span.start)),
        Side::Right => (left, Span::new(left.span.end, expr.span.end)),
    };
    (code.same_type(kept, expr) && !code.tables.is_bounding(expr.id))
        .then(|| Cut { edit: Edit::delete(span), doubtful: !code.is_typed_alone(kept) })
}

/// Drops items of a comma-separated list, with their commas.
pub(crate) fn drop_items(items: &[Span], goes: impl Fn(usize) -> bool) -> Vec<Edit> {
    let Some(first_kept) = (0..items.len()).find(|&index| !goes(index)) else {
        return items
            .first()
            .zip(items.last())
            .map(|(first, last)| Edit::delete(first.to(*last)))
            .into_iter()
            .collect();
    };
    let leading = (first_kept > 0).then(|| Span::new(items[0].start, items[first_kept].start));
    let later = (first_kept + 1..items.len()).filter(|&index| goes(index));
    let later = later.map(|index| Span::new(items[index - 1].end, items[index].end));
    leading.into_iter().chain(later).map(Edit::delete).collect()
}

/// Leaves out the cuts that lie inside others, and sorts the rest.
pub(crate) fn outermost(mut cuts: Vec<Cut>) -> Vec<Cut> {
    cuts.sort_by_key(|cut| (cut.edit.start, std::cmp::Reverse(cut.edit.end)));
    cuts.dedup_by(|inner, outer| outer.edit.span().covers(inner.edit.span()));
    cuts
}

/// The edits for sorted cuts in one member, unless type inference needs what they remove.
pub(crate) fn apply(code: &Code<'_>, cuts: Vec<Cut>) -> Option<Vec<Edit>> {
    let spans: Vec<Span> = cuts.iter().map(|cut| cut.edit.span()).collect();
    let doubtful = cuts.iter().any(|cut| cut.doubtful);
    code.can_lose_all(&spans, doubtful).then(|| cuts.into_iter().map(|cut| cut.edit).collect())
}
