//! Bindings to `js/jobs.js`, which talks to the view's worker.

use cashout::Problem;
use js_sys::{Array, Promise, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::upload::Upload;

#[wasm_bindgen(module = "/js/jobs.js")]
extern "C" {
    #[wasm_bindgen(js_name = start)]
    fn start_with(on_progress: &JsValue);
    pub fn stop(reason: &str);
    #[wasm_bindgen(js_name = ask)]
    fn post(kind: &str, json: &str, files: Array) -> Promise;
}

/// `on_progress` is told what share of a request's work is done.
pub fn start(on_progress: impl Fn(f64) + 'static) {
    start_with(&Closure::<dyn Fn(f64)>::new(on_progress).into_js_value());
}

/// `kind` names one of the job's methods.
pub async fn ask<T: DeserializeOwned>(
    kind: &str,
    request: &impl Serialize,
    files: &[Upload],
) -> Result<T, String> {
    let request = serde_json::to_string(request).map_err(|error| error.to_string())?;
    let reply = send(kind, &request, files).await?.as_string().unwrap_or_default();
    serde_json::from_str(&reply).map_err(|error| error.to_string())
}

/// As `ask`, for a method that gives a file.
pub async fn export(kind: &str, request: &impl Serialize) -> Result<Vec<u8>, String> {
    let request = serde_json::to_string(request).map_err(|error| error.to_string())?;
    Ok(send(kind, &request, &[]).await?.unchecked_into::<Uint8Array>().to_vec())
}

async fn send(kind: &str, json: &str, files: &[Upload]) -> Result<JsValue, String> {
    let reply = JsFuture::from(post(kind, json, Upload::pairs(files))).await;
    reply.map_err(|reason| reason.as_string().unwrap_or_default())
}

/// After a trap the worker's memory cannot be trusted, so it is stopped.
pub fn failure(reason: &str) -> Problem {
    stop(reason);
    let cure =
        "Check the connection and add the files again. If they are very large, use the cashout command.";
    Problem::new(format!("The work could not be finished ({reason})."), cure)
}
