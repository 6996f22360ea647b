//! The server's HTTP API.

use super::{location, storage};
use gloo::events::EventListener;
use mutator_lessons::{Grade, Lesson};
use mutator_model::Event;
use mutator_model::api::class::KEY_HEADER;
use mutator_model::api::*;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{AbortSignal, EventSource, Headers, MessageEvent, RequestInit, Response};

const TIMEOUT_MS: u32 = 30_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    Unreachable,
    Refused { status: u16, message: String },
}

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Unreachable => out.write_str("The server cannot be reached."),
            Self::Refused { message, .. } => out.write_str(message),
        }
    }
}

pub type Result<T> = std::result::Result<T, Error>;

pub async fn info() -> Result<ServerInfo> {
    Request::new("GET", "info").json().await
}

pub async fn lessons() -> Result<Vec<Lesson>> {
    Request::new("GET", "lessons").json().await
}

/// `key` is the student's, for an attempt in a class.
pub fn start_run(
    request: &RunRequest,
    key: Option<&str>,
) -> impl Future<Output = Result<RunCreated>> + use<> {
    Request::new("POST", "runs").key(key).body(request).json()
}

pub async fn run(id: &str) -> Result<RunView<Grade>> {
    Request::new("GET", format!("runs/{id}")).json().await
}

pub async fn cancel_run(id: &str) -> Result<()> {
    Request::new("DELETE", format!("runs/{id}")).text().await.map(drop)
}

pub async fn share_run(id: &str, request: &ShareRequest) -> Result<ShareCreated> {
    Request::new("POST", format!("runs/{id}/share")).body(request).json().await
}

pub async fn share(key: &str) -> Result<RunView<Grade>> {
    Request::new("GET", format!("shares/{key}")).json().await
}

#[derive(Clone)]
pub struct Request {
    method: &'static str,
    /// Below `/api/`.
    route: String,
    key: Option<String>,
    body: Option<String>,
    timeout_ms: u32,
}

impl Request {
    pub fn new(method: &'static str, route: impl Into<String>) -> Self {
        Self { method, route: route.into(), key: None, body: None, timeout_ms: TIMEOUT_MS }
    }

    /// A teacher's or a student's key.
    pub fn key(self, key: Option<&str>) -> Self {
        Self { key: key.map(str::to_owned), ..self }
    }

    pub fn body(self, body: &impl Serialize) -> Self {
        Self { body: serde_json::to_string(body).ok(), ..self }
    }

    /// For an answer that waits for Dafny, or is very large.
    pub fn patient(self) -> Self {
        Self { timeout_ms: 10 * TIMEOUT_MS, ..self }
    }

    pub async fn json<T: DeserializeOwned>(self) -> Result<T> {
        serde_json::from_str(&self.text().await?).map_err(|error| Error::Refused {
            status: 200,
            message: format!(
                "The server's answer cannot be read ({error}). Please reload the page."
            ),
        })
    }

    pub async fn text(self) -> Result<String> {
        let (status, text) = self.fetch().await.map_err(|_| Error::Unreachable)?;
        if status < 400 {
            return Ok(text);
        }
        Err(match serde_json::from_str::<ApiError>(&text) {
            Ok(error) => Error::Refused { status, message: error.message },
            // A proxy answers like this for a server that is down.
            Err(_) if (502..=504).contains(&status) => Error::Unreachable,
            Err(_) => Error::Refused {
                status,
                message: format!("The server answered with status {status}."),
            },
        })
    }

    async fn fetch(self) -> std::result::Result<(u16, String), JsValue> {
        let headers = Headers::new()?;
        headers.set(CLIENT_HEADER, &client_id())?;
        if let Some(key) = &self.key {
            headers.set(KEY_HEADER, key)?;
        }
        let options = RequestInit::new();
        if let Some(body) = self.body {
            headers.set("content-type", "application/json")?;
            options.set_body(&body.into());
        }
        options.set_method(self.method);
        options.set_headers(&headers);
        options.set_signal(Some(&AbortSignal::timeout_with_u32(self.timeout_ms)));
        let url = location::url(&format!("/api/{}", self.route));
        let sent = gloo::utils::window().fetch_with_str_and_init(&url, &options);
        let response: Response = JsFuture::from(sent).await?.dyn_into()?;
        let text = JsFuture::from(response.text()?).await?;
        Ok((response.status(), text.as_string().unwrap_or_default()))
    }
}

/// Lets a class behind one address take fair turns. It is no secret.
fn client_id() -> String {
    storage::get("client").unwrap_or_else(|| {
        let id = format!("{:x}", js_sys::Math::random().to_bits());
        storage::set("client", &id);
        id
    })
}

pub enum Sent {
    /// With its id.
    Event(String, Box<Event>),
    /// An attempt's grade comes as soon as it is known, and before the run's end.
    Grade(Box<Grade>),
    /// The server was busy, and left something out.
    Hurried,
}

/// A run's events. Dropping it closes the connection.
pub struct Stream {
    source: EventSource,
    _listeners: Vec<EventListener>,
}

impl Stream {
    /// `receive` gets what comes after the id `after`, and `None` on a break.
    pub fn open(
        run: &str,
        after: &str,
        receive: impl Fn(Option<Sent>) + Clone + 'static,
    ) -> Option<Self> {
        let query = if after.is_empty() { String::new() } else { format!("?after={after}") };
        let source =
            EventSource::new(&location::url(&format!("/api/runs/{run}/events{query}"))).ok()?;
        let listen = |name| {
            let receive = receive.clone();
            EventListener::new(&source, name, move |event| receive(read(event)))
        };
        let names = [
            "queued", "baseline", "findings", "grade", "verdict", "triage", "done", "failed",
            "hurried", "error",
        ];
        Some(Self { _listeners: names.map(listen).into(), source })
    }
}

fn read(event: &web_sys::Event) -> Option<Sent> {
    #[derive(Deserialize)]
    struct Graded {
        grade: Box<Grade>,
    }
    let message = event.dyn_ref::<MessageEvent>()?;
    let data = message.data().as_string()?;
    Some(match event.type_().as_str() {
        "grade" => Sent::Grade(serde_json::from_str::<Graded>(&data).ok()?.grade),
        "hurried" => Sent::Hurried,
        _ => Sent::Event(message.last_event_id(), serde_json::from_str(&data).ok()?),
    })
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.source.close();
    }
}
