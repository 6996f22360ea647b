//! A true program that must verify, and a false one that must fail.

use crate::{Outcome, Proof, Request, Target, VerifierError};
use mutator_model::Span;

pub fn request() -> Request {
    let truth = "method Truth(x: int) returns (y: int) ensures y > x { y := x + 1; }\n";
    let lie = "method Lie(x: int) returns (y: int) ensures y > x { y := x - 1; }\n";
    let targets = vec![
        Target { name: "Truth".into(), span: Span::new(0, truth.len()) },
        Target { name: "Lie".into(), span: Span::new(truth.len(), truth.len() + lie.len()) },
    ];
    Request::new([truth, lie].concat(), targets)
}

pub fn judge(outcome: &Outcome) -> Result<(), VerifierError> {
    let cause = match outcome {
        Outcome::Finished { proofs, .. } => match proofs.as_slice() {
            [Proof::Verified, Proof::Failed(_)] => return Ok(()),
            [Proof::Crashed(reason), _] | [_, Proof::Crashed(reason)] => reason.clone(),
            [Proof::Verified, _] => {
                "it did not reject a false program. Install Dafny and Z3 again".into()
            }
            _ => return Err(truth_failed()),
        },
        Outcome::Rejected(errors) => {
            let said = errors.first().map_or("", |error| &error.text);
            format!("it refused a valid program ({said}). Install Dafny again")
        }
    };
    Err(failure(&cause))
}

pub fn truth_failed() -> VerifierError {
    failure("it did not verify a true program. Install Dafny and Z3 again")
}

fn failure(cause: &str) -> VerifierError {
    VerifierError::Failed(format!("The verifier failed its self-check: {cause}"))
}
