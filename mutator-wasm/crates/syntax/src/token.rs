//! Dafny's tokens, without comments.

use crate::preprocess::active_text;
use mutator_model::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An identifier or keyword.
    Word,
    Number,
    Char,
    String,
    /// Punctuation, or any character that Dafny has no use for. `>>`, `!!` and `<-` are two each.
    Symbol,
}

impl Token {
    /// `source` is the text of the token's own file.
    pub fn text(self, source: &str) -> &str {
        &source[self.span.range()]
    }
}

/// Longest first, so that the first match is the right one.
const SYMBOLS: [&str; 21] = [
    "<==>", "<==", "==>", "-->", "...", "{:", ":=", ":|", ":-", "::", "..", "==", "!=", "<=", ">=",
    "&&", "||", "<<", "=>", "->", "~>",
];

/// Whether a word is reserved, so that it can never be a name.
pub fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "abstract"
            | "allocated"
            | "as"
            | "assert"
            | "assume"
            | "bool"
            | "break"
            | "by"
            | "calc"
            | "case"
            | "char"
            | "class"
            | "codatatype"
            | "const"
            | "constructor"
            | "continue"
            | "datatype"
            | "decreases"
            | "else"
            | "ensures"
            | "exists"
            | "expect"
            | "export"
            | "extends"
            | "false"
            | "for"
            | "forall"
            | "fresh"
            | "function"
            | "ghost"
            | "if"
            | "imap"
            | "import"
            | "in"
            | "include"
            | "int"
            | "invariant"
            | "is"
            | "iset"
            | "iterator"
            | "label"
            | "lemma"
            | "map"
            | "match"
            | "method"
            | "modifies"
            | "modify"
            | "module"
            | "multiset"
            | "nameonly"
            | "nat"
            | "new"
            | "newtype"
            | "null"
            | "object"
            | "object?"
            | "old"
            | "opaque"
            | "opened"
            | "ORDINAL"
            | "predicate"
            | "print"
            | "provides"
            | "reads"
            | "real"
            | "refines"
            | "requires"
            | "return"
            | "returns"
            | "reveal"
            | "reveals"
            | "seq"
            | "set"
            | "static"
            | "string"
            | "then"
            | "this"
            | "trait"
            | "true"
            | "twostate"
            | "type"
            | "unchanged"
            | "var"
            | "while"
            | "witness"
            | "yield"
            | "yields"
    )
}

/// Splits the text that Dafny would see: comments and inactive `#if` branches give no tokens.
pub fn tokenize(source: &str) -> Vec<Token> {
    let text = active_text(source);
    let mut tokens: Vec<Token> = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let rest = &text[at..];
        let (kind, len) = next(rest, tokens.last().map_or("", |token| token.text(&text)));
        tokens.extend(kind.map(|kind| Token { kind, span: Span::new(at, at + len) }));
        at += len;
    }
    tokens
}

/// The kind and length of what `rest` starts with. White space and comments have no kind.
fn next(rest: &str, previous: &str) -> (Option<TokenKind>, usize) {
    let ends_operand = |last: u8| is_word_byte(last) || b")]}\"".contains(&last);
    let after_operand = || {
        previous.bytes().last().is_some_and(ends_operand)
            && (previous == "this" || !is_keyword(previous))
    };
    let bytes = rest.as_bytes();
    let (kind, len) = match bytes {
        [b' ' | b'\t' | b'\r' | b'\n' | b'\x0C', ..] => return (None, 1),
        [0xEF, 0xBB, 0xBF, ..] => return (None, 3),
        [b'/', b'/', ..] => return (None, rest.find(['\n', '\r']).unwrap_or(rest.len())),
        [b'/', b'*', ..] => return (None, block_comment(bytes).unwrap_or(rest.len())),
        [b'"', ..] => string(bytes).map_or((TokenKind::Symbol, 1), |len| (TokenKind::String, len)),
        [b'@', b'"', ..] => {
            verbatim(bytes).map_or((TokenKind::Symbol, rest.len()), |len| (TokenKind::String, len))
        }
        [b'0'..=b'9', ..] => (TokenKind::Number, number(bytes, previous == ".")),
        [b'.', b'0'..=b'9', ..] if !after_operand() => (TokenKind::Number, number(bytes, false)),
        [b'\'', ..] if character(rest) >= run(bytes, is_word_byte) => {
            (TokenKind::Char, character(rest))
        }
        [first, ..] if is_word_byte(*first) => (TokenKind::Word, run(bytes, is_word_byte)),
        [b'!', b'i', b'n', after @ ..] if !after.first().is_some_and(|&b| is_word_byte(b)) => {
            (TokenKind::Symbol, 3)
        }
        _ => {
            let one = rest.chars().next().map_or(1, char::len_utf8);
            let known = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol));
            (TokenKind::Symbol, known.map_or(one, |symbol| symbol.len()))
        }
    };
    (Some(kind), len)
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'?' | b'\'')
}

