//! Everything in a report that needs the user's attention, in one shape for every format.

use crate::words::count;
use indexmap::IndexMap;
use mutator_model::{
    Diagnostic, FileReport, Finding, FindingKind, MemberStatus, Mutant, Origin, Severity,
    Suggestion, Triage, Verdict,
};
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// In the order that reports show them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ConcernKind {
    Vacuous,
    Weak,
    Masked,
    Unspecified,
    /// Survivors that no finding explains and no proof excuses.
    Undecided,
    Timeout,
    VerifierError,
    DoesNotVerify,
    NotChecked,
    Syntax,
    Warning,
    Unreadable,
}

impl ConcernKind {
    pub(crate) const ALL: [Self; 12] = [
        Self::Vacuous,
        Self::Weak,
        Self::Masked,
        Self::Unspecified,
        Self::Undecided,
        Self::Timeout,
        Self::VerifierError,
        Self::DoesNotVerify,
        Self::NotChecked,
        Self::Syntax,
        Self::Warning,
        Self::Unreadable,
    ];

    pub const fn title(self) -> &'static str {
        match self {
            Self::Vacuous => "vacuous contract",
            Self::Weak => "weak spec",
            Self::Masked => "masked weakness",
            Self::Unspecified => "no spec",
            Self::Undecided => "undecided",
            Self::Timeout => "timeout",
            Self::VerifierError => "verifier error",
            Self::DoesNotVerify => "does not verify",
            Self::NotChecked => "not checked",
            Self::Syntax => "syntax error",
            Self::Warning => "warning",
            Self::Unreadable => "cannot be read",
        }
    }

    pub(crate) const fn meaning(self) -> &'static str {
        match self {
            Self::Vacuous => "No input satisfies the precondition, so any code verifies.",
            Self::Weak => "The contract accepts a result that the code never returns.",
            Self::Masked => "The contract is weak, and only an invariant or an assertion hides it.",
            Self::Unspecified => "Nothing says what this member must do.",
            Self::Undecided => "A changed program verifies, and may or may not behave the same.",
            Self::Timeout => "The proof of a changed program did not finish.",
            Self::VerifierError => "The verifier failed, so these mutants were not judged.",
            Self::DoesNotVerify => "Dafny rejects the unchanged program.",
            Self::NotChecked => "Dafny did not check this member, so it has no score.",
            Self::Syntax => "This part of the program could not be read.",
            Self::Warning => "Something in the program limits what the results say.",
            Self::Unreadable => "The file, or one that it needs, could not be read.",
        }
    }

    /// Whether it is about the specification, so that a baseline can accept it.
    pub const fn is_finding(self) -> bool {
        use ConcernKind::{Masked, Undecided, Unspecified, Vacuous, Weak};
        matches!(self, Vacuous | Weak | Masked | Unspecified | Undecided)
    }

    pub(crate) const fn level(self) -> Level {
        match self {
            Self::Vacuous | Self::Weak | Self::Masked | Self::Unspecified => Level::Warning,
            Self::Undecided | Self::Timeout | Self::NotChecked | Self::Warning => Level::Note,
            Self::VerifierError | Self::DoesNotVerify | Self::Syntax | Self::Unreadable => {
                Level::Error
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Note,
    Warning,
    Error,
}

impl Level {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Concern {
    pub kind: ConcernKind,
    /// Empty if it is about no one member.
    pub member: String,
    /// Absent if it is about the whole file.
    pub line: Option<usize>,
    /// Text between backticks is Dafny.
    pub message: String,
    /// Places in the report's list of mutants. A witness belongs to the first.
    pub mutants: Vec<usize>,
    pub suggestions: Vec<Suggestion>,
    /// The baseline file has it already.
    pub accepted: bool,
}

impl Concern {
    fn new(kind: ConcernKind, member: &str, line: Option<usize>, message: &str) -> Self {
        Self {
            kind,
            member: member.to_owned(),
            line,
            message: message.to_owned(),
            mutants: Vec::new(),
            suggestions: Vec::new(),
            accepted: false,
        }
    }
}

pub(crate) fn unreadable(error: &str) -> Concern {
    Concern::new(ConcernKind::Unreadable, "", None, error)
}

pub(crate) fn of(report: &FileReport) -> Vec<Concern> {
    let places: HashMap<&str, usize> = report.mutants.iter().map(|m| &*m.id).zip(0..).collect();
    let mut concerns: Vec<Concern> = report.findings.iter().map(|f| found(f, &places)).collect();
    let explained: HashSet<usize> = concerns.iter().flat_map(|c| c.mutants.clone()).collect();
    concerns.extend(unexplained(report, &explained));
    concerns.extend(report.diagnostics.iter().map(|diagnostic| diagnosed(report, diagnostic)));
    concerns.extend(unverified(report));
    concerns.sort_by_key(|concern| (concern.kind, concern.line));
    concerns
}

fn found(finding: &Finding, places: &HashMap<&str, usize>) -> Concern {
    let kind = match finding.kind {
        FindingKind::Vacuous => ConcernKind::Vacuous,
        FindingKind::Weak => ConcernKind::Weak,
        FindingKind::Masked => ConcernKind::Masked,
        FindingKind::Unspecified => ConcernKind::Unspecified,
        _ => ConcernKind::Warning,
    };
    Concern {
        mutants: finding.mutants.iter().filter_map(|id| places.get(&**id).copied()).collect(),
        suggestions: finding.suggestions.clone(),
        ..Concern::new(kind, &finding.member, Some(finding.line), &finding.message)
    }
}

/// The mutants that are neither settled nor part of a finding, by member and reason.
fn unexplained(report: &FileReport, explained: &HashSet<usize>) -> Vec<Concern> {
    let mut groups: IndexMap<(ConcernKind, &str, &str), Vec<usize>> = IndexMap::new();
    for (index, mutant) in report.mutants.iter().enumerate() {
        if let Some((kind, reason)) = open_question(mutant).filter(|_| !explained.contains(&index))
        {
            // A broken verifier is one fact, however many members it leaves unjudged.
            let member = if kind == ConcernKind::VerifierError { "" } else { &mutant.member };
            groups.entry((kind, member, reason)).or_default().push(index);
        }
    }
    let concern = |((kind, member, reason), mutants): ((ConcernKind, &str, &str), Vec<usize>)| {
        let what = match kind {
            ConcernKind::Timeout => "ran out of time, which counts as neither killed nor alive",
            ConcernKind::VerifierError => "could not be judged",
            _ => "survived",
        };
        let reason = if reason.is_empty() { ".".to_owned() } else { format!(": {reason}") };
        let message = format!("{} {what}{reason}", count(mutants.len(), "mutant"));
        let line = (!member.is_empty()).then(|| report.mutants[mutants[0]].line);
        Concern { mutants, ..Concern::new(kind, member, line, &message) }
    };
    groups.into_iter().map(concern).collect()
}

fn open_question(mutant: &Mutant) -> Option<(ConcernKind, &str)> {
    let judgement = mutant.judgement.as_ref()?;
    let kind = match (judgement.verdict, judgement.triage) {
        (Verdict::Killed | Verdict::Invalid, _) | (_, Some(Triage::Equivalent)) => return None,
        (Verdict::Alive, Some(Triage::Weak)) => ConcernKind::Weak,
        (Verdict::Alive, Some(Triage::Unspecified)) => ConcernKind::Unspecified,
        (Verdict::Alive, Some(Triage::Undecided) | None) => ConcernKind::Undecided,
        (Verdict::Timeout, _) => ConcernKind::Timeout,
        (Verdict::Error, _) => ConcernKind::VerifierError,
    };
    Some((kind, judgement.reason.as_deref().unwrap_or_default()))
}

fn diagnosed(report: &FileReport, diagnostic: &Diagnostic) -> Concern {
    let kind = match (diagnostic.severity, diagnostic.origin) {
        (Severity::Warning, _) => ConcernKind::Warning,
        (Severity::Error, Origin::Scanner) => ConcernKind::Syntax,
        (Severity::Error, Origin::Dafny) => ConcernKind::DoesNotVerify,
    };
    let around = report.members.iter().find(|member| member.span.contains(diagnostic.span.start));
    let member = around.map_or("", |member| &member.name);
    Concern::new(kind, member, Some(diagnostic.line), &diagnostic.message)
}

/// Members without a score, unless Dafny's own error already stands in the report.
fn unverified(report: &FileReport) -> impl Iterator<Item = Concern> {
    let from_dafny = |d: &&Diagnostic| d.origin == Origin::Dafny && d.severity == Severity::Error;
    report.members.iter().filter_map(move |member| {
        let kind = match member.status? {
            MemberStatus::Verified => return None,
            MemberStatus::Failed => ConcernKind::DoesNotVerify,
            MemberStatus::NotChecked => ConcernKind::NotChecked,
        };
        let message = member.message.as_deref().unwrap_or(kind.meaning());
        let mut errors = report.diagnostics.iter().filter(from_dafny);
        let is_told = errors.any(|error| message.contains(&error.message));
        (!is_told).then(|| Concern::new(kind, &member.name, Some(member.line), message))
    })
}
