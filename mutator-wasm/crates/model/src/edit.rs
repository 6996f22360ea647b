//! Byte spans, and edits spliced into the user's own text.

use serde::{Deserialize, Serialize};

/// One of a program's files, by its place among them.
///
/// A *position* is a `usize` with the file in its high bits and a byte offset in the rest. So
/// positions sort by file and then by offset, and in the first file a position is its offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub usize);

impl FileId {
    /// The page's 32 bits leave room for 16 files of 256 MiB.
    const OFFSET_BITS: u32 = if usize::BITS > 32 { 32 } else { 28 };

    pub const FIRST: Self = Self(0);

    pub const fn of(position: usize) -> Self {
        Self(position >> Self::OFFSET_BITS)
    }

    /// The byte offset of a position in its own file.
    pub const fn offset(position: usize) -> usize {
        position - Self::of(position).position(0)
    }

    pub const fn position(self, offset: usize) -> usize {
        (self.0 << Self::OFFSET_BITS).saturating_add(offset)
    }

    /// The span of some byte offsets in this file.
    pub const fn span(self, offsets: Span) -> Span {
        Span::new(self.position(offsets.start), self.position(offsets.end))
    }
}

/// A range of UTF-8 bytes in one file, end exclusive. Both ends are [positions](FileId).
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The empty span at `offset`.
    pub const fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    /// From the start of this span to the end of `last`.
    pub const fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }

    pub const fn file(self) -> FileId {
        FileId::of(self.start)
    }

    /// The byte offsets in its own file.
    pub const fn range(self) -> std::ops::Range<usize> {
        let origin = self.file().position(0);
        self.start - origin..self.end.saturating_sub(origin)
    }

    pub const fn len(self) -> usize {
        self.end - self.start
    }

    pub const fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub const fn contains(self, offset: usize) -> bool {
        self.start <= offset && offset < self.end
    }

    pub const fn covers(self, inner: Self) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    pub const fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }
}

/// Replaces the bytes `start..end` of the source with `text`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Edit {
    pub start: usize,
    pub end: usize,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { start: span.start, end: span.end, text: text.into() }
    }

    pub fn insert(offset: usize, text: impl Into<String>) -> Self {
        Self::replace(Span::at(offset), text)
    }

    pub fn delete(span: Span) -> Self {
        Self::replace(span, "")
    }

    pub const fn span(&self) -> Span {
        Span::new(self.start, self.end)
    }

    /// The same edit on a text that begins at `origin`.
    pub fn relative_to(&self, origin: usize) -> Self {
        Self { start: self.start - origin, end: self.end - origin, text: self.text.clone() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EditError {
    #[error("the edit {start}..{end} is not a range of whole characters in the source")]
    OutOfRange { start: usize, end: usize },
    #[error("the edit at byte {start} overlaps the one before it")]
    Overlap { start: usize },
}

/// Insertions at one offset keep their given order, and come before a replacement there.
fn in_text_order(edits: &[Edit]) -> Vec<&Edit> {
    let mut sorted: Vec<&Edit> = edits.iter().collect();
    sorted.sort_by_key(|edit| (edit.start, edit.end));
    sorted
}

/// The source with every edit applied. Offsets all refer to the unedited source.
pub fn apply_edits(source: &str, edits: &[Edit]) -> Result<String, EditError> {
    let mut result = String::with_capacity(source.len() + 16);
    let mut copied = 0;
    for edit in in_text_order(edits) {
        if source.get(edit.start..edit.end).is_none() {
            return Err(EditError::OutOfRange { start: edit.start, end: edit.end });
        }
        if edit.start < copied {
            return Err(EditError::Overlap { start: edit.start });
        }
        result.push_str(&source[copied..edit.start]);
        result.push_str(&edit.text);
        copied = edit.end;
    }
    result.push_str(&source[copied..]);
    Ok(result)
}

/// Where `offset` in the edited text came from. New text maps to the start of its edit.
pub fn original_offset(edits: &[Edit], offset: usize) -> usize {
    let (mut original, mut edited) = (0, 0);
    for edit in in_text_order(edits) {
        let new_start = edited + edit.start.saturating_sub(original);
        if offset < new_start {
            break;
        }
        if offset < new_start + edit.text.len() {
            return edit.start;
        }
        (original, edited) = (edit.end, new_start + edit.text.len());
    }
    original + (offset - edited)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_knows_its_file_and_its_offsets_there() {
        let offsets = Span::new(3, 5);
        assert_eq!(FileId::FIRST.span(offsets), offsets);
        let later = FileId(2).span(offsets);
        assert_eq!((later.file(), later.range(), later.len()), (FileId(2), 3..5, 2));
        assert!(FileId(1).position(1 << 24) < later.start);
    }

    #[test]
    fn edits_apply_in_text_order() {
        let edits = [Edit::replace(Span::new(4, 5), "zz"), Edit::insert(0, "-")];
        assert_eq!(apply_edits("a + b;", &edits).unwrap(), "-a + zz;");
    }

    #[test]
    fn bad_edits_are_refused() {
        let inside_a_character = [Edit::insert(1, "x")];
        assert!(matches!(apply_edits("é", &inside_a_character), Err(EditError::OutOfRange { .. })));
        let backwards = [Edit::delete(Span::new(2, 1))];
        assert!(matches!(apply_edits("abc", &backwards), Err(EditError::OutOfRange { .. })));
        let overlapping = [Edit::delete(Span::new(0, 2)), Edit::delete(Span::new(1, 3))];
        assert_eq!(apply_edits("abc", &overlapping), Err(EditError::Overlap { start: 1 }));
    }

    #[test]
    fn offsets_map_back_through_edits() {
        let edits = [Edit::replace(Span::new(2, 3), "<=")];
        let mapped: Vec<usize> = (0..6).map(|offset| original_offset(&edits, offset)).collect();
        assert_eq!(mapped, [0, 1, 2, 2, 3, 4]);
    }
}
