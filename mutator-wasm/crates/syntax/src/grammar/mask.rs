//! Rewrites what the grammar cannot read into something of the same length that it can.
//! Only the shape of statements is taken from the tree, so the mask never reaches a result.

use crate::{Token, TokenKind, is_keyword};

/// The text without comments, with plain literals, and with `|e|` as `(e)`.
pub(super) fn masked(source: &str, tokens: &[Token]) -> Vec<u8> {
    let mut mask = Mask { source, tokens, text: vec![b' '; source.len()], open: Vec::new() };
    let mut at = 0;
    while at < tokens.len() {
        at = mask.rewrite(at);
    }
    mask.text
}

fn starts_clause(word: &str) -> bool {
    matches!(word, "requires" | "ensures" | "invariant" | "decreases" | "modifies" | "reads")
}

#[derive(Clone, Copy, PartialEq)]
enum Open {
    Bracket,
    Cardinality,
    /// A comprehension between the bars of a cardinality, whose own `|` is still to come.
    Binder,
}

struct Mask<'a> {
    source: &'a str,
    tokens: &'a [Token],
    text: Vec<u8>,
    open: Vec<Open>,
}

impl<'a> Mask<'a> {
    fn word(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.text(self.source))
    }

    fn write(&mut self, at: usize, text: &str) {
        let start = self.tokens[at].span.start;
        self.text[start..start + text.len()].copy_from_slice(text.as_bytes());
    }

    /// Writes the token at `at`, and gives the next one to look at.
    fn rewrite(&mut self, at: usize) -> usize {
        let (word, before) = (self.word(at), self.word(at.wrapping_sub(1)));
        let replacement = match (self.tokens[at].kind, word) {
            (TokenKind::String, _) => "\"\"",
            (TokenKind::Char, _) => "0",
            (TokenKind::Symbol, _) if word.contains('"') => "$",
            (_, "|") => self.bar(at),
            // Long sums have so many readings that the grammar drops the right one.
            (_, "+" | "-" | "*" | "/" | "%") if self.joins_simple_operands(at) => ".",
            (_, ";") if starts_clause(self.word(at + 1)) => "",
            (_, "calc") => return self.calculation(at),
            (_, "{:") => return self.attribute(at),
            (_, "[") if !matches!(self.word(at + 1), "nat" | "ORDINAL") => {
                return self.subscript(at);
            }
            (_, "break" | "continue") if before == "break" => "",
            // The grammar would take the middle of `f(a < b, c > d)` for type arguments.
            (_, ">") if self.starts_simple_operand(at + 1) && self.closes_type_arguments(at) => "+",
            (_, "iset") if self.word(at + 1) == "{" => "",
            (_, "requires" | "reads") if before == "." => "field",
            (_, "nonincreases") if self.word(at + 1) == "to" => "decreases",
            _ => {
                self.track(at);
                word
            }
        };
        self.write(at, replacement);
        at + 1
    }

    fn track(&mut self, at: usize) {
        match self.word(at) {
            "(" | "{" => self.open.push(Open::Bracket),
            ")" | "}" => while self.open.pop().is_some_and(|open| open != Open::Bracket) {},
            "set" | "iset" | "map" | "imap" | "forall" | "exists"
                if self.open.last() == Some(&Open::Cardinality) && self.is_name(at + 1) =>
            {
                self.open.push(Open::Binder);
            }
            "::" if self.open.last() == Some(&Open::Binder) => drop(self.open.pop()),
            _ => {}
        }
    }

    fn is_name(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.kind == TokenKind::Word)
            && !is_keyword(self.word(at))
    }

    fn joins_simple_operands(&self, at: usize) -> bool {
        let is_simple = |at: usize| {
            let is_integer = !self.word(at).is_empty()
                && self.word(at).bytes().all(|byte| byte.is_ascii_digit());
            is_integer || (self.is_name(at) && !matches!(self.word(at), "to" | "downto"))
        };
        let before = at.wrapping_sub(1);
        is_simple(at + 1) && (is_simple(before) || matches!(self.word(before), ")" | "]"))
    }

    fn starts_simple_operand(&self, at: usize) -> bool {
        match self.tokens.get(at).map(|token| token.kind) {
            Some(TokenKind::Word) => {
                self.is_name(at) && !matches!(self.word(at), "least" | "greatest" | "replaceable")
            }
            Some(TokenKind::Symbol) => self.word(at) == "-",
            kind => kind.is_some(),
        }
    }

    /// Whether the token before `at` ends an operand or a type, so that no operand starts at `at`.
    fn follows_operand(&self, at: usize) -> bool {
        let is_shown = |&earlier: &usize| self.text[self.tokens[earlier].span.start] != b' ';
        let Some(previous) = (0..at).rev().take(100).find(is_shown) else { return false };
        match (self.tokens[previous].kind, self.word(previous)) {
            (_, "|") => self.text[self.tokens[previous].span.start] == b')',
            (_, ">") => self.closes_type_arguments(previous),
            (_, "to" | "downto") => !self.follows_operand(previous),
            (TokenKind::Symbol, word) => matches!(word, ")" | "]" | "}" | "="),
            (TokenKind::Word, word) => {
                !is_keyword(word)
                    || matches!(
                        word,
                        "this"
                            | "true"
                            | "false"
                            | "null"
                            | "int"
                            | "nat"
                            | "real"
                            | "bool"
                            | "char"
                            | "string"
                            | "object"
                            | "object?"
                            | "ORDINAL"
                            | "case"
                            | "seq"
                            | "set"
                            | "map"
                            | "multiset"
                    ) && (word != "case" || self.is_pattern_bar(at))
            }
            _ => true,
        }
    }

    /// In `case | A | B =>` the first bar is part of the pattern; in `case |s| == 0 =>` it is not.
    fn is_pattern_bar(&self, at: usize) -> bool {
        let words = (at + 1..).map(|next| self.word(next)).take(200);
        let mut words = words.take_while(|word| !matches!(*word, "=>" | ""));
        words.all(|word| !matches!(word, "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "!in"))
    }

    /// Whether the `>` at `at` ends a type, as in `forall s: seq<int> | …`.
    fn closes_type_arguments(&self, at: usize) -> bool {
        let mut depth = 0;
        for earlier in (0..=at).rev().take(100) {
            match (self.tokens[earlier].kind, self.word(earlier)) {
                (_, ">") => depth += 1,
                (_, "<") if depth == 1 => return true,
                (_, "<") => depth -= 1,
                (
                    TokenKind::Word,
                    "then" | "else" | "if" | "invariant" | "requires" | "ensures",
                ) => return false,
                (TokenKind::Word, _) | (_, "," | "." | "(" | ")" | "->" | "-->" | "~>") => {}
                _ => return false,
            }
        }
        false
    }

    fn bar(&mut self, at: usize) -> &'static str {
        if !self.follows_operand(at) {
            self.open.push(Open::Cardinality);
            return "(";
        }
        match self.open.pop_if(|open| *open != Open::Bracket) {
            Some(Open::Cardinality) => ")",
            // `|set x <- s|` has no range, so its one bar closes.
            Some(Open::Binder) if self.ends_expression(at + 1) => {
                self.open.pop();
                ")"
            }
            _ => "|",
        }
    }

    fn ends_expression(&self, at: usize) -> bool {
        let is_symbol = self.tokens.get(at).is_none_or(|token| token.kind == TokenKind::Symbol);
        is_symbol && !matches!(self.word(at), "(" | "!" | "|" | "[" | "{" | "&&" | "-")
    }

    fn closer(&self, at: usize) -> Option<usize> {
        let mut depth = 0_usize;
        for next in at..self.tokens.len() {
            match self.word(next) {
                "(" | "[" | "{" | "{:" => depth += 1,
                ")" | "]" | "}" if depth == 1 => return Some(next),
                ")" | "]" | "}" => depth -= 1,
                "method" | "function" | "lemma" | "predicate" => return None,
                _ => {}
            }
        }
        None
    }

    /// Attributes may stand in more places than the grammar allows, so it sees none.
    fn attribute(&mut self, at: usize) -> usize {
        self.hide_contents(at, "}", "").map_or(self.tokens.len().min(at + 1), |closer| {
            self.text[self.tokens[at].span.start..self.tokens[closer].span.end].fill(b' ');
            closer + 1
        })
    }

    /// Nothing is read from the steps of a `calc`.
    fn calculation(&mut self, at: usize) -> usize {
        self.write(at, "calc");
        let opener = (at..).take(20).find(|&next| self.word(next) == "{");
        opener.map_or(at, |opener| self.hide_contents(opener, "}", "").unwrap_or(opener)) + 1
    }

    /// Square brackets hold only expressions, some of them in forms that the grammar lacks.
    fn subscript(&mut self, at: usize) -> usize {
        let is_map = matches!(self.word(at.wrapping_sub(1)), "map" | "imap");
        let filler = if is_map { "" } else { "0" };
        self.hide_contents(at, "]", filler).map_or(at + 1, |closer| closer + 1)
    }

    /// Writes a pair of brackets with `filler` in place of what they hold.
    fn hide_contents(&mut self, at: usize, close: &str, filler: &str) -> Option<usize> {
        self.write(at, self.word(at));
        let closer = self.closer(at).filter(|&closer| self.word(closer) == close)?;
        if closer > at + 1 {
            self.write(at + 1, filler);
        }
        self.write(closer, close);
        Some(closer)
    }
}
