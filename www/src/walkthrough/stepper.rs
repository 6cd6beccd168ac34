//! Moving between stages. `js/keys.js` presses Back and Next for the arrow keys.

use cashout::Stage;
use leptos::prelude::*;

use super::play::Play;

#[component]
pub fn Stepper(play: Play, on_stage: Callback<Stage>, view: Option<&'static str>) -> impl IntoView {
    let stage = play.stage;
    let step = move |target: Stage| {
        let current = move || (stage.get() == target).then_some("step");
        let is_absent = move || !target.exists_under(&play.shown.read().rules);
        let content = view! {
            <span class="step-number">{target.number()}</span> " " <span class="step-name">{target.short_title()}</span>
            <span class="unseen">{move || is_absent().then_some(" (not in these rules)")}</span>
        };
        let control = match view {
            Some(view) => view! { <a href=format!("#{view}/{}", target.slug()) aria-current=current>{content}</a> }.into_any(),
            None => view! { <button aria-current=current on:click=move |_| on_stage.run(target)>{content}</button> }.into_any(),
        };
        view! { <li class:is-absent=is_absent class:is-done=move || target < stage.get()>{control}</li> }
    };
    view! { <ol class="stepper" aria-label="Stages">{Stage::ALL.map(step)}</ol> }
}

#[component]
pub fn BackAndNext(play: Play, on_stage: Callback<Stage>) -> impl IntoView {
    let button = move |name: &'static str, label: &'static str, offset: isize| {
        let next =
            move |stage: &Stage| Stage::ALL.get((*stage as usize).checked_add_signed(offset)?).copied();
        let target = move || {
            std::iter::successors(next(&play.stage.get()), next)
                .find(|it| it.exists_under(&play.shown.read().rules))
        };
        // This uses `aria-disabled`, since a disabled button would lose the keyboard's focus.
        view! {
            <button
                data-step=name
                class:primary=offset.is_positive()
                aria-disabled=move || target().is_none().to_string()
                on:click=move |_| target().into_iter().for_each(|stage| on_stage.run(stage))
            >
                {label}
            </button>
        }
    };
    view! { <div class="back-and-next">{button("back", "Back", -1)} {button("next", "Next", 1)}</div> }
}
