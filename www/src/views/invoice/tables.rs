//! The smaller tables of a result: its breakdowns, missing periods, settlement runs, and a settlement report's days.

use cashout::internal::check::CheckReport;
use cashout::internal::check::breakdown::Breakdown;
use cashout::internal::check::browse::LISTED;
use cashout::internal::check::words::{self, pounds};
use cashout::internal::output::figures::number;
use leptos::prelude::*;

use super::lines::short_date;

/// A longer table would push the rest of the result out of sight.
const SHOWN: usize = 30;

pub fn breakdowns(tables: &[Breakdown]) -> impl IntoView + use<> {
    let one = |Breakdown { title, caption, headings, rows }: &Breakdown| {
        section(title, caption, &Vec::from_iter(headings.iter().map(String::as_str)), rows.clone())
    };
    tables.iter().map(one).collect_view()
}

pub fn all(report: &CheckReport) -> impl IntoView + use<> {
    let gaps = report.gaps.iter().map(|gap| vec![words::gap(gap), number(gap.periods.into(), 0, 0)]);
    let runs = report.runs.iter().map(|run| {
        let change =
            [run.change.map(|change| change.recomputed), run.change.and_then(|change| change.billed)];
        let amounts = [Some(run.full.recomputed), run.full.billed].into_iter().chain(change).map(pounds);
        [run.run.code().to_owned()].into_iter().chain(amounts).collect()
    });
    let days = report.days.iter().map(|day| {
        let name = format!("{}, {}", short_date(day.settlement_date), day.charge.name());
        vec![name, pounds(day.recomputed), pounds(Some(day.billed)), day.status.name().into()]
    });
    let volumes = report.figures.iter().map(|figure| {
        let period = figure.settlement_period.map_or("all day".into(), |number| format!("period {number}"));
        let shown = |value| number(value, 3, 7);
        vec![
            format!("{}, {period}", short_date(figure.settlement_date)),
            format!("{}: {}", figure.subject, figure.quantity),
            figure.recomputed.map(shown).unwrap_or_default(),
            shown(figure.reported),
            figure.status.name().into(),
        ]
    });
    [
        section(
            "Missing periods",
            "The bill has no line for these half-hours.",
            &["When", ">Periods"],
            gaps.collect(),
        ),
        section(
            "Settlement runs",
            "Each run after SF bills only the change since the one before. A positive amount means that you pay.",
            &["Run", ">Recomputed, £", ">Billed, £", ">Change recomputed, £", ">Change billed, £"],
            runs.collect(),
        ),
        section(
            "Charges by day",
            "A positive amount means that you pay.",
            &["Charge", ">Recomputed, £", ">Billed, £", "Result"],
            days.collect(),
        ),
        section(
            "Volumes",
            "Any that differ or were not checked, and each account's totals for the day.",
            &["When", "What", ">Recomputed", ">Reported", "Result"],
            volumes.collect(),
        ),
    ]
}

/// A heading that starts with `>` marks a column of figures.
pub fn table(caption: &str, headings: &[&str], rows: &[Vec<String>]) -> impl IntoView + use<> {
    let heading = |text: &&str| view! { <th scope="col" class:number=text.starts_with('>')>{text.trim_start_matches('>').to_owned()}</th> };
    let cell = |(text, heading): (&String, &&str)| view! { <td class:number=heading.starts_with('>')>{text.clone()}</td> };
    let row = |row: &Vec<String>| view! { <tr>{row.iter().zip(headings).map(cell).collect_view()}</tr> };
    view! {
        <div class="scrolls bill-table" tabindex="0" role="region" aria-label=caption.to_owned()>
            <table>
                <caption class="hint">{caption.to_owned()}</caption>
                <thead><tr>{headings.iter().map(heading).collect_view()}</tr></thead>
                <tbody>{rows.iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
}

fn section(title: &str, caption: &str, headings: &[&str], rows: Vec<Vec<String>>) -> impl IntoView + use<> {
    let more = (rows.len() > SHOWN).then(|| {
        let at_least = if rows.len() == LISTED { "at least " } else { "" };
        view! { <p class="hint">{format!("The Excel report lists the rest: {at_least}{} more.", rows.len() - SHOWN)}</p> }
    });
    (!rows.is_empty())
        .then(|| view! { <h2>{title.to_owned()}</h2> {table(caption, headings, &rows[..rows.len().min(SHOWN)])} {more} })
}
