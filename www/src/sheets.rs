//! Reads and writes workbooks. This is a wasm module of its own, loaded on first use.

use cashout::internal::check::{CheckReport, export};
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

/// `report` is the JSON of a whole `CheckReport`. `notes` is the JSON of pairs of an item and its value,
/// which end the summary: the core knows neither the date nor what the user was asked.
#[wasm_bindgen]
pub fn workbook(report: Vec<u8>, notes: &str) -> Result<Vec<u8>, JsError> {
    let parsed: CheckReport = serde_json::from_slice(&report)?;
    drop(report);
    let notes: Vec<[String; 2]> = serde_json::from_str(notes)?;
    let mut sheets = export::sheets(&parsed);
    if let Some((.., summary)) = sheets.first_mut() {
        summary.extend(notes.into_iter().map(|note| note.map(Value::text).into()));
    }
    cashout::internal::output::to_xlsx(sheets).map_err(|problem| JsError::new(&problem.to_string()))
}
