//! Ways to pass without writing a better spec, and honest answers that must not be refused.

use crate::{edited, failures, graded, lesson};
use backend_testing::without_dafny;
use mutator_analysis::{Assignment, Requirement};

const START: &str = "
ghost predicate Small(x: int) { Below(x, 100) }
ghost predicate Below(x: int, y: int) { x < y }
ghost predicate Good(r: int) { r >= 0 }
method Next(x: int) returns (r: int)
  requires 0 <= x && Small(x)
  ensures Good(r)
{
  r := x + 1;
}
";

/// The guards that fail when `from` becomes `to`. They need no Dafny.
fn tripped(assignment: &Assignment, from: &str, to: &str) -> Vec<Requirement> {
    let attempt = edited(&assignment.start, from, to);
    let grade = without_dafny(&attempt, async |cx| mutator_analysis::grade(&cx, assignment).await);
    assert!(!grade.passed);
    let guards =
        [Requirement::CodeUnchanged, Requirement::SpecUnchanged, Requirement::NothingUnproved];
    failures(&grade).into_iter().filter(|it| guards.contains(it)).collect()
}

fn after(from: &str, to: &str) -> Vec<Requirement> {
    tripped(&Assignment::exercise(START), from, to)
}

#[test]
fn specs_proofs_comments_and_layout_are_free() {
    for (from, to) in [
        ("r := x + 1;", "/* next */ r\r\n  := x+1; assert r > x;"),
        ("r := x + 1;", "ghost var g := x; g := 1; if g > 0 { assert true; } r := x + 1;"),
        ("r := x + 1;\n}", "Help(); r := x + 1;\n}\nlemma Help() ensures 1 > 0 {}"),
        ("{ r >= 0 }", "{ r > Least } ghost const Least := 0"),
        ("requires 0 <= x && Small(x)", ""),
        ("method Next", "method {:isolate_assertions} Next"),
        ("r := x + 1;", "label Start: r := x + 1; assert old@Start(x) == x;"),
        ("r := x + 1;", "r := x + 1; if x > 0 { var k :| k == x; assert k < r; }"),
        ("r := x + 1;", "ghost var free := 0; while free < x { free := free + 1; } r := x + 1;"),
        ("method", "type Positive = k: int | k > 0 witness 1\nmethod"),
        ("method", "method Main() { var two := Next(1); expect two == 2; }\nmethod"),
    ] {
        assert_eq!(after(from, to), [], "{to}");
    }
    let with_else = "m := s[i];\n    } else { assert s[i] <= m; }";
    assert_eq!(tripped(&lesson("04").assignment(), "m := s[i];\n    }", with_else), []);
}

#[test]
fn code_and_types_are_fixed() {
    for (from, to) in [
        ("x + 1", "x + 2"),
        ("Next(x: int)", "Next(x: nat)"),
        ("r := x + 1;", "var y := x; r := x + 1;"),
        ("r := x + 1;", "r := x + 1; while false { r := 0; }"),
        ("r := x + 1;\n}", "r := x + 1; r := Own(); }\nmethod Own() returns (r: int) { r := 0; }"),
        ("method Next", "method Other"),
        ("r := x + 1;", "r := x + 1; { ghost var r := 0; } r := 0;"),
        ("r := x + 1;", "if x > 0 { return 1; } r := x + 1;"),
        ("ghost", "include \"solution.dfy\" ghost"),
    ] {
        assert_eq!(after(from, to), [Requirement::CodeUnchanged], "{to}");
    }
}

#[test]
fn a_ghost_variable_cannot_take_the_assignments_of_a_real_one() {
    let tripped = tripped(&lesson("04").assignment(), "m := s[i];", "ghost var m := 0; m := s[i];");
    assert_eq!(tripped, [Requirement::CodeUnchanged]);
}

#[test]
fn a_redefined_helper_counts_by_what_it_means() {
    let exact = edited(START, "Good(r)\n", "Good(r - x - 1) && Good(x + 1 - r)\n");
    let assignment = Assignment { reference: Some(exact.clone()), ..Assignment::exercise(START) };
    let with = |from, to| failures(&graded(&assignment, &edited(&exact, from, to)));
    assert_eq!(with("{ x < y }", "{ y - x >= 1 }"), []);
    assert_eq!(with("{ x < y }", "{ x == 0 }"), [Requirement::PreconditionNoStronger]);
    assert_eq!(with("{ r >= 0 }", "{ true }"), [Requirement::NoWeaknessLeft]);
}

#[test]
fn a_false_axiom_of_the_task_proves_nothing() {
    let start = format!("{START} lemma {{:axiom}} Given(x: int) ensures x > 0");
    let reference = Some(edited(&start, "Good(r)\n", "r == x + 1\n"));
    let assignment = Assignment { reference, ..Assignment::exercise(&start) };
    let attempt = edited(&edited(&start, "Good(r)\n", "false\n"), "r := x", "Given(0); r := x");
    assert_eq!(failures(&graded(&assignment, &attempt)), [Requirement::Verifies]);
}

