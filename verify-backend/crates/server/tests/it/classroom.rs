//! A teacher and their students, as clients of the API.

use crate::client::{Api, Reply, wait_until};
use serde_json::{Value, json};

pub const START: &str = "method Larger(a: int, b: int) returns (m: int)
  ensures m >= a
{
  if a < b { m := b; } else { m := a; }
}
";

/// No student may ever see the word `Hush`.
pub fn reference() -> String {
    let helper = "ghost predicate Hush(a: int, b: int, m: int) { m >= b && (m == a || m == b) }";
    format!("{} // Hush\n{helper}\n", with_clause("Hush(a, b, m)"))
}

pub fn with_clause(clause: &str) -> String {
    START.replace("m >= a", &format!("m >= a\n  ensures {clause}"))
}

pub fn right_answer() -> String {
    with_clause("m >= b && (m == a || m == b)")
}

/// Someone with a key: the teacher of the class `id`, or the student `id`.
pub struct Holder {
    pub api: Api,
    pub id: String,
    pub key: String,
}

impl Holder {
    pub fn new(server: &Api, access: &Reply) -> Self {
        let (id, key) = (access.field("id"), access.field("key"));
        Self { api: server.with("x-class-key", &key), id, key }
    }

    pub fn teacher(server: &Api) -> Self {
        Self::new(server, &server.send("POST", "/api/classes", r#"{"title": "Logic"}"#))
    }

    /// The same key, at a server that has been started again.
    pub fn at(&self, server: &Api) -> Self {
        let api = server.with("x-class-key", &self.key);
        Self { api, id: self.id.clone(), key: self.key.clone() }
    }

    pub fn send(&self, method: &str, route: &str, body: Value) -> Reply {
        self.api.send(method, &format!("/api/{route}"), &body.to_string())
    }

    pub fn get(&self, route: &str) -> Reply {
        self.api.get(&format!("/api/{route}"))
    }

    pub fn code(&self) -> String {
        self.get("teacher").field("code")
    }

    pub fn enrol(&self, name: &str) -> Self {
        let server = Api::new(&self.api.base);
        Self::new(&server, &join(&server, &self.code(), name))
    }

    pub fn set_lesson(&self, lesson: &str, rules: Value) -> String {
        self.send("POST", "teacher/exercises", json!({"lesson": lesson, "rules": rules}))
            .field("id")
    }

    pub fn set_own(&self, start: &str, reference: &str) -> Reply {
        self.send("POST", "teacher/exercises", own(start, reference))
    }

    pub fn hand_in(&self, exercise: &str, source: &str) -> Reply {
        self.api.post(&json!({"source": source, "attempt": {"class": exercise}}))
    }

    /// The teacher's rows, once every attempt has its grade.
    pub fn graded_rows(&self) -> Value {
        let mut rows = Value::Null;
        wait_until(|| {
            rows = self.get("teacher").json()["students"].take();
            let cells = |row: &Value| row["progress"].as_array().unwrap().clone();
            rows.as_array().unwrap().iter().flat_map(cells).all(|cell| cell["ungraded"] == 0)
        });
        rows
    }
}

pub fn own(start: &str, reference: &str) -> Value {
    let own = json!({"title": "Larger", "start": start, "solution": reference, "hints": ["Hush"]});
    json!({"own": own, "rules": {}})
}

pub fn join(server: &Api, code: &str, name: &str) -> Reply {
    server.send("POST", "/api/students", &json!({"code": code, "name": name}).to_string())
}
