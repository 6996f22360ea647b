//! The text as Dafny gets it: followed by a canary, a member that must fail.
//!
//! Dafny is silent both about a member with nothing to prove and about one that it skipped.
//! Only a run in which the canary failed shows that silence means the former.

use crate::VerifierError;
use mutator_model::LineIndex;

pub const FILE_NAME: &str = "main.dfy";

pub struct Submission {
    pub text: String,
    pub canary: String,
    own_length: usize,
    lines: LineIndex,
}

impl Submission {
    pub fn new(text: &str) -> Self {
        Self::ending_in(text, |_| String::new())
    }

    /// After the canary comes a true method, the last that `dafny verify` proves. Its proof shows
    /// that this Dafny can prove something, and that it did not stop early.
    pub fn with_truth(text: &str) -> Self {
        Self::ending_in(text, |canary| {
            let method = format!(
                "method {canary}Truth(x: int) returns (y: int) ensures y > x {{ y := x + 1; }}"
            );
            // Dafny proves one module after another, in the order of the text.
            if text.contains("module") {
                format!("module {canary}Last {{ {method} }}\n")
            } else {
                format!("{method}\n")
            }
        })
    }

    pub fn is_truth(&self, qualified_name: &str) -> bool {
        qualified_name.strip_suffix("Truth").is_some_and(|rest| rest.ends_with(&self.canary))
    }

    fn ending_in(text: &str, ending: impl FnOnce(&str) -> String) -> Self {
        let mut canary = "DafnyMutantsCanary".to_owned();
        let longest_rival = text.match_indices(&canary).map(|(at, name)| {
            text[at + name.len()..].bytes().take_while(|&byte| byte == b'X').count() + 1
        });
        canary += &"X".repeat(longest_rival.max().unwrap_or(0));
        // The first method takes any modifier or attribute that the text leaves dangling.
        let full = format!(
            "{text}\nmethod {canary}Guard() {{ }}\nmethod {{:priority 1000}} {canary}() {{ assert false; }}\n{}",
            ending(&canary)
        );
        Self { lines: LineIndex::new(&full), text: full, canary, own_length: text.len() }
    }

    /// The byte at a line counted from 1 and a UTF-16 column counted from 0. It may be in the canary.
    pub fn offset(&self, line: usize, column: usize) -> usize {
        let offset = self.lines.offset(&self.text, line, column);
        // Dafny does not count a byte-order mark.
        let marked = line == 1 && self.text.starts_with('\u{feff}');
        if marked { self.lines.offset(&self.text, line, column.saturating_add(1)) } else { offset }
    }

    pub fn is_in_canary(&self, offset: usize) -> bool {
        offset > self.own_length
    }

    /// An error in the canary, such as a missing `}`, belongs to the end of the text.
    pub fn clamp(&self, offset: usize) -> usize {
        offset.min(self.own_length)
    }
}

pub fn canary_survived() -> VerifierError {
    VerifierError::Failed(
        "Dafny did not reject a false assertion, so its verdicts cannot be trusted. Look for a \
         contradictory axiom, or an attribute or flag that skips members; then run `dafny-mutants doctor`"
            .into(),
    )
}
