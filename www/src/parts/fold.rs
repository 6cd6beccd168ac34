//! A view's inputs, which fold to one line once they have given a result.

use leptos::html::{Details, Summary};
use leptos::prelude::*;
use web_sys::Element;

use crate::browser::focus;

/// It folds after data arrives whole, as from a drop or a link, but never under the hand of someone who is typing.
#[component]
pub fn Fold(
    /// What the inputs are, in a few words.
    #[prop(into)]
    line: Signal<String>,
    /// Changes whenever data arrives whole.
    #[prop(into)]
    arrivals: Signal<u32>,
    #[prop(into)] has_result: Signal<bool>,
    /// The inputs have a fault, and so must be seen.
    #[prop(into)]
    has_fault: Signal<bool>,
    /// The result may not yet follow from the inputs.
    #[prop(into, optional)]
    is_busy: Signal<bool>,
    children: Children,
) -> impl IntoView {
    let (details, summary) = (NodeRef::<Details>::new(), NodeRef::<Summary>::new());
    // The last arrival for which it has folded, or has been kept open.
    let settled = StoredValue::new(None);
    let must_be_open = Memo::new(move |_| has_fault.get() || !has_result.get());
    Effect::new(move || details.get().filter(|_| must_be_open.get()).map_or((), |it| it.set_open(true)));
    Effect::new(move || {
        let (Some(details), arrival) = (details.get(), Some(arrivals.get())) else { return };
        if must_be_open.get() || is_busy.get() || settled.get_value() == arrival {
            return;
        }
        settled.set_value(arrival);
        // A drop, or a button that has since gone, leaves nothing focused, and the result would open out of sight.
        let is_lost = |focused: &Element| {
            focused.tag_name() == "BODY" && details.get_bounding_client_rect().top() < 0.0
        };
        let has_focus =
            focus::focused().is_some_and(|it| details.contains(Some(&it)) || details.open() && is_lost(&it));
        details.set_open(false);
        if has_focus {
            // Chromium would search the whole page, on every frame, for a place to draw the hidden caret.
            window()
                .get_selection()
                .into_iter()
                .flatten()
                .for_each(|selection| _ = selection.remove_all_ranges());
            request_animation_frame(move || _ = summary.get_untracked().map(|summary| summary.focus()));
        }
    });
    // This sees an edit before its box does, so a paste that then counts as an arrival still folds it.
    let keep_open = move |_| settled.set_value(Some(arrivals.get_untracked()));
    let open = move |_| details.get().into_iter().for_each(|details| details.set_open(true));
    view! {
        <details class="fold" class:is-alone=move || !has_result.get() node_ref=details on:input:capture=keep_open on:dragenter=open>
            <summary node_ref=summary><span class="file-name">{line}</span> " " <strong>"Change the data"</strong></summary>
            {children()}
        </details>
    }
}
