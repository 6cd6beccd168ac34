//! Work kept in this browser, so that it survives a reload.

use cashout::Problem;
use leptos::task::spawn_local;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;

use super::host;

/// The version is in the key, so that another release's work is never misread or overwritten.
fn key(name: &str) -> String {
    format!("cashout/1/{name}")
}

/// `undefined` removes what was stored.
pub fn keep(name: &str, value: JsValue, on_refusal: impl FnOnce(Problem) + 'static) {
    let (key, is_something) = (key(name), !value.is_undefined());
    spawn_local(async move {
        if host::keep(&key, value).await.is_err() && is_something {
            let cure = "It will be gone after a reload, so save or copy it if you need it.";
            on_refusal(Problem::new("This browser would not store your work.", cure));
        }
    });
}

/// `undefined` if nothing is stored, or the browser will not say.
pub async fn recall(name: &str) -> JsValue {
    host::recall(&key(name)).await.unwrap_or_default()
}

/// Work as it is stored. No work at all is `undefined`.
pub fn to_json<T: Serialize + Default + PartialEq>(work: &T) -> JsValue {
    (*work != T::default()).then(|| serde_json::to_string(work).ok()).flatten().into()
}

pub fn from_json<T: DeserializeOwned + Default>(stored: &JsValue) -> T {
    stored.as_string().and_then(|json| serde_json::from_str(&json).ok()).unwrap_or_default()
}
