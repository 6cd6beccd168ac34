//! What the last stage ends with: why the price is what it is, what it means for a party, and where to go next.

use cashout::internal::model::Rules;
use cashout::internal::output::figures::headline;
use cashout::internal::price::explain;
use cashout::internal::price::what_if::Changes;
use leptos::prelude::*;

use super::charge::Charge;
use super::play::Play;
use super::readout::{in_brief, is_current};
use crate::parts::Disclosure;

#[component]
pub fn Recap(play: Play, is_example: Signal<bool>, has_links: bool) -> impl IntoView {
    let today = move || {
        let baseline = play.baseline.get();
        let mut changes = Changes::default();
        changes.rules = Rules::on(None).ok().filter(|_| !is_current(&baseline.rules));
        let (own, rules) = (in_brief(&baseline.rules), in_brief(&changes.rules?));
        let price = headline(changes.apply(&baseline).result.main_price());
        Some(format!(
            "This half-hour is priced under {own}. The same actions would give {price} under {rules}."
        ))
    };
    let links = move || {
        view! {
            <h3>"Where next"</h3>
            <ul>
                <li><a href="#data">"Price a real half-hour"</a></li>
                <li><a href="#invoice">"Check an imbalance invoice"</a></li>
                <li><a href="#guide">"Read who is billed, and when"</a></li>
            </ul>
        }
    };
    view! {
        <div class="recap">
            <h3>"In short"</h3>
            <p class="answer">{move || explain::reason(&play.shown.read())}</p>
            <p>
                "Every price is made this way: rank what was bought and sold, set aside what was not about energy, "
                "net the two sides off, and price the last slice."
            </p>
            <p>{today}</p>
            <Disclosure title="What would I pay?"><Charge priced=play.shown.into() /></Disclosure>
            {move || (has_links && is_example.get()).then(links)}
        </div>
    }
}
