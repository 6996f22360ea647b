//! Identifies a mutant by its tokens, in time proportional to its edits.
//!
//! A polynomial hash of a token sequence can be put together from the hashes of its parts, so the
//! unchanged stretches of a member cost nothing once the program's prefixes are hashed.

use mutator_model::{Edit, Span};
use mutator_syntax::ast::MemberId;
use mutator_syntax::{Program, tokenize};
use std::collections::HashMap;

const MODULUS: u64 = (1 << 61) - 1;
const BASE: u64 = 0x1b87_3593_cc9e_2d51;

fn times_plus(a: u64, b: u64, c: u64) -> u64 {
    let wide = u128::from(a) * u128::from(b) + u128::from(c);
    ((wide as u64 & MODULUS) + (wide >> 61) as u64) % MODULUS
}

/// SplitMix64's scrambler. Ids are stored by users, so this must never change.
pub(crate) fn mix(value: u64) -> u64 {
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}

/// FNV-1a. A verbatim string may hold line ends, which all count alike.
fn hash_text(text: &str) -> u64 {
    if text.contains('\r') {
        return hash_text(&text.replace("\r\n", "\n").replace('\r', "\n"));
    }
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    mix(text.bytes().fold(0xcbf2_9ce4_8422_2325, step)) % MODULUS
}

fn append_text(hash: u64, text: &str) -> u64 {
    let append =
        |hash, token: &mutator_syntax::Token| times_plus(hash, BASE, hash_text(token.text(text)));
    tokenize(text).iter().fold(hash, append)
}

pub(crate) struct Fingerprints<'a> {
    program: &'a Program,
    prefixes: Vec<u64>,
    powers: Vec<u64>,
    /// Per member: its name and text, and how many earlier members have both the same.
    identities: Vec<u64>,
}

impl<'a> Fingerprints<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (mut prefixes, mut powers) = (vec![0], vec![1]);
        for (index, token) in program.tokens.iter().enumerate() {
            prefixes.push(times_plus(prefixes[index], BASE, hash_text(program.text(token.span))));
            powers.push(times_plus(powers[index], BASE, 0));
        }
        let mut this = Self { program, prefixes, powers, identities: Vec::new() };
        let mut seen: HashMap<u64, u64> = HashMap::new();
        for member in &program.members {
            let identity =
                mix(hash_text(&member.qualified_name)) ^ this.append_span(1, member.span);
            let repeats = seen.entry(identity).or_default();
            this.identities.push(mix(identity.wrapping_add(*repeats)));
            *repeats += 1;
        }
        this
    }

    /// For sorted edits that split no token or comment. `None` if they change no token.
    pub fn of_edits(&self, edits: &[Edit]) -> Option<u64> {
        let member_of = |edit: &Edit| self.program.member_edited(edit);
        let mutated = edits.chunk_by(|a, b| member_of(a) == member_of(b)).filter_map(|edits| {
            let id = member_of(&edits[0])?;
            let span = self.program.member(id).span;
            let (mut hash, mut copied) = (1, span.start);
            for edit in edits {
                hash =
                    append_text(self.append_span(hash, Span::new(copied, edit.start)), &edit.text);
                copied = edit.end;
            }
            Some((id, self.append_span(hash, Span::new(copied, span.end))))
        });
        self.combine(mutated)
    }

    /// The same from the whole new text of each touched member.
    pub fn of_texts(&self, texts: &[(MemberId, String)]) -> Option<u64> {
        self.combine(texts.iter().map(|(id, text)| (*id, append_text(1, text))))
    }

    fn combine(&self, mutated: impl Iterator<Item = (MemberId, u64)>) -> Option<u64> {
        let changed =
            mutated.filter(|&(id, hash)| hash != self.append_span(1, self.program.member(id).span));
        changed.map(|(id, hash)| mix(self.identities[id.0] ^ hash)).reduce(u64::wrapping_add)
    }

    fn append_span(&self, hash: u64, span: Span) -> u64 {
        let before =
            |offset| self.program.tokens.partition_point(|token| token.span.start < offset);
        let (first, end) = (before(span.start), before(span.end));
        times_plus(
            (hash + MODULUS - self.prefixes[first]) % MODULUS,
            self.powers[end - first],
            self.prefixes[end],
        )
    }
}

pub(crate) fn id_text(fingerprint: u64) -> String {
    format!("{fingerprint:016x}")
}
