//! "Check an invoice": billed against recomputed, with the cause of each difference.

mod amounts;
mod bill;
mod chart;
mod choices;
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
use self::import::Import;
use self::layout::LayoutInUse;
use self::lines::Lines;
use self::question::{Advice, Place};
use self::record::{Downloads, Printed, RulesAndInputs, Timetable};
use self::settings::{Party, Settings};
use self::sources::{MissingPrices, Sources, TEXT_BOX};
use self::stated::{Cleared, Stated};
use self::verdict::{Causes, Verdict};
use self::workspace::Workspace;
use crate::parts::{Activity, Later, Problems, Progress, Warnings};
use crate::state::{Shared, while_some};

/// The check on show.
type Check = Memo<Shared<Overview>>;

static LAYOUTS: LazyLock<Vec<&Layout>> = LazyLock::new(read::layouts);

/// Nothing is stored, so after a crash there is nothing to set aside.
#[wasm_bindgen(js_name = invoice)]
pub fn mount(element: web_sys::HtmlElement, _recovering: bool) {
    leptos::mount::mount_to(element, Invoice).forget();
}

#[component]
fn Invoice() -> impl IntoView {
    let workspace = Workspace::new();
    let result = move |check: Check| {
        let query = RwSignal::new(Query::default());
        view! {
            <section class="bill" class:is-provisional=move || check.read().report.verdict.provisional aria-label="The result" aria-busy=move || (workspace.activity.get() != Activity::Idle).to_string()>
                <Verdict workspace check />
                <MissingPrices workspace check />
                <Warnings warnings=Signal::derive(move || check.read().report.warnings.clone()) />
                <Downloads workspace check />
                <Amounts check />
                <Causes check query />
                <Later>
                    <OverTime check query />
                    <Lines workspace check query />
                    <Printed check />
                    {move || tables::all(&check.read().report)}
                    <RulesAndInputs check />
                </Later>
            </section>
        }
    };
    view! {
        <div class="bill-inputs">
            <Sources workspace />
            <LayoutInUse workspace />
            <Problems problems=workspace.problems text_box=TEXT_BOX label_of=settings::label_of />
            <Party workspace />
            <Advice workspace place=Place::Settings />
            <Import workspace />
            <Settings workspace />
            <Progress activity=workspace.activity doing="Checking…" again="Check again" on_cancel=move || workspace.stop() on_again=move || workspace.check_again() />
            <Cleared workspace />
            <Show when=move || workspace.overview.read().is_none()><Stated workspace /></Show>
        </div>
        {while_some(Memo::new(move |_| workspace.overview.get()), result)}
        <Timetable workspace />
    }
}