fn run(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    bytes.iter().take_while(|&&byte| belongs(byte)).count()
}

/// Block comments nest. Dafny lets one that is never closed run to the end of the file.
fn block_comment(bytes: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        match bytes.get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

fn string(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match bytes.get(at)? {
            b'"' => return Some(at + 1),
            b'\n' | b'\r' => return None,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

fn verbatim(bytes: &[u8]) -> Option<usize> {
    let mut at = 2;
    loop {
        match (bytes.get(at)?, bytes.get(at + 1)) {
            (b'"', Some(b'"')) => at += 2,
            (b'"', _) => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The length of a character literal, or 0: a name may start with `'` too.
fn character(rest: &str) -> usize {
    let inside = &rest[1..];
    let content = match inside.as_bytes() {
        [b'\\', b'U', b'{', digits @ ..] => 4 + run(digits, |b| b.is_ascii_hexdigit() || b == b'_'),
        [b'\\', b'u', ..] => 6,
        [b'\\', ..] => 2,
        [] | [b'\'' | b'\n' | b'\r', ..] => return 0,
        _ => inside.chars().next().map_or(0, char::len_utf8),
    };
    if inside.as_bytes().get(content) == Some(&b'\'') { content + 2 } else { 0 }
}

/// After a dot, as in `t.0.1`, digits are a field's name and never start a real.
fn number(bytes: &[u8], after_dot: bool) -> usize {
    let digits = |from: usize| from + run(&bytes[from..], |b| b.is_ascii_digit() || b == b'_');
    if let [b'0', b'x', first, ..] = bytes
        && first.is_ascii_hexdigit()
    {
        return 2 + run(&bytes[2..], |b| b.is_ascii_hexdigit() || b == b'_');
    }
    let mut end = digits(0);
    if after_dot {
        return end;
    }
    end = match bytes[end..] {
        [b'.', b'0'..=b'9', ..] => digits(end + 1),
        [b'.', next, ..] if next == b'.' || next == b'(' || is_word_byte(next) => end,
        [b'.', ..] => end + 1,
        _ => end,
    };
    match bytes[end..] {
        [b'e', b'0'..=b'9', ..] => digits(end + 1),
        [b'e', b'-', b'0'..=b'9', ..] => digits(end + 2),
        _ => end,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(source: &str) -> String {
        tokenize(source).iter().map(|token| token.text(source)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn comments_nest_and_strings_hide_them() {
        assert_eq!(split("a /* b /* c */ d **/ \"//\\\"\" // e\rf"), "a \"//\\\"\" f");
    }

    #[test]
    fn dots_are_ranges_fields_or_reals() {
        assert_eq!(split("s[1..2] t.0.1 1.5 0xFF"), "s [ 1 .. 2 ] t . 0 . 1 1.5 0xFF");
    }

    #[test]
    fn primes_belong_to_names_or_characters() {
        let kinds: Vec<_> = tokenize("x' 'a' '\\'' '😀' 'ab").iter().map(|t| t.kind).collect();
        use TokenKind::{Char, Word};
        assert_eq!(kinds, [Word, Char, Char, Char, Word]);
    }

    #[test]
    fn not_in_is_one_token_only_as_a_whole_word() {
        assert_eq!(split("x !in s && !inside"), "x !in s && ! inside");
    }
}
