//! A mutant as the few lines that it changes.

use mutator_model::{Edit, LineIndex, Span};

/// Lines shown for each side of a mutant. The rest is counted.
const MAX_LINES: usize = 8;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Side {
    pub lines: Vec<Line>,
    pub omitted: usize,
}

/// Pieces of text, each with whether the mutant changes it.
pub type Line = Vec<(String, bool)>;

/// The touched lines before and after the edits, without their common indentation.
pub fn diff(source: &str, index: &LineIndex, edits: &[Edit]) -> [Side; 2] {
    let mut sides = [vec![Line::new()], vec![Line::new()]];
    let mut write =
        |side: usize, text: &str, changed: bool| append(&mut sides[side], text, changed);
    let text = |start, end| source.get(start..end).unwrap_or_default();
    let mut shown = Span::default();
    for edit in edits {
        let first = index.span(index.line(edit.start));
        for side in 0..2 {
            write(side, text(shown.start, shown.end.min(edit.start)), false);
            write(side, text(first.start.max(shown.end), edit.start), false);
        }
        write(0, text(edit.start, edit.end), true);
        write(1, &edit.text, true);
        shown = Span::new(edit.end, index.span(index.line(edit.end)).end);
    }
    for side in 0..2 {
        write(side, text(shown.start, shown.end), false);
    }
    for lines in &mut sides {
        lines.retain(|line| indent(line).is_some());
    }
    let common = sides.iter().flatten().filter_map(indent).min().unwrap_or(0);
    sides.map(|lines| Side {
        omitted: lines.len().saturating_sub(MAX_LINES),
        lines: lines.into_iter().take(MAX_LINES).map(|line| unindent(line, common)).collect(),
    })
}

fn append(lines: &mut Vec<Line>, text: &str, changed: bool) {
    for (number, piece) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
        if number > 0 {
            lines.push(Line::new());
        }
        if let Some(line) = lines.last_mut().filter(|_| !piece.is_empty()) {
            line.push((piece.to_owned(), changed));
        }
    }
}

/// Absent for a blank line.
fn indent(line: &Line) -> Option<usize> {
    line.iter().flat_map(|(text, _)| text.bytes()).position(|byte| byte != b' ' && byte != b'\t')
}

fn unindent(mut line: Line, mut width: usize) -> Line {
    for (text, _) in &mut line {
        let cut = width.min(text.len());
        text.drain(..cut);
        width -= cut;
    }
    line.retain(|(text, _)| !text.is_empty());
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each side with `[]` around what changed, for edits given as (old text, new text).
    fn shown(source: &str, changes: &[(&str, &str)]) -> [String; 2] {
        let edit = |&(old, new): &(&str, &str)| {
            let start = source.find(old).unwrap();
            Edit::replace(Span::new(start, start + old.len()), new)
        };
        let edits: Vec<_> = changes.iter().map(edit).collect();
        let piece = |(text, changed): &(String, bool)| {
            if *changed { format!("[{text}]") } else { text.clone() }
        };
        diff(source, &LineIndex::new(source), &edits).map(|side| {
            let lines = side.lines.iter().map(|line| line.iter().map(piece).collect::<String>());
            lines.collect::<Vec<_>>().join("\n")
        })
    }

    #[test]
    fn shows_only_the_touched_line() {
        assert_eq!(
            shown("a\r\n  if é < y {\r\nb", &[("<", "<=")]),
            ["if é [<] y {", "if é [<=] y {"]
        );
    }

    #[test]
    fn a_deleted_statement_leaves_nothing() {
        assert_eq!(shown("{\n  x := 1;\n}", &[("x := 1;", "")]), ["[x := 1;]", ""]);
    }

    #[test]
    fn joins_edits_on_one_line_and_skips_the_lines_between_others() {
        let changes = [("a", "1"), ("b", "2"), ("d", "3")];
        assert_eq!(shown("a + b;\nc;\nd;", &changes), ["[a] + [b];\n[d];", "[1] + [2];\n[3];"]);
    }

    #[test]
    fn a_long_change_is_cut() {
        let source = "x;\n".repeat(20);
        let [before, _] =
            diff(&source, &LineIndex::new(&source), &[Edit::delete(Span::new(0, 59))]);
        assert_eq!((before.lines.len(), before.omitted), (MAX_LINES, 20 - MAX_LINES));
    }
}
