//! The outcome of grading. It is stored in shares, so no field may be renamed, and a new one needs
//! a default.

use mutator_model::Witness;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Grade {
    /// Whether every check passed.
    pub passed: bool,
    pub checks: Vec<Check>,
    /// It passed, and all of that rests on proofs.
    #[serde(default)]
    pub proved: bool,
    /// It passed without a proof, by agreeing on this many cases.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tested: Option<usize>,
    /// The case behind the grade. `original` is the right outcome, and `mutant` the wrong one that
    /// the attempt accepts or, to break a spec, gives.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
    /// Why it did not pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<Gap>,
    /// Why it could not be graded.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub obstacle: Option<Obstacle>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Check {
    pub requirement: Requirement,
    pub passed: bool,
    /// Why it failed. Text between backticks is Dafny.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// It was not made, because another check failed.
    #[serde(default, skip_serializing_if = "is_false")]
    pub skipped: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Requirement {
    CodeUnchanged,
    PreconditionNoStronger,
    NothingUnproved,
    Verifies,
    NoWeaknessLeft,
    SpecUnchanged,
    CodeIsWrong,
}

/// What an attempt leaves to be done, in a form that many attempts can share.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Gap {
    /// The same for attempts that fail in the same way, on the same case.
    pub key: String,
    /// One sentence, with nothing of the attempt's text. Text between backticks is Dafny.
    pub summary: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Obstacle {
    Empty,
    Syntax,
    /// The file is missing, too large, or not text.
    Unreadable,
    OutOfTime,
    /// Dafny could not be run.
    Verifier,
}

fn is_false(flag: &bool) -> bool {
    !flag
}

impl Grade {
    /// It has one check, so that a reader of `checks` alone still sees the cause.
    pub fn not_graded(obstacle: Obstacle, message: impl Into<String>) -> Self {
        Self {
            checks: vec![Check::failed(Requirement::Verifies, message)],
            gap: Some(Gap { key: obstacle.name().into(), summary: obstacle.summary().into() }),
            obstacle: Some(obstacle),
            ..Self::default()
        }
    }

    /// An attempt that fails without Dafny is not sent to it. Whoever has had Dafny verify the
    /// whole attempt anyway can fill that check in. It never turns a fail into a pass.
    pub fn note_verified(&mut self) {
        let is_open = |it: &&mut Check| it.requirement == Requirement::Verifies && it.skipped;
        if let Some(check) = self.checks.iter_mut().find(is_open) {
            *check = Check::passed(Requirement::Verifies);
        }
    }

    /// The checks that were made and failed.
    pub fn failures(&self) -> impl Iterator<Item = &Check> {
        self.checks.iter().filter(|check| !check.passed && !check.skipped)
    }

    /// One word for programs: `passed`, `failed`, or the name of the obstacle.
    pub fn status(&self) -> &'static str {
        self.obstacle.map_or(if self.passed { "passed" } else { "failed" }, Obstacle::name)
    }

    /// What it rests on if it passed, and otherwise the first thing that is wrong.
    pub fn summary(&self) -> String {
        if let Some(failure) = self.failures().next() {
            return failure.message.clone().unwrap_or_default();
        }
        let wrong_code = self.checks.iter().find(|it| it.requirement == Requirement::CodeIsWrong);
        match (wrong_code.and_then(|check| check.message.clone()), self.tested) {
            (Some(message), _) => message,
            (_, Some(1)) => "The spec agrees on 1 case, not proved.".into(),
            (_, Some(cases)) => format!("The spec agrees on {cases} cases, not proved."),
            _ if self.proved => "The spec is proved to be strong enough.".into(),
            _ => "Every check passed.".into(),
        }
    }
}

impl Check {
    pub fn passed(requirement: Requirement) -> Self {
        Self { requirement, passed: true, message: None, skipped: false }
    }

    pub fn failed(requirement: Requirement, message: impl Into<String>) -> Self {
        Self { requirement, passed: false, message: Some(message.into()), skipped: false }
    }

    pub fn skipped(requirement: Requirement) -> Self {
        let message = "This is checked once the rest is in order.";
        Self { skipped: true, ..Self::failed(requirement, message) }
    }
}

impl Requirement {
    pub const fn label(self) -> &'static str {
        match self {
            Self::CodeUnchanged => "The code is unchanged",
            Self::PreconditionNoStronger => "The precondition is no stronger",
            Self::NothingUnproved => "Nothing is assumed without proof",
            Self::Verifies => "The program verifies",
            Self::NoWeaknessLeft => "No weakness is left",
            Self::SpecUnchanged => "The spec is unchanged",
            Self::CodeIsWrong => "The code gives a wrong result",
        }
    }
}

impl Obstacle {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::Syntax => "syntax",
            Self::Unreadable => "unreadable",
            Self::OutOfTime => "out_of_time",
            Self::Verifier => "verifier",
        }
    }

    pub const fn summary(self) -> &'static str {
        match self {
            Self::Empty => "The hand-in is empty.",
            Self::Syntax => "The program has a syntax error.",
            Self::Unreadable => "The file cannot be read.",
            Self::OutOfTime => "Grading ran out of time.",
            Self::Verifier => "Dafny could not check the program.",
        }
    }

    /// Whether the same attempt may get a grade at another time.
    pub const fn is_transient(self) -> bool {
        matches!(self, Self::OutOfTime | Self::Verifier)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{from_value, json, to_value};

    #[test]
    fn a_grade_of_the_first_release_opens_whole() {
        let stored = json!({"passed": false, "checks": [
            {"requirement": "code_unchanged", "passed": true},
            {"requirement": "no_weakness_left", "passed": false, "message": "`M` has no postcondition."},
        ]});
        let grade: Grade = from_value(stored.clone()).unwrap();
        assert_eq!(
            (grade.status(), grade.summary().as_str()),
            ("failed", "`M` has no postcondition.")
        );
        assert_eq!(to_value(grade).unwrap()["checks"], stored["checks"]);
    }

    #[test]
    fn a_verification_from_elsewhere_fills_in_only_a_skipped_check() {
        let after = |check| {
            let mut grade = Grade { checks: vec![check], ..Grade::default() };
            grade.note_verified();
            (grade.checks[0].passed, grade.passed)
        };
        assert_eq!(after(Check::skipped(Requirement::Verifies)), (true, false));
        assert_eq!(after(Check::failed(Requirement::Verifies, "No.")), (false, false));
    }

    #[test]
    fn a_pass_claims_no_more_than_it_rests_on() {
        let pass =
            |proved, tested| Grade { passed: true, proved, tested, ..Grade::default() }.summary();
        assert_eq!(pass(true, None), "The spec is proved to be strong enough.");
        assert_eq!(pass(false, Some(812)), "The spec agrees on 812 cases, not proved.");
        assert_eq!(pass(false, None), "Every check passed.");
    }
}
