//! The checks of one attempt, as they are made.

use super::wording::{contrast, for_input, outcome};
use mutator_lessons::{Check, Gap, Grade, Requirement};
use mutator_model::Witness;

/// Why a check failed.
pub struct Fault {
    /// For the student.
    pub message: String,
    /// The same for a whole class: it quotes no attempt, and names no line.
    pub summary: String,
    /// What tells this fault from others of its check. It outlives any change of wording.
    pub identity: Vec<String>,
    pub witness: Option<Box<Witness>>,
}

impl Fault {
    pub fn new(message: impl Into<String>, summary: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            summary: summary.into(),
            identity: Vec::new(),
            witness: None,
        }
    }

    pub fn in_member(mut self, name: &str, kind: &str) -> Self {
        self.identity.extend([name, kind].map(str::to_owned));
        self
    }

    /// The contract of `name` accepts the witness's second outcome.
    pub fn accepts(name: &str, witness: Witness) -> Self {
        let opening = for_input(&witness.inputs, "the");
        let wrong = outcome(&witness.mutant);
        let summary = format!("{opening} spec of `{name}` accepts {wrong}.");
        let message = if witness.original.is_empty() || witness.original == witness.mutant {
            format!("{opening} spec of `{name}` accepts {wrong}, which it should rule out.")
        } else {
            let [right, wrong] = contrast(&witness);
            format!("{opening} code gives {right}, but the spec of `{name}` also accepts {wrong}.")
        };
        Self::new(message, summary).in_member(name, "accepts").shown_by(witness)
    }

    pub fn undecided(name: &str, message: String) -> Self {
        let summary = format!("The spec of `{name}` could be neither proved nor tested.");
        Self::new(message, summary).in_member(name, "undecided")
    }

    pub fn untried(name: &str) -> Self {
        let message = format!(
            "Dafny could not prove that the spec of `{name}` says what the task asks for, and it \
             could not be tried on inputs either. Say it more directly, and give each quantifier \
             a finite range."
        );
        Self::undecided(name, message)
    }

    pub fn out_of_reach(name: &str) -> Self {
        let message = format!(
            "Dafny could not prove that the spec of `{name}` says what the task asks for. It has \
             a special case with a large number, which tests cannot reach either. Write it \
             without that case."
        );
        Self::undecided(name, message)
    }

    pub fn shown_by(mut self, witness: Witness) -> Self {
        let values = witness.inputs.iter().chain(&witness.mutant);
        self.identity.extend(values.map(|(name, value)| format!("{name}={value}")));
        Self { witness: Some(Box::new(witness)), ..self }
    }
}

/// What became of one thing that must be true of an attempt.
pub enum Judged {
    Proved,
    Tested(usize),
    Failed(Fault),
    /// It fails for lack of evidence, which a program that does not verify would explain.
    Undecided(Fault),
    OutOfTime,
}

/// Why there is no grade.
pub enum Stopped {
    OutOfTime,
    /// With a sentence that names the proof.
    SlowProof(String),
    Verifier(String),
}

pub struct Sheet {
    /// Each is skipped until it is entered.
    checks: Vec<Check>,
    faults: Vec<(Requirement, Fault)>,
    /// The fewest cases behind something that was not proved.
    tested: Option<usize>,
    wrong_result: Option<Witness>,
}

impl Sheet {
    pub fn to_strengthen() -> Self {
        use Requirement::*;
        Self::with(&[
            CodeUnchanged,
            PreconditionNoStronger,
            NothingUnproved,
            Verifies,
            NoWeaknessLeft,
        ])
    }

    pub fn to_break() -> Self {
        use Requirement::*;
        Self::with(&[SpecUnchanged, NothingUnproved, Verifies, CodeIsWrong])
    }

    fn with(requirements: &[Requirement]) -> Self {
        let checks = requirements.iter().copied().map(Check::skipped).collect();
        Self { checks, faults: Vec::new(), tested: None, wrong_result: None }
    }

    pub fn first_requirement(&self) -> Requirement {
        self.checks[0].requirement
    }

    pub fn enter(&mut self, requirement: Requirement, outcome: Result<(), Fault>) {
        self.set(match &outcome {
            Ok(()) => Check::passed(requirement),
            Err(fault) => Check::failed(requirement, &fault.message),
        });
        self.faults.extend(outcome.err().map(|fault| (requirement, fault)));
    }

    /// The one check that passes with a witness.
    pub fn enter_wrong_result(&mut self, message: String, witness: Witness) {
        self.set(Check { message: Some(message), ..Check::passed(Requirement::CodeIsWrong) });
        self.wrong_result = Some(witness);
    }

    fn set(&mut self, check: Check) {
        let place = self.checks.iter_mut().find(|known| known.requirement == check.requirement);
        *place.expect("a requirement of this kind of assignment") = check;
    }

    /// Enters the worst of what became of a requirement's parts. A lack of evidence is not held
    /// against an attempt that fails anyway.
    pub fn enter_all(&mut self, requirement: Requirement, all: Vec<Judged>) -> Result<(), Stopped> {
        let (mut failed, mut undecided, mut is_late) = (None, None, false);
        for judged in all {
            match judged {
                Judged::Proved => {}
                Judged::Tested(cases) => {
                    self.tested = Some(self.tested.unwrap_or(cases).min(cases))
                }
                Judged::Failed(fault) => failed = failed.or(Some(fault)),
                Judged::Undecided(fault) => undecided = undecided.or(Some(fault)),
                Judged::OutOfTime => is_late = true,
            }
        }
        match failed {
            Some(fault) => self.enter(requirement, Err(fault)),
            None if (is_late || undecided.is_some()) && self.has_failure() => {}
            None if is_late => return Err(Stopped::OutOfTime),
            None => self.enter(requirement, undecided.map_or(Ok(()), Err)),
        }
        Ok(())
    }

    pub fn has_failure(&self) -> bool {
        !self.faults.is_empty()
    }

    pub fn into_grade(self) -> Grade {
        let passed = self.checks.iter().all(|check| check.passed);
        // A case says more about an attempt than a failed proof does.
        let fault = self.faults.into_iter().min_by_key(|(_, fault)| fault.witness.is_none());
        let gap = fault.as_ref().map(|(requirement, fault)| Gap {
            key: key(*requirement, &fault.identity),
            summary: fault.summary.clone(),
        });
        Grade {
            passed,
            checks: self.checks,
            proved: passed && self.tested.is_none(),
            tested: self.tested.filter(|_| passed),
            witness: fault.map_or(self.wrong_result, |(_, fault)| fault.witness.map(|it| *it)),
            gap,
            obstacle: None,
        }
    }
}

/// Classes store it, so it must be the same in every build.
fn key(requirement: Requirement, identity: &[String]) -> String {
    use sha2::{Digest, Sha256};
    let digest = Sha256::digest(format!("{requirement:?}\n{}", identity.join("\n")));
    digest[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}
