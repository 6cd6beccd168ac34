//! "Your data": the user's own files, priced and explained as they change.

mod edits;
mod grid;
mod periods;
mod raw_unit;
mod results;
mod settings;
mod sharing;
mod sources;
mod workspace;

use cashout::Stage;
use cashout::internal::price::read::LAYOUTS;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use self::grid::Grid;
use self::periods::{Exports, Periods};
use self::raw_unit::RawUnits;
use self::results::Results;
use self::settings::Settings;
use self::sharing::Sharing;
use self::sources::{Sources, TEXT_BOX};
use self::workspace::Workspace;
use crate::browser::address;
use crate::parts::{ImportStep, Problems, Stale, Warnings, with_labels};
use crate::state::while_some;
use crate::walkthrough::{Headline, Walkthrough};

const VIEW: &str = "data";

/// After a crash, `recovering` sets the stored work aside, in case it was the cause.
#[wasm_bindgen(js_name = data)]
pub fn mount(element: web_sys::HtmlElement, recovering: bool) {
    leptos::mount::mount_to(element, move || view! { <YourData recovering /> }).forget();
}

#[component]
fn YourData(recovering: bool) -> impl IntoView {
    let workspace = Workspace::new(recovering);
    let results = Results::new(workspace);
    let (stage, on_stage) = address::stage_in(VIEW, Stage::Actions);
    let problems =
        Signal::derive(move || with_labels(results.problems.get(), &results.files.get(), &LAYOUTS));

    let period = move |priced| {
        view! {
            <section id="period" tabindex="-1" aria-label="The chosen period">
                <Headline priced />
                <Grid workspace results />
                <RawUnits priced />
                <Sharing priced stage><Exports workspace results /></Sharing>
                <Walkthrough priced stage on_stage view=VIEW />
            </section>
        }
    };
    view! {
        <Show when=move || workspace.store.is_ready.get()>
            <Sources workspace />
            <Problems problems text_box=TEXT_BOX label_of=settings::label_of />
            <ImportStep files=results.files problems layouts=&LAYOUTS read=workspace.inputs.read />
            <Settings workspace results />
            <Show when=move || !workspace.is_empty()>
                <Stale when=results.is_stale>
                    <Warnings warnings=results.notes />
                    <Periods workspace results />
                    {while_some(results.priced, period)}
                </Stale>
            </Show>
        </Show>
    }
}
