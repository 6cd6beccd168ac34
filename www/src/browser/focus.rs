//! Finds an element, and moves the focus to it.

use std::cell::OnceCell;

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, ShadowRoot};

thread_local! {
    /// Where this instance's view is, if it is in an element on someone else's page.
    static SHADOW: OnceCell<ShadowRoot> = const { OnceCell::new() };
}

/// Makes the functions here look within the shadow root that holds `element`, if one does.
pub fn look_around(element: &Element) {
    _ = element.get_root_node().dyn_into().map(|root| SHADOW.with(|shadow| shadow.set(root)));
}

pub fn shadow_root() -> Option<ShadowRoot> {
    SHADOW.with(|shadow| shadow.get().cloned())
}

pub fn find(selector: &str) -> Option<HtmlElement> {
    let found =
        shadow_root().map_or_else(|| document().query_selector(selector), |it| it.query_selector(selector));
    found.ok()??.dyn_into().ok()
}

pub fn focused() -> Option<Element> {
    shadow_root().map_or_else(|| document().active_element(), |root| root.active_element())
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
