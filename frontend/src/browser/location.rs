//! The address bar, below whatever path prefix the server has.

use gloo::utils::{document_element, history, window};
use wasm_bindgen::JsValue;

/// Empty, or like `/prefix`.
pub fn base() -> String {
    document_element().get_attribute("data-base").unwrap_or_default()
}

pub fn path() -> String {
    let path = window().location().pathname().unwrap_or_default();
    path.strip_prefix(&base()).unwrap_or(&path).to_owned()
}

pub fn fragment() -> String {
    window().location().hash().unwrap_or_default()
}

/// The full URL of an address below the base path.
pub fn url(address: &str) -> String {
    format!("{}{}{address}", window().location().origin().unwrap_or_default(), base())
}

pub fn push(address: &str) {
    let _ = history().push_state_with_url(&JsValue::NULL, "", Some(&url(address)));
}

pub fn replace(address: &str) {
    let _ = history().replace_state_with_url(&JsValue::NULL, "", Some(&url(address)));
}
