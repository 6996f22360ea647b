//! One entry of the baseline file, and when it covers a finding.
//!
//! An entry holds while its member's text is the same, layout and comments aside.
//! Findings are never matched by their words, or by how they group mutants: both can change.

use backend_reports::{CheckedFile, Concern, ConcernKind};
use mutator_analysis::Analysis;
use mutator_model::{LineIndex, ListOptions, Mutant, Verdict};
use serde::{Deserialize, Serialize};
use std::{
    cell::OnceCell,
    collections::{BTreeSet, HashSet},
};

#[derive(Serialize, Deserialize)]
pub struct Accepted {
    pub member: String,
    kind: ConcernKind,
    /// For the person who reviews the file.
    #[serde(default)]
    message: String,
    /// An id changes with its member's tokens.
    mutants: BTreeSet<String>,
    /// Of the member's text. An entry without it knows its member by the mutants' ids alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    digest: Option<String>,
    /// What tells it from other findings in its member: for a gap the results that may differ, and
    /// otherwise the digest of its line.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    about: BTreeSet<String>,
}

/// A file as it is now.
pub struct Current<'a> {
    file: &'a CheckedFile,
    lines: LineIndex,
    /// The ids of all its mutants, also of those that the run's filters left out.
    ids: OnceCell<HashSet<String>>,
}

impl<'a> Current<'a> {
    pub fn new(file: &'a CheckedFile) -> Self {
        Self { file, lines: LineIndex::new(&file.source), ids: OnceCell::new() }
    }

    pub fn entry(&self, concern: &Concern) -> Accepted {
        let digest_of = |span: mutator_model::Span| self.file.source.get(span.range()).map(digest);
        let line = || digest_of(self.lines.span(concern.line?));
        let member = self.file.report.member(&concern.member);
        let witness = concern.finding.iter().flat_map(|finding| &finding.witness);
        let differing = witness.flat_map(|it| {
            it.mutant.iter().filter(|(name, value)| it.original.get(*name) != Some(value))
        });
        Accepted {
            member: concern.member.clone(),
            kind: concern.kind(),
            message: concern.message.clone(),
            mutants: self.file.mutants_of(concern).map(|mutant| mutant.id.clone()).collect(),
            digest: member.map_or_else(line, |member| digest_of(member.span)),
            about: match concern.kind() {
                kind if kind.is_gap() => differing.map(|(name, _)| name.clone()).collect(),
                ConcernKind::Undecided => BTreeSet::new(),
                _ => line().into_iter().collect(),
            },
        }
    }

    pub fn is_accepted(&self, concern: &Concern, accepted: &[Accepted]) -> bool {
        let new = self.entry(concern);
        let is_known =
            |mutant: &Mutant| accepted.iter().any(|old| old.mutants.contains(&mutant.id));
        let mutants = || self.file.mutants_of(concern);
        if new.kind == ConcernKind::Undecided {
            return mutants().all(is_known);
        }
        let is_alike =
            |old: &&Accepted| old.kind == new.kind || (old.kind.is_gap() && new.kind.is_gap());
        let alike = || accepted.iter().filter(is_alike);
        // A gap may since have been filed under the function or under its user.
        let is_shown_by_old_mutants = alike().any(|old| !old.mutants.is_disjoint(&new.mutants));
        if new.kind.is_gap() && is_shown_by_old_mutants && mutants().all(is_known) {
            return true;
        }
        let same: Vec<_> = alike().filter(|old| self.is_of_same_text(old, &new)).collect();
        // An entry that knows only mutants stands for all that its member's contract left open.
        let is_whole = same.iter().any(|old| old.digest.is_none());
        let is_same_part = new.about.iter().all(|it| same.iter().any(|old| old.about.contains(it)));
        let is_new_evidence = |mutant: &Mutant| {
            let is_alive = mutant.verdict() == Some(Verdict::Alive);
            // Nor could such an entry know the mutants of a definition.
            let is_scored = || self.file.report.mutants.iter().any(|it| it.id == mutant.id);
            new.kind.is_gap() && !is_known(mutant) && (!is_whole || (is_alive && is_scored()))
        };
        !same.is_empty() && (is_whole || is_same_part) && !mutants().any(is_new_evidence)
    }

    fn is_of_same_text(&self, old: &Accepted, new: &Accepted) -> bool {
        let listed = || self.file.report.mutants.iter().any(|it| old.mutants.contains(&it.id));
        old.member == new.member
            && match old.digest {
                Some(_) => old.digest == new.digest,
                None if old.mutants.is_empty() || listed() => true,
                None => old.mutants.iter().any(|id| self.ids().contains(id)),
            }
    }

    fn ids(&self) -> &HashSet<String> {
        self.ids.get_or_init(|| {
            let listing = Analysis::new(&self.file.source).list(&ListOptions::default());
            listing.into_iter().flat_map(|file| file.mutants).map(|mutant| mutant.id).collect()
        })
    }
}

/// FNV-1a of a text without its white space and comments. Users store it, so it must never change.
fn digest(text: &str) -> String {
    let (mut hash, mut rest) = (0xcbf2_9ce4_8422_2325_u64, text.as_bytes());
    let (mut comments, mut in_string) = (0, false);
    while let [first, ..] = rest {
        let (length, counts) = match rest {
            [b'\\', _, ..] if in_string => (2, true),
            [b'\n' | b'\r', ..] => {
                in_string = false;
                (1, false)
            }
            [b'"', ..] if comments == 0 => {
                in_string = !in_string;
                (1, true)
            }
            _ if in_string => (1, true),
            [b'/', b'*', ..] => {
                comments += 1;
                (2, false)
            }
            [b'*', b'/', ..] if comments > 0 => {
                comments -= 1;
                (2, false)
            }
            [b'/', b'/', ..] if comments == 0 => {
                (rest.iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count(), false)
            }
            _ => (1, comments == 0 && !first.is_ascii_whitespace()),
        };
        for byte in rest[..length].iter().filter(|_| counts) {
            hash = (hash ^ u64::from(*byte)).wrapping_mul(0x0100_0000_01b3);
        }
        rest = &rest[length..];
    }
    format!("{hash:016x}")
}

#[cfg(test)]
mod tests {
    use super::digest;

    #[test]
    fn a_digest_ignores_only_layout_and_comments() {
        assert_eq!(digest("a /* b /* c */ */ +\r\nd // e"), digest("a+d"));
        assert_ne!(digest(r#""\"// a""#), digest(r#""\"// b""#));
        assert_eq!(digest("a"), "af63dc4c8601ec8c");
    }
}
