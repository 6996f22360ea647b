//! One line of what `doctor` reports.

use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Check {
    /// `dafny`, `z3`, `sandbox`, `self-check` or `speed`.
    pub name: String,
    pub state: CheckState,
    pub detail: String,
    pub remedy: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum CheckState {
    Ok,
    /// Mutants can be judged, but something could be better.
    Warning,
    Missing,
}

impl Check {
    pub(crate) fn ok(name: &str, detail: impl Into<String>) -> Self {
        Self { name: name.into(), state: CheckState::Ok, detail: detail.into(), remedy: None }
    }

    pub(crate) fn warning(name: &str, detail: String, remedy: &str) -> Self {
        Self { state: CheckState::Warning, remedy: Some(remedy.into()), ..Self::ok(name, detail) }
    }

    /// The last sentence of each of our errors is its remedy.
    pub(crate) fn missing(name: &str, error: &impl ToString) -> Self {
        let text = error.to_string();
        let (detail, remedy) = text
            .rsplit_once(". ")
            .map_or((&*text, None), |(cause, remedy)| (cause, Some(remedy.into())));
        Self { state: CheckState::Missing, remedy, ..Self::ok(name, detail) }
    }
}
