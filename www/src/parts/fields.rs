//! Labelled form controls.

use std::sync::atomic::{AtomicUsize, Ordering};

use leptos::prelude::*;

/// An id that no other element has, even one made by another wasm instance.
pub fn unique_id() -> String {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    static INSTANCE: std::sync::LazyLock<u32> =
        std::sync::LazyLock::new(|| (js_sys::Math::random() * 1e9) as u32);
    format!("c{}-{}", *INSTANCE, NEXT.fetch_add(1, Ordering::Relaxed))
}

/// Give `id` as `option-<name>` so that a problem with that option can link to it.
#[component]
pub fn TextField(
    #[prop(into)] label: String,
    #[prop(into)] value: Signal<String>,
    #[prop(into)] on_input: Callback<String>,
    #[prop(into, default = unique_id())] id: String,
    #[prop(into, optional)] hint: Signal<String>,
    #[prop(default = "text")] kind: &'static str,
    #[prop(into, optional)] invalid: Signal<bool>,
) -> impl IntoView {
    let hint_id = format!("{id}-hint");
    view! {
        <div class="field">
            <label for=id.clone()>{label}</label>
            <input
                id=id
                type=kind
                autocomplete="off"
                aria-describedby=hint_id.clone()
                aria-invalid=move || invalid.get().then_some("true")
                prop:value=value
                on:input=move |event| on_input.run(event_target_value(&event))
            />
            <span class="hint" id=hint_id>{hint}</span>
        </div>
    }
}

/// `choices` are pairs of a value and its label.
#[component]
pub fn SelectField(
    #[prop(into)] label: String,
    choices: Vec<(String, String)>,
    #[prop(into)] value: Signal<String>,
    #[prop(into)] on_change: Callback<String>,
    #[prop(into, default = unique_id())] id: String,
) -> impl IntoView {
    let option = move |(choice, text): (String, String)| {
        view! { <option value=choice.clone() prop:selected=move || *value.read() == choice>{text}</option> }
    };
    view! {
        <div class="field field-wide">
            <label for=id.clone()>{label}</label>
            <select id=id on:change=move |event| on_change.run(event_target_value(&event))>
                {choices.into_iter().map(option).collect_view()}
            </select>
        </div>
    }
}

/// A section that opens. Its content is only built, and kept up to date, while it is open.
#[component]
pub fn Disclosure(
    #[prop(into)] title: Signal<String>,
    #[prop(optional)] open: RwSignal<bool>,
    children: ChildrenFn,
) -> impl IntoView {
    let is_open = Memo::new(move |_| open.get());
    view! {
        <details
            class="disclosure"
            prop:open=is_open
            on:toggle=move |event| open.set(event_target::<web_sys::HtmlDetailsElement>(&event).open())
        >
            <summary>{title}</summary>
            <div class="disclosure-body">{move || is_open.get().then(|| untrack(|| children()))}</div>
        </details>
    }
}
