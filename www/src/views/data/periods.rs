//! Many periods at once: charts of price and NIV, a table, and exports.

use cashout::internal::model::{When, harmless_json};
use cashout::internal::output::figures;
use cashout::internal::price::calculate::PeriodFailure;
use cashout::internal::price::report::periods_as_csv;
use cashout::{Basis, PeriodReport, PriceReport};
use leptos::prelude::*;
use wasm_bindgen::JsCast;

use super::results::{Results, Summaries};
use super::workspace::Workspace;
use crate::browser::host;
use crate::parts::{Chart, Pager, Paging, Plot, Series, Shape, Warnings, float};
use crate::state::Shared;

const PAGE: usize = 12;

type Summary = Result<PeriodReport, PeriodFailure>;

fn when(summary: &Summary) -> When {
    summary.as_ref().map_or_else(|failure| failure.when, PeriodReport::when)
}

#[component]
pub fn Periods(workspace: Workspace, results: Results) -> impl IntoView {
    let is_needed = Memo::new(move |_| {
        results.cases.get().is_some_and(|cases| cases.len() > 1 || results.priced.read().is_none())
    });
    view! { <Show when=move || is_needed.get()><Overview workspace results /></Show> }
}

#[component]
fn Overview(workspace: Workspace, results: Results) -> impl IntoView {
    let summaries: Memo<Summaries> = Memo::new(move |_| Shared::new(results.reports(workspace, true)));
    let shown = Memo::new(move |_| results.priced.get().map(|priced| priced.case.period.when));
    let paging = Paging::new(PAGE, move || summaries.read().len());

    let pick = move |x: f64| {
        let summaries = summaries.get();
        let index = (x as usize).min(summaries.len().saturating_sub(1));
        paging.reveal(index);
        workspace.chosen.set(summaries.get(index).map(when));
    };
    let open = move |when: When| {
        workspace.chosen.set(Some(when));
        let section = document()
            .get_element_by_id("period")
            .and_then(|element| element.dyn_into::<web_sys::HtmlElement>().ok());
        if let Some(section) = section {
            section.scroll_into_view();
            drop(section.focus());
        }
    };
    let rows = move || {
        summaries
            .read()
            .get(paging.range())
            .unwrap_or_default()
            .iter()
            .map(|summary| row(summary, shown.get(), open))
            .collect_view()
    };
    let caveats = Signal::derive(move || {
        let summaries = summaries.get();
        let quoted = summaries.iter().flatten().filter(|period| period.basis == Basis::Published);
        quoted
            .filter_map(|period| period.warnings.last().cloned())
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect::<Vec<_>>()
    });
    view! {
        <section class="periods" aria-label="All periods">
            <h2>{move || figures::count(summaries.read().len(), "period")}</h2>
            <p role="status">{move || tally(&summaries.read())}</p>
            <Warnings warnings=caveats />
            <div class="side-by-side">
                <Plot chart=Signal::derive(move || price_chart(&summaries.read(), shown.get())) on_pick=pick />
                <Plot chart=Signal::derive(move || niv_chart(&summaries.read())) on_pick=pick />
            </div>
            <div class="scrolls" role="group" aria-label="Each period's result" tabindex="0">
                <table>
                    <thead>
                        <tr>
                            <th scope="col">"Period"</th>
                            <th scope="col" class="number">"Price (SBP / SSP)"</th>
                            <th scope="col" class="number">"NIV, MWh"</th>
                            <th scope="col">"Elexon"</th>
                            <th scope="col">"Priced by"</th>
                        </tr>
                    </thead>
                    <tbody>{rows}</tbody>
                </table>
            </div>
            <Pager paging />
            <Exports workspace results />
        </section>
    }
}

/// Downloads of every period's result, as the command would print them.
#[component]
pub fn Exports(workspace: Workspace, results: Results) -> impl IntoView {
    let as_csv = move |_| {
        host::download(
            "imbalance-prices.csv",
            "text/csv",
            periods_as_csv(results.reports(workspace, true).iter().flatten()).as_bytes(),
        )
    };
    let as_json = move |_| {
        let json = match PriceReport::new(
            results.reports(workspace, false),
            results.files.get(),
            results.notes.get(),
        ) {
            Ok(report) => serde_json::to_string_pretty(&report),
            Err(error) => serde_json::to_string_pretty(&error),
        };
        let json = json.unwrap_or_default();
        host::download("imbalance-prices.json", "application/json", harmless_json(&json).as_bytes());
    };
    view! {
        <div class="buttons">
            <button on:click=as_csv>"Export CSV"</button>
            <button on:click=as_json>"Export JSON"</button>
        </div>
    }
}

