//! The engine's calls for JavaScript. A refusal is thrown as a plain string.

use serde::Serialize;
use wasm_bindgen::prelude::*;

/// As JSON text, which the worker passes on as it is.
#[wasm_bindgen]
pub fn list(source: &str) -> Result<String, String> {
    let listing = crate::list(source).map_err(|error| error.to_string())?;
    serde_json::to_string(&listing).map_err(|error| error.to_string())
}

#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    mutator_syntax::decode(bytes).map(|decoded| decoded.text).map_err(|error| error.to_string())
}

/// Calls `report` for each mutant, with its kill or `null`, so that the caller sees progress.
#[wasm_bindgen]
pub fn kills(source: &str, report: &js_sys::Function) -> Result<(), String> {
    let send = |kill| {
        if let Ok(kill) = to_js(&kill) {
            let _ = report.call1(&JsValue::NULL, &kill);
        }
    };
    crate::kills(source, send).map_err(|error| error.to_string())
}

#[wasm_bindgen(js_name = tryAnswer)]
pub fn try_answer(source: &str, question: JsValue) -> Result<JsValue, String> {
    let question = serde_wasm_bindgen::from_value(question).map_err(|error| error.to_string())?;
    to_js(&crate::try_answer(source, &question))
}

fn to_js(value: &impl Serialize) -> Result<JsValue, String> {
    let as_json = serde_wasm_bindgen::Serializer::json_compatible();
    value.serialize(&as_json).map_err(|error| error.to_string())
}
