//! Places in a text: as the editor counts them, and after the text has been edited.

use mutator_model::{Edit, LineIndex, Span};
use mutator_presentation::change::edited;

/// A byte offset as the editor counts: in UTF-16 units, with CRLF as one.
pub fn editor_offset(text: &str, byte: usize) -> usize {
    let before = &text[..text.floor_char_boundary(byte)];
    before.encode_utf16().count() - before.matches("\r\n").count()
}

/// Where an offset into `old` lies in `new`, unless the edits surround it.
pub fn moved_offset(old: &str, new: &str, offset: usize) -> Option<usize> {
    let (before, after) = old.split_at_checked(offset)?;
    // What was typed at the very offset belongs to the text before it, so the end is tried first.
    if new.ends_with(after) {
        return Some(new.len() - after.len());
    }
    new.starts_with(before).then_some(offset)
}

/// The whole lines from the first of some edits to the last.
fn lines_around(text: &str, edits: &[Edit]) -> Option<Span> {
    let lines = LineIndex::new(text);
    let (start, end) =
        (edits.iter().map(|it| it.start).min()?, edits.iter().map(|it| it.end).max()?);
    Some(lines.span(lines.line(start)).to(lines.span(lines.line(end))))
}

/// Whether the edits, which were made for `old`, have been made in `new`.
pub fn is_applied(old: &str, new: &str, edits: &[Edit]) -> bool {
    let Some(after) = lines_around(old, edits).and_then(|span| edited(old, span, edits)) else {
        return false;
    };
    let times = |text: &str| text.replace('\r', "").matches(&after.replace('\r', "")).count();
    times(new) > times(old)
}

/// Edits on `old` as edits on `new`. With changes on both sides of them, their lines must stand
/// unchanged, and only once.
pub fn moved_edits(old: &str, new: &str, edits: &[Edit]) -> Option<Vec<Edit>> {
    let by_their_lines = || {
        let span = lines_around(old, edits)?;
        let lines = old.get(span.range()).filter(|lines| old.matches(lines).count() == 1)?;
        let [(start, _)] = Vec::from_iter(new.match_indices(lines))[..] else { return None };
        let moved = |offset| offset - span.start + start;
        let edit = |it: &Edit| Edit::replace(Span::new(moved(it.start), moved(it.end)), &it.text);
        Some(edits.iter().map(edit).collect())
    };
    edits
        .iter()
        .map(|edit| moved_edit(old, new, edit))
        .collect::<Option<_>>()
        .or_else(by_their_lines)
}

/// If what it replaces is still there.
fn moved_edit(old: &str, new: &str, edit: &Edit) -> Option<Edit> {
    let replaced = old.get(edit.start..edit.end)?;
    let start = moved_offset(old, new, edit.start)?;
    let moved = Edit { start, end: start + replaced.len(), text: edit.text.clone() };
    new[start..].starts_with(replaced).then_some(moved)
}

#[cfg(test)]
mod tests {
    use super::*;
    use mutator_model::apply_edits;
    use proptest::prelude::*;

    #[test]
    fn the_editor_counts_utf16_and_one_unit_per_line_end() {
        let text = "é😀\r\nx";
        assert_eq!([2, 6, 8, 99].map(|byte| editor_offset(text, byte)), [1, 3, 4, 5]);
    }

    #[test]
    fn a_second_suggestion_lands_after_the_first() {
        let old = "ensures a\n{ }";
        let new = "ensures a\nensures b\n{ }";
        let moved = moved_edit(old, new, &Edit::insert(9, "\nensures c")).unwrap();
        assert_eq!(apply_edits(new, &[moved]).unwrap(), "ensures a\nensures b\nensures c\n{ }");
    }

    #[test]
    fn a_repair_applies_between_two_others() {
        let (old, new) = ("a\nb {\nc\n", "a!\nb {\nc!\n");
        let edits = [Edit::insert(3, " x"), Edit::insert(5, " y")];
        assert!(!is_applied(old, new, &edits));
        let repaired = apply_edits(new, &moved_edits(old, new, &edits).unwrap()).unwrap();
        assert_eq!(repaired, "a!\nb x { y\nc!\n");
        assert!(is_applied(old, &repaired, &edits));
        assert_eq!(moved_edits(old, "a!\nB {\nc!\n", &edits), None);
    }

    #[test]
    fn an_offset_between_two_edits_is_lost() {
        assert_eq!(moved_offset("abcd", "Xabcd", 2), Some(3));
        assert_eq!(moved_offset("abcd", "abcdX", 2), Some(2));
        assert_eq!(moved_offset("abcd", "XabcdX", 2), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(7),
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_moved_edit_always_applies(old in "[aé\n]{0,6}", new in "[aé\n]{0,6}", at in 0..9usize, len in 0..3usize) {
            let edit = Edit { start: at, end: at + len, text: "x".into() };
            if let Some(moved) = moved_edit(&old, &new, &edit) {
                prop_assert!(apply_edits(&new, &[moved]).is_ok());
            }
        }
    }
}
