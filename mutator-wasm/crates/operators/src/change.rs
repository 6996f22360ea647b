//! A proposed mutation, before it is filtered, merged and named.

use mutator_model::{Edit, Span};

/// The most mutants that one file may have.
pub const MAX_MUTANTS: usize = 250_000;

/// The most new text that all the changes of one file may hold, in bytes.
const MAX_TEXT: usize = 32 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Change {
    /// The construct that changes. No other mutation may be combined with it inside this span.
    pub construct: Span,
    /// The offset whose line the mutant is reported on.
    pub at: usize,
    pub edits: Vec<Edit>,
    pub description: String,
}

impl Change {
    pub fn new(construct: Span, edits: Vec<Edit>, description: impl Into<String>) -> Self {
        Self { construct, at: construct.start, edits, description: description.into() }
    }

    pub fn at(self, offset: usize) -> Self {
        Self { at: offset, ..self }
    }
}

/// A change that passed the filters.
#[derive(Clone)]
pub(crate) struct Found {
    pub operator: String,
    pub change: Change,
    pub fingerprint: u64,
}

/// Collects changes until there are too many.
#[derive(Default)]
pub(crate) struct Changes {
    found: Vec<Change>,
    count: usize,
    text: usize,
}

impl Changes {
    pub fn add(&mut self, change: Change) {
        self.count += 1;
        self.text += change.edits.iter().map(|edit| edit.text.len() + 1).sum::<usize>();
        if !self.is_full() {
            self.found.push(change);
        }
    }

    /// Whether the limit has been passed, so that further work is wasted.
    pub fn is_full(&self) -> bool {
        self.count > MAX_MUTANTS || self.text > MAX_TEXT
    }

    /// What was added since the last call.
    pub fn take(&mut self) -> Vec<Change> {
        std::mem::take(&mut self.found)
    }
}

impl Extend<Change> for Changes {
    fn extend<I: IntoIterator<Item = Change>>(&mut self, changes: I) {
        changes.into_iter().for_each(|change| self.add(change));
    }
}
