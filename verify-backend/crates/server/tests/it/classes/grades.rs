//! A teacher's own exercise, from its check to the export, with the Dafny that is installed.

use crate::{
    classroom::{Holder, START, own, reference, right_answer, with_clause},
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
    frames.into_iter().rfind(|frame| frame.name == "grade").unwrap().data["grade"].take()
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

#[test]
fn the_grid_the_projector_and_the_exports_follow_the_grades() {
    let server = with_dafny();
    let teacher = Holder::teacher(&server);
    let exercise = teacher.set_own(START, &reference()).field("id");
    let [formula, markup, _idle] = ["=1+1", "<b>", "Zoë"].map(|name| teacher.enrol(name));
    let bound = with_clause("m >= b");
    let failed = graded(&formula, &exercise, &format!("// By =1+1\n{bound}"));
    assert!(failed["passed"] == false && failed["witness"]["inputs"]["a"].is_string(), "{failed}");
    let mut checks = failed["checks"].as_array().unwrap().iter();
    assert!(checks.any(|it| it["requirement"] == "verifies" && it["passed"] == true), "{failed}");
    graded(&markup, &exercise, &bound);
    assert_eq!(graded(&markup, &exercise, &right_answer())["proved"], true);
    let standings = || {
        let rows = teacher.graded_rows();
        [0, 1, 2].map(|row| rows[row]["progress"][0]["standing"].as_str().unwrap().to_owned())
    };
    assert_eq!(standings(), ["solved", "trying", "not_started"]);

    let gaps = teacher.get(&format!("teacher/exercises/{exercise}/gaps"));
    let [group] = &gaps.json().as_array().unwrap().clone()[..] else { panic!("{}", gaps.text) };
    let counts =
        [&group["students"], &group["still_there"], &group["specifications"][0]["students"]];
    assert_eq!(counts, [2, 1, 2]);
    assert!(["=1+1", "<b>", "Hush"].iter().all(|it| !gaps.text.contains(it)), "{}", gaps.text);

    let table = |name: &str, columns: [usize; 2]| -> Vec<String> {
        let text = teacher.get(&format!("teacher/{name}.csv")).text;
        let rows = csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap);
        rows.map(|row| columns.map(|column| &row[column]).join(" ")).collect()
    };
    assert_eq!(table("progress", [0, 4]), ["<b> solved", "'=1+1 trying", "Zoë not started"]);
    assert_eq!(table("attempts", [0, 5]), ["'=1+1 no", "<b> no", "<b> yes"]);

    let route = format!("teacher/exercises/{exercise}");
    teacher.send("PUT", &route, own(&bound, &reference())).assert_error(422, "no longer change");
    teacher.send("PUT", &route, own(START, &bound)).json();
    assert_eq!(standings(), ["solved", "solved", "not_started"]);
}

#[test]
fn a_spec_to_break_is_solved_by_wrong_code_that_verifies() {
    let server = with_dafny();
    let (teacher, wrong) = (Holder::teacher(&server), START.replace("m := b", "m := b + 1"));
    let set = |start: &str, solution: &str| {
        let mut request = own(start, solution);
        request["own"]["kind"] = json!("break");
        teacher.send("POST", "teacher/exercises", request)
    };
    set(&right_answer(), "").assert_error(422, "cannot be broken");
    set(START, START).assert_error(422, "The solution would not pass");
    let exercise = set(START, &format!("{wrong} // Hush")).field("id");
    let student = teacher.enrol("Ada");
    let unverified = START.replace("m := a", "m := a - 1");
    let passed =
        [START, &unverified, &wrong].map(|it| graded(&student, &exercise, it)["passed"].take());
    assert_eq!(passed, [false, false, true]);
    assert_eq!(teacher.graded_rows()[0]["progress"][0]["standing"], "solved");
}

type Fault = fn(Request) -> Result<Outcome, VerifierError>;

/// Goes wrong with a message that quotes what it was sent.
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
    fn finished(proofs: Vec<Proof>) -> Result<Outcome, VerifierError> {
        Ok(Outcome::Finished { proofs, warnings: Vec::new(), other_errors: Vec::new() })
    }
    let first = with_dafny();
    let teacher = Holder::teacher(&first);
    let (exercise, student) =
        (teacher.set_own(START, &reference()).field("id"), teacher.enrol("A"));
    let faults: [Fault; 5] = [
        |sent| Err(VerifierError::Failed(sent.text)),
        |sent| Ok(Outcome::Rejected(vec![quote(sent.text)])),
        |sent| finished(vec![Proof::Crashed(sent.text); sent.targets.len()]),
        |sent| finished(vec![Proof::Unsupported(sent.text); sent.targets.len()]),
        // A failed proof speaks of its own declaration, which may be a lemma about the reference.
        |sent| {
            let declarations = sent.targets.iter().map(|it| sent.text[it.span.range()].to_owned());
            finished(declarations.map(quote).map(Proof::Failed).collect())
        },
    ];
    for fault in faults {
        let server =
            Running::on(first.data.clone(), "", driver(Arc::new(Indiscreet(Script::new(), fault))));
        assert_ne!(graded(&student.at(&server), &exercise, &right_answer())["proved"], true);
    }
}
