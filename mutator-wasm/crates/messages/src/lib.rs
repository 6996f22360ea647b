//! What the page and the engine in its Web Worker say to each other.
//!
//! Both are built together, so unlike the model's types these may change freely.

use mutator_model::editing::{QuickFix, Signature};
use mutator_model::{FileReport, Values};
use mutator_presentation::Rules;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    pub file: FileReport,
    pub fix: Option<QuickFix>,
    /// The members whose spec can be asked about an answer.
    pub signatures: Vec<Signature>,
    pub operators: Vec<Operator>,
    pub rules: Rules,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Operator {
    pub code: String,
    pub name: String,
    pub lesson: String,
}

/// Would the member's spec accept these results for these inputs?
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Question {
    pub member: String,
    pub inputs: Values,
    pub results: Values,
}
