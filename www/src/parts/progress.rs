//! How far the worker has got, with the means to stop it and to start again.

use leptos::html::Div;
use leptos::prelude::*;

use crate::browser::runner::Activity;

/// `doing` labels the bar, and `again` the button that is offered after a cancellation.
#[component]
pub fn Progress(
    #[prop(into)] activity: Signal<Activity>,
    #[prop(into)] doing: Signal<&'static str>,
    again: &'static str,
    #[prop(into)] on_cancel: Callback<()>,
    #[prop(into)] on_again: Callback<()>,
) -> impl IntoView {
    let status = NodeRef::<Div>::new();
    // Each button goes when it is pressed, and the notice may be pushed out of sight as the inputs open.
    let press = move |action: Callback<()>| {
        action.run(());
        request_animation_frame(move || {
            _ = status.try_get_untracked().flatten().map(|status| status.focus())
        });
    };
    view! {
        <Show when=move || activity.get().share().is_some()>
            <div class="progress">
                <label>{doing} " " <progress prop:value=move || activity.get().share().unwrap_or_default()></progress></label>
                <button on:click=move |_| press(on_cancel)>"Cancel"</button>
            </div>
        </Show>
        <div role="status" tabindex="-1" node_ref=status>
            <Show when=move || activity.get() == Activity::Stopped>
                <p class="notice">
                    "That was cancelled. Your files are still here. "
                    <button on:click=move |_| press(on_again)>{again}</button>
                </p>
            </Show>
        </div>
    }
}
