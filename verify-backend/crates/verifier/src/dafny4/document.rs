//! Follows what the language server says about one document.

use super::report::is_internal;
use crate::messages::{self, is_timeout};
use crate::results::Results;
use crate::submission::Submission;
use crate::{Message, Outcome, Proof};
use serde::Deserialize;
use serde_json::Value;
use std::collections::HashMap;
use std::time::{Duration, Instant};

const RUNNING: u8 = 2;
const FAILED: u8 = 4;
const CORRECT: u8 = 5;
const SEVERITY_ERROR: u8 = 1;
/// Statuses come in bursts, so a proof may have started this much before we heard.
const STATUS_LAG: Duration = Duration::from_millis(300);

/// The server said something that we cannot turn into verdicts with confidence.
#[derive(Debug)]
pub struct Surprise;

#[derive(Deserialize)]
#[serde(tag = "method", content = "params")]
enum Notification {
    #[serde(rename = "textDocument/publishDiagnostics")]
    Diagnostics { diagnostics: Vec<Diagnostic> },
    #[serde(rename = "dafny/textDocument/symbolStatus", rename_all = "camelCase")]
    Symbols { named_verifiables: Vec<Symbol> },
    #[serde(rename = "dafny/compilation/status")]
    Status { status: String },
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Diagnostic {
    range: Range,
    severity: u8,
    message: String,
    related_information: Option<Vec<Related>>,
}

#[derive(Deserialize)]
struct Related {
    location: Location,
}

#[derive(Deserialize)]
struct Location {
    uri: String,
    range: Range,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Symbol {
    name_range: Range,
    status: u8,
}

#[derive(Deserialize)]
struct Range {
    start: Position,
}

#[derive(Deserialize)]
struct Position {
    line: usize,
    character: usize,
}

pub struct Document<'a> {
    /// The last part of its URI, which the server repeats without changing its escapes.
    name: &'a str,
    submission: &'a Submission,
    time_limit: Duration,
    errors: Vec<Message>,
    /// The offset of each member's name, and its status.
    symbols: Vec<(usize, u8)>,
    running_since: HashMap<usize, Instant>,
    rejected: bool,
}

impl<'a> Document<'a> {
    pub fn new(name: &'a str, submission: &'a Submission, time_limit: Duration) -> Self {
        Self {
            name,
            submission,
            time_limit,
            errors: Vec::new(),
            symbols: Vec::new(),
            running_since: HashMap::new(),
            rejected: false,
        }
    }

    /// Takes in one message of the server's. Gives the outcome once it is complete.
    pub fn hear(
        &mut self,
        message: &Value,
        results: &mut Results<'_>,
    ) -> Result<Option<Outcome>, Surprise> {
        if !message["params"]["uri"].as_str().is_some_and(|uri| uri.ends_with(self.name)) {
            return Ok(None);
        }
        match Notification::deserialize(message) {
            Ok(Notification::Diagnostics { diagnostics }) => self.take_errors(diagnostics)?,
            Ok(Notification::Symbols { named_verifiables }) => {
                self.symbols = named_verifiables
                    .iter()
                    .map(|symbol| (self.offset(&symbol.name_range), symbol.status))
                    .collect();
            }
            Ok(Notification::Status { status }) => match status.as_str() {
                "ParsingFailed" | "ResolutionFailed" => self.rejected = true,
                "InternalException" => return Err(Surprise),
                _ => {}
            },
            Err(_) => return Ok(None),
        }
        if self.rejected {
            let rejections = messages::rejections(&self.errors, self.submission);
            return Ok((!rejections.is_empty()).then_some(Outcome::Rejected(rejections)));
        }
        self.settle(results)?;
        self.outcome(results)
    }

    fn offset(&self, range: &Range) -> usize {
        self.submission.offset(range.start.line.saturating_add(1), range.start.character)
    }

    fn take_errors(&mut self, diagnostics: Vec<Diagnostic>) -> Result<(), Surprise> {
        let errors = diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.severity == SEVERITY_ERROR)
            .map(|diagnostic| {
                let text = diagnostic.message.lines().next().unwrap_or_default();
                let mut error = messages::message(self.offset(&diagnostic.range), text);
                let places = diagnostic
                    .related_information
                    .iter()
                    .flatten()
                    .map(|related| &related.location);
                let related = places
                    .filter(|place| place.uri.ends_with(self.name))
                    .map(|place| self.offset(&place.range))
                    .next();
                messages::relate(&mut error, related);
                error
            });
        self.errors = errors.collect();
        self.errors.sort_by_key(|error| error.offset);
        if self.errors.iter().any(|error| is_internal(&error.text)) {
            Err(Surprise)
        } else {
            Ok(())
        }
    }

    fn settle(&mut self, results: &mut Results<'_>) -> Result<(), Surprise> {
        for (index, target) in results.targets.iter().enumerate() {
            let own = self.symbols.iter().filter(|(offset, _)| target.span.contains(*offset));
            let statuses: Vec<u8> = own.map(|&(_, status)| status).collect();
            if results.is_settled(index) || statuses.is_empty() {
                continue;
            }
            if statuses.contains(&RUNNING) {
                self.running_since.entry(index).or_insert_with(Instant::now);
            }
            let errors: Vec<&Message> =
                self.errors.iter().filter(|error| target.span.contains(error.offset)).collect();
            let all_correct = statuses.iter().all(|&status| status == CORRECT);
            if all_correct && errors.is_empty() {
                results.settle(index, Proof::Verified);
            } else if statuses.iter().all(|&status| status >= FAILED) && !errors.is_empty() {
                results.settle(index, self.failure(index, &errors)?);
            }
        }
        Ok(())
    }

    fn failure(&self, target: usize, errors: &[&Message]) -> Result<Proof, Surprise> {
        let Some(&error) = errors.iter().find(|error| !is_timeout(&error.text)) else {
            return Ok(Proof::TimedOut);
        };
        // An error at the limit may be a timeout. Only the log of a one-shot run has the times.
        let late = self
            .running_since
            .get(&target)
            .is_some_and(|since| since.elapsed() + STATUS_LAG >= self.time_limit);
        if late { Err(Surprise) } else { Ok(Proof::Failed(error.clone())) }
    }

    fn outcome(&self, results: &mut Results<'_>) -> Result<Option<Outcome>, Surprise> {
        if self.symbols.is_empty() || self.symbols.iter().any(|&(_, status)| status < FAILED) {
            return Ok(None);
        }
        let in_canary = |offset| self.submission.is_in_canary(offset);
        if !self.symbols.iter().any(|&(offset, status)| in_canary(offset) && status == FAILED) {
            return Err(Surprise);
        }
        // The last errors can come after the last status, but each failure has one.
        let failures = self.symbols.iter().filter(|&&(_, status)| status == FAILED).count();
        if self.errors.len() < failures || !self.errors.iter().any(|error| in_canary(error.offset))
        {
            return Ok(None);
        }
        if (0..results.targets.len()).any(|target| !results.is_settled(target)) {
            return Err(Surprise);
        }
        for error in self.errors.iter().filter(|error| !in_canary(error.offset)) {
            if results.target_at(error.offset).is_none() {
                results.add_other_error(error.clone());
            }
        }
        Ok(Some(results.finish(&Proof::Verified)))
    }
}
