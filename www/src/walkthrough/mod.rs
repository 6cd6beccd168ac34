//! The ten stages of one period's price: a chart that the reader can take hold of, words, and a table.

mod charge;
mod chart;
mod controls;
pub mod example;
mod figure;
pub mod given;
mod headline;
mod play;
mod readout;
mod recap;
mod staged;
mod stepper;
mod story;
mod suggestion;
mod table;

use cashout::Stage;
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::explain;
use leptos::prelude::*;

use self::chart::StackChart;
use self::controls::Controls;
pub use self::controls::{set_stage_control, stage_control_value};
pub use self::figure::{EXTRAS, stage_figure};
pub use self::headline::Headline;
pub use self::play::Play;
use self::readout::Readout;
use self::recap::{InShort, Recap};
use self::stepper::{BackAndNext, Stepper};
use self::story::Story;
use self::table::StageTable;
use crate::parts::embed::{Given, copy_embed_code};
use crate::parts::{Embed, Later, Prose, working_view};
use crate::state::Shared;

/// The period on show.
pub type Period = Signal<Shared<Priced>>;

/// With `view`, each stage is a link to `#view/stage`. Without, the address is left alone.
#[component]
pub fn Walkthrough(
    play: Play,
    #[prop(into)] on_stage: Callback<Stage>,
    #[prop(optional)] view: Option<&'static str>,
    /// The period is the guidance's worked example, and not the reader's own.
    #[prop(into, optional)]
    is_example: Signal<bool>,
) -> impl IntoView {
    let stage = play.stage;
    // The first sentence stands above the chart, and on a narrow screen the rest stands below it.
    let purpose = move || {
        let purpose = stage.get().purpose(&play.shown.read().rules);
        purpose.split_at(purpose.find(". ").map_or(purpose.len(), |stop| stop + 1))
    };
    let working = move || {
        let shown = play.shown.get();
        working_view(explain::working(&shown, stage.get()), stage.get().paragraphs(&shown.rules))
    };
    let heading = move || match (play.is_changed(), is_example.get()) {
        (true, _) => "With your changes",
        (false, true) => "In the example",
        (false, false) => "In this period",
    };
    let is_last = move || stage.get() == Stage::Price;
    let embed = move || {
        let (case, options) = play.changes.read().as_given(&play.baseline.read());
        let is_plain = is_example.get() && !play.is_changed();
        let given = if is_plain { Given::default() } else { given::write(&case, &options) };
        Embed::new("stack", given).with("stage", stage.get().slug())
    };
    let top = NodeRef::<leptos::html::Div>::new();
    // Next may be pressed from below the chart, or from a page that has not yet been scrolled to it.
    let step = Callback::new(move |next| {
        on_stage.run(next);
        top.get().iter().for_each(|top| crate::browser::host::reveal_stage(top));
    });
    view! {
        <div class="walkthrough" node_ref=top>
            <Stepper play on_stage view />
            <div class="stage">
                <div class="stage-head">
                    <h2 aria-live="polite" aria-atomic="true">
                        <span class="eyebrow">{move || format!("Stage {} of {} ", stage.get().number(), Stage::ALL.len())}</span>
                        {move || stage.get().title()}
                    </h2>
                    <BackAndNext play on_stage=step />
                    <div class="stage-lead"><Prose text=Signal::derive(move || purpose().0.to_owned()) /></div>
                </div>
                <div class="stage-picture">
                    <Readout play is_example has_rules=true />
                    <StackChart play>{view.map(|_| copy_embed_code(embed))}</StackChart>
                </div>
                <div class="stage-words" tabindex="-1">
                    <Story play />
                    <Prose text=Signal::derive(move || purpose().1.to_owned()) />
                    <Show when=is_last><InShort play /></Show>
                    <h3>{heading}</h3>
                    {working}
                    <Controls play />
                    <Show when=is_last><Recap play is_example has_links=view.is_some() /></Show>
                    <div class="stage-foot"><BackAndNext play on_stage=step /></div>
                </div>
            </div>
            <Later><StageTable play /></Later>
        </div>
    }
}
