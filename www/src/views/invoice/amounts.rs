//! The invoice as it was written. Each line is marked with what became of it, and opens to what is behind it.

use cashout::internal::check::browse::Query;
use cashout::internal::check::words::{self, AS_WRITTEN, pounds};
use cashout::internal::output::figures::{count, money};
use cashout::{AmountKind, HalfHourFault, Standing, TracedAmount};
use leptos::prelude::*;

use super::line::Walked;
use super::lines::{Largest, short_date};
use super::{Check, tables};
use crate::parts::unbroken;

const FAULTS_SHOWN: usize = 5;

#[component]
pub fn Amounts(check: Check, query: RwSignal<Query>, walked: Walked) -> impl IntoView {
    let one = move |invoice: usize| {
        let report = &check.read().report;
        let (own, is_alone) = (&report.invoices[invoice], report.invoices.len() == 1);
        let amounts = words::listed(report).into_iter().filter(|it| own.has(&it.file));
        let (charges, lines): (Vec<_>, Vec<_>) = amounts.partition(|it| it.kind == AmountKind::Charge);
        let is_behind = |charge: &TracedAmount, line: &TracedAmount| line.charges.contains(&charge.label);
        let item = |amount: &TracedAmount| {
            let behind =
                charges.iter().filter(|charge| is_behind(charge, amount)).map(|&it| it.clone()).collect();
            view! { <Item amount=amount.clone() behind check invoice query walked /> }
        };
        let list = |title: &str, lead: Option<String>, amounts: Vec<&TracedAmount>| {
            let more = amounts.len().checked_sub(AS_WRITTEN).filter(|more| *more > 0);
            (!amounts.is_empty()).then(|| view! {
                <h2 class="file-name">{if is_alone { title.to_owned() } else { format!("{title}: {}", own.name()) }}</h2>
                {lead.map(|lead| view! { <p class="bill-letterhead hint">{lead}</p> })}
                <ul class="bill-amounts">{amounts.into_iter().take(AS_WRITTEN).map(item).collect_view()}</ul>
                {more.map(|more| view! { <p class="hint">{format!("The Excel report has {} more.", count(more, "amount"))}</p> })}
            })
        };
        let others = charges
            .iter()
            .copied()
            .filter(|charge| !lines.iter().any(|line| is_behind(charge, line)))
            .collect();
        let letterhead = Some(own.letterhead.join("\n")).filter(|it| !it.is_empty());
        view! { {list("The invoice, as it was written", letterhead, lines.clone())} {list("The half-hours, by charge", None, others)} }
    };
    move || (0..check.read().report.invoices.len()).map(one).collect_view()
}

/// `behind` are the charges that it is worked from.
#[component]
fn Item(
    amount: TracedAmount,
    behind: Vec<TracedAmount>,
    check: Check,
    invoice: usize,
    query: RwSignal<Query>,
    walked: Walked,
) -> impl IntoView {
    let is_provisional = check.read_untracked().report.verdict.provisional;
    let is_wrong_beneath =
        amount.kind == AmountKind::Line && behind.iter().any(|it| it.standing == Standing::Different);
    let is_different = amount.standing == Standing::Different || is_wrong_beneath;
    let (mark, standing) = match amount.difference {
        gap if !gap.is_zero() && is_provisional => ("?", format!("{} apart", money(gap.abs()))),
        gap if !gap.is_zero() => ("✗", words::difference(gap)),
        _ if amount.standing == Standing::Different => ("✗", amount.standing_in_words().into()),
        _ if is_wrong_beneath => ("✗", "some half-hours differ".into()),
        _ if amount.standing == Standing::AsStated => {
            ("?", format!("not checked: {}", amount.standing_in_words()))
        }
        _ if behind.iter().any(|it| it.standing == Standing::AsStated) => {
            ("?", "adds up, but its half-hours were not checked".into())
        }
        _ => ("✓", amount.standing_in_words().into()),
    };
    let label = if amount.label.is_empty() { "No label".to_owned() } else { amount.label.clone() };
    let figure = amount.written.map(money).or(amount.amount.map(words::owing)).map(|it| unbroken(&it));
    let (is_a_sum, is_open) =
        (amount.kind == AmountKind::Sum, RwSignal::new(is_different && !is_provisional));
    let part = move |it: &TracedAmount| {
        let differs = it.standing == Standing::Different;
        let value = Some(it.difference)
            .filter(|gap| it.kind == AmountKind::Charge && !gap.is_zero() && !is_provisional);
        view! {
            <p>{unbroken(&it.explanation)} {value.map(|gap| view! { " " <strong>{format!("You are {}.", words::difference(gap))}</strong> })}</p>
            {it.charge.map(|charge| view! { <Largest check charge invoice differs query walked /> })}
            {(!it.faults.is_empty()).then(|| faults(&it.faults))}
        }
    };
    // Two columns of one charge have the same half-hours.
    let mut parts: Vec<TracedAmount> = [amount].into_iter().chain(behind).collect();
    for at in 1..parts.len() {
        let later = parts[at].charge;
        parts[..at].iter_mut().filter(|it| it.charge == later).for_each(|it| it.charge = None);
    }
    view! {
        <li class:is-different=is_different class:is-sum=is_a_sum>
            <details open=is_open.get_untracked() on:toggle=move |event| is_open.set(event_target::<web_sys::HtmlDetailsElement>(&event).open())>
                <summary>
                    <span>{label}</span> " "
                    <span class="number">{figure}</span> " "
                    <span class="amount-standing"><span aria-hidden="true">{mark} " "</span> {standing}</span>
                </summary>
                <div class="amount-body">{move || is_open.get().then(|| parts.iter().map(part).collect_view())}</div>
            </details>
        </li>
    }
}

fn faults(faults: &[HalfHourFault]) -> impl IntoView + use<> {
    let row = |it: &HalfHourFault| {
        let when = format!("{}, period {}", short_date(it.settlement_date), it.settlement_period);
        [when]
            .into_iter()
            .chain([it.billed, it.expected, it.billed - it.expected].map(Some).map(pounds))
            .collect()
    };
    let caption = if faults.len() > FAULTS_SHOWN {
        "The first half-hours that differ."
    } else {
        "The half-hours that differ."
    };
    let rows: Vec<Vec<String>> = faults.iter().take(FAULTS_SHOWN).map(row).collect();
    tables::table(
        &format!("{caption} A positive amount means that you pay."),
        &["When", ">Billed, £", ">Should be, £", ">Difference, £"],
        &rows,
    )
}
