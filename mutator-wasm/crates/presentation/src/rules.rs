//! The kinds of thing that a report can point out, each with its words and its level.

use mutator_model::FindingKind;
use serde::{Deserialize, Serialize};

/// The serialised names are SARIF's rule ids, and stand in baseline files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ConcernKind {
    Unreadable,
    Syntax,
    TypeError,
    VerifierError,
    DoesNotVerify,
    NotChecked,
    /// Survivors that no finding explains and no proof excuses.
    Undecided,
    Timeout,
    Warning,
    #[serde(untagged)]
    Finding(FindingKind),
}

impl ConcernKind {
    pub const fn is_about_the_spec(self) -> bool {
        matches!(self, Self::Finding(_) | Self::Undecided)
    }

    /// Whether a baseline can accept it. The other kinds all say that something was not checked.
    pub const fn can_be_accepted(self) -> bool {
        self.is_about_the_spec() || matches!(self, Self::Warning)
    }

    /// Whether it says that more than one result is allowed.
    pub const fn is_gap(self) -> bool {
        use FindingKind::{Masked, Unspecified, Weak};
        matches!(self, Self::Finding(Weak | Masked | Unspecified))
    }

    /// Whether the program itself is at fault, and not its specification.
    pub const fn is_program_error(self) -> bool {
        matches!(self, Self::Syntax | Self::TypeError | Self::DoesNotVerify)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rule {
    pub kind: ConcernKind,
    /// A few words, in lower case.
    pub title: String,
    /// What it means, in a sentence or two. Text between backticks is Dafny.
    pub summary: String,
    /// Why it matters and what to do, in Markdown. Only a check has one.
    pub explanation: String,
    pub level: Level,
    /// Left out unless the user asks for everything.
    pub verbose_only: bool,
}

/// The serialised names are SARIF's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Level {
    Note,
    Warning,
    Error,
}

/// The rule of each check, followed by those for what is not a finding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rules(Vec<Rule>);

const OTHERS: [(ConcernKind, Level, &str, &str); 9] = {
    use {ConcernKind as Kind, Level::*};
    [
        (
            Kind::Unreadable,
            Error,
            "cannot be read",
            "The file, or one that it needs, could not be read.",
        ),
        (
            Kind::Syntax,
            Error,
            "syntax error",
            "This part of the program could not be read as Dafny, so it was not checked.",
        ),
        (
            Kind::TypeError,
            Error,
            "type error",
            "A name, a type or a use of ghost code is wrong here, so Dafny did not try the proof.",
        ),
        (
            Kind::VerifierError,
            Error,
            "verifier error",
            "The verifier failed, so these mutants were not judged.",
        ),
        (
            Kind::DoesNotVerify,
            Error,
            "does not verify",
            "Dafny cannot prove the unchanged code, so its mutants were not judged.",
        ),
        (
            Kind::NotChecked,
            Note,
            "not checked",
            "Dafny did not verify this member, so its mutants were not judged.",
        ),
        (
            Kind::Undecided,
            Note,
            "undecided",
            "The changed code verifies too. No input was found on which it differs, and no proof that it never does.",
        ),
        (Kind::Timeout, Note, "timeout", "The proof of the changed code did not finish."),
        (Kind::Warning, Note, "warning", "Dafny warns about something in the program."),
    ]
};

impl Rules {
    #[cfg(feature = "checks")]
    pub fn all() -> Self {
        Self::with_checks(mutator_analysis::CHECKS.iter().map(|check| Rule {
            kind: ConcernKind::Finding(check.kind),
            title: check.title.into(),
            summary: check.summary.into(),
            explanation: check.explanation.into(),
            level: match check.level {
                mutator_analysis::Level::Note => Level::Note,
                mutator_analysis::Level::Warning => Level::Warning,
                mutator_analysis::Level::Error => Level::Error,
            },
            verbose_only: check.verbose_only,
        }))
    }

    pub(crate) fn with_checks(checks: impl IntoIterator<Item = Rule>) -> Self {
        let others = OTHERS.map(|(kind, level, title, summary)| Rule {
            kind,
            title: title.into(),
            summary: summary.into(),
            explanation: String::new(),
            level,
            verbose_only: false,
        });
        Self(checks.into_iter().chain(others).collect())
    }

    pub fn iter(&self) -> impl Iterator<Item = &Rule> {
        self.0.iter()
    }

    /// The page can have a stored result before its worker has sent the checks. A finding is then
    /// called by its kind.
    pub fn of(&self, kind: ConcernKind) -> Rule {
        let unknown = || Rule {
            kind,
            title: match kind {
                ConcernKind::Finding(kind) => kind.name().replace('_', " "),
                _ => String::new(),
            },
            summary: String::new(),
            explanation: String::new(),
            level: Level::Warning,
            verbose_only: false,
        };
        self.iter().find(|rule| rule.kind == kind).cloned().unwrap_or_else(unknown)
    }
}

impl Default for Rules {
    fn default() -> Self {
        Self::with_checks([])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{from_value, json};

    #[test]
    fn a_finding_is_serialised_as_its_kind() {
        let kinds = [ConcernKind::Finding(FindingKind::DeadClause), ConcernKind::DoesNotVerify];
        let names = json!(["dead_clause", "does-not-verify"]);
        assert_eq!(json!(kinds), names);
        assert_eq!(from_value::<[ConcernKind; 2]>(names).unwrap(), kinds);
    }
}
