//! A part of a specification that never applies.

mod sites;

pub(crate) use sites::{Role, Site};

use crate::{Check, Level, assumptions, clauses, quote, trust};
use futures_util::future::join_all;
use mutator_model::{Finding, FindingKind};
use mutator_scheduler::Context;
use mutator_syntax::ast::{MemberId, Quantifier};
use mutator_triage::Questions;

pub const CHECK: Check = Check {
    kind: FindingKind::DeadClause,
    title: "dead clause",
    summary: "Part of a clause never applies.",
    explanation: "\
In `ensures A ==> B`, Dafny checks `B` only when `A` is true. If `A` is never true, `B` may be \
anything, and the clause looks like a promise without being one. The same goes for a case of `||`, \
`if` or `match` that never arises, a quantifier over nothing, a predicate or a step of a state \
machine that is never true, and an `assert` that is never reached.

We first run the member, and drop every part that some input reaches. Dafny is then asked to prove \
that each of the rest is unreachable, given the precondition and the clauses before it. A case that \
only a rare input reaches is therefore never reported. Neither is a branch of a lemma, or one with \
`assert false`, since that is a proof by contradiction.

Look for a comparison that is the wrong way round, or a precondition that rules out more than you \
meant. If the case really cannot arise, delete it.",
    example: "\
method Grade(points: nat) returns (band: int)
  ensures points >= 90 && points < 10 ==> band == 2
{
  band := 0;
}
",
    level: Level::Warning,
    verbose_only: false,
    find: Some(|cx, member| Box::pin(find(cx, member))),
};

/// How many parts of one member Dafny is asked about.
const MAX_QUESTIONS: usize = 6;
/// The same where nothing could be run, so that no part is likelier than another.
const MAX_BLIND_QUESTIONS: usize = 3;

async fn find(cx: &Context, id: MemberId) -> Vec<Finding> {
    let mut found: Vec<(Finding, Vec<usize>)> = Vec::new();
    for site in dead_sites(cx, id).await {
        let finding = word(cx, id, &site);
        if let Some((_, lines)) = found.iter_mut().find(|(it, _)| it.message == finding.message) {
            lines.push(finding.line);
        } else if !is_dead_elsewhere(cx, id, &site).await {
            found.push((finding, Vec::new()));
        }
    }
    let with_repeats = |(mut finding, lines): (Finding, Vec<usize>)| {
        if let Some(last) = lines.last().filter(|last| **last != finding.line) {
            finding.message += &match lines.len() {
                1 => format!(" The same goes for line {last}."),
                count => format!(" The same goes for {count} more places, up to line {last}."),
            };
        }
        finding
    };
    found.into_iter().map(with_repeats).collect()
}

/// A case that calls a predicate which is never true is reported where that is declared.
async fn is_dead_elsewhere(cx: &Context, id: MemberId, site: &Site) -> bool {
    if !matches!(site.role, Role::Alternative { .. } | Role::Case) {
        return false;
    }
    let (program, member) = (cx.program(), cx.program().member(id));
    let is_called = |used: &MemberId| {
        let name = &program.member(*used).name.text;
        *used != id
            && program.member(*used).span.file() == member.span.file()
            && program.words(site.scope).any(|word| word == name)
    };
    let called = assumptions::with_used(cx, &[id]).into_iter().filter(is_called);
    let dead = join_all(called.map(|used| dead_sites(cx, used))).await;
    dead.iter().flatten().any(|site| site.role == Role::Predicate)
}

/// The outermost sites that Dafny proves dead.
pub(crate) async fn dead_sites(cx: &Context, id: MemberId) -> Vec<Site> {
    let (member, questions) = (cx.program().member(id), Questions::of(cx));
    if !(cx.has_verifier() && clauses::is_callable(member) && cx.layout().is_checkable(id)) {
        return Vec::new();
    }
    let mut sites = sites::of(questions, id);
    let wanted: Vec<_> = sites.iter().map(|site| site.sight).collect();
    let Some(seen) = cx.run(move |subject| subject.runner().watch_runs(id, &wanted)).await else {
        return Vec::new();
    };
    sites.retain(|site| !seen.has(site.sight));
    let is_whole = |site: &Site| site.role == Role::Predicate;
    if sites.iter().any(is_whole)
        && cx.run(move |subject| subject.runner().can_step(id)).await != Some(false)
    {
        sites.retain(|site| !is_whole(site));
    }
    // A part that runs came to, and always found the same, is the likeliest.
    sites.sort_by_key(|site| !seen.reached(site.sight.span));
    let most = if seen.is_empty() { MAX_BLIND_QUESTIONS } else { MAX_QUESTIONS };
    let ask = async |site: Site| {
        let is_in_body = member.body.as_ref().is_some_and(|body| body.span().covers(site.scope));
        let question = if is_in_body {
            questions.with_edits(site.edits(cx.program()))
        } else {
            questions.contract_with(id, site.edits(cx.program()))
        };
        cx.holds_readily(question?).await.then_some(())?;
        let is_in_doubt = match is_in_body {
            true => trust::is_body_in_doubt(cx, id).await,
            false => trust::is_contract_misled(cx, id).await,
        };
        (!is_in_doubt).then_some(site)
    };
    let mut dead: Vec<Site> =
        join_all(sites.into_iter().take(most).map(ask)).await.into_iter().flatten().collect();
    if dead.is_empty() || trust::has_no_input(cx, id).await {
        return Vec::new();
    }
    dead.sort_by_key(|site| (site.scope.start, std::cmp::Reverse(site.scope.end)));
    dead.dedup_by(|inner, outer| outer.scope.covers(inner.scope));
    dead
}

