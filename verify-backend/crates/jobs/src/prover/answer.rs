//! What Dafny said about one question, with places in the user's own source.

use backend_verifier::{Message, Proof};
use mutator_model::{Failure, FailureKind};
use mutator_syntax::ast::MemberId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Checked {
        proofs: Vec<(MemberId, Proof)>,
        /// Failed proofs outside all members.
        elsewhere: Vec<Message>,
    },
    /// Its own text does not parse or resolve. So it went with `company` others in the batch.
    Rejected { messages: Vec<Message>, company: usize },
    /// The text that the whole batch shares does not parse or resolve.
    ProgramRejected,
    /// Dafny could not be run. The text says what to do.
    Unavailable(Failure),
}

impl Answer {
    pub fn verifier_failed(message: impl ToString) -> Self {
        Self::Unavailable(Failure { kind: FailureKind::Verifier, message: message.to_string() })
    }

    /// Whether asking again would give the same answer.
    pub fn is_final(&self) -> bool {
        match self {
            Self::Checked { proofs, .. } => proofs
                .iter()
                .all(|(_, proof)| !matches!(proof, Proof::TimedOut | Proof::Crashed(_))),
            Self::Rejected { .. } => true,
            Self::ProgramRejected | Self::Unavailable(_) => false,
        }
    }
}
