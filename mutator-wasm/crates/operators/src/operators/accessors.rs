//! Exchanging the bodies of two getters or two setters.

use crate::change::{Change, Changes};
use crate::code::{Code, each_expr};
use crate::layout::remove;
use mutator_model::Edit;
use mutator_syntax::ast::{Expr, ExprKind, Member, MemberKind, NodeId, Stmt, StmtKind};
use mutator_syntax::visit::Node;
use std::collections::HashMap;

/// Pairs the members of one class that `is_accessor` picks and that have the same signature.
pub(super) fn exchange_pairs(
    codes: &[Code<'_>],
    is_accessor: fn(&Code<'_>, &[&Stmt]) -> bool,
    changes: &mut Changes,
) {
    let mut groups: HashMap<_, Vec<&Code<'_>>> = HashMap::new();
    for code in codes.iter().filter(|code| code.member.owner.is_some() && !code.member.is_static())
    {
        let (stmts, signature) = (compiled(code), code.declarations.signature(code.id));
        let vars = code.member.params.iter().chain(&code.member.results);
        let types: Vec<_> = vars
            .map(|var| (code.declarations.canonical(code.tables.ty(var.id)), var.ghost))
            .collect();
        if stmts.is_empty() || signature.type_params > 0 || !is_accessor(code, &stmts) {
            continue;
        }
        let earlier = groups.entry((code.member.owner, types)).or_default();
        if changes.is_full() {
            return;
        }
        changes.extend(earlier.iter().filter_map(|other| exchange(other, code)));
        earlier.push(code);
    }
}

/// Ghost statements are specification, so they stay where they are.
fn compiled<'a>(code: &Code<'a>) -> Vec<&'a Stmt> {
    let stmts = code.member.block().into_iter().flat_map(|block| &block.stmts);
    stmts.filter(|stmt| code.has_effect(std::slice::from_ref(stmt))).collect()
}

fn exchange(one: &Code<'_>, other: &Code<'_>) -> Option<Change> {
    let edits = [transplant(other, one)?, transplant(one, other)?].concat();
    let names = [one, other].map(|code| code.member.name.text.as_str());
    let description = format!("`{}` and `{}` exchange their bodies", names[0], names[1]);
    Some(
        Change::new(one.member.span.to(other.member.span), edits, description)
            .at(compiled(one).first()?.span.start),
    )
}

fn transplant(from: &Code<'_>, to: &Code<'_>) -> Option<Vec<Edit>> {
    let texts: Vec<String> =
        compiled(from).into_iter().map(|stmt| translate(from, to, stmt)).collect::<Option<_>>()?;
    let old = compiled(to);
    let (first, rest) = old.split_first()?;
    let removals = rest.iter().map(|stmt| remove(to.program, stmt.span));
    Some(std::iter::once(Edit::replace(first.span, texts.join(" "))).chain(removals).collect())
}

/// The statement with the other member's parameter names, if it would be legal there.
fn translate<'a>(from: &Code<'a>, to: &Code<'_>, stmt: &'a Stmt) -> Option<String> {
    let formals = |member: &Member| -> Vec<(NodeId, String)> {
        member
            .params
            .iter()
            .chain(&member.results)
            .map(|var| (var.id, var.name.text.clone()))
            .collect()
    };
    let (old, new) = (formals(from.member), formals(to.member));
    let (mut edits, mut is_legal) =
        (Vec::new(), suits_a_constructor(from, stmt) || !is_constructor(to));
    each_expr(Node::Stmt(stmt), |expr| {
        let referent = from.referent(expr).map(|(_, member)| member);
        // Only a constructor may set a constant.
        let is_settable =
            referent.is_some_and(|it| it.kind == MemberKind::Const && it.body.is_none());
        is_legal &= !(is_settable && is_constructor(from) && !is_constructor(to));
        let Some(name) = expr.as_name() else { return };
        let position = old.iter().position(|&(id, _)| from.local(expr.id) == Some(id));
        let is_hidden = new.iter().any(|(_, formal)| formal == name);
        match (position, referent) {
            (Some(position), _) => edits.push(Edit::replace(expr.span, &new[position].1)),
            (None, Some(member)) if is_hidden && !member.is_static() => {
                edits.push(Edit::insert(expr.span.start, "this."))
            }
            (None, _) => is_legal &= !is_hidden,
        }
    });
    let edits: Vec<Edit> = edits.iter().map(|edit| edit.relative_to(stmt.span.start)).collect();
    mutator_model::apply_edits(from.text(stmt.span), &edits).ok().filter(|_| is_legal)
}

fn is_constructor(code: &Code<'_>) -> bool {
    code.member.kind == MemberKind::Constructor
}

/// A constructor cannot read its object before `new;`.
fn suits_a_constructor(from: &Code<'_>, stmt: &Stmt) -> bool {
    matches!(&stmt.kind, StmtKind::Assign { assignment, .. } if !assignment.values.iter().any(|value| from.uses_this(value)))
}

/// Whether it is `f` or `this.f` for a field of the member's own object.
pub(super) fn is_own_field(code: &Code<'_>, expr: &Expr) -> bool {
    let is_own = match &expr.kind {
        ExprKind::Member { receiver, .. } => receiver.kind == ExprKind::This,
        _ => true,
    };
    is_own && code.stored(expr).is_some_and(|(_, field)| !field.is_static())
}
