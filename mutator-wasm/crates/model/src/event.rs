//! The stream that a run produces, and the one way to fold it into a report.

use crate::{FileReport, Finding, Judgement, MemberReport, Summary, VerifierInfo};
use serde::{Deserialize, Serialize};

/// A run sends `baseline`, then any number of `verdict` and `triage`, then `done`.
/// `findings` can come at any point, and so can `failed`, which ends it too.
/// Each mutant gets at most one `verdict`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub enum Event {
    /// The run waits its turn on a server. Position 1 is next.
    Queued {
        position: usize,
    },
    /// The listing, with what Dafny said about the unmutated program.
    Baseline {
        verifier: VerifierInfo,
        file: FileReport,
    },
    Verdict(Judged),
    /// All that is known to be wrong with one member so far, and the examples of its contract.
    Findings {
        member: MemberReport,
        findings: Vec<Finding>,
    },
    /// A member's assessment and findings, with the judgements that triage added to.
    Triage {
        member: MemberReport,
        findings: Vec<Finding>,
        mutants: Vec<Judged>,
    },
    Done {
        summary: Summary,
    },
    Failed(Failure),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Judged {
    pub id: String,
    /// The mutant's place in the baseline's `mutants`, followed by its `definition_mutants`.
    pub index: usize,
    #[serde(flatten)]
    pub judgement: Judgement,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Failure {
    pub kind: FailureKind,
    /// The cause, and what to do about it.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FailureKind {
    /// The verifier is missing, crashed or failed its self-check.
    Verifier,
    /// Dafny refuses a flag that the user gave.
    Usage,
    Cancelled,
    /// The run went past a stated limit.
    Limit,
    Internal,
}

impl Event {
    /// The name of the server-sent event.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::Queued { .. } => "queued",
            Self::Baseline { .. } => "baseline",
            Self::Verdict(_) => "verdict",
            Self::Findings { .. } => "findings",
            Self::Triage { .. } => "triage",
            Self::Done { .. } => "done",
            Self::Failed(_) => "failed",
        }
    }

    pub const fn is_last(&self) -> bool {
        matches!(self, Self::Done { .. } | Self::Failed(_))
    }
}

impl FileReport {
    /// Folds an event in. The summary is set by the last event; until then, call [`Self::summarise`].
    pub fn apply(&mut self, event: &Event) {
        match event {
            Event::Queued { .. } => {}
            Event::Baseline { file, .. } => {
                let earlier = std::mem::replace(self, file.clone());
                self.findings = earlier.findings;
                earlier.members.iter().for_each(|member| self.add_details(member));
            }
            Event::Verdict(judged) => self.judge(judged),
            Event::Findings { member, findings } => {
                self.replace_findings(member, findings);
                self.add_details(member);
                if member.help.is_some() {
                    self.member_mut(member).help.clone_from(&member.help);
                }
            }
            Event::Triage { member, findings, mutants } => {
                mutants.iter().for_each(|judged| self.judge(judged));
                self.replace_findings(member, findings);
                self.add_details(member);
                let known = self.member_mut(member);
                (known.status, known.assessment) = (member.status, member.assessment);
                known.allowed.clone_from(&member.allowed);
            }
            Event::Done { .. } | Event::Failed(_) => self.summarise(),
        }
    }

    /// Counts the verdicts so far.
    pub fn summarise(&mut self) {
        self.summary = Some(Summary::of(&self.mutants));
    }

    fn replace_findings(&mut self, member: &MemberReport, findings: &[Finding]) {
        self.findings.retain(|finding| finding.member != member.name);
        self.findings.extend_from_slice(findings);
        self.findings.sort_by_key(|finding| (finding.kind, finding.line));
    }

    /// The examples and the allowed gaps, which may come before the baseline.
    fn add_details(&mut self, member: &MemberReport) {
        if !member.allowed.is_empty() {
            self.member_mut(member).allowed.clone_from(&member.allowed);
        }
        let has_findings = || self.findings.iter().any(|finding| finding.member == member.name);
        if !member.examples.is_empty() {
            self.member_mut(member).examples.clone_from(&member.examples);
        } else if has_findings() {
            self.member_mut(member);
        }
    }

    /// The member's entry, which is added in text order if the listing had none.
    fn member_mut(&mut self, member: &MemberReport) -> &mut MemberReport {
        let known = self.members.iter().position(|known| known.name == member.name);
        let index = known.unwrap_or_else(|| {
            let index = self.members.partition_point(|known| known.span < member.span);
            self.members.insert(index, member.clone());
            index
        });
        &mut self.members[index]
    }

    fn judge(&mut self, judged: &Judged) {
        let mut all = self.mutants.iter_mut().chain(&mut self.definition_mutants);
        if let Some(mutant) = all.nth(judged.index).filter(|mutant| mutant.id == judged.id) {
            mutant.judgement = Some(judged.judgement.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Mutant, Verdict};

    #[test]
    fn events_survive_json_and_fold_into_the_report() {
        let listed = Mutant {
            id: "a".into(),
            operator: "ROR".into(),
            member: "M".into(),
            line: 1,
            edits: Vec::new(),
            description: String::new(),
            judgement: None,
        };
        let judgement = Judgement::by_verifier(Verdict::Alive);
        let verifier = VerifierInfo {
            name: "dafny".into(),
            version: "4.11.0".into(),
            fallback: false,
            caveat: None,
        };
        let events = [
            Event::Baseline {
                verifier,
                file: FileReport { mutants: vec![listed], ..FileReport::default() },
            },
            Event::Verdict(Judged { id: "a".into(), index: 0, judgement }),
            Event::Done { summary: Summary::default() },
        ];
        let mut file = FileReport::default();
        for event in &events {
            let sent = serde_json::to_string(event).unwrap();
            file.apply(&serde_json::from_str(&sent).unwrap());
        }
        assert_eq!(file.mutants[0].verdict(), Some(Verdict::Alive));
        assert_eq!(file.summary.unwrap().score, Some(0.0));
    }
}
