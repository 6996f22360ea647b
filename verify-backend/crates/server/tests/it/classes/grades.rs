//! A teacher's own exercise, from its check to the export, with the Dafny that is installed.

use crate::{
    classroom::{Holder, START, reference, right_answer, with_clause},
    harness::{Running, Script, driver, with_dafny},
};
use backend_verifier::{
    EarlySink, Message, Outcome, Proof, Request, Verifier, VerifierError, async_trait,
};
use mutator_model::{CheckKind, VerifierInfo};
use serde_json::{Value, json};
use std::sync::Arc;

/// The grade, after a look at all else that the student is sent.
fn graded(student: &Holder, exercise: &str, source: &str) -> Value {
    let id = student.hand_in(exercise, source).field("id");
    let frames: Vec<_> = student.api.events(&id).collect();
    let routes = [format!("runs/{id}"), format!("student/exercises/{exercise}"), "student".into()];
    let seen = format!("{frames:?} {:?}", routes.map(|route| student.get(&route).text));
    assert!(!seen.contains("Hush"), "{seen}");
    frames.into_iter().find(|frame| frame.name == "grade").unwrap().data["grade"].take()
}

#[test]
fn an_exercise_is_saved_only_if_it_can_be_solved_and_needs_solving() {
    let server = with_dafny();
    let teacher = Holder::teacher(&server);
    let refusal = |start: &str, reference: &str| teacher.set_own(start, reference);
    refusal("", "").assert_error(422, "The start is empty");
    refusal(START, "include \"a\"").assert_error(422, "In the reference");
    refusal(START, &with_clause("m > b")).assert_error(422, "reference");
    refusal(&right_answer(), &reference()).assert_error(422, "start");
    assert_eq!(teacher.get("teacher").json()["exercises"], json!([]));
}

type Fault = fn(Request) -> Result<Outcome, VerifierError>;

/// Goes wrong with a message that quotes all that it was sent.
struct Indiscreet(Arc<Script>, Fault);

#[async_trait]
impl Verifier for Indiscreet {
    fn info(&self) -> &VerifierInfo {
        self.0.info()
    }

    fn fingerprint(&self) -> String {
        self.0.fingerprint()
    }

    fn capacity(&self) -> usize {
        2
    }

    async fn self_check(&self) -> Result<(), VerifierError> {
        Ok(())
    }

    async fn verify(&self, request: Request, early: EarlySink) -> Result<Outcome, VerifierError> {
        if request.text.contains("Hush") {
            self.1(request)
        } else {
            self.0.verify(request, early).await
        }
    }
}

#[test]
fn no_fault_of_dafny_s_quotes_the_reference() {
    fn quote(text: String) -> Message {
        Message {
            offset: 0,
            related: None,
            kind: CheckKind::Other,
            text,
            counterexample: Vec::new(),
        }
    }
    fn each(proof: Proof, count: usize) -> Result<Outcome, VerifierError> {
        Ok(Outcome::Finished {
            proofs: vec![proof; count],
            warnings: Vec::new(),
            other_errors: Vec::new(),
        })
    }
    let first = with_dafny();
    let teacher = Holder::teacher(&first);
    let (exercise, student) =
        (teacher.set_own(START, &reference()).field("id"), teacher.enrol("A"));
    let faults: [Fault; 5] = [
        |sent| Err(VerifierError::Failed(sent.text)),
        |sent| Ok(Outcome::Rejected(vec![quote(sent.text)])),
        |sent| each(Proof::Crashed(sent.text), sent.targets.len()),
        |sent| each(Proof::Unsupported(sent.text), sent.targets.len()),
        |sent| each(Proof::Failed(quote(sent.text)), sent.targets.len()),
    ];
    for fault in faults {
        let server =
            Running::on(first.data.clone(), "", driver(Arc::new(Indiscreet(Script::new(), fault))));
        assert_ne!(graded(&student.at(&server), &exercise, &right_answer())["proved"], true);
    }
}
