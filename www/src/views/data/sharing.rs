//! Exports: a period as a link or a scenario file, and results as CSV or JSON.

use cashout::internal::price::scenario::Scenario;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::results::Results;
use super::workspace::Workspace;
use crate::browser::runner::InWorker;
use crate::browser::{elexon, host};
use crate::jobs::explorer::messages::Query;
use crate::parts::Disclosure;
use crate::walkthrough::Play;

#[component]
pub fn Sharing(workspace: Workspace, play: Play, results: Results) -> impl IntoView {
    let scenario = move || {
        let (case, options) = play.changes.read().as_given(&play.baseline.read());
        let mut scenario = Scenario::of(&case, &options);
        scenario.attribution = workspace.attribution().map(|credit| format!("{credit}. {}", elexon::LICENCE));
        scenario
    };
    let packed = Memo::new(move |_| scenario().to_link());
    let link = move || {
        let address = window().location().href().unwrap_or_default();
        let page = address.split('#').next().unwrap_or_default();
        packed.get().map(|packed| format!("{page}#{}/{}?s={packed}", super::VIEW, play.stage.get().slug()))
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
                <span class="hint" id="share-hint">{move || play.is_changed().then_some("It has your changes in the walk-through. ")} "The data is inside the link, so no server sees it, but anyone who has the link does."</span>
            </div>
            <div class="buttons">
                <button on:click=copy>"Copy the link"</button>
                <button on:click=save>"Save a scenario file"</button>
                <span role="status">{status}</span>
            </div>
            <p class="hint">"To open a scenario file, drop it on this page, or give it to the cashout command."</p>
            <Show when=move || results.pricing.periods.get() == 1><Exports workspace results query=Query::default() /></Show>
        </Disclosure>
    }
}

/// Downloads of the periods that `query` selects, as the command would print them.
#[component]
pub fn Exports(workspace: Workspace, results: Results, #[prop(into)] query: Signal<Query>) -> impl IntoView {
    let button = move |label: &'static str, kind: &'static str, media_type: &'static str| {
        let is_ready = move || results.are_current();
        let save = move |_| {
            let (query, attribution) = (query.get(), workspace.attribution());
            if is_ready() {
                spawn_local(async move {
                    if let Some(bytes) = results.pricing.export(kind, &query).await {
                        host::download(
                            &format!("imbalance-prices.{kind}"),
                            media_type,
                            &elexon::attributed(bytes, kind, attribution),
                        );
                    }
                });
            }
        };
        view! { <button aria-disabled=move || (!is_ready()).to_string() on:click=save>{label}</button> }
    };
    view! {
        <div class="buttons">
            {button("Export CSV", "csv", "text/csv")}
            {button("Export JSON", "json", "application/json")}
        </div>
    }
}
