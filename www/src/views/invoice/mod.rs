//! "Check an invoice": billed against recomputed, with the cause of each difference.

mod amounts;
mod bill;
mod chart;
mod choices;
mod claim;
mod focus;
mod form;
mod import;
mod layout;
mod line;
mod lines;
mod question;
mod record;
mod settings;
mod sources;
mod stated;
mod tables;
mod verdict;
mod workspace;

use std::sync::LazyLock;

use cashout::internal::check::browse::{Overview, Query};
use cashout::internal::check::read;
use cashout::internal::input::Layout;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use self::amounts::Amounts;
use self::chart::OverTime;
use self::claim::ClaimToSend;
use self::import::Import;
use self::layout::LayoutInUse;
use self::line::PriceWalkthrough;
use self::lines::Lines;
use self::question::{Advice, Place};
use self::record::{Downloads, RulesAndInputs, Timetable};
use self::settings::{Party, Settings};
use self::sources::{MissingPrices, Sources, TEXT_BOX};
use self::stated::{Cleared, Stated};
use self::verdict::{Causes, Verdict};
use self::workspace::Workspace;
use crate::browser::runner::InWorker;
use crate::parts::{Attribution, Fold, Later, Problems, Progress, Warnings};
use crate::state::{Shared, while_some};

/// The check on show.
type Check = Memo<Shared<Overview>>;

static LAYOUTS: LazyLock<Vec<&Layout>> = LazyLock::new(read::layouts);

/// Nothing is stored, so after a crash there is nothing to set aside.
#[wasm_bindgen(js_name = invoice)]
pub fn mount(element: web_sys::HtmlElement, _recovering: bool) {
    crate::browser::focus::look_around(&element);
    leptos::mount::mount_to(element, Invoice).forget();
}

#[component]
fn Invoice() -> impl IntoView {
    let workspace @ Workspace { runner, .. } = Workspace::new();
    let is_busy = Signal::derive(move || runner.is_catching_up());
    let result = move |check: Check| {
        let (query, walked) = (RwSignal::new(Query::default()), RwSignal::new(None));
        Effect::watch(move || check.track(), move |_, _, _| walked.set(None), false);
        view! {
            <section
                class="bill"
                class:is-provisional=move || check.read().report.verdict.provisional
                class:has-claim=move || !check.read().claims.is_empty()
                aria-label="The result"
                aria-busy=move || is_busy.get().to_string()
            >
                <Verdict workspace check />
                <MissingPrices workspace check />
                <Warnings warnings=Signal::derive(move || check.read().report.warnings.clone()) />
                <Amounts check query walked />
                <Causes check query />
                <Later>
                    <ClaimToSend workspace check />
                    <Downloads workspace check />
                    {move || tables::breakdowns(&check.read().breakdowns)}
                    <OverTime check query />
                    <Lines check query walked />
                    <PriceWalkthrough workspace walked />
                    {move || tables::all(&check.read().report)}
                    <RulesAndInputs check />
                    <Show when=move || workspace.attribution().is_some()><Attribution /></Show>
                </Later>
            </section>
        }
    };
    let has_result = Signal::derive(move || workspace.overview.read().is_some());
    let has_fault = Signal::derive(move || !workspace.inputs.refused.read().is_empty());
    let has_input = Memo::new(move |_| !workspace.uploads().is_empty() || workspace.has_layout());
    view! {
        <div class="bill-inputs">
            <Problems problems=workspace.problems text_box=TEXT_BOX label_of=settings::label_of />
            <Party workspace />
            <Fold line=Signal::derive(move || sources::in_words(workspace)) arrivals=workspace.inputs.arrivals has_result has_fault is_busy>
                <Sources workspace />
                <Advice workspace place=Place::Settings />
                <Import workspace />
                <Show when=move || has_input.get()><Settings workspace /></Show>
            </Fold>
            <LayoutInUse workspace />
            <Progress activity=runner.activity doing=runner.doing("Checking…") again="Check again" on_cancel=move || workspace.cancel() on_again=move || workspace.start() />
            <Cleared workspace />
            <Show when=move || !has_result.get()><Stated workspace /></Show>
        </div>
        {while_some(Memo::new(move |_| workspace.overview.get()), result)}
        <Timetable workspace />
    }
}
