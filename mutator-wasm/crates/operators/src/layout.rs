//! Edits that respect the user's layout, and short quotations of their code.

use mutator_model::{Edit, Span};
use mutator_syntax::Program;

const BLANKS: [char; 2] = [' ', '\t'];
const LINE_ENDS: [char; 2] = ['\r', '\n'];

/// The most characters of code that a description quotes.
const MAX_QUOTED: usize = 40;

/// Sorts edits, joins those that touch, and adds a space where two tokens would run together.
/// `None` if they overlap.
pub(crate) fn tidy(program: &Program, mut edits: Vec<Edit>) -> Option<Vec<Edit>> {
    edits.sort_by_key(|edit| (edit.start, edit.end));
    let mut joined: Vec<Edit> = Vec::with_capacity(edits.len());
    for edit in edits {
        match joined.last_mut() {
            Some(last) if last.end > edit.start => return None,
            Some(last) if last.end == edit.start => {
                if fuses(&last.text, &edit.text) {
                    last.text.push(' ');
                }
                last.text.push_str(&edit.text);
                last.end = edit.end;
            }
            _ => joined.push(edit),
        }
    }
    for edit in &mut joined {
        let (before, after) = (program.text_before(edit.start), program.text_after(edit.end));
        if fuses(before, if edit.text.is_empty() { after } else { &edit.text }) {
            edit.text.insert(0, ' ');
        }
        if fuses(&edit.text, after) {
            edit.text.push(' ');
        }
    }
    Some(joined)
}

fn fuses(before: &str, after: &str) -> bool {
    let (Some(last), Some(first)) = (before.chars().next_back(), after.chars().next()) else {
        return false;
    };
    let in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | '?');
    match (last, first) {
        (':', '=' | '|' | '-' | ':') | ('{', ':') | ('/', '/' | '*') => true,
        ('<', '<' | '-' | '=') | ('=' | '>' | '-' | '~', '>') | ('=' | '!' | '>', '=') => true,
        ('&' | '|' | '!' | '-' | '.', _) => last == first,
        _ => in_word(last) && in_word(first),
    }
}

/// The line end and indentation before a position, if nothing else precedes it on its line.
fn line_lead(program: &Program, position: usize) -> Option<&str> {
    let before = program.text_before(position);
    let code = before.trim_end_matches(BLANKS);
    let line = code.strip_suffix("\r\n").or_else(|| code.strip_suffix(LINE_ENDS))?;
    Some(&before[line.len()..])
}

/// Deletes a statement or case, and its lines if it has them to itself.
pub(crate) fn remove(program: &Program, span: Span) -> Edit {
    let all_after = program.text_after(span.end);
    let after = all_after.trim_start_matches(BLANKS);
    let next_line = after.strip_prefix("\r\n").or_else(|| after.strip_prefix(LINE_ENDS));
    let (indent, rest) = match (line_lead(program, span.start), next_line) {
        (Some(lead), Some(rest)) => (lead.trim_start_matches(LINE_ENDS).len(), rest),
        _ => (0, after),
    };
    Edit::delete(Span::new(span.start - indent, span.end + all_after.len() - rest.len()))
}

/// Inserts a statement before another, on a line of its own if that one has.
pub(crate) fn insert_before(program: &Program, next: Span, text: &str) -> Edit {
    Edit::insert(next.start, format!("{text}{}", line_lead(program, next.start).unwrap_or(" ")))
}

/// Inserts a statement after another, and after the comment that ends that one's line.
pub(crate) fn insert_after(program: &Program, previous: Span, text: &str) -> Edit {
    let Some(lead) = line_lead(program, previous.start) else {
        return Edit::insert(previous.end, format!(" {text}"));
    };
    let rest = program.text_after(previous.end);
    let comment = rest.trim_start_matches(BLANKS).starts_with("//").then(|| rest.find(LINE_ENDS));
    Edit::insert(previous.end + comment.flatten().unwrap_or(0), format!("{lead}{text}"))
}

/// The code in a span on one line, without comments, shortened and between backticks.
pub(crate) fn quote(program: &Program, span: Span) -> String {
    let (mut text, mut end) = (String::new(), None);
    for token in program.tokens_in(span) {
        if text.len() > 4 * MAX_QUOTED {
            break;
        }
        if end.is_some_and(|end| end < token.span.start) {
            text.push(' ');
        }
        text.extend(program.text(token.span).chars().take(MAX_QUOTED + 1));
        end = Some(token.span.end);
    }
    quote_text(&text)
}

pub(crate) fn quote_text(text: &str) -> String {
    let mut characters =
        text.chars().filter(|&c| c != '\r').map(|c| if c == '\n' { ' ' } else { c });
    let shown: String = characters.by_ref().take(MAX_QUOTED).collect();
    match characters.next() {
        Some(_) => format!("`{}…`", shown.trim_end()),
        None => format!("`{shown}`"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use mutator_model::apply_edits;
    use mutator_syntax::parse;

    fn tidied(source: &str, edits: Vec<Edit>) -> String {
        apply_edits(source, &tidy(&parse(source), edits).unwrap()).unwrap()
    }

    #[test]
    fn tokens_never_run_together() {
        assert_eq!(tidied("a-b", vec![Edit::insert(2, "-")]), "a- -b");
        assert_eq!(tidied("a<b", vec![Edit::insert(2, "-")]), "a< -b");
        assert_eq!(tidied("return-x", vec![Edit::delete(Span::new(6, 7))]), "return x");
        assert_eq!(tidied("a+b", vec![Edit::insert(2, "-")]), "a+-b");
    }

    #[test]
    fn a_removed_statement_takes_its_line_but_not_a_comment() {
        let without = |source: &str| {
            let start = source.find("x;").unwrap();
            tidied(source, vec![remove(&parse(source), Span::new(start, start + 2))])
        };
        assert_eq!(without("{\r\n  x;\r\n  y;\r\n}"), "{\r\n  y;\r\n}");
        assert_eq!(without("{\n  x; // why\n}"), "{\n  // why\n}");
        assert_eq!(without("{ x; y; }"), "{ y; }");
    }

    #[test]
    fn an_inserted_statement_leaves_a_comment_on_its_line() {
        let source = "{\n  x; // why\n}";
        let edit = insert_after(&parse(source), Span::new(4, 6), "y;");
        assert_eq!(tidied(source, vec![edit]), "{\n  x; // why\n  y;\n}");
    }
}
