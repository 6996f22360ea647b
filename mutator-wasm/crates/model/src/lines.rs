//! Byte offsets as lines and columns.

use crate::Span;

/// Line starts of a text whose lines end in LF, CRLF or CR. Lines count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    starts: Vec<usize>,
    len: usize,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |at: usize| {
            bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
        };
        let later = (0..bytes.len()).filter(|&at| ends_line(at)).map(|at| at + 1);
        Self { starts: std::iter::once(0).chain(later).collect(), len: bytes.len() }
    }

    pub fn line_count(&self) -> usize {
        self.starts.len()
    }

    pub fn line(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    /// The line with its line end. A line past the last is empty, at the end of the text.
    pub fn span(&self, line: usize) -> Span {
        let start_of = |index: usize| self.starts.get(index).copied().unwrap_or(self.len);
        Span::new(start_of(line.saturating_sub(1)), start_of(line.max(1)))
    }

    /// UTF-16 units from the start of the line, counted from 0 as Dafny and editors do.
    pub fn utf16_column(&self, text: &str, offset: usize) -> usize {
        let start = self.span(self.line(offset)).start;
        text.get(start..offset).map_or(0, |before| before.encode_utf16().count())
    }

    /// The byte offset of a line and UTF-16 column, clamped to that line.
    pub fn offset(&self, text: &str, line: usize, utf16_column: usize) -> usize {
        let span = self.span(line);
        let content = text[span.range()].trim_end_matches(['\r', '\n']);
        let mut units = 0;
        for (at, character) in content.char_indices() {
            if units >= utf16_column {
                return span.start + at;
            }
            units += character.len_utf16();
        }
        span.start + content.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once() {
        let index = LineIndex::new("a\nb\r\nc\rd");
        assert_eq!([0, 2, 4, 5, 7].map(|offset| index.line(offset)), [1, 2, 2, 3, 4]);
    }

    #[test]
    fn columns_are_utf16_units() {
        let text = "x\né😀 y";
        let index = LineIndex::new(text);
        let y = text.find('y').unwrap();
        assert_eq!(index.utf16_column(text, y), 4);
        assert_eq!(index.offset(text, 2, 4), y);
        assert_eq!(index.offset(text, 1, 99), 1);
        assert_eq!(index.offset(text, 9, 0), text.len());
    }
}
