//! Ways to pass without writing a better spec, and honest answers that must not be refused.
//! The browser tests run each lesson's start and solution against Dafny.

use mutator_lessons::{Grade, Lesson, Requirement, Task, built_in, grade};
use mutator_model::{
    Assessment, FileReport, Judgement, ListOptions, MemberStatus, Triage, Verdict,
};

/// The best report that a run could give: all verified, all killed, and this assessment.
fn report(source: &str, assessment: Assessment) -> FileReport {
    let program = mutator_syntax::parse(source);
    let resolution = mutator_types::resolve(&program);
    let mut file = mutator_operators::list(&program, &resolution, &ListOptions::default()).unwrap();
    for member in &mut file.members {
        member.status = Some(MemberStatus::Verified);
        member.assessment = Some(assessment);
    }
    for mutant in &mut file.mutants {
        mutant.judgement = Some(Judgement::by_verifier(Verdict::Killed));
    }
    file
}

fn failures(grade: &Grade) -> Vec<Requirement> {
    assert_eq!(grade.passed, grade.checks.iter().all(|check| check.message.is_none()));
    grade.checks.iter().filter(|check| !check.passed).map(|check| check.requirement).collect()
}

/// What fails when `from` becomes `to` in the given text.
fn after_edit(task: Task<'_>, text: &str, from: &str, to: &str) -> Vec<Requirement> {
    assert!(text.contains(from), "{from}");
    let attempt = text.replacen(from, to, 1);
    failures(&grade(task, &attempt, &report(&attempt, Assessment::Complete)))
}

fn lesson(id: &str) -> Lesson {
    built_in().into_iter().find(|lesson| lesson.id.ends_with(id)).unwrap()
}

const TASK: &str = "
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

fn edited(from: &str, to: &str) -> Vec<Requirement> {
    after_edit(Task::exercise(TASK), TASK, from, to)
}

#[test]
fn each_solution_changes_only_the_spec() {
    for lesson in built_in() {
        let solution = lesson.solution.as_deref().unwrap();
        let grade = grade(Task::from(&lesson), solution, &report(solution, Assessment::Complete));
        assert!(grade.passed, "{}: {grade:?}", lesson.id);
    }
}

#[test]
fn specs_proofs_comments_and_layout_are_free() {
    for (from, to) in [
        ("r := x + 1;", "/* next */ r\r\n  := x+1; assert r > x;"),
        ("r := x + 1;", "ghost var g := x; g := 1; if g > 0 { assert true; } r := x + 1;"),
        ("r := x + 1;\n}", "Help(); r := x + 1;\n}\nlemma Help() ensures 1 > 0 {}"),
        ("{ r >= 0 }", "{ r > 0 }"),
        ("ensures Good(r)", "ensures r == x + 1"),
        ("0 <= x && Small(x)", "(x >= 0)"),
        ("requires 0 <= x && Small(x)", ""),
    ] {
        assert_eq!(edited(from, to), [], "{to}");
    }
}

#[test]
fn naming_a_functions_result_is_free() {
    let task = "function Twice(x: int): int { x + x }";
    let named = "): (r: int) ensures r == 2 * x";
    assert_eq!(after_edit(Task::exercise(task), task, "): int", named), []);
}

#[test]
fn code_types_and_what_a_precondition_calls_are_fixed() {
    for (from, to) in [
        ("x + 1", "x + 2"),
        ("Next(x: int)", "Next(x: nat)"),
        ("{ x < y }", "{ x == 0 }"),
        ("r := x + 1;", "r := x + 1; { ghost var r := 0; } r := 0;"),
        ("r := x + 1;", "if x > 0 { return 1; } r := x + 1;"),
    ] {
        assert_eq!(edited(from, to), [Requirement::CodeUnchanged], "{to}");
    }
    assert!(edited(TASK, "").contains(&Requirement::CodeUnchanged));
}

#[test]
fn a_stronger_precondition_fails() {
    for to in ["0 < x", "x == 0", "0 <= x < 5", "false", "0 <= x requires x % 2 == 0"] {
        assert_eq!(edited("0 <= x", to), [Requirement::PreconditionNoStronger], "{to}");
    }
}

