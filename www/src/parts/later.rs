//! Splits the building of a long result into several tasks.

use std::time::Duration;

use leptos::prelude::*;

/// Long enough for the browser to draw a frame first. A timer runs in a hidden tab, where a frame would not.
const PAUSE: Duration = Duration::from_millis(20);

/// Builds its children a moment after what stands above them, so that neither holds the page up.
#[component]
pub fn Later(children: ChildrenFn) -> impl IntoView {
    let is_due = RwSignal::new(false);
    set_timeout(move || _ = is_due.try_set(true), PAUSE);
    move || is_due.get().then(|| untrack(|| children()))
}
