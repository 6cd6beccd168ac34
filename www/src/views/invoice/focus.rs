//! Moves the focus once the page has been drawn anew.

use leptos::prelude::*;

use crate::browser::focus::find;

/// The id of the verdict's heading.
pub const VERDICT: &str = "bill-verdict";

/// Goes to the verdict or, if there is none, to the first problem or the box for the bill.
pub fn result() {
    request_animation_frame(|| {
        let selectors = [&format!("#{VERDICT}"), "#invoice .problems h2", "#invoice textarea"];
        _ = selectors.into_iter().find_map(find).map(|element| element.focus());
    });
}

/// Unfolds the inputs, scrolls to any advice on show, and focuses the control that the selector finds.
pub fn under_advice(control: &'static str) {
    find("#invoice .fold").inspect(|fold| _ = fold.set_attribute("open", ""));
    request_animation_frame(move || {
        find(".bill-advice").inspect(|element| element.scroll_into_view());
        _ = find(control).map(|element| element.focus());
    });
}
