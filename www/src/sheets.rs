//! Reads and writes workbooks. This is a wasm module of its own, loaded on first use.

use cashout::internal::output::Value;
use js_sys::Array;
use wasm_bindgen::prelude::*;

/// The workbook as text that the core reads without the spreadsheet code. Throws a problem's cause
/// and cure, and then its sheet if it has one.
#[wasm_bindgen]
pub fn transcribe(bytes: &[u8]) -> Result<String, JsValue> {
    cashout::internal::input::transcribe_workbook(bytes).map_err(|problem| {
        let parts = [problem.cause, problem.cure].into_iter().chain(problem.sheet);
        parts.map(JsValue::from).collect::<Array>().into()
    })
}

/// `sheets` is the JSON of each sheet's name, headings and rows.
#[wasm_bindgen]
pub fn workbook(sheets: Vec<u8>) -> Result<Vec<u8>, JsError> {
    type Rows = Vec<Vec<Value>>;
    let parsed: Vec<(&str, Vec<&str>, Rows)> = serde_json::from_slice(&sheets)?;
    let (tops, rows): (Vec<_>, Vec<_>) =
        parsed.into_iter().map(|(name, headings, rows)| ((name, headings), rows)).unzip();
    let sheets = tops.iter().zip(rows).map(|((name, headings), rows)| (*name, &headings[..], rows));
    cashout::internal::output::to_xlsx(sheets).map_err(|problem| JsError::new(&problem.to_string()))
}
