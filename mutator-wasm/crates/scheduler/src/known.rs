//! An answer as it is remembered: positions count from their member's start, so that it stays
//! right when text is added or moved elsewhere.

use crate::answer::Answer;
use crate::queue::Question;
use crate::store::{Key, Store};
use crate::subject::Parsed;
use mutator_batch::{Layout, Obligation};
use mutator_model::CheckKind;
use mutator_model::verifier::{Message, Proof};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::Duration;

pub(crate) enum Known {
    Portable(Entry),
    /// It points outside the members, so it is true of this very program only.
    Local(Arc<Parsed>, Answer),
}

/// The time limit that the answer met, and the answer. The third part is absent in format 1.
#[derive(Serialize, Deserialize)]
pub(crate) struct Entry(Duration, Stored, #[serde(default)] Option<Extras>);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Stored {
    /// Each member's qualified name, with its first error if it has one.
    Checked(Vec<(String, Option<StoredMessage>)>),
    Rejected(Vec<StoredMessage>),
}

#[derive(Serialize, Deserialize)]
struct Extras {
    warnings: Vec<StoredMessage>,
    /// Whether one was asked for.
    counterexample: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredMessage {
    place: MemberOffset,
    related: Option<MemberOffset>,
    kind: CheckKind,
    text: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    counterexample: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct MemberOffset {
    member: String,
    offset: usize,
}

impl Known {
    pub fn of(question: &Question, answer: &Answer, time_limit: Duration) -> Self {
        let local = || Self::Local(Arc::clone(question.subject.parsed()), answer.clone());
        Entry::of(question, answer, time_limit).map_or_else(local, Self::Portable)
    }

    pub fn read(store: &dyn Store, key: Key) -> Option<Self> {
        serde_json::from_slice(&store.get(key)?).ok().map(Self::Portable)
    }

    pub fn write(&self, store: &dyn Store, key: Key) {
        if let Self::Portable(entry) = self {
            store.put(key, &serde_json::to_vec(entry).expect("entries are plain data"));
        }
    }

    /// `None` if it does not say all that the question wants to know.
    pub fn restore(&self, question: &Question, time_limit: Duration) -> Option<Answer> {
        match self {
            // What finished under a shorter limit finishes under this one too.
            Self::Portable(entry) => entry.restore(question).filter(|_| entry.0 <= time_limit),
            Self::Local(parsed, answer) => {
                Arc::ptr_eq(parsed, question.subject.parsed()).then(|| answer.clone())
            }
        }
    }
}

impl Entry {
    /// `None` for an answer that is not a plain verdict, or that points outside the members.
    fn of(question: &Question, answer: &Answer, time_limit: Duration) -> Option<Self> {
        let layout = question.subject.layout();
        let all = |messages: &[Message]| -> Option<Vec<_>> {
            messages.iter().map(|message| StoredMessage::of(message, layout)).collect()
        };
        let (stored, warnings) = match answer {
            Answer::Checked { proofs, elsewhere, warnings } if elsewhere.is_empty() => {
                let stored = proofs.iter().map(|(id, proof)| {
                    let error = match proof {
                        Proof::Verified => None,
                        Proof::Failed(error) => Some(StoredMessage::of(error, layout)?),
                        _ => return None,
                    };
                    Some((layout.program().member(*id).qualified_name.clone(), error))
                });
                (Stored::Checked(stored.collect::<Option<_>>()?), all(warnings)?)
            }
            Answer::Rejected { messages, .. } => (Stored::Rejected(all(messages)?), Vec::new()),
            _ => return None,
        };
        let extras = Extras { warnings, counterexample: question.wish.counterexample };
        Some(Self(question.wish.lane.time_limit(time_limit), stored, Some(extras)))
    }

    fn restore(&self, question: &Question) -> Option<Answer> {
        let (Self(_, stored, extras), layout) = (self, question.subject.layout());
        let all = |messages: &[StoredMessage]| -> Option<Vec<_>> {
            messages.iter().map(|message| message.restore(layout)).collect()
        };
        let proofs = match stored {
            Stored::Checked(proofs) => proofs,
            Stored::Rejected(messages) => {
                return Some(Answer::Rejected { messages: all(messages)?, company: 0 });
            }
        };
        let lacks_warnings =
            extras.is_none() && matches!(question.plan.obligation(), Obligation::Original(_));
        let lacks_counterexample = question.wish.counterexample
            && proofs.iter().any(|(_, error)| error.is_some())
            && !extras.as_ref().is_some_and(|extras| extras.counterexample);
        if lacks_warnings || lacks_counterexample {
            return None;
        }
        let proofs = proofs.iter().map(|(name, error)| {
            let proof = match error {
                None => Proof::Verified,
                Some(error) => Proof::Failed(error.restore(layout)?),
            };
            Some((layout.member_named(name)?, proof))
        });
        Some(Answer::Checked {
            proofs: proofs.collect::<Option<_>>()?,
            elsewhere: Vec::new(),
            warnings: all(extras.as_ref().map_or(&[], |extras| &extras.warnings))?,
        })
    }
}

impl StoredMessage {
    fn of(message: &Message, layout: &Layout<'_>) -> Option<Self> {
        let program = layout.program();
        let in_member = |offset: usize| {
            let member = program.member(program.member_at(offset)?);
            let offset = offset - member.span.start;
            Some(MemberOffset { member: member.qualified_name.clone(), offset })
        };
        let Message { offset, related, kind, text, counterexample } = message.clone();
        let (place, related) = (in_member(offset)?, related.and_then(in_member));
        Some(Self { place, related, kind, text, counterexample })
    }

    fn restore(&self, layout: &Layout<'_>) -> Option<Message> {
        let in_source = |MemberOffset { member, offset }: &MemberOffset| {
            Some(layout.program().member(layout.member_named(member)?).span.start + offset)
        };
        Some(Message {
            offset: in_source(&self.place)?,
            related: self.related.as_ref().and_then(in_source),
            kind: self.kind,
            text: self.text.clone(),
            counterexample: self.counterexample.clone(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_of_the_first_release_is_read() {
        let text = r#"[{"secs":2,"nanos":0},{"checked":[["Twice",null]]}]"#;
        let Entry(limit, stored, _) = serde_json::from_str(text).unwrap();
        assert_eq!(limit, Duration::from_secs(2));
        assert!(matches!(stored, Stored::Checked(proofs) if proofs[0].0 == "Twice"));
    }
}
