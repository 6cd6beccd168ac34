//! Opens zips, and writes workbooks. This is a wasm module of its own, loaded on first use.

use cashout::Source;
use cashout::internal::input::archive::zipped;
use cashout::internal::output::Value;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;

use crate::transcribe::thrown;

/// Each file of a zip as `[name, bytes]`, or nothing if it is a workbook.
#[wasm_bindgen]
pub fn unzip(name: &str, bytes: Vec<u8>) -> Result<Option<Array>, JsValue> {
    let files = zipped::files(&Source::new(name, bytes)).map_err(thrown)?;
    let pair = |(name, bytes): (String, Vec<u8>)| Array::of2(&name.into(), &Uint8Array::from(&bytes[..]));
    Ok(files.map(|files| files.into_iter().map(pair).collect()))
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