fn row(summary: &Summary, shown: Option<When>, open: impl Fn(When) + Copy + 'static) -> AnyView {
    let when = when(summary);
    let period = match summary {
        Ok(period) => period,
        Err(failure) => {
            let why = failure.problems.first().map(|problem| problem.cause.clone());
            return view! { <tr><th scope="row">{when.to_string()}</th><td colspan="4"><strong>"Not priced. "</strong>{why}</td></tr> }.into_any();
        }
    };
    let name = if period.basis == Basis::Published {
        when.to_string().into_any()
    } else {
        view! { <button class="link" aria-current=(shown == Some(when)).then_some("true") on:click=move |_| open(when)>{when.to_string()}</button> }.into_any()
    };
    let (buy, sell) =
        (figures::headline(period.system_buy_price), figures::headline(period.system_sell_price));
    let verdict = period.comparison.as_ref().map(|comparison| {
        match (comparison.matches, comparison.prices_match, comparison.system_buy_price) {
            (true, ..) => "matches".into(),
            (false, Some(false), Some(published)) => {
                format!("differs: published SBP {}", figures::headline(published))
            }
            (false, Some(true), _) => "the price matches, but a step differs".into(),
            (false, ..) => "a step differs".to_owned(),
        }
    });
    view! {
        <tr class:is-chosen=shown == Some(when)>
            <th scope="row" class="unbroken">{name}</th>
            <td class="number">{if period.rules.dual_price { format!("{buy} / {sell}") } else { buy }}</td>
            <td class="number">{period.net_imbalance_volume.map(|niv| figures::number(niv.value(), 3, 3))}</td>
            <td>{verdict.unwrap_or_else(|| "not compared".into())}</td>
            <td>{figures::list(period.priced_by.iter().cloned())}</td>
        </tr>
    }
    .into_any()
}

fn tally(summaries: &[Summary]) -> String {
    let count = |matches: bool| {
        summaries
            .iter()
            .flatten()
            .filter(|period| {
                period.comparison.as_ref().is_some_and(|comparison| comparison.matches == matches)
            })
            .count()
    };
    let failed = summaries.iter().filter(|summary| summary.is_err()).count();
    let parts =
        [("Matching Elexon", count(true)), ("Differing from Elexon", count(false)), ("Not priced", failed)];
    let said: Vec<String> = parts
        .into_iter()
        .filter(|(_, count)| *count > 0)
        .map(|(what, count)| format!("{what}: {count}."))
        .collect();
    let can_open = summaries.iter().flatten().any(|period| period.basis != Basis::Published);
    said.join(" ") + if can_open { " Choose a period to walk through it." } else { "" }
}

/// Periods stand side by side, whatever gaps the data has.
fn chart_of(summaries: &[Summary], what: &str, series: Vec<Series>) -> Chart {
    let is_one_day =
        summaries.first().map(|first| when(first).date) == summaries.last().map(|last| when(last).date);
    let label = |when: When| match when.date.filter(|_| !is_one_day) {
        Some(date) => format!("{}/{}/{:02}", date.day(), date.month(), date.year() % 100),
        None => figures::or_blank(when.period),
    };
    let every = summaries.len().div_ceil(if is_one_day { 8 } else { 4 }).max(1);
    Chart {
        description: format!("{what} in each period. The table below has the figures."),
        x_label: if is_one_day { "Settlement period" } else { "Settlement date" }.into(),
        y_label: what.into(),
        series,
        x_ticks: summaries
            .iter()
            .enumerate()
            .step_by(every)
            .map(|(index, summary)| (index as f64 + 0.5, label(when(summary))))
            .collect(),
        marker: None,
    }
}

fn points(summaries: &[Summary], value: impl Fn(&PeriodReport) -> Option<f64>) -> Vec<(f64, f64)> {
    summaries
        .iter()
        .enumerate()
        .filter_map(|(index, summary)| Some((index as f64, value(summary.as_ref().ok()?)?)))
        .collect()
}

fn price_chart(summaries: &[Summary], shown: Option<When>) -> Chart {
    let steps = |name: &str, style, price: fn(&PeriodReport) -> cashout::Price| {
        let mut points = points(summaries, |period| Some(float(price(period))));
        points.extend(points.last().map(|&(x, y)| (x + 1.0, y)));
        Series { name: name.into(), shape: Shape::Steps, style, points }
    };
    let mut series = vec![steps("System Buy Price", "main", |period| period.system_buy_price)];
    if summaries.iter().flatten().any(|period| period.rules.dual_price) {
        series.push(steps("System Sell Price", "second", |period| period.system_sell_price));
    }
    let marker = summaries.iter().enumerate().find_map(|(index, summary)| {
        let period = summary.as_ref().ok().filter(|period| Some(period.when()) == shown)?;
        Some((index as f64 + 0.5, float(period.system_buy_price), figures::headline(period.system_buy_price)))
    });
    Chart { marker, ..chart_of(summaries, "Price, £/MWh", series) }
}

fn niv_chart(summaries: &[Summary]) -> Chart {
    let points = points(summaries, |period| period.net_imbalance_volume.map(float));
    chart_of(
        summaries,
        "Net Imbalance Volume, MWh (short above zero)",
        vec![Series { name: "NIV".into(), shape: Shape::Bars, style: "fill", points }],
    )
}
