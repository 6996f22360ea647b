//! Grading with no reference, and checking a teacher's assignment.

use crate::{edited, failures, graded, lesson, run};
use mutator_analysis::AssignmentError;
use mutator_analysis::{Assignment, AssignmentKind, Obstacle, Requirement};

fn alone(id: &str) -> Assignment {
    Assignment::exercise(lesson(id).start)
}

#[test]
fn with_no_reference_an_attempt_passes_when_no_gap_is_found() {
    let assignment = alone("01");
    let with = |to| graded(&assignment, &edited(&assignment.start, "r >= 0", to));
    assert!(with("r >= 0 && (r == x || r == -x)").proved);
    for weak in
        ["r >= 0", "r >= 0 && (x != 5555 ==> r == x || r == -x)", "forall k: int :: k * k + r >= r"]
    {
        assert_eq!(failures(&with(weak)), [Requirement::NoWeaknessLeft], "{weak}");
    }
    assert_eq!(failures(&with("r == x requires x > 0")), [Requirement::PreconditionNoStronger]);
    let nearly = edited(
        lesson("10").solution.as_deref().unwrap(),
        "i >= 0 ==> key !in",
        "i >= 0 && key != 404 ==> key !in",
    );
    assert_eq!(graded(&alone("10"), &nearly).witness.unwrap().inputs["key"], "404");
}

#[test]
fn with_no_reference_silence_and_vacuity_are_gaps() {
    for (id, message) in [
        ("02", "`Min` has no postcondition."),
        ("07", "No input meets the precondition of `NearestEnd`."),
    ] {
        assert_eq!(graded(&alone(id), &lesson(id).start).summary(), message);
    }
}

#[test]
fn only_the_teacher_can_say_that_a_freedom_is_intended() {
    let assignment = alone("01");
    let allowing = edited(&assignment.start, "method", "// dafny-mutants: allow r\nmethod");
    assert!(!graded(&assignment, &allowing).passed);
    assert!(graded(&Assignment::exercise(&allowing), &allowing).passed);
}

#[test]
fn a_function_needs_a_postcondition_of_its_own() {
    let assignment = Assignment::exercise("function Twice(x: int): int { x + x }");
    let named = edited(&assignment.start, "): int", "): (r: int) ensures r == 2 * x");
    assert!(graded(&assignment, &named).passed);
    let hidden = format!("{} lemma Hide() ensures Twice(1) == Twice(1) {{}}", assignment.start);
    assert_eq!(failures(&graded(&assignment, &hidden)), [Requirement::NoWeaknessLeft]);
}

const DOUBLE: &str = "
function Up(n: nat): nat { if n == 0 then 0 else 2 + Up(n - 1) }
lemma Closed(n: nat) ensures Up(n) == 2 * n {}
method Double(n: nat) returns (r: int) ensures r >= n { r := n + n; Closed(n); }";

#[test]
fn what_dafny_cannot_prove_passes_as_tested() {
    let start = DOUBLE;
    let with = |to| edited(start, "r >= n", to);
    let assignment =
        Assignment { reference: Some(with("r == Up(n)")), ..Assignment::exercise(start) };
    let grade = graded(&assignment, &with("r == 2 * n"));
    assert!(grade.passed && !grade.proved && grade.tested >= Some(100), "{grade:?}");
}

#[test]
fn a_spec_that_cannot_be_evaluated_on_the_right_result_is_still_tried_on_wrong_ones() {
    let start = DOUBLE;
    let endless = "r == 2 * n && forall s: seq<int> :: |s + s| >= |s|";
    let with = |to| edited(start, "r >= n", to);
    for (attempt, reference) in [("r == Up(n)", endless), (endless, "r == Up(n)")] {
        let assignment =
            Assignment { reference: Some(with(reference)), ..Assignment::exercise(start) };
        assert!(graded(&assignment, &with(attempt)).tested >= Some(100), "{attempt}");
        let weak =
            graded(&assignment, &with("r == 2 * n || exists s: seq<int> :: |s| == 99999 + r * r"));
        assert_eq!(failures(&weak), [Requirement::NoWeaknessLeft]);
    }
}

#[test]
fn a_hand_in_that_is_no_program_says_so() {
    let obstacle = |attempt| graded(&alone("01"), attempt).obstacle;
    assert_eq!(obstacle(" // to do\n"), Some(Obstacle::Empty));
    assert_eq!(obstacle("method Abs(x: int {"), Some(Obstacle::Syntax));
}

fn checked(assignment: &Assignment) -> Result<(), AssignmentError> {
    run(mutator_analysis::check_assignment(assignment.clone())).0
}

#[test]
fn a_teacher_is_told_what_is_wrong_with_an_assignment() {
    let good = lesson("01").assignment();
    let solution = good.reference.clone().unwrap();
    let with =
        |reference: String| checked(&Assignment { reference: Some(reference), ..good.clone() });
    assert_eq!(checked(&good), Ok(()));
    assert_eq!(checked(&alone("01")), Ok(()));
    assert_eq!(with(good.start.clone()), Err(AssignmentError::AlreadySolved));
    assert!(matches!(
        with("method (".into()),
        Err(AssignmentError::Syntax { program: "reference", .. })
    ));
    assert!(matches!(
        with(edited(&solution, "r >= 0", "r > 0")),
        Err(AssignmentError::DoesNotVerify("reference", _))
    ));
    assert!(matches!(
        with(edited(&solution, "x < 0", "x <= 0")),
        Err(AssignmentError::ReferenceFails(_))
    ));

    let vacuous = lesson("07").start;
    let reference = Some(vacuous.clone());
    assert_eq!(
        checked(&Assignment { reference, ..Assignment::exercise(vacuous) }),
        Err(AssignmentError::Vacuous("NearestEnd".into()))
    );
    let unproved = Assignment::exercise(edited(&good.start, "r >= 0", "r > 0"));
    assert!(matches!(checked(&unproved), Err(AssignmentError::DoesNotVerify("start", _))));

    let to_break = |start: &str| {
        checked(&Assignment { kind: AssignmentKind::Break, ..Assignment::exercise(start) })
    };
    assert_eq!(to_break(&good.start), Ok(()));
    assert_eq!(to_break(&solution), Err(AssignmentError::Unbreakable));
    let choosing = edited(&good.start, "r := x;", "var n: nat := *; r := n;");
    assert_eq!(to_break(&choosing), Err(AssignmentError::NoRightResult("Abs".into())));
}
