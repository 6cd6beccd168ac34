//! Exports a period as a link, or as a scenario file.

use cashout::Stage;
use cashout::internal::price::scenario::Scenario;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::host;
use crate::parts::Disclosure;
use crate::walkthrough::Period;

#[component]
pub fn Sharing(
    #[prop(into)] priced: Period,
    #[prop(into)] stage: Signal<Stage>,
    children: ChildrenFn,
) -> impl IntoView {
    let scenario = move || priced.with(|priced| Scenario::of(&priced.case, &priced.options));
    let packed = Memo::new(move |_| scenario().to_link());
    let link = move || {
        let address = window().location().href().unwrap_or_default();
        let page = address.split('#').next().unwrap_or_default();
        packed.get().map(|packed| format!("{page}#{}/{}?s={packed}", super::VIEW, stage.get().slug()))
    };
    let status = RwSignal::new("");
    let copy = move |_| {
        let Ok(link) = link() else { return };
        spawn_local(async move {
            status.set(if host::copy(&link).await.is_ok() {
                "Copied."
            } else {
                "The browser would not copy it. Select the link and copy it yourself."
            });
        });
    };
    let save =
        move |_| host::download("scenario.cashout.json", "application/json", scenario().to_json().as_bytes());
    view! {
        <Disclosure title="Share, save or export">
            <div class="field field-full">
                <label for="share-link">"A link to this period and stage"</label>
                <input id="share-link" type="text" readonly aria-describedby="share-hint" prop:value=move || link().unwrap_or_else(|problem| problem.to_string()) />
                <span class="hint" id="share-hint">"The data is inside the link, so no server sees it, but anyone who has the link does."</span>
            </div>
            <div class="buttons">
                <button on:click=copy>"Copy the link"</button>
                <button on:click=save>"Save a scenario file"</button>
                <span role="status">{status}</span>
            </div>
            <p class="hint">"To open a scenario file, drop it on this page, or give it to the cashout command."</p>
            {children()}
        </Disclosure>
    }
}
