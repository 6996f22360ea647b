//! An answer as the cache keeps it: places count from their member's start, so that it stays
//! right when text is added or moved elsewhere.

use super::Answer;
use backend_verifier::{Message, Proof};
use mutator_batch::Layout;
use mutator_model::CheckKind;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Stored {
    /// Each member's qualified name, with its first error if it has one.
    Checked(Vec<(String, Option<StoredMessage>)>),
    Rejected(Vec<StoredMessage>),
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredMessage {
    place: Place,
    related: Option<Place>,
    kind: CheckKind,
    text: String,
}

#[derive(Serialize, Deserialize)]
struct Place {
    member: String,
    offset: usize,
}

impl Stored {
    /// `None` for an answer that is not a plain verdict, or that points outside the members.
    pub fn of(answer: &Answer, layout: &Layout<'_>) -> Option<Self> {
        let program = layout.program();
        let place = |offset: usize| {
            let member = program.member(program.member_at(offset)?);
            Some(Place {
                member: member.qualified_name.clone(),
                offset: offset - member.span.start,
            })
        };
        let message = |Message { offset, related, kind, text }: &Message| {
            Some(StoredMessage {
                place: place(*offset)?,
                related: related.and_then(place),
                kind: *kind,
                text: text.clone(),
            })
        };
        match answer {
            Answer::Checked { proofs, elsewhere } if elsewhere.is_empty() => {
                let stored = proofs.iter().map(|(id, proof)| {
                    let error = match proof {
                        Proof::Verified => None,
                        Proof::Failed(error) => Some(message(error)?),
                        _ => return None,
                    };
                    Some((program.member(*id).qualified_name.clone(), error))
                });
                stored.collect::<Option<_>>().map(Self::Checked)
            }
            Answer::Rejected { messages, .. } => {
                messages.iter().map(message).collect::<Option<_>>().map(Self::Rejected)
            }
            _ => None,
        }
    }

    pub fn restore(self, layout: &Layout<'_>) -> Option<Answer> {
        let offset = |place: Place| {
            Some(
                layout.program().member(layout.member_named(&place.member)?).span.start
                    + place.offset,
            )
        };
        let message = |StoredMessage { place, related, kind, text }| {
            Some(Message { offset: offset(place)?, related: related.and_then(offset), kind, text })
        };
        Some(match self {
            Self::Checked(proofs) => {
                let restored = proofs.into_iter().map(|(name, error)| {
                    let proof = error
                        .map_or(Some(Proof::Verified), |error| message(error).map(Proof::Failed));
                    Some((layout.member_named(&name)?, proof?))
                });
                Answer::Checked { proofs: restored.collect::<Option<_>>()?, elsewhere: Vec::new() }
            }
            Self::Rejected(messages) => Answer::Rejected {
                messages: messages.into_iter().map(message).collect::<Option<_>>()?,
                company: 0,
            },
        })
    }
}
