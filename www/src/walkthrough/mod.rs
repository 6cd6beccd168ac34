//! The ten stages of one period's price: chart, words, table, and each action's story.

mod chart;
mod headline;
mod stepper;
mod story;
mod table;
mod what_if;

use cashout::Stage;
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::explain;
use leptos::prelude::*;

use self::chart::StackChart;
pub use self::headline::Headline;
use self::headline::price_figures;
use self::stepper::{BackAndNext, Stepper};
use self::story::Story;
use self::table::StageTable;
pub use self::what_if::WhatIf;
use crate::parts::{Prose, working_view};
use crate::state::Shared;

/// The period on show.
pub type Period = Signal<Shared<Priced>>;

/// With `view`, each stage is a link to `#view/stage`. Without, the address is left alone.
#[component]
pub fn Walkthrough(
    #[prop(into)] priced: Period,
    #[prop(into)] stage: Signal<Stage>,
    #[prop(into)] on_stage: Callback<Stage>,
    #[prop(optional)] view: Option<&'static str>,
) -> impl IntoView {
    let chosen = RwSignal::new(None::<usize>);
    // A row's number means another action once the rows have changed.
    let identity =
        Memo::new(move |_| priced.with(|priced| (priced.case.period.when, priced.result.outcomes.len())));
    Effect::watch(move || identity.get(), move |_, _, _| chosen.set(None), false);

    let purpose = Signal::derive(move || stage.get().purpose(&priced.read().rules));
    let working = move || {
        priced.with(|priced| {
            working_view(explain::working(priced, stage.get()), stage.get().paragraphs(&priced.rules))
        })
    };
    let top = NodeRef::<leptos::html::Div>::new();
    let on_stage_from_foot = Callback::new(move |stage| {
        on_stage.run(stage);
        top.get().iter().for_each(|top| top.scroll_into_view());
    });
    view! {
        <div class="walkthrough" node_ref=top>
            <Stepper stage on_stage view />
            <div class="stage">
                <div class="stage-head">
                    <h2 aria-live="polite" aria-atomic="true">
                        <span class="eyebrow">{move || format!("Stage {} of {} ", stage.get().number(), Stage::ALL.len())}</span>
                        {move || stage.get().title()}
                    </h2>
                    <BackAndNext stage on_stage />
                </div>
                <div class="stage-words">
                    <Prose text=purpose />
                    <h3>"In this period"</h3>
                    {move || (stage.get() == Stage::Price).then(|| view! { <div class="figures">{price_figures(&priced.read())}</div> })}
                    {working}
                </div>
                <div class="stage-picture">
                    <StackChart priced stage chosen />
                    <Story priced chosen />
                    <div class="stage-foot"><BackAndNext stage on_stage=on_stage_from_foot /></div>
                </div>
            </div>
            <StageTable priced stage chosen />
        </div>
    }
}
