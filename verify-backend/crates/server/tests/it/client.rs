//! A blocking client for tests. Each wait ends in a panic rather than a hang.

use serde_json::{Value, json};
use std::{
    io::{BufRead, BufReader},
    thread::sleep,
    time::{Duration, Instant},
};
use ureq::{
    Agent, Body,
    http::{HeaderMap, Request, Response},
};

const PATIENCE: Duration = Duration::from_secs(600);

#[derive(Clone)]
pub struct Api {
    /// Without a trailing slash.
    pub base: String,
    headers: Vec<(String, String)>,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub id: Option<usize>,
    pub name: String,
    pub data: Value,
}

impl Api {
    pub fn new(url: &str) -> Self {
        Self { base: url.trim_end_matches('/').to_owned(), headers: Vec::new() }
    }

    pub fn with(&self, header: &str, value: &str) -> Self {
        let mut api = self.clone();
        api.headers.push((header.to_owned(), value.to_owned()));
        api
    }

    fn open(&self, method: &str, path: &str, body: &str) -> Response<Body> {
        let config = Agent::config_builder().http_status_as_error(false).max_redirects(0);
        let agent = Agent::from(config.proxy(None).timeout_global(Some(PATIENCE)).build());
        let mut request = Request::builder().method(method).uri(format!("{}{path}", self.base));
        for (name, value) in &self.headers {
            request = request.header(name, value);
        }
        match method {
            "POST" | "PUT" => agent.run(request.body(body).unwrap()).unwrap(),
            _ => agent.run(request.body(()).unwrap()).unwrap(),
        }
    }

    pub fn send(&self, method: &str, path: &str, body: &str) -> Reply {
        let (head, mut body) = self.open(method, path, body).into_parts();
        let text = body.read_to_string().unwrap();
        Reply { status: head.status.as_u16(), headers: head.headers, text }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, "")
    }

    pub fn post(&self, request: &Value) -> Reply {
        self.send("POST", "/api/runs", &request.to_string())
    }

    pub fn submit(&self, source: &str) -> Reply {
        self.post(&json!({ "source": source }))
    }

    /// Submits a program, and returns the run's id.
    pub fn start(&self, source: &str) -> String {
        self.submit(source).field("id")
    }

    pub fn view(&self, id: &str) -> Value {
        self.get(&format!("/api/runs/{id}")).json()
    }

    pub fn cancel(&self, id: &str) {
        assert_eq!(self.send("DELETE", &format!("/api/runs/{id}"), "").status, 204);
    }

    pub fn share(&self, id: &str, body: &str) -> Reply {
        self.send("POST", &format!("/api/runs/{id}/share"), body)
    }

    pub fn shared(&self, key: &str) -> Reply {
        self.get(&format!("/api/shares/{key}"))
    }

    /// The run's events as they come, until the stream ends or breaks.
    pub fn events(&self, id: &str) -> impl Iterator<Item = Frame> + use<> {
        let body = self.open("GET", &format!("/api/runs/{id}/events"), "").into_body();
        let mut lines = BufReader::new(body.into_reader()).lines().map_while(Result::ok);
        std::iter::from_fn(move || {
            let mut frame = Frame { id: None, name: String::new(), data: Value::Null };
            loop {
                match lines.next()?.split_once(": ") {
                    Some(("id", id)) => frame.id = id.parse().ok(),
                    Some(("event", name)) => frame.name = name.to_owned(),
                    Some(("data", data)) => frame.data = serde_json::from_str(data).unwrap(),
                    _ if !frame.name.is_empty() => return Some(frame),
                    _ => {}
                }
            }
        })
    }

    /// Follows a run to its end, which must be `done`, and returns its report.
    pub fn finish(&self, id: &str) -> Value {
        let last = self.events(id).last().unwrap();
        assert_eq!(last.name, "done", "{last:?}");
        self.view(id)
    }

    /// Runs a program to its end, and returns the run's id.
    pub fn run(&self, source: &str) -> String {
        let id = self.start(source);
        self.finish(&id);
        id
    }

    /// The value of a series in `/metrics`, named without the common prefix.
    pub fn metric(&self, series: &str) -> f64 {
        let (text, start) = (self.get("/metrics").text, format!("dafny_mutants_{series} "));
        text.lines().find_map(|line| line.strip_prefix(&start)?.parse().ok()).unwrap_or(0.0)
    }
}

impl Reply {
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.text);
        serde_json::from_str(&self.text).unwrap()
    }

    pub fn field(&self, name: &str) -> String {
        self.json()[name].as_str().unwrap().to_owned()
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn assert_error(&self, status: u16, cause: &str) {
        let body: Value = serde_json::from_str(&self.text).expect(&self.text);
        let message = body["message"].as_str().unwrap_or_default();
        assert!(self.status == status && message.contains(cause), "{} {body}", self.status);
    }
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE / 5, "waited too long");
        sleep(Duration::from_millis(25));
    }
}
