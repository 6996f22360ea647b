//! Characters that come along when Dafny is pasted from slides, a PDF or a word processor.

use crate::ast::Span;
use crate::{SyntaxError, Token, TokenKind};
use mutator_model::Edit;

/// Text outside strings and comments that Dafny cannot read, and that has a plain spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pasted {
    /// Such as "`≤`" or "a non-breaking space".
    pub name: String,
    pub edit: Edit,
}

/// Each plain spelling, with what stands for it in print. Longer ones come first.
const SPELLINGS: [(&str, &[&str]); 36] = [
    ("<==>", &["⇐⇒", "<=⇒", "⇔", "⟺", "↔", "⟷"]),
    ("==>", &["==⇒", "=⇒", "⇒", "⟹", "→", "⟶", "➔", "\u{f0e8}"]),
    ("<==", &["⇐=", "⇐", "⟸"]),
    ("<=", &["≤", "⩽", "≦", "⊆"]),
    (">=", &["≥", "⩾", "≧", "⊇"]),
    ("!=", &["\u{338}=", "=\u{338}", "≠"]),
    ("&&", &["∧"]),
    ("||", &["∨", "‖"]),
    ("!", &["¬"]),
    ("forall", &["∀"]),
    ("exists", &["∃"]),
    ("in", &["∈"]),
    ("!in", &["∉"]),
    ("::", &["∷"]),
    (":=", &["≔", "←"]),
    ("-", &["−", "–", "—", "‐", "‑"]),
    ("*", &["×", "∗", "∩"]),
    ("/", &["÷", "∕"]),
    ("+", &["∪"]),
    ("<", &["⊂", "⟨"]),
    (">", &["⊃", "⟩"]),
    ("{}", &["∅"]),
    ("|", &["∣"]),
    ("..", &["…"]),
    ("nat", &["ℕ"]),
    ("int", &["ℤ"]),
    ("real", &["ℝ"]),
    ("\"", &["“", "”", "„"]),
    ("'", &["‘", "’", "′"]),
    ("ff", &["ﬀ"]),
    ("fi", &["ﬁ"]),
    ("fl", &["ﬂ"]),
    ("ffi", &["ﬃ"]),
    ("ffl", &["ﬄ"]),
    ("\n", &["\u{b}", "\u{85}", "\u{2028}", "\u{2029}"]),
    ("", &["\u{ad}", "\u{200b}", "\u{200c}", "\u{200d}", "\u{200e}", "\u{200f}", "\u{2060}"]),
];

/// In text order.
pub fn pasted(source: &str, tokens: &[Token]) -> Vec<Pasted> {
    let (mut found, mut read_to) = (Vec::new(), 0);
    for token in tokens.iter().filter(|token| token.kind == TokenKind::Symbol) {
        let start = token.span.start;
        let Some(first) = (start >= read_to).then(|| at(source, start)).flatten() else { continue };
        // What stands between curly quotes is a string's own text.
        let closing = closing_quote(source, &first.edit);
        read_to = closing.map_or(first.edit.end, |offset| offset + 1);
        found.push(first);
        found.extend(closing.and_then(|offset| at(source, offset)));
    }
    found
}

/// Names the pasted characters of a declaration that cannot be read. They are then the likely
/// cause, and any advice from the grammar would be false.
pub(crate) fn error(source: &str, tokens: &[Token]) -> Option<SyntaxError> {
    const MOST: usize = 6;
    let found = pasted(source, tokens);
    let mut told: Vec<String> = Vec::new();
    for Pasted { name, edit } in &found {
        let advice = match edit.text.trim() {
            "" if edit.text.is_empty() => format!("{name} (delete it)"),
            "" if edit.text == " " => format!("{name} (write a plain space)"),
            "" => format!("{name} (start a new line)"),
            plain => format!("{name} (write `{plain}`)"),
        };
        if !told.contains(&advice) && told.len() < MOST {
            told.push(advice);
        }
    }
    let message = format!("Dafny cannot read {}", told.join(", "));
    Some(SyntaxError { span: found.first()?.edit.span(), message })
}

