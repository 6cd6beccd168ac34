//! Unpacks a workbook. It is a module of its own so that only those who open one download it.

use js_sys::Array;
use wasm_bindgen::prelude::*;

/// The workbook as text that the core reads without the spreadsheet code. Throws a problem's cause
/// and cure, and then its sheet if it has one.
#[wasm_bindgen]
pub fn transcribe(bytes: &[u8]) -> Result<String, JsValue> {
    cashout::read::transcribe_workbook(bytes).map_err(|problem| {
        let parts = [problem.cause, problem.cure].into_iter().chain(problem.sheet);
        parts.map(JsValue::from).collect::<Array>().into()
    })
}
