//! Tells Dafny 2.3's own shortcomings from errors that Dafny 4 would report too.

use super::{INTERNAL_ERROR, Problem};
use mutator_syntax::ast::MemberKind;
use mutator_syntax::{Program, Token};

/// Parts of messages about rules that Dafny 4 has lifted.
const LIFTED_RULES: [&str; 4] =
    ["sorry, ", "when not inside of a module", "must support zero initialization", INTERNAL_ERROR];

pub fn shortcomings(program: &Program, errors: &[Problem]) -> Vec<Problem> {
    let gap = |offset, error: &Problem| {
        let near = words_near(program, offset);
        Problem::new(offset, format!("Dafny 2.3 does not accept `{near}`: {}", error.text))
    };
    // What follows a syntax error may only be the parser finding its way back.
    if let Some(first) = errors.first().filter(|error| is_syntax_error(&error.text)) {
        let places = if is_readable(program, first.offset) {
            lookalikes(program, first.offset)
        } else {
            Vec::new()
        };
        return places.into_iter().map(|offset| gap(offset, first)).collect();
    }
    let lifted =
        errors.iter().filter(|error| LIFTED_RULES.iter().any(|rule| error.text.contains(rule)));
    lifted.map(|error| gap(error.offset, error)).collect()
}

/// A few tokens around the place, from its own line and as they were written.
fn words_near(program: &Program, offset: usize) -> &str {
    let index = program.tokens.partition_point(|token| token.span.start < offset);
    let line = program.tokens.get(index).map(|token| program.line(token.span.start));
    let around = program.tokens.iter().skip(index.saturating_sub(2)).take(7);
    let mut spans =
        around.map(|token| token.span).filter(|span| Some(program.line(span.start)) == line);
    let Some(first) = spans.next() else { return "" };
    &program.files[0].text[first.start..spans.next_back().unwrap_or(first).end]
}

fn is_syntax_error(text: &str) -> bool {
    let words = text.split(' ').count();
    (words == 2 && (text.ends_with(" expected") || text.starts_with("invalid ")))
        || text.starts_with("this symbol not expected")
}

/// Whether our own parser, which knows Dafny 4, has nothing against this place.
fn is_readable(program: &Program, offset: usize) -> bool {
    match program.member_at(offset).map(|id| program.member(id)) {
        Some(member) if matches!(member.kind, MemberKind::Unreadable { .. }) => false,
        // An unfinished declaration is noticed only at the start of the next.
        Some(member) => member.keyword.span.start < offset || program.diagnostics.is_empty(),
        None => {
            program.diagnostics.is_empty()
                && program.tokens.last().is_some_and(|last| offset < last.span.start)
        }
    }
}

/// The place, and those with the same tokens around them: a batch repeats each member many times.
fn lookalikes(program: &Program, offset: usize) -> Vec<usize> {
    const REACH: usize = 3;
    let index = program.tokens.partition_point(|token| token.span.start < offset);
    let words = |tokens: &[Token]| {
        tokens.iter().map(|token| token.text(&program.files[0].text)).collect::<Vec<_>>()
    };
    let context = index
        .checked_sub(REACH)
        .and_then(|first| program.tokens.get(first..=index + REACH))
        .map(words);
    let alike = program
        .tokens
        .windows(2 * REACH + 1)
        .filter(|window| context.as_ref().is_some_and(|context| words(window) == *context));
    alike
        .map(|window| window[REACH].span.start)
        .filter(|&other| other != offset)
        .chain([offset])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quote_keeps_its_spacing_and_stays_on_its_line() {
        let source = "class Box<T> {\n  var all: seq<T>\n  var next: Box?<array<T>>\n}";
        let program = mutator_syntax::parse(source);
        assert_eq!(words_near(&program, source.find("next").unwrap()), "var next: Box?<array");
        assert_eq!(words_near(&program, source.len()), "");
    }
}
