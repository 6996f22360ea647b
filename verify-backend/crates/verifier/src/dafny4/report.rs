//! Reads a run of `dafny verify`: verdicts from its log, and their messages from its output.

use super::output;
use crate::messages::{self, is_timeout};
use crate::results::{Results, died};
use crate::submission::{Submission, canary_survived};
use crate::{Message, Outcome, Proof, VerifierError, self_check};
use serde::Deserialize;
use std::collections::HashMap;

const SUMMARY: &str = "Dafny program verifier finished with";

pub enum Ending {
    Complete(Outcome),
    /// Dafny or Z3 broke down, which may not happen again. The text says what to do.
    Died(String),
}

pub struct Report<'a> {
    pub exit: Option<i32>,
    pub stdout: &'a str,
    /// The first line of standard error.
    pub complaint: Option<&'a str>,
    pub log: &'a [u8],
    /// The time limit of each proof.
    pub seconds: u32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Log {
    verification_results: Vec<Entry>,
}

/// The well-formedness or the correctness of one member.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Entry {
    name: String,
    outcome: String,
    #[serde(default)]
    vc_results: Vec<Condition>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Condition {
    outcome: String,
    run_time: String,
}

/// A member is as bad as its worst entry.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Correct,
    Unknown,
    TimedOut,
    Failed,
}

impl Report<'_> {
    pub fn read(
        &self,
        submission: &Submission,
        results: &mut Results<'_>,
    ) -> Result<Ending, VerifierError> {
        let errors = output::errors(self.stdout, submission);
        let finished = self.line_with(SUMMARY).is_some();
        match (self.exit, serde_json::from_slice::<Log>(self.log)) {
            (Some(0 | 2 | 4), Ok(log)) if finished => self.judge(&log, errors, submission, results),
            (Some(1 | 2), _) if !finished && !errors.is_empty() => {
                Ok(Ending::Complete(Outcome::Rejected(messages::rejections(&errors, submission))))
            }
            _ => self.explain_silence(&errors),
        }
    }

    fn line_with(&self, start: &str) -> Option<&str> {
        self.stdout.lines().find_map(|line| line.strip_prefix(start))
    }

    fn explain_silence(&self, errors: &[Message]) -> Result<Ending, VerifierError> {
        match self.line_with("CLI: Error: ") {
            Some(said) if said.starts_with("Z3 ") => {
                let cause = said.split(". ").next().unwrap_or(said);
                Err(VerifierError::Unavailable(format!(
                    "{cause}. Put `z3` on PATH, or run `dafny-mutants doctor --install` for a Dafny that has its own"
                )))
            }
            Some(said) => Err(bad_flags(said)),
            None if self.complaint.is_some_and(|said| said.starts_with("Unhandled exception")) => {
                Ok(Ending::Died(died(self.complaint)))
            }
            None if self.exit == Some(1) => Err(bad_flags(
                self.complaint.or(self.stdout.lines().next()).unwrap_or("no reason given"),
            )),
            None => {
                let internal = errors.iter().find(|error| is_internal(&error.text));
                Ok(Ending::Died(died(internal.map(|error| &*error.text).or(self.complaint))))
            }
        }
    }

    fn judge(
        &self,
        log: &Log,
        errors: Vec<Message>,
        submission: &Submission,
        results: &mut Results<'_>,
    ) -> Result<Ending, VerifierError> {
        let mut states: HashMap<&str, State> = HashMap::new();
        for entry in &log.verification_results {
            let member = entry.name.split(" (").next().unwrap_or_default();
            let state = states.entry(member).or_insert(State::Correct);
            *state = entry.state(self.seconds).max(*state);
        }
        let truth =
            states.iter().find(|(name, _)| submission.is_truth(name)).map(|(_, state)| *state);
        match (states.get(&*submission.canary), truth) {
            (Some(State::Failed | State::TimedOut), Some(State::Correct)) => {}
            (_, Some(State::Failed)) => return Err(self_check::truth_failed()),
            (Some(State::Correct), _) => return Err(canary_survived()),
            (None, _) if !self.has_uncounted(&errors) => return Err(canary_survived()),
            // An exception of the prover is printed as the last error, and ends the run.
            (_, None) => return Ok(Ending::Died(died(errors.last().map(|error| &*error.text)))),
            _ => return Ok(Ending::Died(died(None))),
        }
        results.set_warnings(output::warnings(self.stdout, submission));
        let mut own = vec![Vec::new(); results.targets.len()];
        for error in errors.into_iter().filter(|error| !submission.is_in_canary(error.offset)) {
            match results.target_at(error.offset) {
                Some(target) => own[target].push(error),
                None => results.add_other_error(error),
            }
        }
        for (index, (target, errors)) in results.targets.iter().zip(own).enumerate() {
            results.settle(
                index,
                proof(states.get(&*target.name).copied(), errors, target.span.start),
            );
        }
        Ok(Ending::Complete(results.finish(&Proof::Verified)))
    }

    /// Whether more errors were printed than the summary counts as failed proofs.
    fn has_uncounted(&self, errors: &[Message]) -> bool {
        let summary = self.line_with(SUMMARY).and_then(|line| line.split_once("verified, "));
        let counted = summary.and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
        errors.iter().filter(|error| !is_timeout(&error.text)).count() > counted.unwrap_or(0)
    }
}

/// An error inside a member counts even where the log knows it by another name, as when a
/// refining module inherits it.
fn proof(state: Option<State>, errors: Vec<Message>, start: usize) -> Proof {
    if let Some(internal) = errors.iter().find(|error| is_internal(&error.text)) {
        return Proof::Crashed(died(Some(&internal.text)));
    }
    let timed_out = errors.iter().any(|error| is_timeout(&error.text));
    match (state, errors.into_iter().find(|error| !is_timeout(&error.text))) {
        (Some(State::Unknown), _) => Proof::Crashed(died(None)),
        (Some(State::TimedOut), _) => Proof::TimedOut,
        (_, Some(error)) => Proof::Failed(error),
        (Some(State::Failed), None) => Proof::Failed(messages::message(start, "a proof failed")),
        _ if timed_out => Proof::TimedOut,
        _ => Proof::Verified,
    }
}

pub fn is_internal(text: &str) -> bool {
    text.starts_with("Internal error") || text.starts_with("Verification inconclusive")
}

fn bad_flags(said: &str) -> VerifierError {
    let said = said.trim_end_matches('.');
    VerifierError::BadRequest(format!(
        "Dafny refused its command line: {said}. Check the flags given for Dafny"
    ))
}

impl Entry {
    fn state(&self, limit: u32) -> State {
        let mut invalid =
            self.vc_results.iter().filter(|condition| condition.outcome == "Invalid").peekable();
        let any_invalid = invalid.peek().is_some();
        // Z3 sometimes answers with a counterexample when it is cut off.
        let in_time = invalid.any(|condition| {
            seconds(&condition.run_time).is_none_or(|taken| taken < f64::from(limit))
        });
        match self.outcome.as_str() {
            "Correct" => State::Correct,
            _ if in_time => State::Failed,
            "Errors" if !any_invalid => State::Failed,
            "Errors" | "TimedOut" | "OutOfResource" | "OutOfMemory" => State::TimedOut,
            _ => State::Unknown,
        }
    }
}

/// Of `00:00:02.2857727`.
fn seconds(run_time: &str) -> Option<f64> {
    run_time.split(':').try_fold(0.0, |sum, part| Some(sum * 60.0 + part.parse::<f64>().ok()?))
}
