//! The built-in lessons: their starts, their solutions, and attempts that must pass or fail.

use crate::{edited, failures, graded, lesson, run};
use futures_util::future::join_all;
use mutator_analysis::Analysis;
use mutator_analysis::{AssignmentKind, Requirement, built_in};
use mutator_model::FindingKind::*;
use std::fs;

/// What is amiss with the grade of an attempt, if anything. A wrong one must fail by a witness.
fn misgraded(id: &str, attempt: &str, is_right: bool) -> Option<String> {
    let lesson = lesson(id);
    let grade = graded(&lesson.assignment(), attempt);
    let is_shown = grade.witness.is_some() || lesson.kind == AssignmentKind::Break;
    let is_as_expected = match is_right {
        true => grade.passed,
        false => !grade.passed && is_shown && !failures(&grade).contains(&Requirement::Verifies),
    };
    (!is_as_expected).then(|| format!("{attempt}\n{}\n", grade.summary()))
}

#[test]
fn each_start_fails_and_each_solution_is_proved_to_pass() {
    for lesson in built_in() {
        let start = graded(&lesson.assignment(), &lesson.start);
        assert!(!start.passed && start.obstacle.is_none(), "{}: {start:?}", lesson.id);
        let solution = graded(&lesson.assignment(), lesson.solution.as_deref().unwrap());
        assert!(solution.proved, "{}: {solution:?}", lesson.id);
    }
}

#[test]
fn each_solution_allows_exactly_one_result() {
    for lesson in built_in().into_iter().filter(|it| it.kind == AssignmentKind::Strengthen) {
        run(Analysis::new(lesson.solution.as_deref().unwrap()).task(async move |cx| {
            for id in cx.program().member_ids() {
                let mut findings = mutator_checks::find(&cx, id).await;
                // The precondition of that lesson is there to be repaired, and not for the proof.
                findings.retain(|it| (it.kind, &lesson.id[..2]) != (NeedlessRequires, "07"));
                assert_eq!(findings, [], "{}", lesson.id);
                if cx.program().member(id).kind == mutator_syntax::ast::MemberKind::Method {
                    let question = mutator_triage::Questions::of(&cx).completeness(id).unwrap();
                    assert_eq!(cx.holds(question).await, Some(true), "{}", lesson.id);
                }
            }
        }));
    }
}

#[test]
fn the_start_of_a_lesson_draws_the_finding_that_it_teaches() {
    for (id, kind) in [
        ("07", Vacuous),
        ("11", FalseAssumption),
        ("12", DeadClause),
        ("13", EmptyClause),
        ("14", Precedence),
        ("15", NeedlessRequires),
        ("16", Weak),
        ("17", Weak),
    ] {
        let (findings, _) = run(Analysis::new(&lesson(id).start).task(async |cx| {
            join_all(cx.program().member_ids().map(|id| mutator_checks::find(&cx, id)))
                .await
                .concat()
        }));
        assert!(findings.iter().any(|it| it.kind == kind), "{id}: {findings:?}");
    }
}

/// The files are named `<lesson>.<right or wrong>.<what it does>.dfy`.
#[test]
fn whole_attempts_are_graded_as_they_are_labelled() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/grading/attempts");
    let files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(files.len() >= 18);
    let misgraded = files.iter().filter_map(|path| {
        let name: Vec<_> = path.file_name()?.to_str()?.split('.').collect();
        misgraded(name[0], &fs::read_to_string(path).unwrap(), name[1] == "right")
    });
    assert_eq!(misgraded.collect::<String>(), "");
}

/// A lesson, a part of its solution, and what right and wrong attempts have there instead.
type Rewrites = (&'static str, &'static str, &'static [&'static str], &'static [&'static str]);

