//! Whether an assumption is false. Runs decide what they can, and Dafny is asked about the rest.

use crate::assumptions::{self, Assumption, Kind};
use crate::clauses::{self, is_meant_unreachable};
use futures_util::future::{join_all, join4};
use mutator_batch::Obligation;
use mutator_execution::{Refutation, Trial};
use mutator_model::{Edit, Span, Values};
use mutator_scheduler::Context;
use mutator_syntax::ast::{ClauseKind, MemberId, MemberKind, Stmt, StmtKind};
use mutator_syntax::visit::{Node, walk};
use mutator_triage::Questions;

/// After how many statements of its users an assumption is searched for a contradiction.
const MAX_USES: usize = 6;
/// How many of the smallest states, and of the largest, a function without `reads` is led through.
const STATES: usize = 4;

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
    /// Dafny proves that it cannot hold in every state, as this function has no `reads` clause.
    ProvedAcrossStates(MemberId),
    /// With its help, Dafny proves anything after this statement of another member.
    ProvedAfter(MemberId, Span),
}

pub(crate) async fn status(cx: &Context, assumption: &Assumption) -> Status {
    let status = status_alone(cx, assumption).await;
    if matches!(status, Status::False(Evidence::Proved | Evidence::ProvedFor(_)))
        && assumption.kind.is_contract()
    {
        // Dafny's proof of `false` may come from a function that this contract only mentions.
        let used = assumptions::with_used(cx, &[assumption.member]).into_iter();
        let is_below =
            |id: &MemberId| !assumptions::with_used(cx, &[*id]).contains(&assumption.member);
        let others: Vec<_> = used.filter(is_below).flat_map(|id| assumptions::of(cx, id)).collect();
        let others = join_all(others.iter().map(|other| status_alone(cx, other))).await;
        if others.iter().any(|other| matches!(other, Status::False(_))) {
            return Status::Untested;
        }
    }
    status
}

async fn status_alone(cx: &Context, assumption: &Assumption) -> Status {
    let (member, stmt) = (assumption.member, assumption.statement());
    let trial = cx.run(move |subject| subject.runner().try_assumption(member, stmt));
    let is_worth_asking = cx.has_verifier() && assumption.kind != Kind::Failed;
    let (is_reached, suspects) = match trial.await {
        Some(Trial::Held) if is_worth_asking => return at_rare_input(cx, member, stmt).await,
        Some(Trial::Held) => return Status::Holds,
        Some(Trial::Refuted(refutation)) => return Status::False(Evidence::Run(refutation)),
        Some(Trial::Open { is_reached, suspects }) if is_worth_asking => (is_reached, suspects),
        _ => return Status::Untested,
    };
    let on_input = suspects.into_iter().filter(|it| !it.inputs.is_empty()).map(async |suspect| {
        let is_false = ends_all_runs(cx, assumption, &suspect.inputs, suspect.is_reached).await;
        is_false.then_some(Evidence::ProvedFor(suspect.inputs))
    });
    let (always, on_input, across, in_use) = join4(
        ends_all_runs(cx, assumption, &Values::new(), is_reached),
        join_all(on_input),
        across_states(cx, assumption),
        contradictory_use(cx, assumption),
    )
    .await;
    let evidence =
        always.then_some(Evidence::Proved).into_iter().chain(on_input.into_iter().flatten());
    evidence.chain(across).chain(in_use).next().map_or(Status::Untested, Status::False)
}

/// Dafny's counterexample finds an input that drawn ones miss, such as the root of an equation.
async fn at_rare_input(cx: &Context, id: MemberId, stmt: Option<Span>) -> Status {
    let Some(question) = Questions::of(cx).as_assertion(id, stmt) else { return Status::Holds };
    let facts = cx.counterexample(question).await;
    if facts.is_empty() {
        return if cx.is_out_of_time() { Status::Untested } else { Status::Holds };
    }
    match cx.run(move |subject| subject.runner().refute_near(id, stmt, &facts)).await {
        Some(Some(refutation)) => Status::False(Evidence::Run(refutation)),
        Some(None) => Status::Holds,
        None => Status::Untested,
    }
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
    let (id, questions) = (assumption.member, Questions::of(cx));
    if let Some(stmt) = assumption.statement() {
        let is_dead_at =
            |offset| proves(cx, questions.with_edits_on(id, facts, vec![assert_false(offset)]));
        return is_dead_at(stmt.end).await == Some(true)
            && (is_reached || is_dead_at(stmt.start).await == Some(false));
    }
    let is_callable = async || match questions.vacuity(id) {
        Some(question) if !is_reached => cx.holds(question).await == Some(false),
        _ => true,
    };
    // An axiom may well say that a precondition is impossible, if no run shows otherwise.
    let member = cx.program().member(id);
    let may_be_true =
        clauses::proves_impossible(member) && clauses::has(member, ClauseKind::Requires);
    (is_reached || !may_be_true)
        && proves(cx, questions.never_returns(id, facts)).await == Some(true)
        && is_callable().await
}

