//! One word for where a mutant stands, from its verdict and its triage.

use mutator_model::{Judgement, Triage, Verdict};

/// In the order of showing: what needs attention comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Weak,
    Unspecified,
    Undecided,
    /// Alive, and not triaged.
    Alive,
    Masked,
    Error,
    Timeout,
    Equivalent,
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
            (Verdict::Alive, Some(Triage::Equivalent)) => Self::Equivalent,
            (Verdict::Alive, Some(Triage::Unspecified)) => Self::Unspecified,
            (Verdict::Alive, Some(Triage::Undecided)) => Self::Undecided,
            (Verdict::Alive, None) => Self::Alive,
            (Verdict::Invalid, _) => Self::Invalid,
            (Verdict::Timeout, _) => Self::Timeout,
            (Verdict::Error, _) => Self::Error,
        }
    }

    /// A survivor that is not proved equivalent.
    pub const fn is_open_survivor(self) -> bool {
        matches!(self, Self::Weak | Self::Unspecified | Self::Undecided | Self::Alive)
    }

    pub const fn is_survivor(self) -> bool {
        self.is_open_survivor() || matches!(self, Self::Equivalent)
    }

    pub const fn is_killed(self) -> bool {
        matches!(self, Self::Killed | Self::Masked)
    }

    /// Tells statuses apart without colour.
    pub const fn sign(self) -> &'static str {
        self.words().0
    }

    /// The verdict, and after a colon what was found out about it.
    pub const fn label(self) -> &'static str {
        self.words().1
    }

    pub const fn meaning(self) -> &'static str {
        self.words().2
    }

    const fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Weak => {
                ("▲", "alive: weak", "gives a different result, and your spec accepts it")
            }
            Self::Unspecified => {
                ("▲", "alive: unspecified", "there is no postcondition to catch it")
            }
            Self::Undecided => {
                ("?", "alive: undecided", "verifies, and may or may not behave like your code")
            }
            Self::Alive => ("▲", "alive", "Dafny verifies the changed code too"),
            Self::Masked => (
                "◆",
                "killed: masked",
                "your proof catches it, but the postcondition alone would not",
            ),
            Self::Error => ("!", "error", "the verifier failed, so there is no verdict"),
            Self::Timeout => ("⧗", "timeout", "the proof did not finish, so it does not count"),
            Self::Equivalent => {
                ("=", "alive: equivalent", "proved to behave like your code, so nothing to fix")
            }
            Self::Killed => ("✓", "killed", "the changed code no longer verifies"),
            Self::Provisional => (
                "~",
                "killed: provisional",
                "failed a test run in your browser; Dafny has not verified your code",
            ),
            Self::Invalid => ("–", "invalid", "not valid Dafny, so it does not count"),
            Self::Unjudged => ("·", "not judged", "there is no verdict"),
        }
    }

    pub const fn tone(self) -> Tone {
        match self {
            Self::Weak | Self::Unspecified | Self::Alive | Self::Error => Tone::Bad,
            Self::Undecided | Self::Masked | Self::Timeout => Tone::Warn,
            Self::Equivalent => Tone::Calm,
            Self::Killed => Tone::Good,
            Self::Provisional => Tone::Tentative,
            Self::Invalid | Self::Unjudged => Tone::Plain,
        }
    }
}

/// What a colour should say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Bad,
    Warn,
    Calm,
    Good,
    Tentative,
    Plain,
}

impl Tone {
    /// Its class in a style sheet.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Bad => "bad",
            Self::Warn => "warn",
            Self::Calm => "calm",
            Self::Good => "good",
            Self::Tentative => "tentative",
            Self::Plain => "plain",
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
