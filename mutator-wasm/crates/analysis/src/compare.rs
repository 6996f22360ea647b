//! Compares the contracts of a program with those of a reference.

use crate::workspace::Analysis;
use mutator_compare::Comparison;
use mutator_model::Diagnostic;
use mutator_scheduler::{Priority, Task};
use std::sync::Arc;

impl Analysis {
    /// The first place that could not be parsed, with its file's name. A comparison would leave its member out.
    pub fn syntax_error(&self) -> Option<(&str, &Diagnostic)> {
        let error = self.program().diagnostics.first()?;
        Some((&self.program().file_at(error.span.start).name, error))
    }

    /// Says of each member of this program how its contract stands to the reference's.
    pub fn compare(&self, reference: &Self) -> Task<Comparison> {
        let reference = Arc::clone(&reference.parsed);
        self.task(async move |cx| {
            mutator_compare::compare(&cx.at(Priority::Finding), &reference).await
        })
    }
}
