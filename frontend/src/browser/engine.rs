//! Calls to the engine's workers. Each gives `None` when a newer call took its place.

use super::{describe, host};
use js_sys::Promise;
use mutator_messages::{Listing, Question};
use mutator_model::Event;
use mutator_model::editing::Acceptance;
use serde::de::DeserializeOwned;
use wasm_bindgen::closure::Closure;
use wasm_bindgen_futures::JsFuture;

pub type Reply<T> = Option<Result<T, String>>;

pub async fn list(source: &str) -> Reply<Listing> {
    json(host::list(source)).await
}

pub async fn decode(file: &web_sys::Blob) -> Reply<String> {
    text(host::decode(file)).await
}

pub async fn try_answer(source: &str, question: &Question) -> Reply<Acceptance> {
    json(host::try_answer(source, &serde_json::to_string(question).ok()?)).await
}

/// Runs the checks and the mutants without Dafny, and reports each finding and kill as it comes.
pub async fn preview(source: &str, report: impl Fn(Event) + 'static) -> Reply<()> {
    let receive = Closure::new(move |json: String| {
        if let Ok(event) = serde_json::from_str(&json) {
            report(event);
        }
    });
    Some(text(host::preview(source, &receive)).await?.map(drop))
}

async fn text(call: Promise) -> Reply<String> {
    match JsFuture::from(call).await {
        Ok(value) => value.as_string().map(Ok),
        Err(error) => Some(Err(describe(&error))),
    }
}

async fn json<T: DeserializeOwned>(call: Promise) -> Reply<T> {
    let parse = |json: String| serde_json::from_str(&json).map_err(|error| error.to_string());
    Some(text(call).await?.and_then(parse))
}
