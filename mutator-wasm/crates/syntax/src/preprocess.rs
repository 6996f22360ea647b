//! `#if`, `#elsif`, `#else` and `#endif`, which Dafny applies line by line before it parses.

use mutator_model::LineIndex;
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Active,
    Waiting,
    Over,
}

/// The source with directives and inactive lines turned into spaces. No symbol is defined.
pub fn active_text(source: &str) -> Cow<'_, str> {
    if !source.contains("#if") {
        return Cow::Borrowed(source);
    }
    let lines = LineIndex::new(source);
    let mut open: Vec<Branch> = Vec::new();
    let mut text = String::with_capacity(source.len());
    for number in 1..=lines.line_count() {
        let line = &source[lines.span(number).range()];
        let is_directive = follow(line.trim_start_matches('\u{feff}').trim(), &mut open);
        if is_directive || !is_active(&open) {
            text.extend(
                line.bytes().map(|b| if b == b'\n' || b == b'\r' { b as char } else { ' ' }),
            );
        } else {
            text.push_str(line);
        }
    }
    Cow::Owned(text)
}

fn is_active(open: &[Branch]) -> bool {
    open.last().is_none_or(|&branch| branch == Branch::Active)
}

/// Updates the open conditionals if the line is a directive.
fn follow(line: &str, open: &mut Vec<Branch>) -> bool {
    let enter = |holds: bool| if holds { Branch::Active } else { Branch::Waiting };
    if let Some(condition) = line.strip_prefix("#if") {
        open.push(if is_active(open) { enter(holds(condition)) } else { Branch::Over });
        return true;
    }
    let Some(branch) = open.last_mut() else { return false };
    let next_holds = match line {
        "#endif" => return open.pop().is_some(),
        "#else" => true,
        _ => match line.strip_prefix("#elsif") {
            Some(condition) => holds(condition),
            None => return false,
        },
    };
    *branch = if *branch == Branch::Waiting { enter(next_holds) } else { Branch::Over };
    true
}

fn holds(condition: &str) -> bool {
    let negations = condition.chars().filter(|c| !c.is_whitespace()).take_while(|&c| c == '!');
    negations.count() % 2 == 1
}

#[cfg(test)]
mod tests {
    use super::active_text;

    #[test]
    fn only_the_active_branch_is_left_and_offsets_stay() {
        let source = "a\n#if X\nb\n#if !Y\né\n#endif\n#elsif !X\nc\n#else\nd\n#endif\ne";
        let text = active_text(source);
        assert_eq!(text.split_whitespace().collect::<Vec<_>>(), ["a", "c", "e"]);
        assert_eq!(text.len(), source.len());
    }
}
