//! One action's whole story, and what the price would be if the action were changed.

use cashout::Stage;
use cashout::internal::output::figures;
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::{explain, what_if};
use leptos::prelude::*;

use super::Period;
use super::what_if::against;

#[component]
pub fn Story(priced: Period, chosen: RwSignal<Option<usize>>) -> impl IntoView {
    let panel = NodeRef::<leptos::html::Div>::new();
    // The focus goes to the story, and comes back to where it was when the story closes.
    let opener = StoredValue::new_local(None::<web_sys::HtmlElement>);
    Effect::new(move || {
        if let Some(panel) = chosen.get().and(panel.get()) {
            let active = js_sys::Reflect::get(&panel.get_root_node(), &"activeElement".into()).ok();
            opener.set_value(active.and_then(|element| wasm_bindgen::JsCast::dyn_into(element).ok()));
            drop(panel.focus());
        }
    });
    let close = move || {
        chosen.set(None);
        drop(opener.get_value().map(|element| element.focus()));
    };
    let story = move || {
        let priced = priced.get();
        let row = chosen.get()?;
        let action = priced.case.period.actions.get(row)?;
        let event = |(stage, text): (Stage, String)| view! { <li><span class="hint">{stage.short_title()}</span> " " <span>{text}</span></li> };
        let numbers = [
            action.acceptance.map(|number| format!(", acceptance {number}")),
            action.pair.map(|number| format!(", pair {number}")),
        ];
        Some(view! {
            <div class="story-head">
                <h3>{explain::name(&priced, row)} " " <span class="hint">{explain::noun(action)} {numbers.into_iter().flatten().collect::<String>()}</span></h3>
                <button class="quiet" on:click=move |_| close()>"Close"</button>
            </div>
            <ol>{explain::story(&priced, row).into_iter().map(event).collect_view()}</ol>
            {alternative("Without this action", &what_if::without(&priced, row), &priced)}
            {action.flags.any().then(|| alternative("If it were not flagged", &what_if::unflagged(&priced, row), &priced))}
        })
    };
    view! {
        <div
            class="story"
            role="group"
            aria-label="The action's story"
            tabindex="-1"
            hidden=move || chosen.get().is_none()
            node_ref=panel
            on:keydown=move |event| if event.key() == "Escape" { close() }
        >
            {story}
        </div>
    }
}

fn alternative(condition: &'static str, changed: &Priced, baseline: &Priced) -> impl IntoView + use<> {
    view! {
        <p class="alternative">
            <strong>{condition} ", "</strong>
            {format!("the price would be {} ({}).", figures::headline(changed.result.main_price()), against(changed.result.main_price(), baseline))}
            " "
            <span class="hint">{explain::caveats(changed).join(" ")}</span>
        </p>
    }
}
