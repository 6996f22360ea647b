//! The lines in which Dafny reports errors and warnings.

use crate::Message;
use crate::submission::{FILE_NAME, Submission};
use mutator_model::CheckKind;

/// `main.dfy(3,0): Error: text`
pub struct Line<'a> {
    /// Absent for another file.
    pub offset: Option<usize>,
    pub role: Role,
    pub text: &'a str,
    whole: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Error,
    Warning,
    Related,
    Other,
}

impl<'a> Line<'a> {
    pub fn parse(whole: &'a str, submission: &Submission) -> Option<Self> {
        let (place, rest) = whole.split_once("): ").filter(|_| !whole.starts_with(' '))?;
        let (file, position) = place.rsplit_once('(')?;
        let (line, column) = position.split_once(',')?;
        let (line, column) = (line.parse().ok()?, column.parse::<isize>().ok()?);
        // A member that a module inherits is reported in `main.dfy[Module]`.
        let is_ours = file.split('[').next() == Some(FILE_NAME);
        let offset = is_ours.then(|| submission.offset(line, column.max(0).cast_unsigned()));
        let role = match rest {
            _ if rest.starts_with("Error") => Role::Error,
            _ if rest.starts_with("Warning") => Role::Warning,
            _ if rest.starts_with("Related location") => Role::Related,
            _ => Role::Other,
        };
        let text = rest.split_once(": ").map_or(rest, |(_, text)| text);
        Some(Self { offset, role, text: text.trim_start_matches("Error: "), whole })
    }

    /// An error in another file names that file, and stands at `elsewhere`.
    pub fn message(&self, elsewhere: usize) -> Message {
        match self.offset {
            Some(offset) => message(offset, self.text),
            None => message(elsewhere, self.whole),
        }
    }
}

pub fn message(offset: usize, text: &str) -> Message {
    Message { kind: classify(text), ..Message::at(offset, text) }
}

/// Keeps the first related place of a contract. Later ones lead into the predicates that it uses.
pub fn relate(message: &mut Message, offset: Option<usize>) {
    if matches!(message.kind, CheckKind::Ensures | CheckKind::Requires) {
        message.related = message.related.or(offset);
    }
}

/// Parse or resolution errors, which are about no kind of check.
pub fn rejections(errors: &[Message], submission: &Submission) -> Vec<Message> {
    errors.iter().map(|error| Message::at(submission.clamp(error.offset), &error.text)).collect()
}

/// Dafny 4 reports a proof that it gave up on as an error too.
pub fn is_timeout(text: &str) -> bool {
    let cause = ["timed out", "out of resource", "out of memory"];
    text.starts_with("Verification ") && cause.iter().any(|cause| text.contains(cause))
}

/// The first kind with a phrase in the message.
const PHRASES: [(CheckKind, &[&str]); 11] = [
    (CheckKind::Unassigned, &["definite-assignment"]),
    (CheckKind::Ensures, &["postcondition", "post-condition", "yield-ensures"]),
    (CheckKind::Invariant, &["invariant"]),
    (CheckKind::Requires, &["precondition", "requires clause"]),
    (CheckKind::Decreases, &["terminat", "decreas"]),
    (CheckKind::Frame, &["modifies clause", "reads clause"]),
    (CheckKind::Divisor, &["division by zero"]),
    (CheckKind::Null, &["be null", "null dereference"]),
    (CheckKind::Subset, &["subset", "newtype constraint", "an instance of type"]),
    (
        CheckKind::Index,
        &["out of range", "upper bound", "lower bound", "in domain", "size might be negative"],
    ),
    (CheckKind::Assert, &["assertion"]),
];

fn classify(text: &str) -> CheckKind {
    // Quoted words are the user's own names.
    let words = text.split_whitespace().filter(|word| !word.starts_with('\''));
    let text = words.collect::<Vec<_>>().join(" ").to_lowercase();
    let found =
        PHRASES.iter().find(|(_, phrases)| phrases.iter().any(|phrase| text.contains(phrase)));
    found.map_or(CheckKind::Other, |(kind, _)| *kind)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_users_names_do_not_decide_the_kind() {
        assert_eq!(
            classify("value does not satisfy the subset constraints of 'Decreasing'"),
            CheckKind::Subset
        );
        assert_eq!(
            classify("destructor 'invariant_' can only be applied to 'Node'"),
            CheckKind::Other
        );
        let null = "value of expression (of type 'C?') is not known to be an instance of type 'C', because it might be null";
        assert_eq!(classify(null), CheckKind::Null);
    }
}
