//! Repairs of a specification, and help with a proof that fails.

use crate::{Edit, Example, Values};
use serde::{Deserialize, Serialize};

/// How hard a run looks for repairs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RepairEffort {
    /// No suggestions. Help with a failed proof still names what is false.
    Off,
    /// One guess for each member, and one question to Dafny.
    #[default]
    Quick,
    Full,
}

/// A change to a specification or its proof. It never changes code or a precondition.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Suggestion {
    /// The whole clause, with its keyword. Several have a line each.
    pub clause: String,
    /// How many of the member's survivors and masked mutants it rejects.
    pub removes: usize,
    pub status: SuggestionStatus,
    /// Puts the clause into the source.
    pub edit: Edit,
    /// Every edit, `edit` among them, when it takes several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub edits: Vec<Edit>,
    /// What is known of it, and what to check. Text between backticks is Dafny.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub message: String,
    /// What the repaired specification accepts, and what it newly rejects.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub examples: Vec<Example>,
    /// No second result was found with it. That is not a proof that there is none.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub closes_gaps: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SuggestionStatus {
    /// Dafny proves the member and its callers once all the edits are made.
    Proved,
    /// No proof was found.
    Unproved,
}

impl Suggestion {
    /// A repair in one edit that Dafny has not seen yet.
    pub fn new(clause: String, edit: Edit) -> Self {
        Self {
            clause,
            removes: 0,
            status: SuggestionStatus::Unproved,
            edit,
            edits: Vec::new(),
            message: String::new(),
            examples: Vec::new(),
            closes_gaps: false,
        }
    }

    pub fn is_proved(&self) -> bool {
        self.status == SuggestionStatus::Proved
    }

    pub fn all_edits(&self) -> &[Edit] {
        if self.edits.is_empty() { std::slice::from_ref(&self.edit) } else { &self.edits }
    }
}

/// Why Dafny does not prove a member.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProofHelp {
    pub kind: HelpKind,
    /// Of what is false, or else of Dafny's error.
    pub line: usize,
    /// Text between backticks is Dafny.
    pub message: String,
    #[serde(default, skip_serializing_if = "Values::is_empty")]
    pub inputs: Values,
    /// What the code ends with, where a postcondition is false.
    #[serde(default, skip_serializing_if = "Values::is_empty")]
    pub results: Values,
    /// The variables when the loop starts and after each turn, up to the one that breaks the invariant.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub turns: Vec<Values>,
    /// A state at a loop's head that the invariants allow, but no run reaches.
    #[serde(default, skip_serializing_if = "Values::is_empty")]
    pub state: Values,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repair: Option<Suggestion>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum HelpKind {
    /// A run breaks a postcondition, an assertion, or a check such as the range of an index.
    FalseClause,
    FalseInvariant,
    /// Every run passed, and invariants that prove the member were found.
    NeedsInvariants,
    /// Every run passed, and none were found.
    Unproved,
}

impl ProofHelp {
    /// Without its evidence or its message yet.
    pub fn new(kind: HelpKind, line: usize) -> Self {
        let [inputs, results, state] = Default::default();
        Self {
            kind,
            line,
            message: String::new(),
            inputs,
            results,
            turns: Vec::new(),
            state,
            repair: None,
        }
    }

    /// The turns as a table: a row of headings, then a row for each turn.
    pub fn table(&self) -> Vec<Vec<String>> {
        let mut names: Vec<&String> = Vec::new();
        for name in self.turns.iter().flat_map(Values::keys) {
            names.extend(Some(name).filter(|it| !names.contains(it)));
        }
        let row = |(number, turn): (usize, &Values)| {
            let when =
                if number == 0 { "at the start".into() } else { format!("after turn {number}") };
            let cells = names.iter().map(|it| turn.get(*it).cloned().unwrap_or_default());
            [when].into_iter().chain(cells).collect()
        };
        let headings =
            [String::new()].into_iter().chain(names.iter().map(|it| (*it).clone())).collect();
        let rows = self.turns.iter().enumerate().map(row);
        (!self.turns.is_empty()).then_some(headings).into_iter().chain(rows).collect()
    }
}
