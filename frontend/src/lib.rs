//! The playground page.
//!
//! `logic` is plain data and functions, tested natively. `browser` wraps the DOM, the server and
//! the engine's workers. `app` holds the state, and `components` draw it. `class` has the screens
//! of a class.

mod app;
mod browser;
mod class;
mod components;
mod logic;

use wasm_bindgen::prelude::wasm_bindgen;

/// Replaces the shell's loading notice with the page.
#[wasm_bindgen]
pub fn start() {
    let children = yew::html! { <app::App /> };
    yew::Renderer::<class::Screens>::with_props(class::ScreensProps { children }).render();
}
