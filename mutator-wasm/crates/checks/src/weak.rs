//! A contract that accepts a second result, and a step that leaves part of the next state free.

pub mod definition;

use crate::allow::{self, Allowed};
use crate::gap::wording::{self, assignments, names};
use crate::gap::{self, Gap};
use crate::{Check, Level, masked};
use mutator_execution::{Evidence, FreePart};
use mutator_model::{Edit, Finding, FindingKind};
use mutator_scheduler::{Context, Lane, Subject};
use mutator_syntax::Program;
use mutator_syntax::ast::{ClauseKind, Member, MemberId, MemberKind, clause_exprs};
use mutator_triage::Questions;

pub const CHECK: Check = Check {
    kind: FindingKind::Weak,
    title: "weak spec",
    summary: "The contract accepts a second result, or a second final state.",
    explanation: "\
Callers of a method know only what its contract says. If the contract accepts two different results \
for one input, then code that gives the wrong one verifies too, and no caller can prove which it gets.

The finding shows a *witness*: the smallest input that was found, with both results. They come from \
evaluating the contract on small changes to the true result, and to each field and array that \
`modifies` allows. That needs no body, so members of traits and externs are checked as well. A \
predicate that takes a state machine from one state to the next gets this finding when it leaves a \
field of the next state open. So does a function that is specified by lemmas, when they all still \
hold after a change that gives it another value.

Add an `ensures` that rules out the second result. If either result will do, say so in a comment \
above the member, such as `// dafny-mutants: allow m`.",
    example: "\
method Max(a: int, b: int) returns (m: int)
  ensures m >= a && m >= b
{
  m := if a > b then a else b;
}
",
    level: Level::Warning,
    verbose_only: false,
    find: Some(|cx, member| Box::pin(find(cx, member))),
};

async fn find(cx: &Context, member: MemberId) -> Vec<Finding> {
    let [open, _] = gap::group(cx.program(), &evidence(cx, member).await, Vec::new());
    let gaps = open.iter().map(|gap| gap.finding(cx.program(), member));
    let [free, _] = free_state(cx, member).await;
    gaps.chain(free).collect()
}

/// Whether the member's `ensures` is all that its users know of it. The body of a function is its
/// definition, and lemmas may say more than its `ensures` does, so there only mutants can tell.
pub fn stands_on_contract(subject: &Subject, id: MemberId) -> bool {
    let (program, member) = (subject.program(), subject.program().member(id));
    if clause_exprs(&member.clauses, ClauseKind::Ensures).next().is_none() {
        return false;
    }
    if !member.is_function() {
        return !member.ghost;
    }
    let says = |user: &MemberId, words: &[&str]| {
        program.words(program.member(*user).span).any(|word| words.contains(&word))
    };
    // Without parameters, or in an abstract module, it stands for a value that others will choose.
    let is_placeholder = member.params.is_empty() || program.module(member.module).is_abstract;
    if member.body.is_none() && (member.ghost || is_placeholder) {
        return false;
    }
    if is_opaque(program, member) || member.body.is_none() {
        return lemmas_about(subject, id).is_empty();
    }
    let users = subject.layout().dependents(id);
    let states = ["ensures", "requires", "assert", "invariant", "calc"];
    !member.ghost && !users.iter().any(|user| *user != id && says(user, &states))
}

/// The lemmas whose `ensures` names the function.
fn lemmas_about(subject: &Subject, id: MemberId) -> Vec<MemberId> {
    let (program, mut users) = (subject.program(), subject.layout().dependents(id));
    users.retain(|user| {
        let (user, name) = (program.member(*user), &program.member(id).name.text);
        let promises = clause_exprs(&user.clauses, ClauseKind::Ensures);
        user.kind == MemberKind::Lemma
            && promises.flat_map(|it| program.words(it.span)).any(|it| it == name)
    });
    users
}

/// Whether its body is hidden from those who use it, by `opaque` or by an export set.
fn is_opaque(program: &Program, member: &Member) -> bool {
    let exports = &program.module(member.module).exports;
    let owner = member.owner.map(|id| format!("{}.", program.type_decl(id).name.text));
    let name = owner.unwrap_or_default() + &member.name.text;
    let is_in = |names: &[String]| names.iter().any(|it| it == "*" || *it == name);
    member.modifier("opaque").is_some()
        || member.attribute("opaque").is_some()
        || (exports.iter().any(|it| is_in(&it.provides))
            && !exports.iter().any(|it| is_in(&it.reveals)))
}

/// What the interpreter finds alone, or else with the help of Dafny's counterexample.
pub async fn evidence(cx: &Context, member: MemberId) -> Vec<Evidence> {
    let found = by_running(cx, member).await;
    if found.is_empty() { by_counterexample(cx, member).await } else { found }
}

