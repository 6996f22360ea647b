//! What a program takes on trust.

use crate::clauses;
use mutator_model::Span;
use mutator_scheduler::Context;
use mutator_syntax::ast::{ClauseKind, MemberId};
use mutator_triage::Questions;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Assumption {
    pub member: MemberId,
    pub kind: Kind,
    /// The statement, or the member's keyword.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Assume,
    Loop,
    Forall,
    /// The contract of a member without a body.
    Bodiless,
    /// The contract of a member with `{:verify false}`.
    SwitchedOff,
    /// The contract of a member whose proof fails. Its callers rely on it all the same.
    Failed,
}

impl Assumption {
    /// Absent for a contract.
    pub fn statement(&self) -> Option<Span> {
        (!self.kind.is_contract()).then_some(self.span)
    }
}

impl Kind {
    pub fn is_contract(self) -> bool {
        matches!(self, Self::Bodiless | Self::SwitchedOff | Self::Failed)
    }
}

/// The members and all that their proofs may use.
pub(crate) fn with_used(cx: &Context, members: &[MemberId]) -> Vec<MemberId> {
    cx.resolution().dependencies(cx.program()).with_used(members)
}

/// The member and all whose proofs may use it.
pub(crate) fn with_users(cx: &Context, id: MemberId) -> Vec<MemberId> {
    cx.resolution().dependencies(cx.program()).with_users(&[id])
}

pub(crate) fn of(cx: &Context, id: MemberId) -> Vec<Assumption> {
    let member = cx.program().member(id);
    let assumption = |(kind, span)| Assumption { member: id, kind, span };
    if let Some(kind) = unproved_contract(cx, id) {
        return vec![assumption((kind, member.keyword.span))];
    }
    let kind = |span| match cx.program().words(span).next() {
        Some("while" | "for") => Kind::Loop,
        Some("forall") => Kind::Forall,
        _ => Kind::Assume,
    };
    cx.runner()
        .assumed_statements(id)
        .into_iter()
        .map(|span| assumption((kind(span), span)))
        .collect()
}

fn unproved_contract(cx: &Context, id: MemberId) -> Option<Kind> {
    let (program, resolution, member) = (cx.program(), cx.resolution(), cx.program().member(id));
    let may_be_empty = |ty| Questions::of(cx).may_be_empty(ty);
    let promises = clauses::has(member, ClauseKind::Ensures)
        || resolution.signature(id).results.iter().any(may_be_empty);
    // A verified body shows that a contract can be met.
    let implements = |other: MemberId| {
        [resolution.overridden(other), resolution.refined(other)].contains(&Some(id))
            && cx.runner().is_proved(other)
            && cx.runner().assumed_statements(other).is_empty()
    };
    if !clauses::is_callable(member) {
        None
    } else if member.body.is_none() {
        (promises && !program.member_ids().any(implements)).then_some(Kind::Bodiless)
    } else if !promises && !member.is_function() {
        None
    } else if cx.layout().is_switched_off(id) {
        Some(Kind::SwitchedOff)
    } else {
        let is_taken_as_verified =
            cx.layout().is_trusted(id) || member.attribute("axiom").is_some();
        (!cx.runner().is_proved(id) && !is_taken_as_verified).then_some(Kind::Failed)
    }
}
