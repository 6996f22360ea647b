//! A contract that accepts a second result, and a step that leaves part of the next state free.

use crate::allow::{self, Allowed};
use crate::gap::{self, Gap, apart, assignments, names, shortened};
use crate::{Check, Level};
use mutator_execution::{Evidence, FreePart};
use mutator_model::{Edit, Finding, FindingKind, Witness};
use mutator_scheduler::{Context, Subject};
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
predicate that takes a state machine from one state to the next gets this finding when it never \
looks at a field of the next state.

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
    gaps.chain(free_state(cx, member).await).collect()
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
    let users = subject.layout().dependents(id);
    let says = |user: &MemberId, words: &[&str]| {
        program.words(program.member(*user).span).any(|word| words.contains(&word))
    };
    // Without parameters, or in an abstract module, it stands for a value that others will choose.
    let is_placeholder = member.params.is_empty() || program.module(member.module).is_abstract;
    if member.body.is_none() && (member.ghost || is_placeholder) {
        return false;
    }
    if is_opaque(member) || member.body.is_none() {
        let is_about_it = |user: &MemberId| {
            let promises = clause_exprs(&program.member(*user).clauses, ClauseKind::Ensures);
            program.member(*user).kind == MemberKind::Lemma
                && promises.flat_map(|it| program.words(it.span)).any(|it| it == member.name.text)
        };
        return !users.iter().any(is_about_it);
    }
    let states = ["ensures", "requires", "assert", "invariant", "calc"];
    !member.ghost && !users.iter().any(|user| *user != id && says(user, &states))
}

/// Whether its body is hidden from those who use it.
pub fn is_opaque(member: &Member) -> bool {
    member.modifier("opaque").is_some() || member.attribute("opaque").is_some()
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

/// One finding for all that a step predicate leaves free.
pub async fn free_state(cx: &Context, id: MemberId) -> Option<Finding> {
    let (program, member) = (cx.program(), cx.program().member(id));
    (member.is_function() && !member.params.is_empty()).then_some(())?;
    let (mut free, allowed) =
        (cx.run(move |it| it.runner().free_parts(id)).await?, Allowed::of(program, id));
    free.retain(|part| !allowed.covers(std::slice::from_ref(&part.name)));
    let parts: Vec<String> = free.iter().map(|part| part.name.clone()).collect();
    let FreePart { witness, .. } = free.into_iter().next()?;
    let [inputs, first, second] =
        [&witness.inputs, &witness.original, &witness.mutant].map(assignments);
    let message = format!(
        "The step `{}` does not settle {}: for `{inputs}` it allows both `{first}` and `{second}`.",
        member.name.text,
        names(&parts),
    );
    let line = program.line(member.keyword.span.start);
    Some(Finding {
        witness: Some(witness),
        without_code: true,
        accept: Some(allow::edit(program, id, &parts)),
        ..Finding::new(FindingKind::Weak, &member.qualified_name, line, message)
    })
}

/// Where the outcomes differ, and whether that is only in results.
pub(crate) fn outcomes(member: &Member, witness: &Witness) -> ([String; 2], bool) {
    let Witness { original, mutant, .. } = witness;
    let sides = [apart(original, mutant), apart(mutant, original)];
    let is_result = |name: &str| {
        member.is_function() || member.results.iter().any(|result| result.name.text == name)
    };
    let are_results = sides.iter().flatten().all(|(name, _)| is_result(name));
    let is_only_result = are_results && member.results.len() <= 1;
    let shown = |side: Vec<(&String, &String)>| match side[..] {
        [(_, value)] if is_only_result => shortened(value),
        _ => assignments(side),
    };
    (sides.map(shown), are_results)
}

pub(crate) fn message(program: &Program, gap: &Gap) -> String {
    let Evidence { member, witness, is_of_code, always, .. } = &gap.evidence;
    let member = program.member(*member);
    let ([first, second], are_results) = outcomes(member, witness);
    let opening = match witness.inputs.is_empty() {
        true => "Your".to_owned(),
        false => format!("For `{}` your", assignments(&witness.inputs)),
    };
    let verb = if are_results { "returns" } else { "ends with" };
    let mut message = match (is_of_code, are_results) {
        (true, _) => {
            format!("{opening} code {verb} `{first}`, but your spec also accepts `{second}`.")
        }
        (false, true) => format!("{opening} spec accepts both `{first}` and `{second}`."),
        (false, false) => {
            format!("{opening} spec accepts ending with `{first}`, and also with `{second}`.")
        }
    };
    let is_shown = |part: &String| {
        let sides =
            [apart(&witness.original, &witness.mutant), apart(&witness.mutant, &witness.original)];
        let rests = sides.iter().flatten().filter_map(|(name, _)| name.strip_prefix(part.as_str()));
        rests.into_iter().any(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
    };
    let others: Vec<String> = gap.parts.iter().filter(|part| !is_shown(part)).cloned().collect();
    if !others.is_empty() {
        message += &format!(" It leaves {} open too.", names(&others));
    }
    if let Some(results) = always {
        let changes = member.clauses.iter().any(|clause| clause.kind == ClauseKind::Modifies);
        let returned = match results.first() {
            Some((_, value)) if results.len() == 1 => format!("returns `{}`", shortened(value)),
            _ => format!("returns `{}`", assignments(results)),
        };
        let idle = match (results.is_empty(), changes) {
            (true, _) => "does nothing".to_owned(),
            (false, false) => format!("always {returned}"),
            (false, true) => format!("changes nothing and always {returned}"),
        };
        message += &format!(" Code that {idle} meets the spec on every input that was tried.");
    }
    message + &only_predicate(program, gap, member).unwrap_or_default()
}

/// Points into the predicate, where the whole postcondition is one call of it.
fn only_predicate(program: &Program, gap: &Gap, member: &Member) -> Option<String> {
    use mutator_syntax::ast::ExprKind::Call;
    let promises: Vec<_> = clause_exprs(&member.clauses, ClauseKind::Ensures).collect();
    let [promise] = promises[..] else { return None };
    let Call { callee, .. } = &promise.without_parens().kind else { return None };
    let name = callee.as_name().filter(|_| !gap.is_forgotten(program))?;
    Some(format!(" All that the spec promises is in `{name}`."))
}

#[cfg(test)]
mod tests;