fn at(source: &str, start: usize) -> Option<Pasted> {
    let (before, rest) = source.split_at(start);
    if rest.bytes().take(3).all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()) {
        return None;
    }
    let listed = SPELLINGS.iter().find_map(|(plain, printed)| {
        Some((printed.iter().find(|it| rest.starts_with(**it))?.len(), (*plain).to_owned()))
    });
    let first = rest.chars().next()?;
    let (length, plain) = listed.or_else(|| Some((first.len_utf8(), plain(first, before)?)))?;
    let (printed, after) = rest.split_at(length);
    let name = match (first, &*plain) {
        ('\u{a0}' | '\u{202f}' | '\u{2007}', _) => "a non-breaking space".to_owned(),
        (_, " " | "\n") => format!("the unusual space U+{:04X}", u32::from(first)),
        (_, "") if first != '•' => format!("the invisible character U+{:04X}", u32::from(first)),
        _ => format!("`{printed}`"),
    };
    let is_word = matches!(&*plain, "forall" | "exists" | "in" | "!in");
    let pad = |next: Option<char>| match next {
        Some(next) if is_word && (next.is_alphanumeric() || "_'?".contains(next)) => " ",
        _ => "",
    };
    let text = format!("{}{plain}{}", pad(before.chars().next_back()), pad(after.chars().next()));
    Some(Pasted { name, edit: Edit::replace(Span::new(start, start + length), text) })
}

fn plain(character: char, before: &str) -> Option<String> {
    let follows_quantifier = || {
        let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let last = |marks: &[&str]| marks.iter().filter_map(|mark| line.rfind(mark)).max();
        last(&["∀", "∃", "forall", "exists"]) > last(&["::", "∷", "•", "·", "⋅"])
    };
    Some(match character {
        '•' | '·' | '⋅' if follows_quantifier() => "::".into(),
        '•' => String::new(),
        '·' | '⋅' => "*".into(),
        // The full-width forms that an East Asian keyboard types.
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(character) - 0xfee0)?.into(),
        _ if character.is_whitespace() && !character.is_ascii() => " ".into(),
        _ => return None,
    })
}

fn closing_quote(source: &str, opening: &Edit) -> Option<usize> {
    let closers: &[char] = match &source[opening.span().range()] {
        "“" | "”" | "„" => &['”', '“', '"'],
        "‘" => &['’', '\''],
        _ => return None,
    };
    let line = source[opening.end..].split(['\n', '\r']).next()?;
    Some(opening.end + line.find(closers)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{parse, tokenize};
    use mutator_model::apply_edits;

    fn fixed(source: &str) -> String {
        let edits = pasted(source, &tokenize(source)).into_iter().map(|it| it.edit);
        apply_edits(source, &edits.collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn print_becomes_dafny() {
        let cases = [
            ("∀i • 0 ≤ i ⇒ i∈s ∧ 2·i ≠ −1", "forall i :: 0 <= i ==> i in s && 2*i != -1"),
            ("a =⇒ b ⇐⇒\u{a0}c；", "a ==> b <==> c;"),
            ("print “a ≤ b”, ‘c’, x’;", "print \"a ≤ b\", 'c', x';"),
            ("print “http://a”;", "print \"http://a\";"),
            ("• modi\u{200b}ﬁes a", " modifies a"),
        ];
        for (printed, plain) in cases {
            assert_eq!(fixed(printed), plain);
        }
    }

    #[test]
    fn strings_and_comments_keep_their_characters() {
        let source = "x := \"≤\u{a0}\" + ['≤']; // ∀\n/* “ */ y := a <= é;";
        assert_eq!(fixed(source), source);
    }

    #[test]
    fn the_error_names_them() {
        let program = parse("method M(x: int)\n  requires\u{a0}x ≤ 1 ≤ 2\n{ }");
        let told: Vec<_> = program.diagnostics.iter().map(|it| (it.line, &*it.message)).collect();
        let message =
            "Dafny cannot read a non-breaking space (write a plain space), `≤` (write `<=`)";
        assert_eq!(told, [(2, message)]);
    }

    #[test]
    fn every_listed_character_is_named_wherever_it_stands() {
        for printed in SPELLINGS.iter().flat_map(|(_, printed)| *printed) {
            for source in [
                format!("method M(x: int) ensures x {printed} 1 {{ }}"),
                format!("method M() {{\n{printed} var x := 1; }}"),
                format!("{printed}method M() {{ }}"),
            ] {
                let program = parse(&source);
                let is_named =
                    program.diagnostics.iter().any(|it| it.message.contains("cannot read"));
                assert!(is_named, "{source:?}: {:?}", program.diagnostics);
            }
        }
    }
}