fn word(cx: &Context, id: MemberId, site: &Site) -> Finding {
    let (program, name) = (cx.program(), &cx.program().member(id).qualified_name);
    let shown = quote::code(program, site.shown);
    let is_never_true = site.sight.truth == Some(true);
    let how_often = if is_never_true { "never" } else { "always" };
    let message = match site.role {
        Role::Antecedent => {
            format!("{shown} is never true here, so what it implies is never checked.")
        }
        Role::Range(Quantifier::Forall) => {
            format!("No value satisfies {shown} here, so this `forall` is true whatever it claims.")
        }
        Role::Range(Quantifier::Exists) => {
            format!("No value satisfies {shown} here, so this `exists` is never true.")
        }
        Role::Quantified => {
            format!("{shown} ranges over nothing here, so what follows its `::` is never checked.")
        }
        Role::Condition => format!(
            "{shown} is {how_often} true here, so the `{}` case never applies.",
            if is_never_true { "then" } else { "else" }
        ),
        Role::Side => format!(
            "{shown} is {how_often} true here, so the clause only says that the other side is {}. Code that never tests it would verify.",
            if is_never_true { "false" } else { "true" }
        ),
        Role::Alternative { .. } => {
            format!("The case {shown} is never true here, so it allows nothing.")
        }
        Role::Collected => format!("No value satisfies {shown} here, so this collects nothing."),
        Role::Case if is_never_true => format!("{shown} is never true here, so it allows nothing."),
        Role::Case => format!("{shown} never applies here, so what it says is never checked."),
        Role::Predicate if cx.runner().step(id).is_some() => format!(
            "The step `{name}` can never be taken: no two states satisfy it, so any claim that assumes it verifies."
        ),
        Role::Predicate => {
            format!("`{name}` is never true, so any claim that assumes it verifies.")
        }
        Role::Assertion { .. } => format!(
            "This line is never reached, so the assertion {shown} would verify even if it were false."
        ),
    };
    let place = match site.role {
        Role::Predicate => program.member(id).keyword.span,
        _ => site.shown,
    };
    Finding { proved: true, ..Finding::new(CHECK.kind, name, program.line(place.start), message) }
}

#[cfg(test)]
mod tests {
    use super::CHECK;
    use crate::examine::findings;
    use expect_test::expect;

    #[test]
    fn each_kind_of_part_can_be_dead() {
        let source = "
datatype Light = Red | Green
method Parts(n: nat, s: seq<int>, light: Light) returns (r: int, ok: bool)
  requires light.Red?
  ensures 10 < n < 5 ==> (r > 0 ==> r == 1)
  ensures forall i :: |s| <= i < |s| ==> s[i] == r
  ensures r == if n < 0 then 1 else 2
  ensures ok <==> |s| >= 0
  ensures match light case Red => r > 0 case Green => r < 0
{ r, ok := 2, true; }
ghost predicate Holds(s: seq<int>, x: int) {
  x == 0 || (exists i :: 0 <= i < 0 && s[i] == x)
}
ghost predicate Sorted(s: seq<int>) { forall i | 0 < i < |s| && i < 1 :: s[i - 1] <= s[i] }
datatype Tank = Tank(level: nat)
ghost predicate Drain(t: Tank, u: Tank) { t.level == 0 && u.level == t.level - 1 }
method Branch(n: nat) returns (r: int) {
  r := 0;
  if n + 1 == 0 { r := 1; assert r == 2; }
}";
        expect![[r#"
            5: `10 < n < 5` is never true here, so what it implies is never checked.
            6: No value satisfies `|s| <= i < |s|` here, so this `forall` is true whatever it claims.
            7: `n < 0` is never true here, so the `then` case never applies.
            8: `|s| >= 0` is always true here, so the clause only says that the other side is true. Code that never tests it would verify.
            9: `case Green => r < 0` never applies here, so what it says is never checked.
            12: The case `exists i :: 0 <= i < 0 && s[i] == x` is never true here, so it allows nothing.
            14: `forall i | 0 < i < |s| && i < 1 :: s[i - 1] <= s[i]` ranges over nothing here, so what follows its `::` is never checked.
            16: `Drain` is never true, so any claim that assumes it verifies.
            19: This line is never reached, so the assertion `r == 2` would verify even if it were false.
        "#]].assert_eq(&findings(&CHECK, source));
    }

    #[test]
    fn good_style_draws_nothing() {
        let source = "
method Rare(x: int) returns (r: int) ensures 7 * x + 3 == 864195 ==> r == 1 { r := 1; }
lemma ByCases(n: nat) ensures n + 1 > 0 { if n + 1 <= 0 { assert n < 0; } }
lemma Never(n: nat) ensures n < 0 ==> false {}
method Defensive(n: nat) { if n < 0 { assert n + 1 <= 0; assert false; } }
datatype Tank = Tank(level: nat)
ghost predicate Fill(t: Tank, u: Tank, by_: nat) { by_ > 0 && u.level == 1000 * t.level + 77 * by_ }
ghost predicate Next(t: Tank, u: Tank) { exists by_: nat :: Fill(t, u, by_) }";
        assert_eq!(findings(&CHECK, source), "");
    }

    #[test]
    fn a_contradiction_makes_nothing_dead() {
        let source = "
method Vacuous(x: int) returns (r: int) requires x < x ensures x > 0 ==> r == 1 { r := 1; }
method Assumes(x: int) { assume {:axiom} x < 5; if x > 7 { assert x == 0; } }";
        assert_eq!(findings(&CHECK, source), "");
    }
}
