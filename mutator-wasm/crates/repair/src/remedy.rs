//! Which kind of repair a member's findings call for.

use mutator_model::{Finding, FindingKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    None,
    /// A check has named a clause and drafted a better one. A gap beside it most likely has the
    /// same cause, which a new clause would only paper over.
    Reword,
    AddClauses,
}

impl Remedy {
    pub fn of(findings: &[Finding]) -> Self {
        if findings.iter().any(|it| !it.suggestions.is_empty()) {
            Self::Reword
        } else if findings.iter().any(Self::is_for_gap) {
            Self::AddClauses
        } else {
            Self::None
        }
    }

    /// Clauses are learnt from what the code does, so there must be code.
    pub fn is_for_gap(finding: &Finding) -> bool {
        matches!(finding.kind, FindingKind::Weak | FindingKind::Masked | FindingKind::Unspecified)
            && !finding.without_code
    }
}
