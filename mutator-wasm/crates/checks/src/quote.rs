//! The user's text and values, as they stand in a sentence.

use mutator_model::{Edit, Span, Suggestion, Values, apply_edits};
use mutator_syntax::ast::{MemberId, MemberKind};
use mutator_syntax::{Program, tokenize};

const LONGEST_QUOTE: usize = 110;

/// A part of the program between backticks.
pub(crate) fn code(program: &Program, span: Span) -> String {
    quoted(program.text(span))
}

/// Between backticks and on one line, with the end of a long text left out.
pub(crate) fn quoted(text: &str) -> String {
    let line = one_line(text).replace('`', "'");
    match line.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => {
            format!("`{} …`", line[..end].rsplit_once(' ').map_or(&line[..end], |it| it.0))
        }
        None => format!("`{line}`"),
    }
}

/// Without comments, line breaks, or the `&&` that starts a list.
fn one_line(text: &str) -> String {
    let (mut line, mut end) = (String::new(), 0);
    for token in tokenize(text).iter().skip_while(|it| matches!(it.text(text), "&&" | "||")) {
        if !line.is_empty() && end < token.span.start {
            line.push(' ');
        }
        line += token.text(text);
        end = token.span.end;
    }
    line
}

/// Its name between backticks, or words for a constructor that has none.
pub(crate) fn member(program: &Program, id: MemberId) -> String {
    let member = program.member(id);
    match member.qualified_name.rsplit_once('.') {
        Some((class, _))
            if member.kind == MemberKind::Constructor && member.name.span.is_empty() =>
        {
            format!("the constructor of `{class}`")
        }
        _ => format!("`{}`", member.qualified_name),
    }
}

/// With a capital, unless it starts with code.
pub(crate) fn sentence(mut text: String) -> String {
    text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    text
}

/// `` `x = 1, y = 2` ``
pub(crate) fn values(values: &Values) -> String {
    let each: Vec<String> =
        values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    format!("`{}`", each.join(", "))
}

/// `` for `x = 1` `` after a space, or nothing for a member without inputs.
pub(crate) fn for_inputs(inputs: &Values) -> String {
    if inputs.is_empty() { String::new() } else { format!(" for {}", values(inputs)) }
}

/// `A, B and C`, or the first of many members with a count of the rest.
pub(crate) fn list(mut each: Vec<String>) -> String {
    if each.len() > 4 {
        each.splice(3.., [format!("{} more members", each.len() - 3)]);
    }
    match each.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => each.concat(),
    }
}

/// The text of a span once the edits inside it are made.
pub(crate) fn edited(program: &Program, span: Span, edits: &[Edit]) -> Option<String> {
    let edits: Vec<Edit> = edits.iter().map(|edit| edit.relative_to(span.start)).collect();
    apply_edits(program.text(span), &edits).ok()
}

/// Offers new text for the expression of a clause, or for a predicate's body, which has no keyword.
pub(crate) fn rewrite(keyword: &str, span: Span, text: String) -> Suggestion {
    let clause = format!("{keyword} {}", one_line(&text)).trim_start().to_owned();
    Suggestion::new(clause, Edit::replace(span, text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quote_is_one_short_line() {
        assert_eq!(quoted("&& a // why\n   && b"), "`a && b`");
        let long = quoted(&"é + ".repeat(100));
        assert!(long.ends_with(" …`") && long.chars().count() < LONGEST_QUOTE + 5, "{long}");
    }

    #[test]
    fn many_names_are_counted() {
        let first = |count| list(["A", "B", "C", "D", "E"].map(String::from)[..count].to_vec());
        assert_eq!(first(1), "A");
        assert_eq!(first(3), "A, B and C");
        assert_eq!(first(5), "A, B, C and 2 more members");
    }
}
