//! The stage as a table: the same actions as the chart, the dearest first.

use cashout::Stage;
use cashout::internal::output::figures;
use cashout::internal::price::explain;
use leptos::prelude::*;

use super::play::Play;
use super::staged::{self, StagedAction};
use crate::parts::{Pager, Paging};

const PAGE: usize = 20;

#[component]
pub fn StageTable(play: Play) -> impl IntoView {
    let Play { shown: priced, stage, chosen, .. } = play;
    let only_touched = RwSignal::new(false);
    let entries = Memo::new(move |_| {
        let (priced, stage) = (priced.get(), stage.get());
        let mut entries = staged::actions(&priced, stage);
        entries.retain(|entry| stage == Stage::Actions || !entry.before.is_zero());
        if only_touched.get() {
            entries.retain(|entry| explain::effect(&priced, stage, entry.row).is_some());
        }
        entries
    });
    let paging = Paging::new(PAGE, move || entries.read().len());
    Effect::watch(move || (stage.get(), only_touched.get()), move |_, _, _| paging.page.set(0), false);

    let row = move |entry: &StagedAction| {
        let (priced, row) = (priced.get(), entry.row);
        let action = priced.case.period.actions.get(row)?;
        let mut kind = vec![explain::noun(action)];
        kind.extend(entry.is_flagged.then_some("flagged"));
        kind.extend((action.stor != cashout::internal::price::steps::Stor::No).then_some("STOR"));
        Some(view! {
            <tr class:is-gone=entry.after.is_zero() class:is-chosen=move || chosen.get() == Some(row)>
                <th scope="row">
                    <button class="link" on:click=move |_| chosen.set(Some(row))>{explain::name(&priced, row)}</button>
                    " "
                    <span class="hint">{kind.join(", ")}</span>
                </th>
                <td class="number">{entry.price.map_or("unpriced".into(), figures::price)}</td>
                <td class="number">{figures::volume(entry.before)}</td>
                <td class="number">{figures::volume(entry.after)}</td>
                <td class="effect">{explain::effect(&priced, stage.get(), row)}</td>
            </tr>
        })
    };
    let rows = move || {
        entries.with(|entries| entries.get(paging.range()).unwrap_or_default().iter().map(row).collect_view())
    };
    view! {
        <div class="table-head">
            <h3>"The actions at this stage"</h3>
            <label class="check">
                <input type="checkbox" on:change=move |event| only_touched.set(event_target_checked(&event)) />
                "Only those that it affects"
            </label>
        </div>
        <table class="stage-table">
            <caption class="hint">"Choose an action, here or in the chart, to read its story and change it."</caption>
            <thead>
                <tr>
                    <th scope="col">"Action"</th>
                    <th scope="col" class="number">"Price"</th>
                    <th scope="col" class="number">"MWh in"</th>
                    <th scope="col" class="number">"MWh left"</th>
                    <th scope="col" class="effect">"What happened"</th>
                </tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
        <Show when=move || entries.read().is_empty()><p class="hint">"There are none at this stage."</p></Show>
        <Pager paging />
    }
}
