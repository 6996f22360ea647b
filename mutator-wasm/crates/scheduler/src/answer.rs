//! What Dafny said about one question, with places in the user's own source.

use mutator_model::verifier::{Message, Proof};
use mutator_model::{Failure, FailureKind};
use mutator_syntax::ast::MemberId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Checked {
        proofs: Vec<(MemberId, Proof)>,
        /// Failed proofs outside all members.
        elsewhere: Vec<Message>,
        /// Dafny's warnings about an original.
        warnings: Vec<Message>,
    },
    /// Its own text does not parse or resolve. So it went with `company` others in the batch.
    Rejected { messages: Vec<Message>, company: usize },
    /// The text that the whole batch shares does not parse or resolve.
    ProgramRejected,
    /// Dafny could not be run. The text says what to do.
    Unavailable(Failure),
    /// The deadline came first, or the user stopped the run.
    OutOfTime,
}

impl Answer {
    pub(crate) fn verifier_failed(message: impl ToString) -> Self {
        Self::Unavailable(Failure { kind: FailureKind::Verifier, message: message.to_string() })
    }

    /// Whether asking again would give the same answer.
    pub fn is_final(&self) -> bool {
        match self {
            Self::Checked { proofs, .. } => proofs
                .iter()
                .all(|(_, proof)| !matches!(proof, Proof::TimedOut | Proof::Crashed(_))),
            Self::Rejected { .. } => true,
            Self::ProgramRejected | Self::Unavailable(_) | Self::OutOfTime => false,
        }
    }

    /// Whether every proof succeeded. `None` if Dafny rejected the question or could not try it.
    pub fn is_proved(&self) -> Option<bool> {
        let Self::Checked { proofs, .. } = self else { return None };
        let was_tried =
            |(_, proof): &(_, Proof)| !matches!(proof, Proof::Unsupported(_) | Proof::Crashed(_));
        (!proofs.is_empty() && proofs.iter().all(was_tried))
            .then(|| proofs.iter().all(|(_, proof)| *proof == Proof::Verified))
    }

    /// The error of the first proof that failed.
    pub fn first_error(&self) -> Option<&Message> {
        let Self::Checked { proofs, .. } = self else { return None };
        proofs.iter().find_map(|(_, proof)| match proof {
            Proof::Failed(message) => Some(message),
            _ => None,
        })
    }
}
