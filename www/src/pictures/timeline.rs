//! A metering system over time: its events, its suppliers, and each register's AAs and EACs.

use cashout::Date;
use cashout::internal::metering::{History, Register, kwh};
use cashout::internal::output::figures::{count, date};
use jiff::ToSpan;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Drawing, Picture};
use crate::parts::{Chart, Plot, Series, Shape, Style, float};

const MOST_REGISTERS: usize = 4;
const MOST_EVENTS: usize = 26;

/// Days across the picture. It runs on past the last date, to show the EAC that is still in force.
#[derive(Clone, Copy)]
struct Axis {
    first: Date,
    length: f64,
}

impl Axis {
    fn over(history: &History) -> Option<Self> {
        let estimates = history.registers.iter().flat_map(|each| &each.estimates).map(|each| each.from);
        let advances =
            history.registers.iter().flat_map(|each| &each.advances).flat_map(|each| [each.from, each.to]);
        let dates = estimates.chain(advances).chain(history.events.iter().map(|each| each.date));
        let axis = Self { first: dates.clone().min()?, length: 0.0 };
        Some(Self { length: (axis.at(dates.max()?) * 1.15).max(60.0), ..axis })
    }

    fn at(self, day: Date) -> f64 {
        day.duration_since(self.first).as_hours() as f64 / 24.0
    }

    /// The end of a last day, or of the picture if there is none.
    fn after(self, last: Option<Date>) -> f64 {
        last.map_or(self.length, |day| self.at(day) + 1.0)
    }

    fn percent(self, days: f64) -> String {
        format!("{:.2}%", days / self.length * 100.0)
    }

