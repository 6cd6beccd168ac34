//! Finds an element, and moves the focus to it.

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

pub fn find(selector: &str) -> Option<HtmlElement> {
    document().query_selector(selector).ok()??.dyn_into().ok()
}

/// Brings it to the top of the screen, and focuses it.
pub fn go_to(selector: &str) {
    if let Some(element) = find(selector) {
        element.scroll_into_view();
        _ = element.focus();
    }
}
