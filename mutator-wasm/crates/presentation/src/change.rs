//! A mutant or a repair as the lines that it removes and adds.

use mutator_model::{Edit, LineIndex, Span, apply_edits};

pub struct Row {
    pub side: Side,
    pub text: String,
}

/// With the line's number in the original, where it has one.
#[derive(Clone, Copy, Debug)]
pub enum Side {
    /// The line before an insertion, which shows where that is.
    Kept(usize),
    Removed(usize),
    Added,
}

impl Side {
    pub fn margin(self) -> String {
        match self {
            Self::Kept(line) => format!("{line:>4}   "),
            Self::Removed(line) => format!("{line:>4} - "),
            Self::Added => "     + ".to_owned(),
        }
    }
}

pub fn rows(source: &str, lines: &LineIndex, edits: &[Edit]) -> Vec<Row> {
    let mut edits = edits.to_vec();
    edits.sort_by_key(Edit::span);
    let share_a_line = |a: &Edit, b: &Edit| lines.line(a.end) >= lines.line(b.start);
    unindented(edits.chunk_by(share_a_line).flat_map(|edits| hunk(source, lines, edits)).collect())
}

/// One edit that does what all of them do.
pub fn merged(source: &str, edits: &[Edit]) -> Option<Edit> {
    let span = edits.first()?.span().to(edits.last()?.span());
    Some(Edit::replace(span, edited(source, span, edits)?))
}

/// The text of `span`, which holds all the edits, once they are made.
pub fn edited(source: &str, span: Span, edits: &[Edit]) -> Option<String> {
    let inside: Vec<Edit> = edits.iter().map(|edit| edit.relative_to(span.start)).collect();
    apply_edits(source.get(span.range())?, &inside).ok()
}

fn hunk(source: &str, lines: &LineIndex, edits: &[Edit]) -> Vec<Row> {
    let first = lines.line(edits[0].start);
    let span = lines.span(first).to(lines.span(lines.line(edits[edits.len() - 1].end)));
    let Some(new_text) = edited(source, span, edits) else { return Vec::new() };
    let (old, new) = (split_lines(&source[span.range()]), split_lines(&new_text));
    let same = |(a, b): &(&&str, &&str)| a == b;
    let head = old.iter().zip(&new).take_while(same).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(same).count();
    let removed = &old[head..old.len() - tail];
    let before = (removed.is_empty() && first + head > 1).then(|| first + head - 1);
    let kept = before.map(|line| (source[lines.span(line).range()].trim_end(), Side::Kept(line)));
    let removed = removed.iter().copied().zip((first + head..).map(Side::Removed));
    let added = new[head..new.len() - tail].iter().map(|&text| (text, Side::Added));
    let shown = kept.into_iter().chain(removed).chain(added).filter(|(text, _)| !text.is_empty());
    shown.map(|(text, side)| Row { side, text: text.replace('\t', "    ") }).collect()
}

fn split_lines(text: &str) -> Vec<&str> {
    let lines = LineIndex::new(text);
    (1..=lines.line_count()).map(|line| text[lines.span(line).range()].trim_end()).collect()
}

fn unindented(mut rows: Vec<Row>) -> Vec<Row> {
    let indent = |row: &Row| row.text.bytes().take_while(|&byte| byte == b' ').count();
    let common = rows.iter().map(indent).min().unwrap_or(0);
    rows.iter_mut().for_each(|row| drop(row.text.drain(..common)));
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(source: &str, edits: &[Edit]) -> Vec<String> {
        let rows = rows(source, &LineIndex::new(source), edits).into_iter();
        rows.map(|row| row.side.margin() + &row.text).collect()
    }

    #[test]
    fn only_changed_lines_show_whatever_the_line_ends() {
        for end in ["\n", "\r\n", "\r"] {
            let source = ["{", "\tx := 1;", "\ty := 2;", "\tz := 3;", "}"].join(end);
            let at = |text| source.find(text).map(|at| Span::new(at, at + 7)).unwrap();
            let edits = [Edit::replace(at("x"), "x := 0;"), Edit::delete(at("z"))];
            assert_eq!(
                shown(&source, &edits),
                ["   2 - x := 1;", "     + x := 0;", "   4 - z := 3;"]
            );
        }
    }

    #[test]
    fn an_insertion_shows_the_line_before_it() {
        let rows = shown("while c {\n  x;\n}", &[Edit::insert(9, "\n  break;")]);
        assert_eq!(rows, ["   1   while c {", "     +   break;"]);
    }
}
