//! The bodies of the HTTP API, as the server and the page exchange them.

pub mod class;

use crate::{Edit, Failure, ListOptions, Report, Strategy, VerifierInfo};
use serde::{Deserialize, Serialize};

/// The header with which a browser names itself, so that it takes turns with others at its address.
pub const CLIENT_HEADER: &str = "x-client-id";

/// The body of `POST /api/runs`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RunRequest {
    pub source: String,
    /// The mutants to judge. When absent, the server lists them itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mutants: Option<Vec<SubmittedMutant>>,
    #[serde(default)]
    pub options: RunOptions,
    /// What the source tries to solve. An attempt is judged on every mutant, and graded.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub attempt: Option<Attempt>,
}

/// A listed [`crate::Mutant`] reads as one of these. The server recomputes its other fields.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SubmittedMutant {
    pub operator: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct RunOptions {
    #[serde(flatten)]
    pub list: ListOptions,
    pub strategy: Strategy,
    /// Seconds per proof. The default and the most allowed is [`Limits::proof_seconds`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeout: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Attempt {
    /// The id of one of the server's lessons.
    Lesson(String),
    /// The key of a share that was stored as an exercise.
    Exercise(String),
    /// The id of an exercise in the class of the student whose key comes with the request.
    Class(String),
}

/// The answer to `POST /api/runs`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RunCreated {
    pub id: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RunState {
    Queued,
    Running,
    Done,
    Failed,
    Cancelled,
}

/// The answer to `GET /api/runs/{id}` and `GET /api/shares/{key}`: a report with what surrounds it.
///
/// `G` is the lessons crate's grade.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(bound(deserialize = "G: Deserialize<'de>"))]
pub struct RunView<G> {
    #[serde(flatten)]
    pub report: Report,
    pub source: String,
    pub state: RunState,
    /// The place in the queue, while the run waits. Position 1 is next.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub position: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<Failure>,
    /// The request chose the mutants, so the score does not speak for the whole program.
    #[serde(default)]
    pub partial: bool,
    /// The server was busy, and left out repairs or proofs about survivors.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub hurried: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub attempt: Option<Attempt>,
    /// The server's own grade of an attempt, once it is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub grade: Option<G>,
    /// Shares of attempts only: it differs for each run, so that each hand-in has its own link.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub receipt: Option<String>,
    /// Shares only: the task that the source was shared as.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exercise: Option<Exercise>,
    /// Shares only: when it was first stored, as in `2026-01-31T09:30:00Z`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub date: Option<String>,
}

/// A teacher's words around a shared program. They are plain text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Exercise {
    pub title: String,
    pub goal: String,
    pub hints: Vec<String>,
}

/// The optional body of `POST /api/runs/{id}/share`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ShareRequest {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exercise: Option<Exercise>,
}

/// The answer to `POST /api/runs/{id}/share`. The paths start with the server's path prefix.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ShareCreated {
    pub key: String,
    pub url: String,
    pub embed_url: String,
}

/// The answer to `GET /api/info`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ServerInfo {
    pub version: String,
    pub verifier: Option<VerifierInfo>,
    /// Why there is no verifier, and what to do about it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub verifier_error: Option<String>,
    pub limits: Limits,
}

/// The limits that one request can run into.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Limits {
    pub source_bytes: usize,
    pub nesting: usize,
    pub mutants: usize,
    pub proof_seconds: u64,
    pub run_seconds: u64,
}

/// The body of every answer with a status of 400 or more.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ApiError {
    /// A stable word for programs, such as `not_found`, `refused` or `limit`.
    pub error: String,
    /// The cause, for people.
    pub message: String,
    /// The `serve` option that sets the limit that was passed, without its dashes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub limit: Option<String>,
    /// The line of the source that was refused.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{from_value, json};

    #[test]
    fn a_source_alone_is_a_request() {
        let request: RunRequest = from_value(json!({"source": "x"})).unwrap();
        assert_eq!(request, RunRequest { source: "x".into(), ..RunRequest::default() });
    }

    #[test]
    fn filters_sit_beside_the_other_options() {
        let options: RunOptions = from_value(json!({"method": "M", "timeout": 3})).unwrap();
        assert_eq!((options.list.method.as_deref(), options.timeout), (Some("M"), Some(3)));
        assert_eq!(options.list.num_mutations, 1);
    }

    #[test]
    fn a_view_is_a_report_with_more_fields() {
        let sent = json!({"schema_version": 1, "files": [], "source": "x", "state": "done"});
        let view: RunView<bool> = from_value(sent.clone()).unwrap();
        assert_eq!(view.report, from_value(sent).unwrap());
    }
}
