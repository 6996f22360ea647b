//! What goes into which run of Dafny. The verifier is scripted: it proves all but lemmas of ours.

use crate::{job, mutant};
use mutator_analysis::scheduler::{Environment, Fact, Output, Room};
use mutator_model::verifier::{Message, Outcome, Proof, Request};
use mutator_model::{FileReport, Severity, Triage, VerifierInfo};
use std::time::Duration;

const ABSOLUTE: &str = "\
method Abs(x: int) returns (y: int)
  ensures y >= 0 && (y == old(x) || y == -x)
{ if x < 0 { y := -x; } else { y := x; } }";

/// As Dafny 4.11 words it in the recording `spec-warnings`.
const WARNING: &str =
    "Argument to 'old' does not dereference the mutable heap, so this use of 'old' has no effect";

fn answer(request: &Request) -> Outcome {
    let proofs = request.targets.iter().map(|target| match target.name.starts_with("Abs") {
        true => Proof::Verified,
        false => Proof::Failed(Message::at(target.span.start, "assertion might not hold")),
    });
    let warnings = request.text.match_indices("old(").map(|(at, _)| Message::at(at, WARNING));
    Outcome::Finished {
        proofs: proofs.collect(),
        other_errors: Vec::new(),
        warnings: warnings.collect(),
    }
}

/// Time runs out if a second run of Dafny is wanted. `overhead` is what a run costs.
fn after_one_run(overhead: Duration) -> FileReport {
    let verifier = VerifierInfo::default();
    let environment =
        Environment { verifier: Some("scripted".into()), overhead, ..Environment::default() };
    let mut scheduler = job(ABSOLUTE, &["ROR"]).check(verifier).start(environment);
    let (mut file, mut has_run) = (FileReport::default(), false);
    loop {
        let fact = match scheduler.next_output() {
            Some(Output::Done(_)) => return file,
            Some(Output::Event(event)) => {
                file.apply(&event);
                continue;
            }
            Some(Output::Abort(_)) => continue,
            None => match scheduler.next_work() {
                Some(work) => Fact::Worked(work.run()),
                None if std::mem::replace(&mut has_run, true) => Fact::Stop,
                None => {
                    let (batch, request) = scheduler.next_batch(Room::ONE_SLOT).unwrap();
                    Fact::Finished { batch, outcome: Ok(answer(&request)) }
                }
            },
        };
        scheduler.tell(fact);
    }
}

#[test]
fn a_cold_dafny_gets_the_proof_of_equivalence_with_the_verdict() {
    let file = after_one_run(Duration::from_secs(2));
    assert_eq!(mutant(ABSOLUTE, &file, "x <= 0").triage(), Some(Triage::Equivalent));
}

#[test]
fn a_survivor_that_is_left_at_the_deadline_says_so() {
    let file = after_one_run(Duration::ZERO);
    let judgement = mutant(ABSOLUTE, &file, "x <= 0").judgement.as_ref().unwrap();
    assert_eq!(
        (judgement.triage, judgement.reason.as_deref()),
        (Some(Triage::Undecided), Some("time ran out before it was explained"))
    );
}

#[test]
fn dafnys_warning_is_passed_on_once_at_its_place() {
    let file = after_one_run(Duration::from_secs(2));
    let said = file.diagnostics.iter().map(|it| (it.severity, it.line, it.message.as_str()));
    assert_eq!(said.collect::<Vec<_>>(), [(Severity::Warning, 2, WARNING)]);
}
