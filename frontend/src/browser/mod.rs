//! Everything that needs a browser, behind calls that the rest of the page can read.

pub mod api;
pub mod engine;
pub mod host;
pub mod location;
pub mod storage;

use wasm_bindgen::{JsCast, JsValue};

/// The message of a JavaScript exception.
pub fn describe(error: &JsValue) -> String {
    match error.dyn_ref::<js_sys::Error>() {
        Some(error) => error.message().into(),
        None => error.as_string().unwrap_or_else(|| "The browser reported an error.".into()),
    }
}

/// Scrolls to the first element that matches, and gives it the focus. Says whether there was one.
pub fn focus(selector: &str) -> bool {
    let found = gloo::utils::document().query_selector(selector).ok().flatten();
    let element = found.and_then(|element| element.dyn_into::<web_sys::HtmlElement>().ok());
    element.is_some_and(|element| {
        element.scroll_into_view();
        element.focus().is_ok()
    })
}

/// Sets the theme that the style sheet sees: `light`, `dark`, or anything else for the system's.
pub fn set_theme(theme: &str) {
    let _ = gloo::utils::document_element().set_attribute("data-theme", theme);
}
