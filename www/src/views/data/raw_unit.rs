//! For actions worked out from raw data: one unit's plan, bands and acceptances, drawn.

use cashout::SettlementPeriod;
use cashout::internal::output::figures;
use cashout::internal::price::steps::Side;
use cashout::internal::price::volumes::{Line, UnitPeriod, turning_times};
use leptos::prelude::*;

use crate::parts::{Chart, Disclosure, Plot, SelectField, Series, Shape, Style, float};
use crate::walkthrough::Period;

#[component]
pub fn RawUnits(#[prop(into)] priced: Period) -> impl IntoView {
    let names = Memo::new(move |_| {
        priced.read().case.units.iter().map(|unit| unit.unit.to_string()).collect::<Vec<_>>()
    });
    let chosen = RwSignal::new(String::new());
    let unit = Memo::new(move |_| {
        let priced = priced.get();
        priced
            .case
            .units
            .iter()
            .find(|unit| *unit.unit == *chosen.read())
            .or(priced.case.units.first())
            .cloned()
    });
    let period = move || priced.read().case.period.when.settlement_period();
    let picker = move || {
        let choices = names.get().into_iter().map(|name| (name.clone(), name)).collect();
        let value = Signal::derive(move || {
            unit.read().as_ref().map(|unit| unit.unit.to_string()).unwrap_or_default()
        });
        view! { <SelectField label="BM unit" choices value on_change=move |name| chosen.set(name) /> }
    };
    view! {
        <Show when=move || !names.read().is_empty()>
            <Disclosure title="How the accepted volumes were worked out" open=RwSignal::new(true)>
                <p>
                    "Each acceptance moves a unit from its plan (the FPN), or from the acceptance before. "
                    "The area between the two is the accepted volume: an offer if it is upwards, a bid if downwards. "
                    "The band that it falls in gives its price (T3.1 to T3.9)."
                </p>
                {picker}
                <div class="side-by-side">
                    <Plot chart=Signal::derive(move || unit.read().as_ref().zip(period()).map(|(unit, period)| chart(unit, period)).unwrap_or_default()) />
                    <div>{move || unit.read().as_ref().map(table)}</div>
                </div>
            </Disclosure>
        </Show>
    }
}

fn table(unit: &UnitPeriod) -> impl IntoView + use<> {
    let row = |action: cashout::internal::price::steps::Action| {
        view! {
            <tr>
                <th scope="row">{action.acceptance} " " <span class="hint">{cashout::internal::price::explain::flag_names(&action).join(", ")}</span></th>
                <td class="number">{action.pair}</td>
                <td class="number">{figures::volume(action.volume.abs())} " " {cashout::internal::price::explain::noun(&action)}</td>
                <td class="number">{action.price.map(figures::price)}</td>
            </tr>
        }
    };
    view! {
        <table>
            <thead>
                <tr>
                    <th scope="col">"Acceptance"</th>
                    {["Pair", "MWh", "Price"].map(|heading| view! { <th scope="col" class="number">{heading}</th> })}
                </tr>
            </thead>
            <tbody>{unit.actions().map(row).collect_view()}</tbody>
        </table>
    }
}

fn chart(unit: &UnitPeriod, period: SettlementPeriod) -> Chart {
    let origin = period.start().as_second();
    let times = turning_times(period, &unit.submission, &unit.acceptances);
    let line = |name: String, style, level: &dyn Fn(i64, i64) -> Option<Line>| {
        let ends = |span: &[i64]| {
            level(span[0], span[1]).map(|line| {
                [((span[0] - origin) as f64, float(line.start)), ((span[1] - origin) as f64, float(line.end))]
            })
        };
        Series {
            name,
            shape: Shape::Line,
            style,
            points: times.windows(2).filter_map(ends).flatten().collect(),
        }
    };
    let area = |side: Side, name: &str, style| {
        let pieces = unit
            .volumes
            .iter()
            .filter(|accepted| Side::of(accepted.volume) == Some(side))
            .flat_map(|accepted| &accepted.pieces);
        let corners = pieces.flat_map(|piece| {
            let (from, to) = (piece.time.start, piece.time.end);
            [
                (from, piece.previous.start),
                (to, piece.previous.end),
                (to, piece.accepted.end),
                (from, piece.accepted.start),
            ]
        });
        Series {
            name: name.into(),
            shape: Shape::Areas,
            style,
            points: corners.map(|(time, level)| (float(time), float(level))).collect(),
        }
    };

    let mut series =
        vec![area(Side::Buy, "Offer volume", Style::Fill), area(Side::Sell, "Bid volume", Style::SecondFill)];
    let fpn = |from, to| unit.submission.fpn.held(from, to);
    let levels: Vec<Series> = unit
        .acceptances
        .iter()
        .map(|acceptance| {
            line("Acceptances".into(), Style::Main, &|from, to| acceptance.profile.within(from, to))
        })
        .collect();
    let plan = line("FPN".into(), Style::Second, &|from, to| Some(fpn(from, to)));
    // Outer bands can reach thousands of MW, and would flatten everything else.
    let (low, high) = levels
        .iter()
        .chain([&plan])
        .flat_map(|series| &series.points)
        .fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point.1), high.max(point.1)));
    for &pair in unit.submission.pairs.keys() {
        let side = if pair > 0 { Side::Buy } else { Side::Sell };
        let edge = |from, to| {
            unit.submission
                .edges(side, fpn(from, to), from, to)
                .into_iter()
                .find(|edge| edge.0 == pair)
                .map(|edge| edge.1)
        };
        let edge = line("Edges of the nearest bands".into(), Style::Faint, &edge);
        let reach = (high - low) * 3.0;
        if edge.points.iter().all(|point| (low - reach..=high + reach).contains(&point.1)) {
            series.push(edge);
        }
    }
    series.extend(levels.into_iter().chain([plan]));
    Chart {
        across: None,
        description: format!(
            "The levels of {} through the half-hour. The table has its accepted volumes.",
            unit.unit
        ),
        x_label: "London time".into(),
        y_label: "Level, MW".into(),
        series,
        x_ticks: (0..=3)
            .map(|step| (f64::from(step * 600), figures::clock(origin + i64::from(step) * 600)))
            .collect(),
        marker: None,
    }
}
