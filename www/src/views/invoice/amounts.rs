//! Each amount in the files with its standing, where there are more than the half-hourly lines.

use cashout::internal::check::words::{self, AS_WRITTEN};
use cashout::internal::output::figures::{count, money};
use cashout::{Standing, TracedAmount};
use leptos::prelude::*;

use super::Check;

#[component]
pub fn Amounts(check: Check) -> impl IntoView {
    move || {
        let report = &check.read().report;
        let amounts = words::listed(report);
        let more = amounts.len().checked_sub(AS_WRITTEN).filter(|more| *more > 0);
        let more = more.map(|more| format!(" The Excel report has {} more.", count(more, "amount")));
        (!amounts.is_empty()).then(|| {
            view! {
                <h2>"What became of each amount"</h2>
                <p class="hint">"A fault is counted once, where it arises." {more}</p>
                <ul class="causes bill-amounts">{amounts.into_iter().take(AS_WRITTEN).map(|it| item(it, report.verdict.provisional)).collect_view()}</ul>
            }
        })
    }
}

fn item(amount: &TracedAmount, is_provisional: bool) -> impl IntoView + use<> {
    let standing = match amount.difference {
        gap if gap.is_zero() => amount.standing_in_words().to_owned(),
        gap if is_provisional => format!("{} apart", money(gap.abs())),
        gap => words::difference(gap),
    };
    view! {
        <li class:is-different=amount.standing == Standing::Different>
            <h3>{if amount.label.is_empty() { "No label".to_owned() } else { amount.label.clone() }}</h3>
            <strong class="amount-standing">{standing}</strong>
            <p class="hint">{amount.explanation.clone()}</p>
        </li>
    }
}
