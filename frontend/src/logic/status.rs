//! One word for where a mutant stands, from its verdict and its triage.

use mutator_model::{Judgement, Triage, Verdict};

/// In the order of showing: what needs attention comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Weak,
    Unspecified,
    Undecided,
    /// Alive, and not triaged.
    Survived,
    Masked,
    Error,
    Timeout,
    Harmless,
    Killed,
    /// Killed by a run in this browser, while Dafny has not verified the original.
    Provisional,
    Invalid,
    Unjudged,
}

impl Status {
    pub fn of(judgement: &Judgement) -> Self {
        match (judgement.verdict, judgement.triage) {
            (Verdict::Killed, _) if judgement.masked => Self::Masked,
            (Verdict::Killed, _) => Self::Killed,
            (Verdict::Alive, Some(Triage::Weak)) => Self::Weak,
            (Verdict::Alive, Some(Triage::Equivalent)) => Self::Harmless,
            (Verdict::Alive, Some(Triage::Unspecified)) => Self::Unspecified,
            (Verdict::Alive, Some(Triage::Undecided)) => Self::Undecided,
            (Verdict::Alive, None) => Self::Survived,
            (Verdict::Invalid, _) => Self::Invalid,
            (Verdict::Timeout, _) => Self::Timeout,
            (Verdict::Error, _) => Self::Error,
        }
    }

    /// A survivor that is not known to be harmless.
    pub const fn is_open_survivor(self) -> bool {
        matches!(self, Self::Weak | Self::Unspecified | Self::Undecided | Self::Survived)
    }

    pub const fn is_survivor(self) -> bool {
        self.is_open_survivor() || matches!(self, Self::Harmless)
    }

    pub const fn is_killed(self) -> bool {
        matches!(self, Self::Killed | Self::Masked)
    }

    /// A sign that tells statuses apart without colour, a label, and what it means.
    pub const fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Weak => {
                ("▲", "survived: weak", "gives a different result, and your spec accepts it")
            }
            Self::Unspecified => {
                ("▲", "survived: no spec", "there is no postcondition to catch it")
            }
            Self::Undecided => {
                ("?", "survived: undecided", "verifies; not shown to be harmful or harmless")
            }
            Self::Survived => ("▲", "survived", "Dafny verifies the changed code too"),
            Self::Masked => (
                "◆",
                "killed: masked",
                "only an invariant or assert catches it; the postcondition would not",
            ),
            Self::Error => ("!", "error", "the verifier failed, so there is no verdict"),
            Self::Timeout => ("⧗", "timeout", "the proof did not finish, so it does not count"),
            Self::Harmless => {
                ("=", "survived: harmless", "proved to behave like your code, so nothing to fix")
            }
            Self::Killed => ("✓", "killed", "the changed code no longer verifies"),
            Self::Provisional => (
                "~",
                "killed: provisional",
                "failed a test run in your browser; Dafny has not verified your code",
            ),
            Self::Invalid => ("–", "invalid", "not valid Dafny, so it does not count"),
            Self::Unjudged => ("·", "no verdict", "not judged"),
        }
    }

    /// The style sheet's name for its colour.
    pub const fn tone(self) -> &'static str {
        match self {
            Self::Weak | Self::Unspecified | Self::Survived | Self::Error => "bad",
            Self::Undecided | Self::Masked | Self::Timeout => "warn",
            Self::Harmless => "calm",
            Self::Killed => "good",
            Self::Provisional => "tentative",
            Self::Invalid | Self::Unjudged => "plain",
        }
    }
}

/// How many there are of each status that occurs, in the order of showing.
pub fn tally(statuses: impl IntoIterator<Item = Status>) -> Vec<(Status, usize)> {
    let mut counts: Vec<(Status, usize)> = Vec::new();
    for status in statuses {
        match counts.binary_search_by_key(&status, |&(known, _)| known) {
            Ok(index) => counts[index].1 += 1,
            Err(index) => counts.insert(index, (status, 1)),
        }
    }
    counts
}
