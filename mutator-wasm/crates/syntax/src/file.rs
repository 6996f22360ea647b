//! One file of a program.

use mutator_model::{Edit, EditError, LineIndex, Span, apply_edits, original_offset};
use std::fmt;

/// What happens to a file's members.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Role {
    #[default]
    Mutated,
    /// Verified where it uses a mutated function.
    Context,
    /// Used, and never verified.
    Trusted,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as reports show it. A text that came from no file has none.
    pub name: String,
    pub role: Role,
    /// In Dafny 4's syntax. Spans refer to this.
    pub text: String,
    pub lines: LineIndex,
    /// For a file in Dafny 3's syntax: its own text, and the edits that made `text` from it.
    upgraded_from: Option<(String, Vec<Edit>)>,
}

impl SourceFile {
    pub fn new(name: impl Into<String>, role: Role, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { name: name.into(), role, lines: LineIndex::new(&text), text, upgraded_from: None }
    }

    /// The file after edits that bring it to Dafny 4's syntax and move no line.
    pub fn upgraded(self, mut edits: Vec<Edit>) -> Result<Self, EditError> {
        if edits.is_empty() {
            return Ok(self);
        }
        edits.sort();
        let upgraded = Self::new(self.name, self.role, apply_edits(&self.text, &edits)?);
        Ok(Self { upgraded_from: Some((self.text, edits)), ..upgraded })
    }

    /// The text as the user saved it. Offsets in reports refer to this.
    pub fn saved_text(&self) -> &str {
        self.upgraded_from.as_ref().map_or(&self.text, |(saved, _)| saved)
    }

    /// A span of this file as offsets into [`Self::saved_text`].
    pub fn saved_span(&self, span: Span) -> Span {
        let saved = |offset: usize| original_offset(self.upgrades(), offset.min(self.text.len()));
        Span::new(saved(span.range().start), saved(span.range().end))
    }

    /// An offset into [`Self::saved_text`] as one into `text`.
    pub fn upgraded_offset(&self, saved: usize) -> usize {
        let saved = saved.min(self.saved_text().len());
        let earlier = self.upgrades().iter().filter(|edit| edit.end <= saved && edit.start < saved);
        earlier.fold(saved, |at, edit| at + edit.text.len() - edit.span().len())
    }

    fn upgrades(&self) -> &[Edit] {
        self.upgraded_from.as_ref().map_or(&[], |(_, edits)| edits)
    }
}

/// A line as a message names it: "line 7", or "line 7 of lib.dfy".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line<'a> {
    pub number: usize,
    /// Absent for a line in the file that the message is about.
    pub file: Option<&'a str>,
}

impl Line<'_> {
    pub fn path(self) -> Option<String> {
        self.file.map(str::to_owned)
    }
}

impl fmt::Display for Line<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}", self.number)?;
        self.file.map_or(Ok(()), |file| write!(formatter, " of {file}"))
    }
}
