//! What a party with a given imbalance would pay, or be paid.

use cashout::Volume;
use cashout::internal::model::limits;
use cashout::internal::output::figures::{money, mwh, price};
use cashout::internal::price::what_if;
use leptos::prelude::*;

use crate::parts::{SelectField, TextField};
use crate::walkthrough::Period;

#[component]
pub fn Charge(priced: Period) -> impl IntoView {
    let (typed, position) = (RwSignal::new("10".to_owned()), RwSignal::new("short".to_owned()));
    let size = Memo::new(move |_| match cashout::internal::input::typed_number(&typed.read()) {
        Ok(size) if size.is_sign_negative() || size > limits::VOLUME => {
            Err(format!("Give a volume from 0 to {}, and choose short or long.", mwh(limits::VOLUME.into())))
        }
        other => other.map(Volume::from).map_err(|problem| problem.to_string()),
    });
    let answer = move || {
        size.get().map_or_else(std::convert::identity, |size| {
            let imbalance = if *position.read() == "long" { size } else { -size };
            let (rate, charge) = what_if::charge(priced.read().result.prices, imbalance);
            let verb = if charge.is_negative() { "You are paid" } else { "You pay" };
            format!("{verb} {}: {} at {}.", money(charge.abs()), mwh(size), price(rate))
        })
    };
    let choices = [("short", "Short of energy"), ("long", "Long, with energy to spare")];
    view! {
        <div class="fields">
            <TextField label="My imbalance, MWh" value=typed on_input=move |text| typed.set(text) invalid=Signal::derive(move || size.read().is_err()) />
            <SelectField label="I was" choices=choices.map(|(value, text)| (value.into(), text.into())).into() value=position on_change=move |choice| position.set(choice) />
        </div>
        <p class="answer" role="status">{answer}</p>
        <p class="hint">"You are short if you used more, or made less, than you traded. This takes the price as given. A large imbalance would move the system's, and so the price."</p>
    }
}