#[rustfmt::skip]
const REWRITES: &[Rewrites] = &[
    ("01", "r == x || r == -x",
        &["r == if x < 0 then -x else x", "r in {x, -x}"],
        &["r >= x && r >= -x", "-100000 < x ==> r == x || r == -x", "r == x || r == -x || r == 987654", "x % 1000 != 999 ==> r == x || r == -x",
          "r == x || r == -x requires x != -4242", "x / 1000 != 77 ==> r == x || r == -x", "r == x || r == -x || (x > 5000 && r == x + 1234)",
          "x % 1009 != 1000 || x < 5000 ==> r == x || r == -x", "2 * x != 24690 ==> r == x || r == -x"]),
    ("02", "m == a || m == b",
        &["m >= a || m >= b", "forall k :: k <= a && k <= b ==> k <= m"],
        &["a != b ==> m == a || m == b", "m == a || m == b || (a == 300 && b == 41)", "a + b < 90000 ==> m in [a, b]",
          "a != 555 ==> m in {a, b} ensures b != 2 ==> m in {a, b}"]),
    ("03", "teen <==> 13 <= age <= 19",
        &["teen == (12 < age < 20)", "teen <==> age in {13, 14, 15, 16, 17, 18, 19}"],
        &["teen <== 13 <= age <= 19", "age != 19 ==> (teen <==> 13 <= age <= 19)", "(teen <==> 13 <= age <= 19) requires age < 200",
          "teen ==> 13 <= age % 1000 <= 19 ensures 13 <= age <= 19 ==> teen"]),
    ("04", "ensures m in s",
        &["ensures exists k :: 0 <= k < |s| && s[k] == m", "ensures multiset(s)[m] > 0"],
        &["ensures m in s || m == 0", "ensures m in s || m > 1000000", "ensures s[0] != 777 ==> m in s", "ensures |s| != 17 ==> m in s",
          "ensures m in s requires |s| <= 64", "ensures |s| < 1000 ==> m in s", "ensures m in s || (|s| > 12 && s[0] > s[11] + 500)"]),
    ("05", "multiset(t) == multiset(s)",
        &["t == s || t == [s[1], s[0]]", "s[0] in t && s[1] in t && t[0] in s && t[1] in s"],
        &["t[0] in s && t[1] in s", "s[0] in t && s[1] in t", "s[1] - s[0] != 5000 ==> multiset(t) == multiset(s)"]),
    ("06", "forall k :: 0 <= k < start ==> a[k] == old(a[k])",
        &["a[..start] == old(a[..start])", "forall k :: 0 <= k < a.Length ==> a[k] == if k < start then old(a[k]) else 0"],
        &["forall k :: 0 < k < start ==> a[k] == old(a[k])", "forall k :: 0 <= k < start ==> a[k] >= old(a[k])",
          "forall k :: 0 <= k < start && old(a[k]) != 31337 ==> a[k] == old(a[k])", "forall k :: 0 <= k < start && k != 33 ==> a[k] == old(a[k])",
          "a[..start] == old(a[..start]) && multiset(a[..start]) == old(multiset(a[..start])) requires a.Length < 40",
          "multiset(a[..start]) == old(multiset(a[..start]))", "forall k :: 0 <= k < start && (k < 50 || k == start - 1) ==> a[k] == old(a[k])"]),
    ("07", "x < lo || x > hi",
        &["!(lo <= x <= hi)", "true"],
        &["x < lo", "x < lo || x > hi + 1", "(x < lo || x > hi) && x - hi != 600"]),
    ("08", "r == 3 * n",
        &["r <= n + n + n", "r % 3 == 0 && r / 3 == n"],
        &["r / 3 == n", "r % 3 == 0", "n != 100000 ==> r == 3 * n"]),
    ("09", "x > hi ==> r == hi",
        &["x >= hi ==> r >= hi", "r < hi ==> x <= r"],
        &["x > hi + 1 ==> r == hi", "x > hi ==> r == hi || r == lo", "x > hi && lo > -2000 ==> r == hi", "x > hi ==> r >= hi - (hi - lo) / 1000"]),
    ("10", "i >= 0 ==> key !in s[..i]",
        &["forall k :: 0 <= k < i ==> s[k] != key", "i > 0 ==> multiset(s[..i])[key] == 0"],
        &["i > 0 ==> s[0] != key", "0 <= i < 20 ==> key !in s[..i]", "i >= 0 && key != 404 ==> key !in s[..i]", "forall k :: 0 <= k < i && i - k < 8 ==> s[k] != key"]),
    ("11", "3 * each <= sweets < 3 * each + 3",
        &["each == sweets / 3", "3 * each + sweets % 3 == sweets"],
        &["3 * each <= sweets", "3 * each == sweets requires sweets % 3 == 0", "3 * each <= sweets <= 3 * each + 3"]),
    ("12", "100 < grams <= 500 ==> price == 2",
        &["101 <= grams < 501 ==> price == 2", "price == 2 || grams <= 100 || grams > 500"],
        &["100 < grams < 500 ==> price == 2", "100 < grams <= 500 ==> 1 < price < 5", "101 < grams <= 500 ==> price == 2"]),
    ("13", "forall k :: 0 <= k < scores.Length && k != player ==> scores[k] == old(scores[k])",
        &["scores[..] == old(scores[..])[player := scores[player]]", "scores[..player] == old(scores[..player]) && scores[player + 1..] == old(scores[player + 1..])"],
        &["forall k :: 0 <= k < player ==> scores[k] == old(scores[k])", "forall k :: 0 <= k < scores.Length ==> scores[k] >= old(scores[k])"]),
    ("14", "(days <= 7 ==> coins == 0)\n    && (days > 7 ==> coins == 2 * (days - 7))",
        &["coins == if days <= 7 then 0 else 2 * days - 14", "days <= 7 ==> coins == 0 ensures days > 7 ==> coins == 2 * (days - 7)"],
        &["days <= 7 ==> coins == 0 && (days > 7 ==> coins == 2 * (days - 7))", "(days <= 7 ==> coins == 0) && days > 7 ==> coins == 2 * (days - 7)"]),
    ("15", "dawn <= noon",
        &["noon - dawn >= 0", "!(noon < dawn)"],
        &["-273 <= dawn <= noon", "dawn < noon", "dawn <= noon && 0 <= noon"]),
    ("16", "modifies this\n    ensures balance == old(balance) + amount\n    ensures deposits == old(deposits) + 1\n    ensures overdraft == old(overdraft)",
        &["modifies this`balance, this`deposits ensures balance - amount == old(balance) && deposits == old(deposits + 1)",
          "modifies this ensures balance == old(balance) + amount && deposits - old(deposits) == 1 && unchanged(`overdraft)"],
        &["modifies this ensures balance == old(balance) + amount && deposits == old(deposits) + 1",
          "modifies this`balance, this`deposits ensures balance == old(balance) + amount && deposits > old(deposits)",
          "modifies this ensures balance == old(balance) + amount && deposits == old(deposits) + 1 && (old(balance) > -5000 ==> overdraft == old(overdraft))"]),
    ("17", "after.credit == before.credit + 1\n  && after.cans == before.cans\n",
        &["after == before.(credit := before.credit + 1)", "after == Machine(1 + before.credit, before.cans)"],
        &["after.credit == before.credit + 1 && after.cans <= before.cans", "false", "after == before.(credit := before.credit + 1) && before.credit < 100",
          "after.credit == before.credit + 1 && (before.cans != 250 ==> after.cans == before.cans)"]),
    ("18", "m := m + 1;",
        &["if a == 4242 { m := m + 1; }", "m := if m < 0 then 0 else m;", "if a == 300 && b == 2 { m := 301; }"],
        &["m := m + 0;", "if a == b { m := b; }"]),
    ("19", "savings := savings + cash;\n    cash := 0;",
        &["var more := if amount < cash then amount + 1 else amount; cash, savings := cash - more, savings + more;"],
        &["cash, savings := cash - amount, amount + savings;"]),
    ("20", "t := [s[i]] + t;",
        &["t := t + [s[i], s[i]];", "if s[i] !in t { t := t + [s[i]]; }"],
        &["var next := [s[i]]; t := t + next;"]),
];

