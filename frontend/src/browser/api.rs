//! The server's HTTP API.

use super::{location, storage};
use gloo::events::EventListener;
use mutator_lessons::{Grade, Lesson};
use mutator_model::Event;
use mutator_model::api::*;
use serde::de::DeserializeOwned;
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
    json("GET", "info", None).await
}

pub async fn lessons() -> Result<Vec<Lesson>> {
    json("GET", "lessons", None).await
}

pub async fn start_run(request: &RunRequest) -> Result<RunCreated> {
    json("POST", "runs", serde_json::to_string(request).ok()).await
}

pub async fn run(id: &str) -> Result<RunView<Grade>> {
    json("GET", &format!("runs/{id}"), None).await
}

pub async fn cancel_run(id: &str) -> Result<()> {
    text("DELETE", &format!("runs/{id}"), None).await.map(drop)
}

pub async fn share_run(id: &str, request: &ShareRequest) -> Result<ShareCreated> {
    json("POST", &format!("runs/{id}/share"), serde_json::to_string(request).ok()).await
}

pub async fn share(key: &str) -> Result<RunView<Grade>> {
    json("GET", &format!("shares/{key}"), None).await
}

async fn json<T: DeserializeOwned>(method: &str, route: &str, body: Option<String>) -> Result<T> {
    serde_json::from_str(&text(method, route, body).await?).map_err(|error| Error::Refused {
        status: 200,
        message: format!("The server's answer cannot be read ({error}). Please reload the page."),
    })
}

async fn text(method: &str, route: &str, body: Option<String>) -> Result<String> {
    let (status, text) = fetch(method, route, body).await.map_err(|_| Error::Unreachable)?;
    if status < 400 {
        return Ok(text);
    }
    Err(match serde_json::from_str::<ApiError>(&text) {
        Ok(error) => Error::Refused { status, message: error.message },
        // A proxy answers like this for a server that is down.
        Err(_) if (502..=504).contains(&status) => Error::Unreachable,
        Err(_) => {
            Error::Refused { status, message: format!("The server answered with status {status}.") }
        }
    })
}

async fn fetch(
    method: &str,
    route: &str,
    body: Option<String>,
) -> std::result::Result<(u16, String), JsValue> {
    let headers = Headers::new()?;
    headers.set(CLIENT_HEADER, &client_id())?;
    let options = RequestInit::new();
    if let Some(body) = body {
        headers.set("content-type", "application/json")?;
        options.set_body(&body.into());
    }
    options.set_method(method);
    options.set_headers(&headers);
    options.set_signal(Some(&AbortSignal::timeout_with_u32(TIMEOUT_MS)));
    let url = location::url(&format!("/api/{route}"));
    let sent = gloo::utils::window().fetch_with_str_and_init(&url, &options);
    let response: Response = JsFuture::from(sent).await?.dyn_into()?;
    let text = JsFuture::from(response.text()?).await?;
    Ok((response.status(), text.as_string().unwrap_or_default()))
}

/// Lets a class behind one address take fair turns. It is no secret.
fn client_id() -> String {
    storage::get("client").unwrap_or_else(|| {
        let id = format!("{:x}", js_sys::Math::random().to_bits());
        storage::set("client", &id);
        id
    })
}

/// A run's events. Dropping it closes the connection.
pub struct Stream {
    source: EventSource,
    _listeners: Vec<EventListener>,
}

impl Stream {
    /// `receive` gets each event after the id `after` with its own id, and `None` on a break.
    pub fn open(
        run: &str,
        after: &str,
        receive: impl Fn(Option<(String, Event)>) + Clone + 'static,
    ) -> Option<Self> {
        let query = if after.is_empty() { String::new() } else { format!("?after={after}") };
        let source =
            EventSource::new(&location::url(&format!("/api/runs/{run}/events{query}"))).ok()?;
        let listen = |name| {
            let receive = receive.clone();
            EventListener::new(&source, name, move |event| receive(read(event)))
        };
        let names =
            ["queued", "baseline", "findings", "verdict", "triage", "done", "failed", "error"];
        Some(Self { _listeners: names.map(listen).into(), source })
    }
}

fn read(event: &web_sys::Event) -> Option<(String, Event)> {
    let message = event.dyn_ref::<MessageEvent>()?;
    Some((message.last_event_id(), serde_json::from_str(&message.data().as_string()?).ok()?))
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.source.close();
    }
}
