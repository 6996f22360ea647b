//! What the results, and every card among them, are drawn from.

use super::{Act, LineFocus, Shared};
use crate::logic::run::Run;
use mutator_model::Edit;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub act: Act,
    pub run: Shared<Run>,
    pub previous: Option<Shared<Run>>,
    /// The edits of the repairs and comments that the text now has.
    pub applied: Vec<Vec<Edit>>,
    pub focus: Option<LineFocus>,
}

impl Props {
    pub fn has_applied(&self, edits: &[Edit]) -> bool {
        self.applied.iter().any(|applied| applied == edits)
    }
}
