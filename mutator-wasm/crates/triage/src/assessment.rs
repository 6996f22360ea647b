//! One word for the strength of a member's specification.

use mutator_model::{Assessment, Judgement, Triage, Verdict};

/// What is known about a contract apart from its mutants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Vacuous,
    Unspecified,
    Complete,
    /// Its proof rests on something false, so what Dafny accepts in it shows nothing.
    Refuted,
    /// Specified, but not proved complete.
    Open,
}

/// `has_gap` says that one of its mutants has a witness.
pub fn assess<'a>(
    standing: Standing,
    has_gap: bool,
    judgements: impl IntoIterator<Item = &'a Judgement>,
) -> Assessment {
    let is_open = |judgement: &Judgement| {
        matches!(judgement.verdict, Verdict::Timeout | Verdict::Error)
            || judgement.triage == Some(Triage::Undecided)
    };
    match standing {
        Standing::Vacuous => Assessment::Vacuous,
        Standing::Unspecified => Assessment::Unspecified,
        _ if has_gap => Assessment::Weak,
        Standing::Complete => Assessment::Complete,
        Standing::Refuted => Assessment::Undecided,
        Standing::Open if judgements.into_iter().any(is_open) => Assessment::Undecided,
        Standing::Open => Assessment::NoGapFound,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_timeout_leaves_an_open_contract_undecided_but_not_a_complete_one() {
        let timeout = [Judgement::by_verifier(Verdict::Timeout)];
        assert_eq!(assess(Standing::Open, false, &timeout), Assessment::Undecided);
        assert_eq!(assess(Standing::Complete, false, &timeout), Assessment::Complete);
        assert_eq!(
            assess(Standing::Open, false, &[Judgement::by_verifier(Verdict::Killed)]),
            Assessment::NoGapFound
        );
    }
}
