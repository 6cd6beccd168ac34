//! The same period with something changed, always beside the price as it was.

mod charge;
mod niv_shift;
mod parameters;
mod rule_sets;

use cashout::Price;
use cashout::internal::output::figures::headline;
use cashout::internal::price::calculate::Priced;
use leptos::prelude::*;

use self::charge::Charge;
use self::niv_shift::NivShift;
use self::parameters::Parameters;
use self::rule_sets::RuleSets;
use super::Period;
use crate::parts::{Disclosure, unique_id};

#[component]
pub fn WhatIf(#[prop(into)] priced: Period) -> impl IntoView {
    view! {
        <div class="what-if">
            <h2>"What if?"</h2>
            <p class="baseline">"As it stands: " <strong>{move || headline(priced.read().result.main_price())}</strong> " a MWh"</p>
            <Disclosure title="What would I pay?"><Charge priced /></Disclosure>
            <Disclosure title="The system were shorter, or longer"><NivShift priced /></Disclosure>
            <Disclosure title="The parameters were different"><Parameters priced /></Disclosure>
            <Disclosure title="The rules of other years applied"><RuleSets priced /></Disclosure>
        </div>
    }
}

/// Words a difference, as in `£3.00 less than £123.01`.
pub(super) fn against(price: Price, baseline: &Priced) -> String {
    let base = baseline.result.main_price();
    match price.rounded(2) - base.rounded(2) {
        change if change.is_zero() => "no change".into(),
        change => format!(
            "{} {} than {}",
            headline(change.abs()),
            if change.is_positive() { "more" } else { "less" },
            headline(base)
        ),
    }
}

/// A slider over positions from `least` to `most`. `shown` is what the position stands for.
fn slider(
    label: &'static str,
    (least, most): (Signal<i32>, Signal<i32>),
    position: Signal<i32>,
    shown: Signal<String>,
    on_move: impl Fn(i32) + 'static,
) -> impl IntoView {
    let id = unique_id();
    view! {
        <div class="slider">
            <label for=id.clone()>{label}</label>
            <span aria-hidden="true">{shown}</span>
            <input
                id=id
                type="range"
                min=least
                max=most
                aria-valuetext=shown
                prop:value=position
                on:input=move |event| event_target_value(&event).parse().into_iter().for_each(&on_move)
            />
        </div>
    }
}
