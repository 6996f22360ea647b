//! Follows what the language server says about one document.

use super::hints;
use super::protocol::{CORRECT, CompilationStatus, FAILED, RUNNING, SymbolStatus};
use super::report::is_internal;
use super::rpc::{ServerFault, parse};
use crate::messages::{self, is_timeout};
use crate::results::Results;
use crate::submission::Submission;
use crate::{Message, Outcome, Proof};
use lsp_types::notification::{Notification, PublishDiagnostics};
use lsp_types::{Diagnostic, DiagnosticSeverity, Position, Range};
use serde_json::Value;
use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

/// Statuses come in bursts, so a proof may have started this much before we heard.
const STATUS_LAG: Duration = Duration::from_millis(300);

pub fn offset_of(submission: &Submission, position: Position) -> usize {
    submission.offset(position.line as usize + 1, position.character as usize)
}

fn first_line(diagnostic: &Diagnostic) -> &str {
    diagnostic.message.lines().next().unwrap_or_default()
}

/// A warning about a flag stands on line -1, which the protocol's types cannot hold.
fn diagnostics(params: &Value) -> Result<Vec<Diagnostic>, ServerFault> {
    let read = |said: &Value| match parse::<Diagnostic>(said) {
        Err(_) if parse(&said["severity"]).is_ok_and(|it| DiagnosticSeverity::ERROR != it) => None,
        read => Some(read),
    };
    params["diagnostics"].as_array().ok_or(ServerFault)?.iter().filter_map(read).collect()
}

/// How a document ended.
pub enum DocumentResult {
    Complete(Outcome),
    /// An error came at the time limit, and may be a timeout. Only the log of `dafny verify` has
    /// the times that tell.
    Doubtful,
}

pub struct Document<'a> {
    /// The last part of its URI, which the server repeats without changing its escapes.
    name: &'a str,
    submission: &'a Submission,
    time_limit: Duration,
    errors: Vec<Message>,
    warnings: Vec<Message>,
    /// The offset of each member's name, and its status.
    symbols: Vec<(usize, u8)>,
    running_since: HashMap<usize, Instant>,
    doubtful: HashSet<usize>,
    rejected: bool,
}

impl<'a> Document<'a> {
    pub fn new(name: &'a str, submission: &'a Submission, time_limit: Duration) -> Self {
        Self {
            name,
            submission,
            time_limit,
            errors: Vec::new(),
            warnings: Vec::new(),
            symbols: Vec::new(),
            running_since: HashMap::new(),
            doubtful: HashSet::new(),
            rejected: false,
        }
    }

    /// Takes in one message of the server's. Gives the answer once there is no more to hear.
    pub fn hear(
        &mut self,
        message: &Value,
        results: &mut Results<'_>,
    ) -> Result<Option<DocumentResult>, ServerFault> {
        let params = &message["params"];
        if !params["uri"].as_str().is_some_and(|uri| uri.ends_with(self.name)) {
            return Ok(None);
        }
        match message["method"].as_str().unwrap_or_default() {
            PublishDiagnostics::METHOD => self.take_diagnostics(&diagnostics(params)?)?,
            SymbolStatus::METHOD => {
                let symbols = parse::<SymbolStatus>(params)?.named_verifiables;
                self.symbols =
                    symbols.iter().map(|it| (self.offset(&it.name_range), it.status)).collect();
            }
            CompilationStatus::METHOD => {
                match parse::<CompilationStatus>(params)?.status.as_str() {
                    "ParsingFailed" | "ResolutionFailed" => self.rejected = true,
                    "InternalException" => return Err(ServerFault),
                    _ => {}
                }
            }
            _ => return Ok(None),
        }
        if self.rejected {
            let rejections = messages::rejections(&self.errors, self.submission);
            let outcome = (!rejections.is_empty()).then_some(Outcome::Rejected(rejections));
            return Ok(outcome.map(DocumentResult::Complete));
        }
        self.settle(results);
        self.outcome(results)
    }

    fn offset(&self, range: &Range) -> usize {
        offset_of(self.submission, range.start)
    }

    fn take_diagnostics(&mut self, diagnostics: &[Diagnostic]) -> Result<(), ServerFault> {
        let of = |severity| diagnostics.iter().filter(move |it| it.severity == Some(severity));
        // An exception comes as an error that no part of Dafny signs.
        if of(DiagnosticSeverity::ERROR).any(|it| it.source.is_none() || is_internal(&it.message)) {
            return Err(ServerFault);
        }
        self.errors = of(DiagnosticSeverity::ERROR).map(|error| self.error(error)).collect();
        self.errors.sort_by_key(|error| error.offset);
        let warnings =
            of(DiagnosticSeverity::WARNING).map(|it| (self.offset(&it.range), first_line(it)));
        self.warnings = hints::warnings(warnings, self.submission);
        Ok(())
    }

    fn error(&self, diagnostic: &Diagnostic) -> Message {
        let mut error = messages::message(self.offset(&diagnostic.range), first_line(diagnostic));
        let mut places = diagnostic.related_information.iter().flatten().map(|it| &it.location);
        let related = places.find(|place| place.uri.as_str().ends_with(self.name));
        messages::relate(&mut error, related.map(|place| self.offset(&place.range)));
        error
    }

    fn settle(&mut self, results: &mut Results<'_>) {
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
                match self.failure(index, &errors) {
                    Some(proof) => results.settle(index, proof),
                    None => drop(self.doubtful.insert(index)),
                }
            }
        }
    }

    /// `None` if it is [`DocumentResult::Doubtful`].
    fn failure(&self, target: usize, errors: &[&Message]) -> Option<Proof> {
        let Some(&error) = errors.iter().find(|error| !is_timeout(&error.text)) else {
            return Some(Proof::TimedOut);
        };
        let late = self
            .running_since
            .get(&target)
            .is_some_and(|since| since.elapsed() + STATUS_LAG >= self.time_limit);
        (!late).then(|| Proof::Failed(error.clone()))
    }

    fn outcome(&self, results: &mut Results<'_>) -> Result<Option<DocumentResult>, ServerFault> {
        if self.symbols.is_empty() || self.symbols.iter().any(|&(_, status)| status < FAILED) {
            return Ok(None);
        }
        let in_canary = |offset| self.submission.is_in_canary(offset);
        if !self.symbols.iter().any(|&(offset, status)| in_canary(offset) && status == FAILED) {
            return Err(ServerFault);
        }
        // The last errors can come after the last status, but each failure has one.
        let failures = self.symbols.iter().filter(|&&(_, status)| status == FAILED).count();
        if self.errors.len() < failures || !self.errors.iter().any(|error| in_canary(error.offset))
        {
            return Ok(None);
        }
        if !self.doubtful.is_empty() {
            return Ok(Some(DocumentResult::Doubtful));
        }
        if (0..results.targets.len()).any(|target| !results.is_settled(target)) {
            return Err(ServerFault);
        }
        for error in self.errors.iter().filter(|error| !in_canary(error.offset)) {
            if results.target_at(error.offset).is_none() {
                results.add_other_error(error.clone());
            }
        }
        results.set_warnings(self.warnings.clone());
        Ok(Some(DocumentResult::Complete(results.finish(&Proof::Verified))))
    }
}
