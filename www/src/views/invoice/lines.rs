//! Every line, to sort and filter. Only one page of them ever leaves the worker.

use cashout::internal::check::browse::{Filter, Order, Query, Window};
use cashout::internal::check::words::{self, pounds};
use cashout::internal::check::{Charge, LineReport, Status, Verdict};
use cashout::internal::input::typed_date;
use cashout::internal::model::place;
use cashout::internal::output::figures;
use cashout::{Date, Price};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::Check;
use super::line::{Opened, Walked};
use crate::browser::{focus, worker};
use crate::parts::{Pager, Paging, SelectField, TextField};

const PAGE: usize = 12;
const FEW: usize = 3;
const HEADING: &str = "bill-lines";
const FIGURES: [Order; 5] =
    [Order::Imbalance, Order::Price, Order::Recomputed, Order::Billed, Order::Difference];

/// Changes the query, and takes the user to the table.
pub fn show(query: RwSignal<Query>, wanted: Query) {
    query.set(wanted);
    focus::go_to(&format!("#{HEADING}"));
}

/// Formats a date as `15 Jan 2024`.
pub fn short_date(date: Date) -> String {
    let long = figures::date(date);
    let words = long.split(' ').enumerate().map(|(place, word)| if place == 1 { &word[..3] } else { word });
    words.collect::<Vec<_>>().join("\u{a0}")
}

#[component]
pub fn Lines(check: Check, query: RwSignal<Query>, walked: Walked) -> impl IntoView {
    let window = RwSignal::new(Window::default());
    let paging = Paging::new(PAGE, move || window.read().selected);
    let opened = RwSignal::new(None::<usize>);
    Effect::new(move || {
        let differs = check.read().report.verdict.differing > 0;
        let filter = if differs { Filter::Status(Status::Differs) } else { Filter::All };
        query.update(|query| (query.filter, query.day) = (filter, None));
        opened.set(None);
    });
    let request = Memo::new(move |_| (check.get(), query.get(), paging.page.get()));
    Effect::watch(move || query.track(), move |_, _, _| paging.page.set(0), false);
    Effect::new(move || {
        let (_, query, page) = request.get();
        spawn_local(async move {
            // This fails only if the worker was stopped, and then a new check is on its way.
            if let Ok(reply) = worker::ask("window", &(query, page * PAGE..(page + 1) * PAGE), &[]).await {
                window.try_set(reply);
            }
        });
    });

    let heading = move |order: Order| {
        let way = move || query.with(|query| (query.order == order).then_some(query.descending));
        let sort = move |_| {
            let descending = way().map_or(order != Order::Time, |descending| !descending);
            query.update(|query| (query.order, query.descending) = (order, descending));
        };
        view! {
            <th scope="col" class:number=order != Order::Time aria-sort=move || way().map(|down| if down { "descending" } else { "ascending" })>
                <button class="link" on:click=sort>{move || label(order, &check.read().report.verdict)}</button>
            </th>
        }
    };
    let row = move |(index, line): (usize, LineReport)| row(index, line, opened, walked);
    view! {
        <section class="bill-lines line-table">
            <h2 id=HEADING tabindex="-1">"Line by line" {move || so_far(&check.read().report.verdict)}</h2>
            <Filters check query />
            <div class="scrolls">
                <table>
                    <caption class="hint">"A positive amount means that you pay. Choose a line to see its sum, or a heading to sort by it."</caption>
                    <thead><tr>{heading(Order::Time)} {FIGURES.map(heading)} <th scope="col">"Result"</th></tr></thead>
                    <tbody>{move || window.read().lines.iter().cloned().map(row).collect_view()}</tbody>
                </table>
            </div>
            <p role="status" class="hint">{move || format!("{} selected.", figures::count(window.read().selected, "line"))}</p>
            <Pager paging />
            </section>
    }
}

/// The few half-hours of a charge that are most out or, if none is, the largest.
#[component]
pub fn Largest(
    check: Check,
    charge: Charge,
    invoice: usize,
    differs: bool,
    query: RwSignal<Query>,
    walked: Walked,
) -> impl IntoView {
    let order = if differs { Order::Difference } else { Order::Recomputed };
    let own =
        Query { filter: Filter::Charge(charge), order, descending: true, day: None, invoice: Some(invoice) };
    let (window, opened) = (RwSignal::new(Window::default()), RwSignal::new(None));
    spawn_local(async move {
        if let Ok(mut reply) = worker::ask::<Window>("window", &(own, 0..FEW), &[]).await {
            reply.lines.retain(|(_, line)| !differs || line.status == Status::Differs);
            window.try_set(reply);
        }
    });
    let caption = if differs { "The half-hours that are most out." } else { "Its largest half-hours." };
    view! {
        <div class="line-table">
            <div class="scrolls">
                <table>
                    <caption class="hint">{caption} " Choose one to see its sum. A positive amount means that you pay."</caption>
                    <thead><tr><th scope="col">"When"</th> {headings(&check.read_untracked().report.verdict)} <th scope="col">"Result"</th></tr></thead>
                    <tbody>{move || window.read().lines.iter().cloned().map(|(index, line)| row(index, line, opened, walked)).collect_view()}</tbody>
                </table>
            </div>
            <button class="link" on:click=move |_| show(query, Query { invoice: None, ..own })>"See every half-hour"</button>
        </div>
    }
}

