//! Splits a text with errors into declarations, going by keywords and brackets alone.

use crate::Token;
use std::ops::Range;

pub(super) enum Piece {
    Declaration {
        tokens: Range<usize>,
        in_type: bool,
    },
    /// A module or type, up to and including its `{`.
    Header {
        tokens: Range<usize>,
    },
    /// The `{` at token `opener` should have been closed before token `before`.
    Unclosed {
        before: usize,
        opener: usize,
    },
}

struct Container {
    opener: usize,
    is_type: bool,
}

pub(super) struct Outline<'a> {
    words: Vec<&'a str>,
    at: usize,
    open: Vec<Container>,
}

fn is_modifier(word: &str) -> bool {
    matches!(
        word,
        "ghost"
            | "static"
            | "abstract"
            | "replaceable"
            | "opaque"
            | "twostate"
            | "least"
            | "greatest"
    )
}

fn starts_member(word: &str) -> bool {
    matches!(word, "method" | "function" | "predicate" | "lemma" | "constructor" | "const")
}

fn has_members(word: &str) -> bool {
    matches!(word, "module" | "class" | "trait" | "datatype" | "codatatype")
}

fn stands_outside_types(word: &str) -> bool {
    has_members(word)
        || matches!(word, "import" | "export" | "include" | "type" | "newtype" | "iterator")
}

impl<'a> Outline<'a> {
    pub fn new(source: &'a str, tokens: &[Token]) -> Self {
        Self {
            words: tokens.iter().map(|token| token.text(source)).collect(),
            at: 0,
            open: Vec::new(),
        }
    }

    fn word(&self, at: usize) -> &'a str {
        self.words.get(at).copied().unwrap_or("")
    }

    fn keyword_from(&self, start: usize) -> usize {
        (start..).take(6).find(|&at| !is_modifier(self.word(at))).unwrap_or(start)
    }

    fn in_type(&self) -> bool {
        self.open.last().is_some_and(|container| container.is_type)
    }

    fn starts_declaration(&self, at: usize, depth: usize) -> bool {
        let keyword = self.keyword_from(at);
        let word = self.word(keyword);
        let continues =
            word == "method" && matches!(self.word(at - 1), "by" | "function" | "predicate");
        let is_field =
            word == "var" && depth == 0 && self.in_type() && self.word(keyword + 2) == ":";
        !continues && (starts_member(word) || stands_outside_types(word) || is_field)
    }

    /// After `type` or `newtype`, a `{` may also be a set in the constraint.
    fn opens_members(&self, keyword: usize) -> bool {
        has_members(self.word(keyword))
            || (matches!(self.word(keyword), "type" | "newtype")
                && self.starts_declaration(self.at + 1, 1))
    }

    /// Passes over the members of the header just given, and answers the token after them.
    pub fn skip_container(&mut self) -> usize {
        self.open.pop();
        let mut depth = 1;
        while depth > 0 && self.at < self.words.len() {
            match self.word(self.at) {
                "{" | "{:" => depth += 1,
                "}" => depth -= 1,
                _ => {}
            }
            self.at += 1;
        }
        self.at
    }

    fn declaration(&mut self) -> Piece {
        let (start, keyword) = (self.at, self.keyword_from(self.at));
        let mut depth = 0_usize;
        self.at = (keyword + 1).min(self.words.len());
        while self.at < self.words.len() && !self.starts_declaration(self.at, depth) {
            match self.word(self.at) {
                "{" if depth == 0 && self.opens_members(keyword) => {
                    self.open.push(Container {
                        opener: self.at,
                        is_type: self.word(keyword) != "module",
                    });
                    self.at += 1;
                    return Piece::Header { tokens: start..self.at };
                }
                "{" | "{:" => depth += 1,
                "}" if depth == 0 && !self.open.is_empty() => break,
                "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.at += 1;
        }
        Piece::Declaration { tokens: start..self.at, in_type: self.in_type() }
    }
}

impl Iterator for Outline<'_> {
    type Item = Piece;

    fn next(&mut self) -> Option<Piece> {
        while self.word(self.at) == "}" && self.open.pop().is_some() {
            self.at += 1;
        }
        let misplaced =
            self.in_type() && stands_outside_types(self.word(self.keyword_from(self.at)));
        if misplaced || self.at == self.words.len() {
            return Some(Piece::Unclosed { before: self.at, opener: self.open.pop()?.opener });
        }
        Some(self.declaration())
    }
}
