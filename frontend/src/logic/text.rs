//! Places in a text: as the editor counts them, and after the text has been edited.

use mutator_model::Edit;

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

/// An edit on `old` as an edit on `new`, if what it replaces is still there.
pub fn moved_edit(old: &str, new: &str, edit: &Edit) -> Option<Edit> {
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
