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

/// Scrolls its list sideways to show it, and leaves the page where it is.
pub fn centre_in_its_row(selector: &str) {
    let Some(element) = find(selector) else { return };
    let Ok(Some(list)) = element.closest("ul") else { return };
    let [own, row] = [&*element, &list].map(|it| it.get_bounding_client_rect());
    list.scroll_by_with_x_and_y(own.left() + own.width() / 2.0 - row.left() - row.width() / 2.0, 0.0);
}

/// Brings it up if it ends below the screen, and leaves the focus where it is.
pub fn reveal(element: &HtmlElement) {
    let screen = window().inner_height().ok().and_then(|height| height.as_f64()).unwrap_or_default();
    if element.get_bounding_client_rect().bottom() > screen {
        element.scroll_into_view_with_bool(false);
    }
}
