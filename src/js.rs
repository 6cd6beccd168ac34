//! The wasm-bindgen API. `pkg-config/npm/api.js` wraps it in the package's functions.

use js_sys::Uint8Array;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use crate::{Error, Problem, Source};

/// The result, or the `Error` to throw. Both are plain objects.
type JsResult = Result<JsValue, JsValue>;

/// The options come as JSON, because a misspelt one would go unnoticed in a JavaScript object.
fn call<Options: DeserializeOwned, Report: Serialize>(
    calculate: fn(&[Source], &Options) -> Result<Report, Error>,
    names: Vec<String>,
    contents: Vec<Uint8Array>,
    options: &str,
) -> JsResult {
    let sources: Vec<Source> =
        names.iter().zip(contents).map(|(name, bytes)| Source::new(name, bytes.to_vec())).collect();
    let options = serde_json::from_str(options).and_then(serde_json::from_value).map_err(|error| {
        Problem::new(format!("The options are not understood: {error}."), "Check their names and types.")
    });
    let report = options.map_err(Error::from).and_then(|options| calculate(&sources, &options));
    report.and_then(|report| plain(&report)).map_err(|error| plain(&error).unwrap_or(JsValue::NULL))
}

fn plain(value: &impl Serialize) -> Result<JsValue, Error> {
    let serializer = serde_wasm_bindgen::Serializer::json_compatible();
    let unfit = |error| {
        Problem::new(
            format!("The result does not fit JavaScript: {error}."),
            "Check the whole numbers in the data.",
        )
        .into()
    };
    value.serialize(&serializer).map_err(unfit)
}

#[wasm_bindgen]
pub fn price(names: Vec<String>, contents: Vec<Uint8Array>, options: &str) -> JsResult {
    call(crate::price, names, contents, options)
}

#[wasm_bindgen]
pub fn check(names: Vec<String>, contents: Vec<Uint8Array>, options: &str) -> JsResult {
    call(crate::check, names, contents, options)
}

#[wasm_bindgen]
pub fn losses(names: Vec<String>, contents: Vec<Uint8Array>, options: &str) -> JsResult {
    call(crate::losses, names, contents, options)
}

#[wasm_bindgen]
pub fn eac(names: Vec<String>, contents: Vec<Uint8Array>, options: &str) -> JsResult {
    call(crate::eac, names, contents, options)
}
