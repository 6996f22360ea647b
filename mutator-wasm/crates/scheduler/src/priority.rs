//! The order of worth in which questions are answered.

/// The most urgent comes first, within one run and among all the runs of a server.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Priority {
    /// Whether the program verifies as it was written.
    Baseline,
    /// Findings about a specification, and grades.
    Finding,
    Verdict,
    /// Witnesses and proofs that explain survivors.
    Triage,
    Repair,
    /// A mutant that needs a run of Dafny to itself.
    Slow,
    /// Anything about a member with no contract.
    Unspecified,
}

impl Priority {
    /// Whether someone waits for this before they can do anything else.
    pub fn is_urgent(self) -> bool {
        self <= Self::Finding
    }
}
