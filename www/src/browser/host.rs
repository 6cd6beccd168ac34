//! Bindings to `js/host.js` and `js/stage.js`.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(module = "/js/host.js")]
extern "C" {
    /// Saves bytes as a file of the given media type.
    pub fn download(name: &str, media_type: &str, bytes: &[u8]);
    #[wasm_bindgen(catch, js_name = transcribeWorkbook)]
    pub(super) async fn transcribe_workbook(bytes: js_sys::Uint8Array) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = transcribePdf)]
    pub(super) async fn transcribe_pdf(bytes: js_sys::Uint8Array) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch)]
    pub(super) async fn unzip(name: &str, bytes: js_sys::Uint8Array) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(js_name = fetchText)]
    pub(super) async fn fetch_text(address: &str, milliseconds: u32) -> JsValue;
    pub(super) async fn pause(milliseconds: u32);
    pub fn interrupt();
    pub async fn sleep(milliseconds: u32);
    #[wasm_bindgen(catch)]
    pub async fn copy(text: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = printFrom)]
    pub fn print_from(button: Option<web_sys::EventTarget>);

}

#[wasm_bindgen(module = "/js/stage.js")]
extern "C" {
    /// Calls `on_width` with the element's width, before it is first painted and whenever it changes.
    #[wasm_bindgen(js_name = watchWidth)]
    pub fn watch_width(element: &web_sys::Element, on_width: &JsValue);
    #[wasm_bindgen(js_name = revealStage)]
    pub fn reveal_stage(walkthrough: &web_sys::Element);
    /// Returns what had the focus, unless that was within the story.
    #[wasm_bindgen(js_name = focusStory)]
    pub fn focus_story(story: &web_sys::Element) -> Option<web_sys::HtmlElement>;
    #[wasm_bindgen(js_name = chartAsFile)]
    pub fn chart_as_file(plot: &web_sys::Element, title: &str) -> String;
}
