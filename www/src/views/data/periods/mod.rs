//! Many periods at once: their figures, a chart, and a table to sort and filter.

mod chart;
mod filters;
mod plots;
mod table;
mod viewport;

use cashout::internal::model::When;
use cashout::internal::output::figures::when_briefly;
use leptos::prelude::*;
use leptos::task::spawn_local;

use self::chart::PeriodChart;
use self::filters::Filters;
use self::table::Table;
use super::results::Results;
use super::sharing::Exports;
use super::workspace::Workspace;
use crate::browser::{focus, worker};
use crate::jobs::explorer::messages::{Figure, Query, Survey};
use crate::parts::Warnings;
use crate::state::Shared;

/// What the figures, the chart and the table share.
#[derive(Clone, Copy)]
struct Browser {
    workspace: Workspace,
    results: Results,
    query: RwSignal<Query>,
    survey: RwSignal<Shared<Survey>>,
    /// The period that the user chose, or else the one that is walked through.
    chosen: Memo<Option<When>>,
    /// A period whose row the table is to turn to.
    sought: RwSignal<Option<When>>,
}

impl Browser {
    fn choose(self, when: When) {
        self.workspace.chosen.set(Some(when));
        self.sought.set(Some(when));
    }

    /// Whether any period has actions to walk through.
    fn can_walk(self) -> bool {
        self.results.pricing.case.read().is_some()
    }
}

#[component]
pub fn Periods(workspace: Workspace, results: Results) -> impl IntoView {
    let pricing = results.pricing;
    let is_needed = move || pricing.periods.get() > usize::from(pricing.case.read().is_some());
    view! { <Show when=is_needed><Overview workspace results /></Show> }
}

#[component]
fn Overview(workspace: Workspace, results: Results) -> impl IntoView {
    let pricing = results.pricing;
    let (query, survey) = (RwSignal::new(Query::default()), RwSignal::new(Shared::new(Survey::default())));
    let chosen = Memo::new(move |_| {
        let own = workspace.chosen.get().filter(|&when| survey.read().unknown != Some(when));
        own.or_else(|| Some(pricing.case.get()?.period.when))
    });
    let browser = Browser { workspace, results, query, survey, chosen, sought: RwSignal::new(None) };

    // A zoom is by position, so it means nothing among other periods.
    Effect::watch(
        move || pricing.loaded.track(),
        move |_, _, _| query.update(|it| it.extent.zoom = None),
        false,
    );
    let extent = Memo::new(move |_| query.read().extent.clone());
    Effect::new(move || {
        let (true, request) =
            (pricing.has_results.get(), (extent.get(), workspace.chosen.get(), chosen.get()))
        else {
            return;
        };
        spawn_local(async move {
            // This fails only if the worker was stopped, and then the result is replaced.
            if let Ok(reply) = worker::ask("survey", &request, &[]).await {
                survey.try_set(Shared::new(reply));
            }
        });
    });

    let figure = move |Figure { label, value, when }: Figure| {
        let link = when.map(|when| view! { <button class="link figure-when" on:click=move |_| browser.choose(when)>{when_briefly(when)}</button> });
        view! { <div class="figure"><span class="figure-label">{label}</span> " " <span class="figure-value">{value}</span> " " {link}</div> }
    };
    view! {
        <section class="periods" aria-label="All periods">
            <div class="periods-headline">
                <h2 tabindex="-1" aria-live="polite">{move || survey.read().title.clone()}</h2>
                <div class="figures">{move || survey.read().figures.iter().cloned().map(figure).collect_view()}</div>
                <p>{move || survey.read().sentences.join(" ")}</p>
            </div>
            <Show when=move || !survey.read().points.is_empty()><PeriodChart browser /></Show>
            <Reason browser />
            <Warnings warnings=Signal::derive(move || [results.notes.get(), survey.read().caveats.clone()].concat()) />
            <Filters browser />
            <Table browser />
            <Exports workspace results query />
        </section>
    }
}

/// Why the chosen period's price is what it is, since its walk-through is out of sight from the chart.
#[component]
fn Reason(browser: Browser) -> impl IntoView {
    move || {
        let priced =
            browser.results.priced.get().filter(|it| Some(it.case.period.when) == browser.chosen.get())?;
        Some(view! {
            <p class="periods-reason">
                <strong>{format!("{}: ", when_briefly(priced.case.period.when))}</strong>
                {cashout::internal::price::explain::reason(&priced)} " "
                <button class="link" on:click=|_| focus::go_to("#period")>"Walk through it"</button>
            </p>
        })
    }
}