pub async fn by_running(cx: &Context, member: MemberId) -> Vec<Evidence> {
    if !stands_on_contract(cx, member) {
        return Vec::new();
    }
    cx.run(move |it| it.runner().gaps(member).to_vec()).await.unwrap_or_default()
}

/// Where Dafny fails to prove that the contract allows one result, looks at the inputs it blames.
pub async fn by_counterexample(cx: &Context, member: MemberId) -> Vec<Evidence> {
    let is_worth_asking = cx.has_verifier() && stands_on_contract(cx, member);
    let Some(question) = is_worth_asking.then(|| Questions::of(cx).completeness(member)).flatten()
    else {
        return Vec::new();
    };
    // A counterexample slows down its whole batch, and this proof mostly succeeds.
    if !cx.is_cold() && cx.ask(question.clone(), Lane::Shared).await.first_error().is_none() {
        return Vec::new();
    }
    let facts = cx.counterexample(question).await;
    if facts.is_empty() {
        return Vec::new();
    }
    let (inputs, outcomes) = split_by_outcome(&facts);
    let near = cx.run(move |it| it.runner().contract(member).gaps_near(&inputs, &outcomes));
    near.await.unwrap_or_default()
}

/// Puts what the member's mutants return to its contract, whatever their verdicts.
pub async fn by_mutants(cx: &Context, member: MemberId, mutants: Vec<Vec<Edit>>) -> Vec<Evidence> {
    let search = cx.run(move |it| {
        it.runner().contract(member).gaps_in_mutants(mutants.iter().map(Vec::as_slice))
    });
    search.await.unwrap_or_default()
}

/// The facts about the inputs, and about each of the two outcomes under the member's own names.
fn split_by_outcome(facts: &[String]) -> (Vec<String>, [Vec<String>; 2]) {
    let suffixes = ["_outcome1", "_outcome2"];
    let is_of_inputs = |fact: &&String| !suffixes.iter().any(|suffix| fact.contains(suffix));
    let of_outcome = |suffix: &str| {
        facts.iter().filter(|it| it.contains(suffix)).map(|it| it.replace(suffix, "")).collect()
    };
    (facts.iter().filter(is_of_inputs).cloned().collect(), suffixes.map(of_outcome))
}

/// One finding for all that a step predicate leaves free, and one for what a comment allows.
pub async fn free_state(cx: &Context, id: MemberId) -> [Option<Finding>; 2] {
    let (program, member) = (cx.program(), cx.program().member(id));
    let free = match member.is_function() {
        true => cx.run(move |it| it.runner().free_parts(id)).await.unwrap_or_default(),
        false => Vec::new(),
    };
    let comments = Allowed::of(program, id);
    let (allowed, open): (Vec<_>, Vec<_>) =
        free.into_iter().partition(|part| comments.covers(std::slice::from_ref(&part.name)));
    [open, allowed].map(|free| {
        let parts: Vec<String> = free.iter().map(|part| part.name.clone()).collect();
        let FreePart { witness, .. } = free.into_iter().next()?;
        let [inputs, first, second] =
            [&witness.inputs, &witness.original, &witness.mutant].map(assignments);
        let (name, open) = (&member.name.text, names(&parts));
        let message = format!(
            "The step `{name}` does not settle {open}: for `{inputs}` it allows both `{first}` and `{second}`."
        );
        Some(Finding {
            witness: Some(witness),
            without_code: true,
            accept: Some(allow::edit(program, id, &parts)),
            ..on_member(program, id, CHECK.kind, message)
        })
    })
}

impl Gap {
    /// The finding goes to `home`. That is the member with the gap, unless a mutant of `home` shows
    /// a gap in a member that is not being checked.
    pub fn finding(&self, program: &Program, home: MemberId) -> Finding {
        let Evidence { member, witness, is_of_code, .. } = &self.evidence;
        let (kind, mut message) = match self.mutants.first() {
            Some(mutant) if mutant.is_masked => {
                (masked::CHECK.kind, masked::message(program, self))
            }
            _ => (CHECK.kind, wording::message(program, self)),
        };
        if *member != home {
            message = format!("In `{}`: {message}", program.member(*member).qualified_name);
        }
        Finding {
            mutants: self.mutants.iter().map(|mutant| mutant.id.clone()).collect(),
            witness: Some(witness.clone()),
            without_code: !is_of_code,
            accept: Some(allow::edit(program, *member, &self.parts)),
            ..on_member(program, home, kind, message)
        }
    }
}

fn on_member(program: &Program, id: MemberId, kind: FindingKind, message: String) -> Finding {
    let member = program.member(id);
    Finding::new(kind, &member.qualified_name, program.line(member.keyword.span.start), message)
}

#[cfg(test)]
mod tests;
