//! Turns a workbook or a PDF into text that the core reads without the code for either. Each has a wasm module of its own.

use cashout::Problem;
use js_sys::Array;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn transcribe(bytes: &[u8]) -> Result<String, JsValue> {
    cashout::internal::input::transcribe_workbook(bytes).map_err(thrown)
}

/// A problem's cause and cure, and then its sheet if it has one.
pub fn thrown(problem: Problem) -> JsValue {
    let parts = [problem.cause, problem.cure].into_iter().chain(problem.sheet);
    parts.map(JsValue::from).collect::<Array>().into()
}