fn assert_false(offset: usize) -> Edit {
    Edit::insert(offset, " assert false; ")
}

async fn across_states(cx: &Context, assumption: &Assumption) -> Option<Evidence> {
    let id = assumption.member;
    let function = cx.runner().unframed_function(id).filter(|_| assumption.kind.is_contract())?;
    let states = cx.run(move |subject| {
        let inputs = subject.runner().inputs(id);
        let (small, rest) = inputs.split_at(inputs.len().min(STATES));
        let chosen = small.iter().chain(rest.iter().rev().take(STATES));
        chosen.map(|input| subject.runner().show_input(id, input)).collect::<Vec<_>>()
    });
    let question = Questions::of(cx).clashes_across(id, &states.await?);
    proves(cx, question).await?.then_some(Evidence::ProvedAcrossStates(function))
}

/// Contracts about functions without a body cannot be run, and may clash only with each other.
/// That shows where they are used.
async fn contradictory_use(cx: &Context, assumption: &Assumption) -> Option<Evidence> {
    let used = Some(assumption.member).filter(|_| assumption.kind.is_contract())?;
    let users = assumptions::with_users(cx, used).into_iter().filter(|user| *user != used);
    let uses = users.flat_map(|user| uses_in(cx, user, used)).take(MAX_USES);
    join_all(uses.map(|it| it.contradiction(cx))).await.into_iter().flatten().next()
}

/// Statements of one member that name an assumption, and that run one after the other.
struct Use<'p> {
    user: MemberId,
    own: Vec<&'p Stmt>,
    /// The last statement on their way that names any assumption. All of those share its question.
    last: Span,
}

impl Use<'_> {
    async fn contradiction(self, cx: &Context) -> Option<Evidence> {
        let is_dead_at = |offset, mut edits: Vec<Edit>| {
            edits.push(assert_false(offset));
            proves(cx, Questions::of(cx).with_edits(edits))
        };
        is_dead_at(self.last.end, Vec::new()).await?.then_some(())?;
        let is_cause = async |stmt: &&Stmt| {
            let around = [stmt.span.start, stmt.span.end].map(|at| is_dead_at(at, Vec::new()));
            (join_all(around).await == [Some(false), Some(true)]).then_some(stmt.span)
        };
        let mut cause = join_all(self.own.iter().map(is_cause)).await.into_iter().flatten().next();
        // Of two axioms that clash, the first is as much to blame as the second.
        if cause.is_none() && self.own.iter().all(|it| matches!(it.kind, StmtKind::Call { .. })) {
            let without = self.own.iter().map(|stmt| Edit::delete(stmt.span)).collect();
            cause = (is_dead_at(self.last.end, without).await == Some(false)).then_some(self.last);
        }
        cause.map(|stmt| Evidence::ProvedAfter(self.user, stmt))
    }
}

/// A true fact may show that a branch is never entered, so a lemma or function counts only where
/// every run comes to it. A method has to be able to return wherever it is called.
fn uses_in(cx: &Context, user: MemberId, used: MemberId) -> Vec<Use<'_>> {
    let (program, member, tables) =
        (cx.program(), cx.program().member(user), cx.resolution().member(user));
    let Some(body) = member.block().filter(|_| !clauses::proves_impossible(member)) else {
        return Vec::new();
    };
    let named = |stmt: &Stmt| match stmt.kind {
        StmtKind::Call { .. }
        | StmtKind::Assign { .. }
        | StmtKind::VarDecl { .. }
        | StmtKind::Assert { proof: None, .. } => clauses::named_members(tables, Node::Stmt(stmt)),
        _ => Vec::new(),
    };
    let is_fact =
        !matches!(program.member(used).kind, MemberKind::Method | MemberKind::Constructor);
    let may_return = |stmt: &Stmt| program.words(stmt.span).any(|word| word == "return");
    let way = || body.stmts.iter().take_while(|stmt| !(is_fact && may_return(stmt)));
    let is_trusted =
        |id: &MemberId| assumptions::of(cx, *id).iter().any(|it| it.kind.is_contract());
    let own: Vec<&Stmt> = way().filter(|stmt| named(stmt).contains(&used)).collect();
    let last = way().filter(|stmt| !own.is_empty() && named(stmt).iter().any(is_trusted)).last();
    let mut uses = Vec::from_iter(last.map(|last| Use { user, own, last: last.span }));
    for outer in body.stmts.iter().filter(|it| !is_fact && !is_meant_unreachable(program, it.span))
    {
        walk(Node::Stmt(outer), &mut |node| {
            let Node::Stmt(stmt) = node else { return false };
            if stmt.span != outer.span && named(stmt).contains(&used) {
                uses.push(Use { user, own: vec![stmt], last: stmt.span });
            }
            true
        });
    }
    uses
}
