//! "Your data": the user's own files, priced and explained as they change.

mod grid;
mod intake;
mod notices;
mod periods;
mod pricing;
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
use self::notices::{CarriedFigures, DroppedEdits, TwoStacks};
use self::periods::Periods;
use self::raw_unit::RawUnits;
use self::results::Results;
use self::settings::Settings;
use self::sharing::Sharing;
use self::sources::{Sources, TEXT_BOX};
use self::workspace::Workspace;
use crate::browser::address;
use crate::browser::runner::InWorker;
use crate::jobs::explorer::GRID;
use crate::parts::{
    Attribution, FetchStatus, Fold, ImportStep, Later, PASTE, Problems, Progress, Stale, Warnings, WorkList,
    with_labels,
};
use crate::state::while_some;
use crate::walkthrough::{Headline, Play, Walkthrough};

const VIEW: &str = "data";

/// After a crash, `recovering` leaves the stored work closed, in case it was the cause.
#[wasm_bindgen(js_name = data)]
pub fn mount(element: web_sys::HtmlElement, recovering: bool) {
    leptos::mount::mount_to(element, move || view! { <YourData recovering /> }).forget();
}

#[component]
fn YourData(recovering: bool) -> impl IntoView {
    let workspace = Workspace::new(recovering);
    let results = Results::new(workspace);
    let (stage, on_stage) = address::stage_in(VIEW, Stage::Price);
    let problems =
        Signal::derive(move || with_labels(results.problems.get(), &results.files.get(), &LAYOUTS));

    let period = move |priced: Memo<_>| {
        let play = Play::new(priced.into(), stage.into());
        view! {
            <section id="period" tabindex="-1" aria-label="The chosen period">
                <Headline priced />
                <Show when=move || results.pricing.periods.get() == 1><Warnings warnings=results.notes /></Show>
                <Grid workspace results />
                <Later>
                    <RawUnits priced />
                    <Sharing workspace play results />
                    <Walkthrough play on_stage view=VIEW />
                </Later>
            </section>
        }
    };
    let (pricing, fetcher) = (results.pricing, sources::fetcher(workspace));
    let has_result = Signal::derive(move || pricing.periods.get() > 0);
    let is_busy = Memo::new(move |_| pricing.runner.is_catching_up());
    let has_fault = Signal::derive(move || {
        let is_in_the_grid = |problem: &cashout::Problem| problem.file.as_deref() == Some(GRID);
        results.is_stale.get() && !problems.read().iter().all(is_in_the_grid)
            || !workspace.inputs.refused.read().is_empty()
    });
    // A fault in the box is shown beneath it, unless the box has folded away.
    let share = move |in_the_box: bool| {
        let is_in_the_box = move |it: &cashout::Problem| {
            it.file.as_deref() == Some(PASTE) && (has_fault.get() || !has_result.get())
        };
        Signal::derive(move || {
            Vec::from_iter(problems.get().into_iter().filter(|it| is_in_the_box(it) == in_the_box))
        })
    };
    view! {
        <Show when=move || workspace.store.is_ready.get()>
            <WorkList work=workspace />
            <TwoStacks workspace results />
            <Fold
                line=Signal::derive(move || workspace.in_words(&results.files.read()))
                arrivals=workspace.inputs.arrivals
                has_result
                has_fault
                is_busy
            >
                <Sources workspace fetcher problems=share(true) />
                <ImportStep files=results.files problems layouts=&LAYOUTS read=workspace.inputs.read />
                <Settings workspace results />
            </Fold>
            <FetchStatus fetcher />
            <CarriedFigures workspace results />
            <DroppedEdits workspace results />
            <Problems problems=share(false) text_box=TEXT_BOX label_of=settings::label_of />
            <Progress activity=pricing.runner.activity doing=pricing.runner.doing("Pricing…") again="Price them again" on_cancel=move || pricing.cancel() on_again=move || pricing.start() />
            <Show when=move || has_result.get()>
                // The table cannot follow its filters while the worker writes a file.
                <Stale when=results.is_stale is_busy=Signal::derive(move || is_busy.get() || pricing.runner.is_exporting())>
                    <Periods workspace results />
                    {while_some(results.priced, period)}
                </Stale>
                <Show when=move || workspace.attribution().is_some()><Attribution /></Show>
            </Show>
        </Show>
    }
}
