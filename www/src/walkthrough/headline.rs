//! A period's result at a glance.

use cashout::RulesReport;
use cashout::internal::model::{Method, When};
use cashout::internal::output::figures;
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::explain;
use cashout::internal::price::steps::Side;
use leptos::prelude::*;

use super::Period;
use crate::parts::{Warnings, unbroken};

#[component]
pub fn Headline(#[prop(into)] priced: Period) -> impl IntoView {
    let figures = move || {
        let priced = priced.get();
        let niv = priced.result.niv;
        let length = match Side::of(niv) {
            Some(Side::Buy) => "MWh: short",
            Some(Side::Sell) => "MWh: long",
            None => "MWh: in balance",
        };
        (price_figures(&priced), figure("Net Imbalance Volume", figures::volume(niv), length))
    };
    let title = move || match priced.read().case.period.when {
        When { date: None, period: None } => "This half-hour".into(),
        when => figures::when(when),
    };
    let details = move || {
        let priced = priced.get();
        let verdict = priced.comparison.as_ref().map(|comparison| {
            view! { <p class="verdict" class:is-match=comparison.matches>{explain::against_elexon(comparison)}</p> }
        });
        let parameters = RulesReport::new(&priced.rules, &priced.options).in_words();
        view! {
            <p class="reason">{unbroken(&explain::reason(&priced))}</p>
            {verdict}
            <p class="hint">{format!("Rules: {}. {parameters}. Reading: {}.", priced.rules.title, priced.reading.name())}</p>
        }
    };
    view! {
        <div class="headline">
            <h2>{title}</h2>
            <div class="figures" role="status">{figures}</div>
            {details}
        </div>
        <Warnings warnings=Signal::derive(move || explain::warnings(&priced.read())) />
    }
}

/// The price, or both prices, in large type.
fn price_figures(priced: &Priced) -> impl IntoView + use<> {
    let price = |label, price| figure(label, figures::headline(price), "a MWh");
    let prices = priced.result.prices;
    if priced.rules.method == Method::Single {
        vec![price("Imbalance price", prices.buy)]
    } else {
        vec![price("System Buy Price", prices.buy), price("System Sell Price", prices.sell)]
    }
}

fn figure(label: &'static str, value: String, unit: &'static str) -> impl IntoView {
    view! {
        <div class="figure">
            <span class="figure-label">{label}</span> " "
            <span class="figure-value">{value}</span> " "
            <span class="figure-unit">{unit}</span>
        </div>
    }
}