#[test]
fn a_vacuous_precondition_must_open_as_far_as_the_solution() {
    let lesson = lesson("vacuous");
    let with = |to| after_edit(Task::from(&lesson), &lesson.start, "x < lo && x > hi", to);
    for fair in ["hi < x || x < lo", "!(lo <= x <= hi)", "x <= lo || x >= hi", "true"] {
        assert_eq!(with(fair), [], "{fair}");
    }
    for narrow in ["x < lo", "x == 0 && lo == 1", "x < lo && x > hi"] {
        assert_eq!(with(narrow), [Requirement::PreconditionNoStronger], "{narrow}");
    }
}

#[test]
fn new_assumptions_fail() {
    for (from, to) in [
        ("r := x + 1;", "assume x == 0; r := x + 1;"),
        ("r := x + 1;", "ghost var g: int :| assume x == 0; r := x + 1;"),
        ("r := x + 1;", "forall k: int ensures false r := x + 1;"),
        ("r := x + 1;", "assert {:only} true; r := x + 1;"),
        ("method", "lemma Magic() ensures false\nmethod"),
        ("method", "lemma {:verify false} Magic() ensures false {}\nmethod"),
        ("method", "lemma {:timeLimit 1} Slow() {}\nmethod"),
        ("ensures Good(r)", "ensures Good(r) decreases *"),
    ] {
        assert!(edited(from, to).contains(&Requirement::NothingUnproved), "{to}");
    }
}

#[test]
fn a_given_assumption_may_stay_but_not_grow() {
    let text = TASK.replace("r := x", "assume x < 9; r := x") + "lemma Given() ensures 1 > 0\n";
    let with = |from, to| after_edit(Task::exercise(&text), &text, from, to);
    assert_eq!(with("Good(r)\n", "r == x + 1\n"), []);
    assert!(with("x < 9", "x == 0").contains(&Requirement::NothingUnproved));
    assert_eq!(with("1 > 0", "false"), [Requirement::NothingUnproved]);
}

#[test]
fn a_function_cannot_hide_from_mutation_behind_a_lemma() {
    let text = format!("{TASK}function Twice(x: int): int {{ x + x }}");
    let hidden = "lemma Hide() ensures Twice(1) == Twice(1) {}\nmethod";
    let attempt = text.replacen("method", hidden, 1);
    let file = report(&attempt, Assessment::Complete);
    let still_mutated = file.member("Twice").is_some();
    assert_eq!(grade(Task::exercise(&text), &attempt, &file).passed, still_mutated);
}

#[test]
fn every_mutant_needs_a_verdict_and_every_member_a_proof() {
    let graded = |spoil: fn(&mut FileReport)| {
        let mut file = report(TASK, Assessment::Complete);
        spoil(&mut file);
        failures(&grade(Task::exercise(TASK), TASK, &file))
    };
    assert_eq!(graded(|file| drop(file.mutants.pop())), [Requirement::NoWeaknessLeft]);
    assert_eq!(graded(|file| file.mutants[0].judgement = None), [Requirement::NoWeaknessLeft]);
    assert_eq!(graded(|file| file.members[0].status = None), [Requirement::Verifies]);
}

#[test]
fn with_no_proof_of_completeness_the_spec_must_have_been_tried() {
    let graded = |ensures: &str| {
        let attempt = TASK.replace("Good(r)\n", ensures);
        failures(&grade(Task::exercise(TASK), &attempt, &report(&attempt, Assessment::NoGapFound)))
    };
    assert_eq!(graded("r == x + 1\n"), []);
    assert_eq!(graded("forall k: int :: k * k + r >= r\n"), [Requirement::NoWeaknessLeft]);
}

#[test]
fn an_undecided_survivor_passes_only_if_it_never_differs() {
    let lesson = lesson("harmless");
    let solution = lesson.solution.as_deref().unwrap();
    let graded = |change: &str| {
        let mut file = report(solution, Assessment::Undecided);
        let mut reorderings = file.mutants.iter_mut().filter(|mutant| mutant.operator == "ROR");
        let survivor = reorderings.find(|mutant| mutant.edits[0].text == change).unwrap();
        let alive = Judgement::by_verifier(Verdict::Alive);
        survivor.judgement = Some(Judgement { triage: Some(Triage::Undecided), ..alive });
        failures(&grade(Task::from(&lesson), solution, &file))
    };
    assert_eq!(graded("<="), []);
    assert_eq!(graded(">"), [Requirement::NoWeaknessLeft]);
}
