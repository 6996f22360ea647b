//! One side's `modifies` clause, as a claim about what the other side may change.
//!
//! A frame can also be kept by a postcondition, so `modifies this` with `ensures y == old(y)` may
//! say as much as ``modifies this`x``. That is why frames are not compared as sets.

use super::contract::{Condition, Contract, Names};
use mutator_syntax::ast::{ClauseKind, Expr, ExprKind, MemberKind, TypeDeclKind};
use mutator_types::Ty;

/// One entry of a `modifies` clause.
#[derive(PartialEq)]
struct Entry {
    /// An object, or a collection of them.
    text: String,
    /// Absent for `this`.
    ty: Option<Ty>,
    field: Option<String>,
}

impl Entry {
    fn is_collection(&self) -> bool {
        matches!(self.ty, Some(Ty::Collection(..)))
    }
}

fn entries(contract: &Contract, names: &Names) -> Vec<Entry> {
    let frames = contract.exprs(ClauseKind::Modifies);
    frames.flat_map(|frame| entries_of(contract, frame, names)).collect()
}

fn entries_of(contract: &Contract, frame: &Expr, names: &Names) -> Vec<Entry> {
    let resolution = &contract.parsed.resolution;
    match &frame.without_parens().kind {
        ExprKind::Display { elements, .. } => {
            elements.iter().flat_map(|it| entries_of(contract, it, names)).collect()
        }
        ExprKind::FrameField { receiver, field } => {
            let this = || vec![Entry { text: "this".into(), ty: None, field: None }];
            let whole = receiver.as_ref().map_or_else(this, |it| entries_of(contract, it, names));
            whole.into_iter().map(|it| Entry { field: Some(field.text.clone()), ..it }).collect()
        }
        kind => {
            let ty = resolution.base(resolution.member(contract.id).ty(frame.id));
            let ty = (*kind != ExprKind::This).then_some(ty);
            vec![Entry {
                text: contract.condition(frame.without_parens(), names).text,
                ty,
                field: None,
            }]
        }
    }
}

/// What must hold after a call of `given` for it to have stayed inside the frame of `goal`.
pub(super) fn claims(given: &Contract, goal: &Contract, names: &Names) -> Vec<Condition> {
    let allowed = entries(goal, names);
    let covers = |wide: &Entry, entry: &Entry| {
        wide.text == entry.text && (wide.field.is_none() || wide.field == entry.field)
    };
    let mut claims = Vec::new();
    for entry in entries(given, names) {
        if allowed.iter().any(|wide| covers(wide, &entry)) {
            continue;
        }
        let [object, any] = ["object", "any"].map(|name| format!("{name}{}{0}", names.ending));
        for (field, kept) in parts(given, &entry, &object) {
            let excuses = allowed.iter().filter(|it| it.field.is_none() || it.field == field);
            let excuses = excuses.map(|it| {
                format!(
                    "{any} {} old({}) || ",
                    if it.is_collection() { "in" } else { "==" },
                    it.text
                )
            });
            let claim = format!(
                "var {any}: object? := {object}; {any} == null || {}{kept}",
                excuses.collect::<String>()
            );
            claims.push(Condition::plain(if entry.is_collection() {
                format!("forall {object} :: {object} in old({}) ==> {claim}", entry.text)
            } else {
                format!("var {object} := old({}); {claim}", entry.text)
            }));
        }
    }
    claims
}

/// Each part of an entry's objects that may change, with the claim that it has not.
fn parts(given: &Contract, entry: &Entry, object: &str) -> Vec<(Option<String>, String)> {
    let (program, resolution) = (&given.parsed.program, &given.parsed.resolution);
    let field =
        |name: &str| (Some(name.to_owned()), format!("{object}.{name} == old({object}.{name})"));
    let ty = match &entry.ty {
        Some(Ty::Collection(_, element)) => element.first().map(|ty| resolution.base(ty)),
        other => other.clone(),
    };
    let class = match &ty {
        None => given.member.owner,
        Some(Ty::Named { id, .. }) => Some(*id),
        Some(_) => None,
    };
    let class = class.filter(|id| program.type_decl(*id).kind == TypeDeclKind::Class);
    match (&entry.field, class, ty) {
        (Some(name), ..) => vec![field(name)],
        (None, Some(class), _) => {
            let members =
                resolution.family(class).into_iter().flat_map(|id| &program.type_decl(id).members);
            let fields =
                members.map(|id| program.member(*id)).filter(|it| it.kind == MemberKind::Field);
            fields.map(|it| field(&it.name.text)).collect()
        }
        (None, None, Some(Ty::Array { dimensions: 1, .. })) => {
            vec![(None, format!("{object}[..] == old({object}[..])"))]
        }
        _ => vec![(None, format!("unchanged({object})"))],
    }
}
