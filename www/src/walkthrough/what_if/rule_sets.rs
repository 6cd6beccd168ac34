//! The same actions under each rule set since 2003.

use cashout::internal::model::Method;
use cashout::internal::output::figures;
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::steps::MarketPrice;
use cashout::internal::price::{explain, what_if};
use leptos::prelude::*;

use super::against;
use crate::parts::Warnings;
use crate::state::Shared;
use crate::walkthrough::Period;

#[component]
pub fn RuleSets(priced: Period) -> impl IntoView {
    let each = Memo::new(move |_| Shared::new(what_if::under_each_rule_set(&priced.read())));
    let row = move |other: &Priced| {
        let baseline = priced.get();
        let (main, prices) = (other.result.main_price(), other.result.prices);
        let reverse = match (other.rules.method, other.case.period.market) {
            (Method::Single, _) => "the same".into(),
            (_, MarketPrice::NotGiven) => "needs a Market Price".into(),
            _ => figures::headline(if other.result.niv.is_negative() { prices.buy } else { prices.sell }),
        };
        let is_own = other.rules == baseline.rules;
        view! {
            <tr class:is-chosen=is_own>
                <th scope="row">
                    {other.rules.title} " "
                    <span class="hint">{other.rules.from.map(|from| format!("from {}", figures::date(from)))}</span>
                </th>
                <td class="number">{figures::headline(main)}</td>
                <td class="number">{reverse}</td>
                <td>{if is_own { "the rules in use".into() } else { against(main, &baseline) }}</td>
            </tr>
        }
    };
    let warnings = Signal::derive(move || {
        let caveats: std::collections::BTreeSet<String> =
            each.read().iter().flat_map(explain::caveats).collect();
        caveats.into_iter().collect::<Vec<_>>()
    });
    view! {
        <p>"The actions and their flags are kept as they are. Under other rules, parties would also have behaved otherwise."</p>
        <div class="scrolls" role="group" aria-label="The price under each rule set" tabindex="0">
            <table class="rule-sets">
                <thead>
                    <tr>
                        <th scope="col">"Rules"</th>
                        <th scope="col" class="number">"Main price"</th>
                        <th scope="col" class="number">"Reverse price"</th>
                        <th scope="col">"Against the price as it stands"</th>
                    </tr>
                </thead>
                <tbody>{move || each.read().iter().map(row).collect_view()}</tbody>
            </table>
        </div>
        <Warnings warnings />
    }
}
