//! What one student does.

use crate::Failure;
use mutator_model::{
    Edit, Event,
    api::{CLIENT_HEADER, RunCreated, ShareCreated},
    apply_edits,
};
use serde_json::json;
use std::{
    collections::HashSet,
    io::{BufRead, BufReader},
    sync::atomic::{AtomicUsize, Ordering},
    time::{Duration, Instant},
};
use ureq::{Agent, Body, RequestBuilder, http::Response};

/// The program with its members and parameters renamed, so that neither an identical run nor the
/// cache can answer for it.
pub fn variation(source: &str, number: u32) -> String {
    let program = mutator_syntax::parse(source);
    let mut names = HashSet::new();
    for member in &program.members {
        names.insert(member.name.text.as_str());
        names.extend(member.params.iter().map(|param| param.name.text.as_str()));
    }
    let renamed = program.tokens.iter().filter(|token| names.contains(token.text(source)));
    let edits: Vec<Edit> =
        renamed.map(|token| Edit::insert(token.span.end, format!("_v{number}"))).collect();
    apply_edits(source, &edits).expect("tokens do not overlap")
}

/// Times count from the press on Run.
pub struct Attended {
    /// The wait in the queue, and the proof of the original.
    pub baseline: Duration,
    pub done: Duration,
    pub mutants: usize,
    pub key: String,
}

pub struct Http {
    agent: Agent,
    url: String,
    deadline: Instant,
    server_errors: AtomicUsize,
}

impl Http {
    pub fn new(url: &str, patience: Duration) -> Self {
        let config = Agent::config_builder().http_status_as_error(false);
        let agent = config.proxy(None).max_redirects(0).build().into();
        let deadline = Instant::now() + patience;
        Self { agent, url: url.to_owned(), deadline, server_errors: AtomicUsize::new(0) }
    }

    pub fn server_errors(&self) -> usize {
        self.server_errors.load(Ordering::Relaxed)
    }

    pub fn get(&self, path: &str) -> Result<String, Failure> {
        Ok(self.open(path)?.read_to_string()?)
    }

    pub fn resident_bytes(&self) -> Option<u64> {
        let metrics = self.get("metrics").ok()?;
        metrics.lines().find_map(|l| l.strip_prefix("process_resident_memory_bytes ")?.parse().ok())
    }

    pub fn attend(&self, number: u32, source: &str) -> Result<Attended, Failure> {
        let pressed = Instant::now();
        let created = self.post("api/runs", number, &json!({ "source": source }).to_string())?;
        let RunCreated { id } = serde_json::from_str(&created)?;
        let (baseline, mutants) = self.follow(&id)?;
        let done = pressed.elapsed();
        let shared = self.post(&format!("api/runs/{id}/share"), number, "")?;
        let ShareCreated { key, .. } = serde_json::from_str(&shared)?;
        Ok(Attended { baseline: baseline - pressed, done, mutants, key })
    }

    /// When the baseline came, and the number of mutants, each of which got exactly one verdict.
    fn follow(&self, id: &str) -> Result<(Instant, usize), Failure> {
        let stream = self.open(&format!("api/runs/{id}/events"))?;
        let (mut baseline, mut verdicts) = (Instant::now(), Vec::new());
        for line in BufReader::new(stream.into_reader()).lines() {
            match line?.strip_prefix("data: ").map(serde_json::from_str).transpose()? {
                Some(Event::Baseline { file, .. }) => {
                    (baseline, verdicts) = (Instant::now(), vec![0; file.mutants.len()]);
                }
                Some(Event::Verdict(judged)) => {
                    *verdicts.get_mut(judged.index).ok_or("a verdict for no mutant")? += 1;
                }
                Some(Event::Done { summary }) => {
                    if summary.error > 0 || verdicts.iter().any(|&count| count != 1) {
                        return Err(format!("verdicts are missing or errors: {summary:?}").into());
                    }
                    return Ok((baseline, verdicts.len()));
                }
                Some(Event::Failed(failure)) => return Err(failure.message.into()),
                _ => {}
            }
        }
        Err("the stream ended before the run".into())
    }

    fn open(&self, path: &str) -> Result<Body, Failure> {
        self.checked(self.bounded(self.agent.get(format!("{}{path}", self.url))).call()?)
    }

    fn post(&self, path: &str, client: u32, body: &str) -> Result<String, Failure> {
        let request = self.agent.post(format!("{}{path}", self.url)).header(CLIENT_HEADER, client);
        Ok(self.checked(self.bounded(request).send(body)?)?.read_to_string()?)
    }

    fn bounded<B>(&self, request: RequestBuilder<B>) -> RequestBuilder<B> {
        let left = self.deadline.saturating_duration_since(Instant::now());
        request.config().timeout_global(Some(left.max(Duration::from_millis(1)))).build()
    }

    fn checked(&self, response: Response<Body>) -> Result<Body, Failure> {
        let (status, mut body) = (response.status(), response.into_body());
        self.server_errors.fetch_add(status.is_server_error().into(), Ordering::Relaxed);
        if status.is_success() {
            Ok(body)
        } else {
            Err(format!("{status}: {}", body.read_to_string()?).into())
        }
    }
}
