//! The JSON of `list`, `check` and a shared result.

use crate::{Finding, MemberReport, MemberStatus, Mutant, Span, Triage, Verdict};
use serde::{Deserialize, Serialize};

pub const SCHEMA_VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub schema_version: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub verifier: Option<VerifierInfo>,
    pub files: Vec<FileReport>,
    /// The run ended at its deadline, with work left.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub out_of_time: bool,
}

impl Report {
    pub fn new(verifier: Option<VerifierInfo>, files: Vec<FileReport>) -> Self {
        Self { schema_version: SCHEMA_VERSION, verifier, files, out_of_time: false }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct VerifierInfo {
    pub name: String,
    pub version: String,
    /// Dafny 2.3 stands in for Dafny 4, on translated text.
    #[serde(default)]
    pub fallback: bool,
    /// The verifier's own sentence on why its verdicts may differ from Dafny 4's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub caveat: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FileReport {
    pub path: String,
    pub skipped: Vec<Skipped>,
    pub mutants: Vec<Mutant>,
    /// Mutants of functions that specifications use. They count in no score.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub definition_mutants: Vec<Mutant>,
    /// The members that have mutants, and after a run those with a spec or an error, in text order.
    #[serde(default)]
    pub members: Vec<MemberReport>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Finding>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub diagnostics: Vec<Diagnostic>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unproved: Vec<Unproved>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub summary: Option<Summary>,
}

impl FileReport {
    pub fn member(&self, name: &str) -> Option<&MemberReport> {
        self.members.iter().find(|member| member.name == name)
    }

    /// Whether Dafny found an error in the unmutated program.
    pub fn original_fails(&self) -> bool {
        let from_dafny = |diagnostic: &Diagnostic| {
            diagnostic.origin == Origin::Dafny && diagnostic.severity == Severity::Error
        };
        self.diagnostics.iter().any(from_dafny)
            || self.members.iter().any(|member| member.status == Some(MemberStatus::Failed))
    }
}

/// A member that has code but was not mutated.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Skipped {
    pub member: String,
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub origin: Origin,
    pub severity: Severity,
    /// Set for an error that Dafny found before it tried any proof.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stage: Option<Stage>,
    pub line: usize,
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    /// Our own reader of the program.
    Scanner,
    Dafny,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    Parsing,
    /// Names, types and ghostness.
    Resolution,
}

/// A place where the program takes something on trust, so that verdicts say less.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unproved {
    /// `assume`, `{:axiom}`, `{:verify false}`, `{:only}`, `no body` or `decreases *`.
    pub construct: String,
    pub member: String,
    pub line: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Summary {
    pub killed: usize,
    pub alive: usize,
    pub invalid: usize,
    pub timeout: usize,
    pub error: usize,
    /// killed ÷ (killed + alive), absent when that sum is 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub score: Option<f64>,
    /// Mutants with no verdict: still waiting, or in a member that does not verify.
    pub unjudged: usize,
    pub weak: usize,
    pub equivalent: usize,
    pub unspecified: usize,
    pub undecided: usize,
    pub masked: usize,
}

impl Summary {
    pub fn of<'a>(mutants: impl IntoIterator<Item = &'a Mutant>) -> Self {
        let mut summary = Self::default();
        for mutant in mutants {
            summary.count(mutant);
        }
        let decided = summary.killed + summary.alive;
        summary.score = (decided > 0).then(|| summary.killed as f64 / decided as f64);
        summary
    }

    /// Mutants that have a verdict.
    pub fn judged(&self) -> usize {
        self.killed + self.alive + self.invalid + self.timeout + self.error
    }

    fn count(&mut self, mutant: &Mutant) {
        let Some(judgement) = &mutant.judgement else {
            self.unjudged += 1;
            return;
        };
        *match judgement.verdict {
            Verdict::Killed => &mut self.killed,
            Verdict::Alive => &mut self.alive,
            Verdict::Invalid => &mut self.invalid,
            Verdict::Timeout => &mut self.timeout,
            Verdict::Error => &mut self.error,
        } += 1;
        if let Some(triage) = judgement.triage {
            *match triage {
                Triage::Weak => &mut self.weak,
                Triage::Equivalent => &mut self.equivalent,
                Triage::Unspecified => &mut self.unspecified,
                Triage::Undecided => &mut self.undecided,
            } += 1;
        }
        self.masked += usize::from(judgement.masked);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Judgement;
    use serde_json::json;

    fn mutant(verdict: Option<Verdict>) -> Mutant {
        Mutant {
            id: "a".into(),
            operator: "ROR".into(),
            member: "M".into(),
            line: 1,
            edits: Vec::new(),
            description: String::new(),
            judgement: verdict.map(Judgement::by_verifier),
        }
    }

    #[test]
    fn only_killed_and_alive_make_the_score() {
        use Verdict::*;
        let verdicts = [Killed, Killed, Killed, Alive, Timeout, Invalid, Error];
        assert_eq!(Summary::of(&verdicts.map(|verdict| mutant(Some(verdict)))).score, Some(0.75));
        assert_eq!(Summary::of(&[mutant(Some(Timeout)), mutant(None)]).score, None);
    }

    #[test]
    fn a_verdict_sits_beside_the_edits_and_a_listing_has_none() {
        let judged = serde_json::to_value(mutant(Some(Verdict::Alive))).unwrap();
        assert_eq!(
            (&judged["verdict"], &judged["decided_by"]),
            (&json!("alive"), &json!("verifier"))
        );
        let listed = serde_json::to_value(mutant(None)).unwrap();
        assert!(listed.get("verdict").is_none());
        assert_eq!(serde_json::from_value::<Mutant>(listed).unwrap(), mutant(None));
    }
}
