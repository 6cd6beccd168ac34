//! Writes a check as a workbook. It is a module of its own so that only those who ask for one download it.

use cashout::check::{CheckReport, export};
use wasm_bindgen::prelude::*;

/// `report` is the JSON of a whole `CheckReport`.
#[wasm_bindgen]
pub fn workbook(report: Vec<u8>) -> Result<Vec<u8>, JsError> {
    let parsed: CheckReport = serde_json::from_slice(&report)?;
    drop(report);
    cashout::export::to_xlsx(export::sheets(&parsed)).map_err(|problem| JsError::new(&problem.to_string()))
}