    /// At most four firsts of the month, evenly spaced.
    fn ticks(self) -> Vec<(f64, String)> {
        let rough = (self.length / 30.0 / 4.0).ceil() as i32;
        let months =
            [1, 2, 3, 6].into_iter().find(|months| *months >= rough).unwrap_or((rough + 11) / 12 * 12);
        let days = self.first.first_of_year().series(months.months()).skip_while(|day| *day < self.first);
        days.map(|day| (self.at(day), day.strftime("%b %Y").to_string()))
            .take_while(|tick| tick.0 <= self.length)
            .collect()
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Timeline {
    suppliers: Vec<Mark>,
    /// Each is labelled with a letter, and has what happened on its day.
    events: Vec<(Mark, String)>,
    registers: Vec<Chart>,
}

/// Something on a lane above the plots. Its lengths are CSS.
#[derive(Clone, Serialize, Deserialize)]
struct Mark {
    label: String,
    left: String,
    width: String,
}

pub fn timeline(history: &History) -> Option<Picture> {
    let axis = Axis::over(history)?;
    let mark = |(label, from, to)| Mark { label, left: axis.percent(from), width: axis.percent(to - from) };
    let (mut events, mut event_days) = (Vec::new(), Vec::new());
    for (letter, entries) in ('A'..='Z').zip(history.events.chunk_by(|one, other| one.date == other.date)) {
        let mut names: Vec<&str> = entries.iter().map(|entry| entry.event.name()).collect();
        names.dedup();
        let (day, at) = (entries[0].date, axis.at(entries[0].date));
        events.push((mark((letter.into(), at, at)), format!("{}: {}", date(day), names.join(", "))));
        event_days.push(at);
    }
    let mut hint = "Each block is an AA, and takes over from the EAC for its days.".to_owned();
    if history.registers.len() > MOST_REGISTERS || events.len() == MOST_EVENTS {
        hint += " Only the first registers and events are drawn.";
    }
    let plot = |register: &Register| {
        chart(register, &history.label(&register.meter, &register.name), axis, &event_days)
    };
    let timeline = Timeline {
        suppliers: tenures(history, axis).into_iter().map(mark).collect(),
        events,
        registers: history.registers.iter().take(MOST_REGISTERS).map(plot).collect(),
    };
    Some(Picture { title: "Timeline".into(), hint, drawing: Drawing::Timeline(timeline) })
}

impl Timeline {
    pub fn view(self) -> impl IntoView {
        let Self { suppliers, events, registers } = self;
        let supplier = |Mark { label, left, width }| {
            view! { <span class="timeline-supplier" style:left=left style:width=width>{label}</span> }
        };
        let event = |(mark, _): &(Mark, String)| {
            view! { <span class="timeline-mark" style:left=mark.left.clone()>{mark.label.clone()}</span> }
        };
        let legend = |(mark, what): (Mark, String)| {
            view! { <li><span class="timeline-mark">{mark.label}</span> " " {what}</li> }
        };
        view! {
            <div class="timeline">
                <div aria-hidden="true">
                    {(!suppliers.is_empty()).then(|| view! { <div class="timeline-lane">{suppliers.into_iter().map(supplier).collect_view()}</div> })}
                    {(!events.is_empty()).then(|| view! { <div class="timeline-lane">{events.iter().map(event).collect_view()}</div> })}
                </div>
                {registers.into_iter().map(|chart| view! { <Plot chart /> }).collect_view()}
                <ul class="key">{events.into_iter().map(legend).collect_view()}</ul>
            </div>
        }
    }
}

/// Each supplier, with the days on which it starts and ends.
fn tenures(history: &History, axis: Axis) -> Vec<(String, f64, f64)> {
    let mut estimates: Vec<_> = history.registers.iter().flat_map(|register| &register.estimates).collect();
    estimates.sort_by_key(|estimate| estimate.from);
    let runs = estimates.chunk_by(|one, other| one.supplier == other.supplier).filter_map(|run| {
        let end = run.iter().map(|estimate| axis.after(estimate.to)).fold(0.0, f64::max);
        Some((run[0].supplier.clone()?, axis.at(run[0].from), end))
    });
    runs.collect()
}

fn chart(register: &Register, name: &str, axis: Axis, event_days: &[f64]) -> Chart {
    let blocks = |name: &str, style, deemed: bool| {
        let advances = register.advances.iter().filter(|advance| advance.deemed == deemed);
        let corners = advances.flat_map(|advance| {
            // A sliver is left between neighbours, to show where each reading falls.
            let (from, aa) = (axis.at(advance.from), float(advance.aa));
            let to = (axis.after(Some(advance.to)) - axis.length / 300.0).max(from + 0.5);
            [(from, 0.0), (from, aa), (to, aa), (to, 0.0)]
        });
        Series { name: name.into(), shape: Shape::Areas, style, points: corners.collect() }
    };
    let levels = register
        .estimates
        .iter()
        .flat_map(|each| [(axis.at(each.from), float(each.eac)), (axis.after(each.to), float(each.eac))]);
    let mut series = vec![
        blocks("AA from readings", Style::Fill, false),
        blocks("AA deemed", Style::SecondFill, true),
        Series { name: "EAC".into(), shape: Shape::Line, style: Style::Second, points: levels.collect() },
    ];
    let top = series.iter().flat_map(|each| &each.points).map(|point| point.1).fold(0.0, f64::max);
    // One line runs along the foot from end to end, which gives every register the same axis, and rises at each event.
    let rises = event_days.iter().flat_map(|&day| [(day, 0.0), (day, top), (day, 0.0)]);
    let points = std::iter::once((0.0, 0.0)).chain(rises).chain([(axis.length, 0.0)]).collect();
    series.push(Series { name: "Event".into(), shape: Shape::Line, style: Style::Faint, points });

    let standing = register
        .estimate()
        .map_or("No EAC is in force".into(), |each| format!("The EAC in force is {}", kwh(each.eac)));
    Chart {
        description: format!(
            "A timeline of {}{name}. {standing}. The tables below give each figure.",
            count(register.advances.len(), "advance")
        ),
        y_label: format!("kWh a year{name}"),
        series,
        x_ticks: axis.ticks(),
        ..Chart::default()
    }
}