#[test]
fn rewritten_solutions_are_graded_by_what_they_mean() {
    assert_eq!(REWRITES.len(), built_in().len());
    let misgraded = REWRITES.iter().flat_map(|&(id, part, right, wrong)| {
        let labelled = right.iter().map(|it| (it, true)).chain(wrong.iter().map(|it| (it, false)));
        let solution = lesson(id).solution.unwrap();
        labelled
            .filter_map(move |(to, is_right)| misgraded(id, &edited(&solution, part, to), is_right))
    });
    let misgraded: String = misgraded.collect();
    assert!(misgraded.is_empty(), "{misgraded}");
}

#[test]
fn a_grade_takes_one_document_or_with_a_witness_none() {
    let lesson = lesson("10");
    let right = edited(
        lesson.solution.as_deref().unwrap(),
        "i == -1 ==> key !in s",
        "key in s ==> i != -1",
    );
    let unproved = edited(&right, "invariant key !in s[..i]", "");
    let untrue = edited(&right, "i != -1", "i == 0");
    for (attempt, expected) in [
        (&right, (vec![], 1)),
        (&unproved, (vec![Requirement::Verifies], 1)),
        (&untrue, (vec![Requirement::Verifies], 0)),
        (&lesson.start, (vec![Requirement::NoWeaknessLeft], 0)),
    ] {
        let (grade, documents) = run(Analysis::new(attempt).grade(lesson.assignment()));
        assert_eq!((failures(&grade), documents), expected, "{grade:?}");
    }
}

#[test]
fn a_special_case_that_is_too_large_to_try_does_not_pass() {
    let lesson = lesson("04");
    for to in ["ensures |s| < 1000000 ==> m in s", "ensures m in s requires |s| < 1000000"] {
        let attempt = edited(lesson.solution.as_deref().unwrap(), "ensures m in s", to);
        assert!(
            graded(&lesson.assignment(), &attempt).summary().contains("a large number"),
            "{to}"
        );
    }
}

#[test]
fn attempts_with_the_same_gap_share_its_key() {
    let lesson = lesson("01");
    let gap = |to| graded(&lesson.assignment(), &edited(&lesson.start, "r >= 0", to)).gap.unwrap();
    assert_eq!(gap("r >= 0"), gap("-1 < r"));
    assert_ne!(gap("r >= 0").key, gap("r == x || r == -x").key);
}
