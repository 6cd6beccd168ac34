//! For actions worked out from raw data: one unit's plan, bands and acceptances, drawn.

use cashout::internal::output::figures;
use cashout::internal::price::volumes::UnitPeriod;
use leptos::prelude::*;

use crate::parts::{Disclosure, Plot, SelectField};
use crate::pictures;
use crate::walkthrough::Period;

#[component]
pub fn RawUnits(#[prop(into)] priced: Period) -> impl IntoView {
    let names = Memo::new(move |_| {
        priced.read().case.units.iter().map(|unit| unit.unit.to_string()).collect::<Vec<_>>()
    });
    let chosen = RwSignal::new(String::new());
    let unit = Memo::new(move |_| {
        let priced = priced.get();
        priced
            .case
            .units
            .iter()
            .find(|unit| *unit.unit == *chosen.read())
            .or(priced.case.units.first())
            .cloned()
    });
    let period = move || priced.read().case.period.when.settlement_period();
    let picker = move || {
        let choices = names.get().into_iter().map(|name| (name.clone(), name)).collect();
        let value = Signal::derive(move || {
            unit.read().as_ref().map(|unit| unit.unit.to_string()).unwrap_or_default()
        });
        view! { <SelectField label="BM unit" choices value on_change=move |name| chosen.set(name) /> }
    };
    view! {
        <Show when=move || !names.read().is_empty()>
            <Disclosure title="How the accepted volumes were worked out" open=RwSignal::new(true)>
                <p>
                    "Each acceptance moves a unit from its plan (the FPN), or from the acceptance before. "
                    "The area between the two is the accepted volume: an offer if it is upwards, a bid if downwards. "
                    "The band that it falls in gives its price (T3.1 to T3.9)."
                </p>
                {picker}
                <div class="side-by-side">
                    <Plot chart=Signal::derive(move || unit.read().as_ref().zip(period()).map(|(unit, period)| pictures::unit(unit, period)).unwrap_or_default()) />
                    <div>{move || unit.read().as_ref().map(table)}</div>
                </div>
            </Disclosure>
        </Show>
    }
}

fn table(unit: &UnitPeriod) -> impl IntoView + use<> {
    let row = |action: cashout::internal::price::steps::Action| {
        view! {
            <tr>
                <th scope="row">{action.acceptance} " " <span class="hint">{cashout::internal::price::explain::flag_names(&action).join(", ")}</span></th>
                <td class="number">{action.pair}</td>
                <td class="number">{figures::volume(action.volume.abs())} " " {cashout::internal::price::explain::noun(&action)}</td>
                <td class="number">{action.price.map(figures::price)}</td>
            </tr>
        }
    };
    view! {
        <table>
            <thead>
                <tr>
                    <th scope="col">"Acceptance"</th>
                    {["Pair", "MWh", "Price"].map(|heading| view! { <th scope="col" class="number">{heading}</th> })}
                </tr>
            </thead>
            <tbody>{unit.actions().map(row).collect_view()}</tbody>
        </table>
    }
}
