//! What the last stage ends with: why the price is what it is, what it means for a party, and where to go next.

use cashout::internal::model::Rules;
use cashout::internal::output::figures::{headline, price};
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::explain;
use cashout::internal::price::what_if::Changes;
use leptos::prelude::*;

use super::charge::Charge;
use super::play::Play;
use super::readout::{in_brief, is_current};
use crate::parts::{Disclosure, unbroken};

#[component]
pub fn InShort(play: Play) -> impl IntoView {
    view! {
        <h3>"In short"</h3>
        <p class="answer in-short">{move || unbroken(&explain::reason(&play.shown.read()))}</p>
    }
}

/// What today's rules make of a period that had others.
fn under_todays_rules(baseline: &Priced) -> Option<String> {
    let mut changes = Changes::default();
    changes.rules = Rules::on(None).ok().filter(|_| !is_current(&baseline.rules));
    let (own, rules, today) = (in_brief(&baseline.rules), in_brief(&changes.rules?), changes.apply(baseline));
    let raised_to = |priced: &Priced| {
        let mut scarcities = priced.result.outcomes.iter().filter_map(|outcome| outcome.scarcity);
        scarcities.find(|it| it.raised_the_price).map(|it| it.reserve_scarcity_price)
    };
    let scarcity = match raised_to(&today).filter(|&it| Some(it) != raised_to(baseline)).zip(today.rules.voll)
    {
        Some((scarcity, voll)) => {
            format!(", whose VoLL of {} also raises reserve to {}", price(voll), headline(scarcity))
        }
        None => String::new(),
    };
    let main = headline(today.result.main_price());
    Some(format!(
        "This half-hour is priced under {own}. The same actions would give {main} under {rules}{scarcity}."
    ))
}

#[component]
pub fn Recap(play: Play, is_example: Signal<bool>, has_links: bool) -> impl IntoView {
    let today = move || under_todays_rules(&play.baseline.read());
    let last_step =
        move || if play.shown.read().rules.par.is_some() { "the last slice." } else { "what is left." };
    let links = move || {
        view! {
            <h3>"Where next"</h3>
            <ul>
                <li><a href="#data">"Price a real half-hour"</a></li>
                <li><a href="#invoice">"Check an imbalance invoice"</a></li>
                <li><a href="guide/runs/">"Read who is billed, and when"</a></li>
            </ul>
        }
    };
    view! {
        <div class="recap">
            <h3>"To take away"</h3>
            <p>
                "Every price is made this way: rank what was bought and sold, set aside what was not about energy, "
                "net the two sides off, and price " {last_step}
            </p>
            <p>{today}</p>
            <Disclosure title="What would I pay?"><Charge priced=play.shown.into() /></Disclosure>
            {move || (has_links && is_example.get()).then(links)}
        </div>
    }
}