fn row(index: usize, line: LineReport, opened: RwSignal<Option<usize>>, walked: Walked) -> impl IntoView {
    let is_open = Memo::new(move |_| opened.get() == Some(index));
    let toggle = move |_| opened.set((!is_open.get()).then_some(index));
    let (name, cells) = (name(&line), cells(&line));
    view! {
        <tr class:is-chosen=is_open>
            <th scope="row"><button class="link" aria-expanded=move || is_open.get().to_string() on:click=toggle>{name}</button></th>
            {cells}
        </tr>
        {move || is_open.get().then(|| view! { <tr class="opened"><td colspan="7"><Opened index line=line.clone() walked /></td></tr> })}
    }
}

#[component]
fn Filters(check: Check, query: RwSignal<Query>) -> impl IntoView {
    let key = |filter: Filter| match filter {
        Filter::All => "all".to_owned(),
        Filter::Status(status) => status.name().to_owned(),
        Filter::Cause(cause) => cause.code().to_owned(),
        Filter::Charge(charge) => charge.name().to_owned(),
    };
    let filter = Memo::new(move |_| {
        Some(query.read().filter).filter(|it| matches!(it, Filter::Charge(_))).unwrap_or_default()
    });
    let select = move || {
        let report = &check.read().report;
        let verdict = &report.verdict;
        let broad = [
            (Filter::All, "All lines", verdict.matching + verdict.differing + verdict.not_checked),
            (Filter::Status(Status::Differs), "Lines that differ", verdict.differing),
            (Filter::Status(Status::NotChecked), "Lines not checked", verdict.not_checked),
            (Filter::Status(Status::Matches), "Lines that match", verdict.matching),
        ];
        let causes =
            report.causes.iter().map(|group| (Filter::Cause(group.cause), group.cause.title(), group.lines));
        let filters: Vec<_> = broad.into_iter().chain(causes).filter(|filter| filter.2 > 0).collect();
        let charge = if let Filter::Charge(charge) = filter.get() { Some(charge) } else { None };
        let choices = filters
            .iter()
            .map(|&(filter, name, lines)| {
                (key(filter), format!("{name} ({})", figures::number(lines.into(), 0, 0)))
            })
            .chain(charge.map(|charge| (key(Filter::Charge(charge)), charge.name().to_owned())))
            .collect();
        let choose = move |chosen: String| {
            let filter = filters.iter().map(|filter| filter.0).find(|&filter| key(filter) == chosen);
            query.update(|query| query.filter = filter.unwrap_or_default());
        };
        view! { <SelectField label="Show" choices value=Signal::derive(move || key(query.read().filter)) on_change=choose /> }
    };
    // A partly typed date is not valid yet, and must not be cleared.
    let typed = RwSignal::new(String::new());
    Effect::new(move || {
        let day = query.read().day;
        if typed_date(&typed.read_untracked()).ok() != day {
            typed.set(figures::or_blank(day));
        }
    });
    let on_input = move |text: String| {
        query.update(|query| query.day = typed_date(&text).ok());
        *typed.write_untracked() = text;
    };
    view! { <div class="fields">{select} <TextField label="On this day only" kind="date" value=typed on_input /></div> }
}

/// The line's date and period, with what else is needed to tell it from the others.
pub fn name(line: &LineReport) -> impl IntoView + use<> {
    let period = line.settlement_period.map_or("all day".into(), |number| format!("period\u{a0}{number}"));
    let charge = (line.charge != Charge::EnergyImbalance).then(|| line.charge.name());
    let sheet = line.sheet.as_deref().map(place::sheet);
    let subject: Vec<&str> =
        charge.into_iter().chain(line.account.as_deref()).chain(sheet.as_deref()).collect();
    view! {
        {format!("{}, {period}", short_date(line.settlement_date))}
        {(!subject.is_empty()).then(|| view! { " " <span class="line-subject">{subject.join(", ")}</span> })}
    }
}

/// A suffix for the headings of figures that an answer may change.
pub fn so_far(verdict: &Verdict) -> Option<&'static str> {
    verdict.provisional.then_some(" (provisional)")
}

fn label(order: Order, verdict: &Verdict) -> String {
    match order {
        Order::Time => "When".into(),
        Order::Imbalance => "Imbalance, MWh".into(),
        Order::Price => "Price, £/MWh".into(),
        Order::Recomputed => "Recomputed, £".into(),
        Order::Billed => format!("{}, £", words::billed(verdict)),
        Order::Difference => "Difference, £".into(),
    }
}

pub fn headings(verdict: &Verdict) -> impl IntoView + use<> {
    FIGURES.map(|order| view! { <th scope="col" class="number">{label(order, verdict)}</th> })
}

/// The figures, and then the result.
pub fn cells(line: &LineReport) -> impl IntoView + use<> {
    let price = |price: Option<Price>| price.map(|price| figures::number(price.value(), 2, 5));
    let system_price = price(line.contract_price.and(line.price)).map(|price| format!("system {price}"));
    let figures = [
        (line.imbalance_volume.map(|volume| figures::number(volume.value(), 3, 3)).unwrap_or_default(), None),
        (price(line.contract_price.or(line.price)).unwrap_or_default(), system_price),
        (pounds(line.recomputed), line.fee.map(|fee| format!("includes fee {}", pounds(Some(fee))))),
        (pounds(line.billed), None),
        (pounds(line.difference), None),
    ];
    let note = |note: String| view! { " " <span class="line-note">{note}</span> };
    view! {
        {figures.map(|(figure, detail)| view! { <td class="number">{figure} {detail.map(note)}</td> })}
        <td class:differs=line.status == Status::Differs>{line.cause.map_or("Matches", |cause| cause.title())}</td>
    }
}
