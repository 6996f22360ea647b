//! The engine's calls for JavaScript. Data travels as JSON text, which the worker passes on as it
//! is. A refusal is thrown as a plain string.

use serde::Serialize;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn list(source: &str) -> Result<String, String> {
    json(&crate::list(source).map_err(|error| error.to_string())?)
}

#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    mutator_analysis::decode(bytes).map(|decoded| decoded.text).map_err(|error| error.to_string())
}

/// Calls `report` with each event as it comes.
#[wasm_bindgen]
pub fn preview(source: &str, report: &js_sys::Function) -> Result<(), String> {
    let send = |event| {
        if let Ok(event) = json(&event) {
            let _ = report.call1(&JsValue::NULL, &event.into());
        }
    };
    crate::preview(source, send).map_err(|error| error.to_string())
}

#[wasm_bindgen(js_name = tryAnswer)]
pub fn try_answer(source: &str, question: &str) -> Result<String, String> {
    let question = serde_json::from_str(question).map_err(|error| error.to_string())?;
    json(&crate::try_answer(source, &question))
}

fn json(value: &impl Serialize) -> Result<String, String> {
    serde_json::to_string(value).map_err(|error| error.to_string())
}
