//! What a teacher and a student send.

use crate::{Failure, school::Homework};
use mutator_analysis::Grade;
use mutator_model::{
    Event,
    api::class::{Access, ExerciseSummary, KEY_HEADER, TeacherView},
    api::{CLIENT_HEADER, RunCreated},
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::{
    io::{BufRead, BufReader},
    sync::atomic::{AtomicUsize, Ordering},
    time::{Duration, Instant},
};
use ureq::{Agent, Body, RequestBuilder, http::Response};

/// A student who has joined, and has yet to press Run.
pub struct Seat<'a> {
    key: String,
    exercise: String,
    homework: &'a Homework,
}

/// Times count from the press on Run.
#[derive(Default)]
pub struct Attended {
    /// The first finding or the grade, whichever came first.
    pub first_answer: Duration,
    pub baseline: Duration,
    pub grade: Duration,
    pub done: Duration,
    pub mutants: usize,
    pub hurried: bool,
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

    pub fn get(&self, path: &str, key: &str) -> Result<String, Failure> {
        Ok(self.open(path, key)?.read_to_string()?)
    }

    pub fn resident_bytes(&self) -> Option<u64> {
        let metrics = self.get("metrics", "").ok()?;
        metrics.lines().find_map(|l| l.strip_prefix("process_resident_memory_bytes ")?.parse().ok())
    }

    /// Makes a class with an exercise for each student. Gives the teacher's key, and the students.
    pub fn enrol<'a>(&self, homework: &'a [Homework]) -> Result<(String, Vec<Seat<'a>>), Failure> {
        let Access { key: teacher, .. } = self.post("api/classes", "", json!({"title": "Load"}))?;
        let TeacherView { code, .. } = serde_json::from_str(&self.get("api/teacher", &teacher)?)?;
        let seat = |homework: &'a Homework| {
            let rules = json!({"hints": true, "suggestions": true, "repairs": true});
            let lesson = json!({"lesson": homework.lesson, "rules": rules});
            let ExerciseSummary { id, .. } =
                self.post("api/teacher/exercises", &teacher, lesson)?;
            let Access { key, .. } =
                self.post("api/students", "", json!({"code": code, "name": id}))?;
            Ok(Seat { key, exercise: id, homework })
        };
        let seats = homework.iter().map(seat).collect::<Result<_, Failure>>()?;
        Ok((teacher, seats))
    }

    /// Fails unless the grade is the right one, and each mutant gets exactly one verdict.
    pub fn attend(&self, Seat { key, exercise, homework }: &Seat<'_>) -> Result<Attended, Failure> {
        let pressed = Instant::now();
        let request = json!({"source": homework.source, "attempt": {"class": exercise}});
        let RunCreated { id } = self.post("api/runs", key, request)?;
        let stream = self.open(&format!("api/runs/{id}/events"), "")?;
        let (mut times, mut verdicts) = (Attended::default(), Vec::new());
        let (mut first, mut graded) = (None, None);
        for line in BufReader::new(stream.into_reader()).lines() {
            let Some(data) = line?.strip_prefix("data: ").map(serde_json::from_str::<Value>) else {
                continue;
            };
            let (mut data, now) = (data?, pressed.elapsed());
            if data["event"] == "grade" {
                let grade: Grade = serde_json::from_value(data["grade"].take())?;
                if grade.passed != homework.is_right || grade.obstacle.is_some() {
                    return Err(format!("{} got: {}", homework.lesson, grade.summary()).into());
                }
                (graded, first) = (graded.or(Some(now)), first.or(Some(now)));
                continue;
            }
            if data["event"] == "hurried" {
                times.hurried = true;
                continue;
            }
            match serde_json::from_value(data)? {
                Event::Findings { findings, .. } if !findings.is_empty() => {
                    first = first.or(Some(now))
                }
                Event::Baseline { file, .. } => {
                    (times.baseline, verdicts) = (now, vec![0; file.mutants.len()])
                }
                Event::Verdict(judged) => {
                    *verdicts.get_mut(judged.index).ok_or("a verdict for no mutant")? += 1;
                }
                Event::Done { summary } => {
                    if summary.error > 0 || verdicts.iter().any(|&count| count != 1) {
                        return Err(format!("verdicts are missing or errors: {summary:?}").into());
                    }
                    let (first_answer, grade) = first.zip(graded).ok_or("no grade")?;
                    return Ok(Attended {
                        first_answer,
                        grade,
                        done: now,
                        mutants: verdicts.len(),
                        ..times
                    });
                }
                Event::Failed(failure) => return Err(failure.message.into()),
                _ => {}
            }
        }
        Err("the stream ended before the run".into())
    }

    fn open(&self, path: &str, key: &str) -> Result<Body, Failure> {
        self.checked(self.prepared(self.agent.get(format!("{}{path}", self.url)), key).call()?)
    }

    fn post<T: DeserializeOwned>(&self, path: &str, key: &str, body: Value) -> Result<T, Failure> {
        // Only students' runs come from browsers: setting up takes more requests than one may send.
        let browser = if path == "api/runs" { key } else { "" };
        let request = self.agent.post(format!("{}{path}", self.url)).header(CLIENT_HEADER, browser);
        let answer = self.checked(self.prepared(request, key).send(body.to_string())?)?;
        Ok(serde_json::from_reader(answer.into_reader())?)
    }

    fn prepared<B>(&self, request: RequestBuilder<B>, key: &str) -> RequestBuilder<B> {
        let left = self.deadline.saturating_duration_since(Instant::now());
        let request = request.header(KEY_HEADER, key);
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
