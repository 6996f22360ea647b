//! The engine's calls for JavaScript. A refusal is thrown as a plain string.

use serde::Serialize;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn list(source: &str) -> Result<JsValue, String> {
    to_js(&crate::list(source).map_err(|error| error.to_string())?)
}

#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    mutator_syntax::decode(bytes).map(|decoded| decoded.text).map_err(|error| error.to_string())
}

fn to_js(value: &impl Serialize) -> Result<JsValue, String> {
    let as_json = serde_wasm_bindgen::Serializer::json_compatible();
    value.serialize(&as_json).map_err(|error| error.to_string())
}
