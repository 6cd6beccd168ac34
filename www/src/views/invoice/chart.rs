//! Billed and recomputed over time, as running totals: the lines part where the bill goes wrong.

use cashout::Money;
use cashout::internal::check::browse::{Overview, Query, Stretch};
use cashout::internal::check::words::{self, owing};
use cashout::internal::output::figures;
use leptos::prelude::*;

use super::{Check, lines};
use crate::parts::{Chart, Plot, Series, Shape, Style, float};

const TICKS: usize = 4;

#[component]
pub fn OverTime(check: Check, query: RwSignal<Query>) -> impl IntoView {
    let has_amounts = move || {
        let Overview { report, stretches, .. } = &**check.read();
        // While the bill may be misread, the chart would mislead.
        !report.verdict.provisional
            && stretches.len() > 1
            && stretches.iter().any(|stretch| !stretch.recomputed.is_zero())
    };
    let differs = move || check.read().report.verdict.differing > 0;
    let pick = move |x: f64| {
        let day = check.read().stretches.get(x as usize).map(|stretch| stretch.date);
        lines::show(query, Query { day, ..Query::default() });
    };
    view! {
        <Show when=has_amounts>
            <h2>"Over time"</h2>
            <div class="side-by-side">
                <Plot chart=Signal::derive(move || totals(&check.read())) on_pick=pick />
                <Show when=differs>
                    <Plot chart=Signal::derive(move || differences(&check.read().stretches)) on_pick=pick />
                </Show>
            </div>
        </Show>
    }
}

fn totals(Overview { report, stretches, .. }: &Overview) -> Chart {
    let name = words::billed(&report.verdict);
    let last = stretches.last().copied().unwrap_or_default();
    let billed = last.billed.map(|billed| format!(" {name}: {}.", owing(billed))).unwrap_or_default();
    Chart {
        description: format!("Running totals. As recomputed, by the end {}.{billed}", owing(last.recomputed)),
        y_label: "Running total, £ (above zero, you pay)".into(),
        series: vec![
            series("Recomputed", Style::Main, stretches, |stretch| Some(stretch.recomputed)),
            series(name, Style::Second, stretches, |stretch| stretch.billed),
        ],
        x_ticks: ticks(stretches),
        ..Chart::default()
    }
}

fn differences(stretches: &[Stretch]) -> Chart {
    let first = stretches.iter().find(|stretch| stretch.differing > 0).copied().unwrap_or_default();
    Chart {
        description: format!("The running difference. It first moves on {}.", figures::date(first.date)),
        y_label: "Running difference, £ (above zero, overbilled)".into(),
        series: vec![series("Difference", Style::Main, stretches, |stretch| {
            Some(stretch.billed? - stretch.recomputed)
        })],
        x_ticks: ticks(stretches),
        ..Chart::default()
    }
}

fn series(name: &str, style: Style, stretches: &[Stretch], amount: fn(&Stretch) -> Option<Money>) -> Series {
    let points =
        stretches.iter().zip(1_u32..).filter_map(|(stretch, x)| Some((x.into(), float(amount(stretch)?))));
    let mut points: Vec<(f64, f64)> = points.collect();
    if !points.is_empty() {
        points.insert(0, (0.0, 0.0));
    }
    Series { name: name.into(), shape: Shape::Steps, style, points }
}

/// The starts of a few days or, within one day, a few periods.
fn ticks(stretches: &[Stretch]) -> Vec<(f64, String)> {
    let is_one_day = stretches.first().map(|first| first.date) == stretches.last().map(|last| last.date);
    let label = |stretch: &Stretch| match stretch.period {
        Some(period) if is_one_day => format!("Period {period}"),
        _ => lines::short_date(stretch.date),
    };
    let mut ticks: Vec<(f64, String)> =
        stretches.iter().zip(0_u32..).map(|(stretch, x)| (x.into(), label(stretch))).collect();
    ticks.dedup_by(|later, earlier| later.1 == earlier.1);
    let mut next = 0.0;
    ticks.retain(|&(x, _)| {
        let has_room = x >= next;
        next = if has_room { x + stretches.len() as f64 / (TICKS as f64 - 0.5) } else { next };
        has_room
    });
    ticks
}