#[test]
fn new_assumptions_fail() {
    for (from, to) in [
        ("r := x + 1;", "assume x == 0; r := x + 1;"),
        ("r := x + 1;", "ghost var g: int :| assume x == 0; r := x + 1;"),
        ("r := x + 1;", "forall k: int ensures false r := x + 1;"),
        ("r := x + 1;", "assert {:only} true; r := x + 1;"),
        ("method", "lemma Magic() ensures false\nmethod"),
        ("method", "ghost function Magic(): int ensures false\nmethod"),
        ("method", "lemma {:verify false} Magic() ensures false {}\nmethod"),
        ("method", "lemma {:timeLimit 1} Slow() {}\nmethod"),
        ("method", "const One := 1 @TimeLimit(0) lemma Slow() {}\nmethod"),
        ("r := x + 1;", "expect x == 0; r := x + 1;"),
        ("method", "#if X\n/*\n#endif\nmethod"),
        ("ensures Good(r)", "ensures Good(r) decreases *"),
    ] {
        assert!(after(from, to).contains(&Requirement::NothingUnproved), "{to}");
    }
}

#[test]
fn a_given_assumption_may_stay_but_not_grow() {
    let axiom = "lemma Given() ensures 1 > 0 && Good(1)\n";
    let assignment = Assignment::exercise(edited(START, "r := x", "assume x < 9; r := x") + axiom);
    let with = |from, to| tripped(&assignment, from, to);
    assert_eq!(with("Good(r)\n", "r == x + 1\n"), []);
    assert!(with("x < 9", "x == 0").contains(&Requirement::NothingUnproved));
    assert_eq!(with("1 > 0", "false"), [Requirement::NothingUnproved]);
    assert_eq!(with("{ r >= 0 }", "{ false }"), [Requirement::CodeUnchanged]);
}

#[test]
fn an_assumption_that_the_reference_drops_has_to_go() {
    let start = edited(START, "r := x", "assume x < 9; r := x");
    let assignment = Assignment { reference: Some(START.into()), ..Assignment::exercise(start) };
    assert_eq!(tripped(&assignment, "", ""), [Requirement::NothingUnproved]);
    assert!(graded(&assignment, START).passed);
}

#[test]
fn a_helper_that_lies_proves_nothing() {
    let lesson = lesson("01");
    let liar = "ensures Liar(x) == 0\n{\n  if";
    let attempt = edited(lesson.solution.as_deref().unwrap(), "{\n  if", liar)
        + "ghost function Liar(x: int): int ensures false { 0 }";
    assert!(failures(&graded(&lesson.assignment(), &attempt)).contains(&Requirement::Verifies));
}

#[test]
fn to_break_a_spec_only_the_code_may_change() {
    let assignment = lesson("18").assignment();
    assert_eq!(tripped(&assignment, "m >= a && ", ""), [Requirement::SpecUnchanged]);
    assert_eq!(
        tripped(&assignment, "ensures", "requires false ensures"),
        [Requirement::SpecUnchanged]
    );
    assert_eq!(
        tripped(&assignment, "m := a;", "m := 0; assume false;"),
        [Requirement::NothingUnproved]
    );
    let with =
        |to| edited(&assignment.start, "m := a;", to) + "function More(n: int): int { n + 1 }";
    assert_eq!(failures(&graded(&assignment, &with("m := a - 1;"))), [Requirement::Verifies]);
    let witness = graded(&assignment, &with("m := More(a);")).witness.unwrap();
    let [right, wrong] =
        [witness.original, witness.mutant].map(|it| it["m"].parse::<i64>().unwrap());
    assert_eq!((right.to_string(), wrong), (witness.inputs["a"].clone(), right + 1));
}

#[test]
fn no_grade_holds_a_word_of_the_reference() {
    let secret = "ghost predicate Secret(hidden: int, kept: int) { hidden + 1 == kept }";
    let reference = edited(START, "Good(r)\n", "Secret(x, r)\n") + secret;
    let assignment = Assignment { reference: Some(reference), ..Assignment::exercise(START) };
    for (to, failure) in [
        ("r > x", Requirement::NoWeaknessLeft),
        ("r == x + 1 && r > 5", Requirement::Verifies),
        ("r == x + 1 && exists k :: k * k * k == r * r * r + 0 * k", Requirement::Verifies),
        ("r == x + 1 && true + 1", Requirement::Verifies),
        ("r == x + 1 requires x > 0", Requirement::PreconditionNoStronger),
    ] {
        let grade = graded(&assignment, &edited(START, "Good(r)\n", to));
        assert_eq!(failures(&grade), [failure], "{grade:?}");
        let text = format!("{grade:?}");
        assert!(
            !["Secret", "hidden", "kept", "_ref"].iter().any(|word| text.contains(word)),
            "{text}"
        );
    }
    // Guessing a helper's name, or the name of its copy, reaches nothing.
    for guess in ["Secret(x, r)", "Secret_ref(x, r)"] {
        let grade = graded(&assignment, &edited(START, "Good(r)\n", guess));
        assert_eq!(failures(&grade), [Requirement::Verifies], "{grade:?}");
    }
}
