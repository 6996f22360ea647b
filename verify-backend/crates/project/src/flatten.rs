//! One program's files, joined into one text.

use crate::{FunctionSyntax, Problem, function_syntax, includes, source::read_program};
use mutator_model::{Edit, LineIndex, ListOptions, Span, apply_edits, original_offset};
use std::{path::PathBuf, time::Duration};

/// What happens to a file's members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Mutated,
    /// Verified, because it may use a mutated function.
    Context,
    /// Used, and never verified.
    Trusted,
}

/// A program that is yet to be read.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) files: Vec<PlannedFile>,
    pub(crate) flags: Vec<String>,
    pub(crate) time_limit: Option<Duration>,
}

#[derive(Clone, Debug)]
pub(crate) struct PlannedFile {
    pub path: PathBuf,
    pub name: String,
    pub role: Role,
    pub syntax: FunctionSyntax,
}

#[derive(Clone, Debug)]
pub struct Flattened {
    /// Dafny 4, with no `include`.
    pub text: String,
    /// In text order. Never empty.
    pub files: Vec<SourceFile>,
    /// For Dafny.
    pub flags: Vec<String>,
    /// The project file's limit for one proof.
    pub time_limit: Option<Duration>,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// Absolute.
    pub path: PathBuf,
    /// The path as reports show it.
    pub name: String,
    pub role: Role,
    /// The file's own text. Offsets in its report refer to this.
    pub text: String,
    /// Where it stands in the joined text.
    pub span: Span,
    /// How many lines of the joined text come before it.
    pub(crate) lines_before: usize,
    line_count: usize,
    /// What was changed on the way in, in text order.
    rewrites: Vec<Edit>,
}

impl Plan {
    /// The names of the files to mutate.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().filter(|file| file.role == Role::Mutated).map(|file| file.name.as_str())
    }

    pub fn load(&self) -> Result<Flattened, Problem> {
        let mut joined = String::new();
        let mut files: Vec<SourceFile> = Vec::new();
        for planned in &self.files {
            let text = read_program(&planned.path)?;
            let rewrites = planned.rewrites(&text)?;
            if !files.is_empty() {
                // A lone LF after a file that ends in CR would make one line end of the two.
                joined.push_str(" \n");
            }
            let start = joined.len();
            joined.push_str(&apply_edits(&text, &rewrites).map_err(|error| {
                Problem::Unreadable { path: planned.path.clone(), reason: error.to_string() }
            })?);
            files.push(SourceFile {
                path: planned.path.clone(),
                name: planned.name.clone(),
                role: planned.role,
                span: Span::new(start, joined.len()),
                lines_before: files.last().map_or(0, |last| last.lines_before + last.line_count),
                line_count: LineIndex::new(&text).line_count(),
                text,
                rewrites,
            });
        }
        let (flags, time_limit) = (self.flags.clone(), self.time_limit);
        Ok(Flattened { text: joined, files, flags, time_limit })
    }
}

impl PlannedFile {
    fn rewrites(&self, text: &str) -> Result<Vec<Edit>, Problem> {
        let tokens = mutator_syntax::tokenize(text);
        let mut edits = function_syntax::rewrites(&self.path, text, &tokens, self.syntax)?;
        for (span, _) in includes::directives(text, &tokens) {
            let blank = |byte| if matches!(byte, b'\r' | b'\n') { char::from(byte) } else { ' ' };
            let blanked: String = text[span.range()].bytes().map(blank).collect();
            edits.push(Edit::replace(span, blanked));
        }
        edits.sort();
        Ok(edits)
    }
}

impl Flattened {
    pub fn mutated(&self) -> impl Iterator<Item = &SourceFile> {
        self.files.iter().filter(|file| file.role == Role::Mutated)
    }

    /// The parts of the text that are never verified.
    pub fn trusted(&self) -> Vec<Span> {
        self.files.iter().filter(|file| file.role == Role::Trusted).map(|file| file.span).collect()
    }
}

impl SourceFile {
    /// Filters on this file's own lines and offsets, as filters on the joined text.
    pub fn narrow(&self, options: &ListOptions) -> ListOptions {
        let joined =
            |own: Span| Span::new(self.joined_offset(own.start), self.joined_offset(own.end));
        ListOptions {
            line: options.line.map(|line| self.joined_line(line)),
            range: options.range.map(joined),
            within: Some(self.span),
            ..options.clone()
        }
    }

    pub fn joined_line(&self, own_line: usize) -> usize {
        own_line.saturating_add(self.lines_before)
    }

    fn joined_offset(&self, own: usize) -> usize {
        let own = own.min(self.text.len());
        let earlier = self.rewrites.iter().filter(|edit| edit.end <= own && edit.start < own);
        earlier.fold(self.span.start + own, |at, edit| at + edit.text.len() - edit.span().len())
    }

    pub(crate) fn own_line(&self, joined: usize) -> usize {
        joined.saturating_sub(self.lines_before).clamp(1, self.line_count)
    }

    pub(crate) fn own_span(&self, joined: Span) -> Span {
        let own = |offset: usize| {
            let inside = offset.clamp(self.span.start, self.span.end) - self.span.start;
            original_offset(&self.rewrites, inside)
        };
        Span::new(own(joined.start), own(joined.end))
    }
}
