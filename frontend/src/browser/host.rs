//! The TypeScript side of the page, which is `web/src/host.ts`.

use js_sys::Promise;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, HtmlElement, HtmlInputElement};

#[wasm_bindgen(raw_module = "host")]
extern "C" {
    pub type Editor;

    #[wasm_bindgen(constructor)]
    pub fn new(host: &HtmlElement, on_change: &JsValue, on_line: &JsValue) -> Editor;
    #[wasm_bindgen(method)]
    pub fn load(editor: &Editor, text: &str);
    #[wasm_bindgen(method, js_name = replaceAll)]
    pub fn replace_all(editor: &Editor, text: &str);
    #[wasm_bindgen(method)]
    pub fn apply(editor: &Editor, json: &str);
    #[wasm_bindgen(method)]
    pub fn annotate(editor: &Editor, json: &str);
    #[wasm_bindgen(method)]
    pub fn reveal(editor: &Editor, line: usize);

    pub fn list(source: &str) -> Promise;
    pub fn preview(source: &str, report: &Closure<dyn Fn(String)>) -> Promise;
    #[wasm_bindgen(js_name = stopPreview)]
    pub fn stop_preview();
    #[wasm_bindgen(js_name = tryAnswer)]
    pub fn try_answer(source: &str, question: &str) -> Promise;
    pub fn decode(file: &Blob) -> Promise;

    pub fn download(name: &str, text: &str);
    #[wasm_bindgen(js_name = copyField)]
    pub fn copy_field(field: &HtmlInputElement) -> Promise;
}
