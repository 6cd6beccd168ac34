//! Turns a workbook into CSV. It is a module of its own so that only those who open one download it.

use js_sys::Array;
use wasm_bindgen::prelude::*;

/// Each sheet's name followed by its CSV. Throws a problem's cause and cure.
#[wasm_bindgen(js_name = sheetsAsCsv)]
pub fn sheets_as_csv(bytes: &[u8]) -> Result<Vec<String>, JsValue> {
    let sheets = cashout::read::sheets_as_csv(bytes)
        .map_err(|problem| Array::of2(&problem.cause.into(), &problem.cure.into()))?;
    Ok(sheets.into_iter().flat_map(|(name, csv)| [name, csv]).collect())
}
