//! What is asked of a verifier, and what it answers.

use crate::{CheckKind, Span, Stage};
use serde::{Deserialize, Serialize};
use std::time::Duration;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Request {
    /// Dafny 4. Members with a body that are not targets carry `{:verify false}`, and no
    /// `{:only}` is left.
    pub text: String,
    pub targets: Vec<Target>,
    /// For each proof.
    pub time_limit: Duration,
    /// The user's own Dafny 4 flags.
    pub flags: Vec<String>,
    /// Forbids a process that has served another request.
    pub fresh_process: bool,
    /// Asks for a counterexample to each proof that fails, where the verifier can give one.
    #[serde(default)]
    pub counterexamples: bool,
}

impl Request {
    /// With Dafny's usual limit of 20 seconds a proof, and no flags.
    pub fn new(text: impl Into<String>, targets: Vec<Target>) -> Self {
        let time_limit = Duration::from_secs(20);
        Self {
            text: text.into(),
            targets,
            time_limit,
            flags: Vec::new(),
            fresh_process: false,
            counterexamples: false,
        }
    }
}

/// A member to prove.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Target {
    /// With its modules and type, such as `Shapes.Counter.Add`. An unnamed constructor is `_ctor`.
    pub name: String,
    /// The whole declaration in the request's text.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// Parse or resolution errors, at least one. They come in passes, so removing their causes
    /// can bring out more.
    Rejected(Vec<Message>),
    Finished {
        /// One for each target, in the same order.
        proofs: Vec<Proof>,
        /// Failed proofs outside the targets, such as a subset type's witness.
        other_errors: Vec<Message>,
        #[serde(default)]
        warnings: Vec<Message>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Proof {
    Verified,
    /// With the first error.
    Failed(Message),
    TimedOut,
    /// This verifier cannot read the member. The text says what it lacks.
    #[serde(rename = "needs_dafny4")]
    Unsupported(String),
    /// Dafny or Z3 died or was stopped before this proof ended. The text says what to do.
    Crashed(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    /// The byte of the request's text that Dafny points at.
    pub offset: usize,
    /// The clause that does not hold, when that is elsewhere: an `ensures` or a callee's `requires`.
    pub related: Option<usize>,
    pub kind: CheckKind,
    pub text: String,
    /// Facts about the inputs on which the proof fails, such as `12345 == x`. Only a hint.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub counterexample: Vec<String>,
}

/// No proof was tried. Each message names the cause and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
pub enum VerifierError {
    /// Dafny, Z3 or a required sandbox is missing, or too old.
    #[error("{0}")]
    Unavailable(String),
    /// The request is at fault, as with a flag that Dafny does not know.
    #[error("{0}")]
    BadRequest(String),
    /// Dafny could not be started, failed its self-check, or answered in a way that we cannot read.
    #[error("{0}")]
    Failed(String),
}

impl Message {
    /// For one of [`Outcome::Rejected`]. Dafny's parser is generated, and words all its errors alike.
    pub fn stage(&self) -> Stage {
        let text = self.text.trim_end_matches('.');
        let names_a_rule = |rule: &str| rule.starts_with(char::is_uppercase) && !rule.contains(' ');
        let is_syntax = text.strip_suffix(" expected").is_some_and(|token| !token.contains(' '))
            || text.strip_prefix("invalid ").is_some_and(names_a_rule)
            || text.starts_with("this symbol not expected")
            || text.contains("--function-syntax");
        if is_syntax { Stage::Parsing } else { Stage::Resolution }
    }

    pub fn at(offset: usize, text: impl Into<String>) -> Self {
        let (kind, text) = (CheckKind::Other, text.into());
        Self { offset, related: None, kind, text, counterexample: Vec::new() }
    }
}
