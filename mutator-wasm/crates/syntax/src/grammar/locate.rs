//! Says where a text that does not parse first goes wrong.

use super::mask::Errors;
use crate::{SyntaxError, Token, ast::Span};
use std::sync::{Arc, OnceLock};

/// The first error in `text`, which is the mask of `tokens` moved left by `shift` bytes.
pub(super) fn first_error(
    source: &str,
    tokens: &[Token],
    text: &[u8],
    shift: isize,
    in_expressions: &Errors,
) -> SyntaxError {
    let Some(last) = tokens.last() else {
        return SyntaxError { span: Span::at(0), message: "the text is empty".into() };
    };
    let Some(offset) = first_bad_offset(text) else {
        return SyntaxError {
            span: tokens[0].span,
            message: "this is too intricate to read".into(),
        };
    };
    let blanks = text.iter().skip(offset).take_while(|&&byte| byte == b' ').count();
    let offset = (offset + blanks).saturating_add_signed(shift);
    let offset = match in_expressions.get(&offset) {
        // What the reader missed says less than the token that it met.
        Some(error) if error.is_about_a_token() => error.span.start,
        Some(error) => return error.clone(),
        None => offset,
    };
    let found = tokens.partition_point(|token| token.span.end <= offset);
    if let Some(opener) = unclosed_bracket(source, tokens).filter(|&opener| opener < found) {
        let message = format!("this `{}` is never closed", tokens[opener].text(source));
        return SyntaxError { span: tokens[opener].span, message };
    }
    let Some(token) = tokens.get(found) else {
        let message = "the declaration is not finished; is a `}` missing?".into();
        return SyntaxError { span: last.span, message };
    };
    let word = token.text(source);
    let previous = found.checked_sub(1).map(|at| tokens[at]);
    let after_line_end = previous.filter(|previous| {
        let ends_operand = previous.kind != crate::TokenKind::Symbol
            || matches!(previous.text(source), ")" | "]" | "|");
        let next_line = source[previous.span.end..token.span.start].contains(['\n', '\r']);
        ends_operand && (next_line || word == "}") && word != "{"
    });
    let (span, message) = match (word, after_line_end) {
        ("\"", _) => (token.span, "this string is never closed".into()),
        _ if word.starts_with("@\"") => {
            (Span::at(token.span.start), "this string is never closed".into())
        }
        ("=", _) => {
            (token.span, "`=` was not expected here; assign with `:=`, compare with `==`".into())
        }
        (_, Some(previous)) => {
            (previous.span, "something is missing after this, perhaps `;`".into())
        }
        _ => (
            token.span,
            format!("`{}` was not expected here", word.chars().take(20).collect::<String>()),
        ),
    };
    SyntaxError { span, message }
}

/// The first `(` or `[` that its block ends without closing.
fn unclosed_bracket(source: &str, tokens: &[Token]) -> Option<usize> {
    let mut open = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        match token.text(source) {
            "(" | "[" | "{" | "{:" => open.push(at),
            close @ (")" | "]" | "}") => {
                let opener = open.pop()?;
                match (tokens[opener].text(source), close) {
                    ("(", ")") | ("[", "]") | ("{" | "{:", "}") => {}
                    ("(" | "[", _) => return Some(opener),
                    _ => return None,
                }
            }
            _ => {}
        }
    }
    None
}

/// The end of the last token that some reading of the text could take.
///
/// The tree's error nodes show what recovery threw away, which can start lines earlier. Only the
/// parser's log says where it got stuck. The mask has no line ends, so a column is an offset.
fn first_bad_offset(text: &[u8]) -> Option<usize> {
    let stuck_at = Arc::new(OnceLock::new());
    let answer = Arc::clone(&stuck_at);
    let mut furthest = 0;
    let logger = move |_, entry: &str| {
        if let Some((_, column)) =
            entry.rsplit_once("col:").filter(|_| entry.starts_with("process"))
        {
            furthest = column.parse().unwrap_or(0).max(furthest);
        } else if entry.starts_with("resume") {
            stuck_at.get_or_init(|| furthest);
        }
    };
    super::run(text, Some(Box::new(logger)));
    answer.get().copied()
}
