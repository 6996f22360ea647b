//! Differences that show in a few tokens, wherever they stand.

use super::writer::Writer;
use mutator_syntax::ast::{Name, Span};
use mutator_syntax::{Token, TokenKind};
use std::borrow::Cow;

/// Names in Dafny 4 that were keywords in Dafny 2.3.
const ONCE_RESERVED: [&str; 5] = ["comethod", "free", "parallel", "protected", "where"];

impl<'a> Writer<'a> {
    pub fn tokens(&mut self, span: Span) {
        let mut rest = self.program.tokens_in(span);
        while let [token, ..] = rest {
            let word = |at: usize| {
                rest.get(at).map_or("", |token| token.text(&self.program.files[0].text))
            };
            let taken = match [word(0), word(1), word(2)] {
                // Dafny 2.3 reads this in few places, and ignores it in those.
                ["{:", "axiom", "}"] => 3,
                // Its count means far less to Dafny 2.3, whose Z3 dies when it runs out.
                ["{:", "rlimit", _] => {
                    self.token(*token);
                    self.put(rest[1].span.start, "ignored");
                    2
                }
                ["witness", "*", _] => 2,
                ["nameonly", ..] => 1,
                ["(" | ",", "00", ")" | ","] if !self.is_in_code(token.span.start) => {
                    self.token(*token);
                    self.put(token.span.start, "0");
                    2
                }
                _ => {
                    self.token(*token);
                    1
                }
            };
            rest = &rest[taken..];
        }
    }

    fn is_in_code(&self, offset: usize) -> bool {
        self.program
            .member_at(offset)
            .is_some_and(|id| offset >= self.program.member(id).signature_end)
    }

    pub fn token(&mut self, token: Token) {
        let text = token.text(&self.program.files[0].text);
        let text = match token.kind {
            TokenKind::Word if text.is_ascii() => self.word(text),
            TokenKind::Char | TokenKind::String => self.literal(text, token.span.start).into(),
            // Dafny 4 refuses it too, and Dafny 2.3 counts its columns in bytes.
            _ if !text.is_ascii() => "$".into(),
            _ => text.into(),
        };
        self.out.token(&text, token.span);
    }

    pub fn name(&self, name: &'a Name) -> Cow<'a, str> {
        self.word(&name.text)
    }

    fn word(&self, word: &'a str) -> Cow<'a, str> {
        let is_reserved = ONCE_RESERVED.contains(&word.trim_end_matches('?'));
        if is_reserved { self.own_name(word).into() } else { word.into() }
    }

    /// On one line, with `\uXXXX` for all that is not printable ASCII.
    fn literal(&mut self, text: &str, offset: usize) -> String {
        let verbatim = text.strip_prefix("@\"").and_then(|text| text.strip_suffix('"'));
        let escaped = verbatim
            .map(|inner| format!("\"{}\"", inner.replace('\\', "\\\\").replace("\"\"", "\\\"")));
        let mut rest = escaped.as_deref().unwrap_or(text);
        let mut literal = String::new();
        while let Some(next) = rest.chars().next() {
            let (code, length) = long_escape(rest).unwrap_or((next.into(), next.len_utf8()));
            let taken = if rest.starts_with("\\\\") { 2 } else { length };
            match code {
                0x20..0x7f if length == 1 => literal.push_str(&rest[..taken]),
                ..=0xffff => literal.push_str(&format!("\\u{code:04x}")),
                _ if self.scope.in_print => literal.push('?'),
                _ => self.gap(offset, "characters past U+FFFF"),
            }
            rest = &rest[taken..];
        }
        literal
    }
}

/// The code and the length of a `\U{…}` at the start of the text.
fn long_escape(text: &str) -> Option<(u32, usize)> {
    let rest = text.strip_prefix("\\U{")?;
    let digits = &rest[..rest.bytes().take(16).position(|byte| byte == b'}')?];
    Some((u32::from_str_radix(&digits.replace('_', ""), 16).ok()?, digits.len() + 4))
}
