//! Writes a check as a workbook. It is a module of its own so that only those who ask for one download it.

use cashout::internal::check::{CheckReport, export};
use cashout::internal::output::export::Value;
use wasm_bindgen::prelude::*;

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
    cashout::internal::output::export::to_xlsx(sheets).map_err(|problem| JsError::new(&problem.to_string()))
}
