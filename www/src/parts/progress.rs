//! How far the worker has got, with the means to stop it and to start again.

use leptos::html::Div;
use leptos::prelude::*;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Activity {
    #[default]
    Idle,
    /// With the share of the work done so far.
    Working(f64),
    Stopped,
}

impl Activity {
    pub fn share(self) -> Option<f64> {
        if let Self::Working(share) = self { Some(share) } else { None }
    }

    /// Does nothing once the work is over, since a report may arrive late.
    pub fn advance(&mut self, share: f64) {
        if let Self::Working(so_far) = self {
            *so_far = share;
        }
    }
}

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
