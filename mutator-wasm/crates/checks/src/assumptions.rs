//! What a program takes on trust, and whether it is true. Runs decide what they can, and Dafny is
//! asked only about the rest.

use crate::clauses::{self, is_meant_unreachable};
use futures_util::future::{join, join_all};
use mutator_batch::Obligation;
use mutator_execution::{Refutation, Trial};
use mutator_model::{Edit, Span, Values};
use mutator_scheduler::Context;
use mutator_syntax::ast::{ClauseKind, MemberId, Stmt, StmtKind, clause_exprs};
use mutator_syntax::visit::{Node, walk_member};
use mutator_triage::Questions;

/// How many uses of an assumption that cannot be run are searched for a contradiction.
const MAX_USES: usize = 6;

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

impl Kind {
    pub fn is_contract(self) -> bool {
        matches!(self, Self::Bodiless | Self::SwitchedOff | Self::Failed)
    }
}

pub(crate) enum Status {
    /// On every input that was tried.
    Holds,
    Untested,
    False(Evidence),
}

pub(crate) enum Evidence {
    Run(Refutation),
    /// Dafny proves that it cannot hold on this input.
    ProvedFor(Values),
    /// Dafny proves that it never holds.
    Proved,
    /// Dafny proves anything after this statement of another member, but not before it.
    ProvedAfter(MemberId, Span),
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

pub(crate) async fn status(cx: &Context, assumption: &Assumption) -> Status {
    let Assumption { member, kind, span } = *assumption;
    let trial = cx.run(move |subject| match kind.is_contract() {
        true => subject.runner().try_contract(member),
        false => subject.runner().try_statement(member, span),
    });
    let (is_reached, suspects) = match trial.await {
        Some(Trial::Held) => return Status::Holds,
        Some(Trial::Refuted(refutation)) => return Status::False(Evidence::Run(refutation)),
        Some(Trial::Open { is_reached, suspects }) if kind != Kind::Failed => {
            (is_reached, suspects)
        }
        _ => return Status::Untested,
    };
    let on_suspect = async |facts: &Values| {
        ends_all_runs(cx, assumption, facts, true).await.then(|| Evidence::ProvedFor(facts.clone()))
    };
    let ((always, on_input), in_use) = join(
        join(
            ends_all_runs(cx, assumption, &Values::new(), is_reached),
            join_all(suspects.iter().filter(|it| !it.is_empty()).map(on_suspect)),
        ),
        contradictory_use(cx, assumption),
    )
    .await;
    let evidence = always.then_some(Evidence::Proved).into_iter();
    let mut evidence = evidence.chain(on_input.into_iter().flatten()).chain(in_use);
    evidence.next().map_or(Status::Untested, Status::False)
}

async fn proves(cx: &Context, question: Option<Obligation>) -> Option<bool> {
    cx.holds(question?).await
}

/// Whether Dafny proves `false` after the assumption, on inputs like `facts`, but not before it.
async fn ends_all_runs(
    cx: &Context,
    assumption: &Assumption,
    facts: &Values,
    is_reached: bool,
) -> bool {
    let (Assumption { member, kind, span }, questions) = (*assumption, Questions::of(cx));
    if !kind.is_contract() {
        return is_dead_end(cx, member, span, facts, is_reached).await;
    }
    let is_callable = async || match questions.vacuity(member) {
        Some(question) if !is_reached => cx.holds(question).await == Some(false),
        _ => true,
    };
    // An axiom may well say that a precondition is impossible, if no run shows otherwise.
    let declared = cx.program().member(member);
    let may_be_true =
        clauses::proves_impossible(declared) && clauses::has(declared, ClauseKind::Requires);
    (is_reached || !may_be_true)
        && proves(cx, questions.never_returns(member, facts)).await == Some(true)
        && is_callable().await
}

async fn is_dead_end(
    cx: &Context,
    id: MemberId,
    stmt: Span,
    facts: &Values,
    is_reached: bool,
) -> bool {
    let unreachable = |offset| {
        let edits = vec![Edit::insert(offset, " assert false; ")];
        proves(cx, Questions::of(cx).with_edits_on(id, facts, edits))
    };
    unreachable(stmt.end).await == Some(true)
        && (is_reached || unreachable(stmt.start).await == Some(false))
}

/// Contracts about functions without a body cannot be run, and may clash only with each other or
/// with a change to the heap. That shows where they are used.
async fn contradictory_use(cx: &Context, assumption: &Assumption) -> Option<Evidence> {
    let users =
        if assumption.kind.is_contract() { with_users(cx, assumption.member) } else { Vec::new() };
    let uses = users.into_iter().filter(|user| *user != assumption.member).flat_map(|user| {
        uses_in(cx, user, assumption.member).into_iter().map(move |stmt| (user, stmt))
    });
    let ask = async |(user, stmt)| {
        is_dead_end(cx, user, stmt, &Values::new(), false)
            .await
            .then_some(Evidence::ProvedAfter(user, stmt))
    };
    join_all(uses.take(MAX_USES).map(ask)).await.into_iter().flatten().next()
}

/// The simple statements that name `used`, but for those that may be steps of a proof by
/// contradiction: in a branch of a lemma, or on the way to an `assert false`.
fn uses_in(cx: &Context, user: MemberId, used: MemberId) -> Vec<Span> {
    let (program, member) = (cx.program(), cx.program().member(user));
    let Some(body) = member.block().filter(|_| !clauses::proves_impossible(member)) else {
        return Vec::new();
    };
    let has_plain_branches = !member.ghost && !is_meant_unreachable(program, body.span);
    let is_simple = |stmt: &Stmt| {
        matches!(
            stmt.kind,
            StmtKind::Call { .. } | StmtKind::Assign { .. } | StmtKind::VarDecl { .. }
        )
    };
    let tables = cx.resolution().member(user);
    let mut found = Vec::new();
    walk_member(member, |node| {
        let Node::Stmt(stmt) = node else { return false };
        if is_simple(stmt) && clauses::named_members(tables, node).contains(&used) {
            found.push(stmt.span);
        }
        has_plain_branches && !is_simple(stmt)
    });
    found
}

/// The clause at fault, if a contract has only one.
pub(crate) fn sole_promise(cx: &Context, id: MemberId) -> Option<Span> {
    let mut promises = clause_exprs(&cx.program().member(id).clauses, ClauseKind::Ensures);
    promises.next().filter(|_| promises.next().is_none()).map(|promise| promise.span)
}
