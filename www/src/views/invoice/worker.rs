//! Bindings to `js/invoice.js`, which talks to the worker that holds the check.

use js_sys::{Array, Promise, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use crate::browser::upload::Upload;

#[wasm_bindgen(module = "/js/invoice.js")]
extern "C" {
    pub fn start(on_progress: &JsValue);
    pub fn stop(reason: &str);
    #[wasm_bindgen(js_name = ask)]
    fn post(kind: &str, json: &str, files: Array) -> Promise;
}

/// `kind` names one of the worker's methods.
pub async fn ask<T: DeserializeOwned>(
    kind: &str,
    request: &impl Serialize,
    files: &[Upload],
) -> Result<T, String> {
    let request = serde_json::to_string(request).map_err(|error| error.to_string())?;
    let reply = send(kind, &request, files).await?.as_string().unwrap_or_default();
    serde_json::from_str(&reply).map_err(|error| error.to_string())
}

/// `kind` is `csv`, `xlsx` or `layout`. `notes` are more rows for a workbook's summary.
pub async fn export(kind: &str, notes: &[(&str, String)]) -> Result<Vec<u8>, String> {
    let notes = serde_json::to_string(notes).map_err(|error| error.to_string())?;
    Ok(send(kind, &notes, &[]).await?.unchecked_into::<Uint8Array>().to_vec())
}

async fn send(kind: &str, json: &str, files: &[Upload]) -> Result<JsValue, String> {
    let reply = JsFuture::from(post(kind, json, Upload::pairs(files))).await;
    reply.map_err(|reason| reason.as_string().unwrap_or_default())
}
