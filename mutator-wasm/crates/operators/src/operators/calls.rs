//! What the operators that replace a call have in common.

use crate::change::Change;
use crate::code::{Code, ExprSite, Role};
use crate::grouping::Shape;
use mutator_syntax::ast::{ExprKind, StmtKind};
use mutator_types::Ty;

/// The result types of a call of a method, function or constructor, or the type of a member access.
pub(super) fn results<'a>(code: &Code<'a>, site: &ExprSite<'a>) -> Vec<&'a Ty> {
    let (expr, ty) = (site.expr, code.tables.ty(site.expr.id));
    if !matches!(expr.kind, ExprKind::Call { .. } | ExprKind::Member { .. })
        || !code.is_replaceable(site)
    {
        return Vec::new();
    }
    let Some(method) = code.called_method(expr) else { return vec![ty] };
    let declares =
        code.statement(site).is_some_and(|it| matches!(it.stmt.kind, StmtKind::VarDecl { .. }));
    // A variable that is ghost only because of the call would turn into a compiled one.
    if site.role != Role::RightSide
        || (declares && method.results.iter().any(|result| result.ghost))
    {
        return Vec::new();
    }
    match (method.results.len(), ty) {
        (1, _) => vec![ty],
        (2.., Ty::Tuple(types)) => types.iter().collect(),
        _ => Vec::new(),
    }
}

/// Replaces a call that has several results by one value for each, if there is one for each.
pub(super) fn with_values<'a>(
    code: &Code<'a>,
    site: &ExprSite<'a>,
    values: impl Iterator<Item = Option<&'a str>>,
) -> Option<Change> {
    let text = values.collect::<Option<Vec<_>>>()?.join(", ");
    (!text.is_empty() && code.can_lose(site.expr.span))
        .then(|| code.overwrite(site, Shape::PRIMARY, &text))
}
