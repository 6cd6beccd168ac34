//! Annualised advances and estimated consumption.
//!
//! Every day has the coefficient 0.0025 unless a test says otherwise, so the 100 days between
//! 1 January, 10 April and 19 July 2024 are each a quarter of a year.
#![allow(clippy::unwrap_used)]

mod cells;
mod d0010;
mod meters;
mod paragraphs;
mod spread;
#[path = "../support/mod.rs"]
mod support;

use cashout::internal::metering::{EacOptions, EacReport, eac};
use cashout::{Error, Source};

const FLAT: &str = "date,to,coefficient\n2023-01-01,2025-12-31,0.0025\n";
const BY_CLASS: &str =
    "date,to,profileClass,coefficient\n2024-01-01,2024-12-31,01,0.0025\n2024-01-01,2024-12-31,2.0,0.005\n";
const TWO_READINGS: &str = "date,reading\n2024-01-01,1000\n2024-04-10,1900\n";

fn options() -> EacOptions {
    let mut options = EacOptions::default();
    (options.smoothing, options.previous_eac) = (Some(2.into()), Some(3000.into()));
    options
}

fn run_with(tables: &[&str], options: &EacOptions) -> Result<EacReport, Error> {
    eac(&tables.iter().map(|table| Source::new("table.csv", *table)).collect::<Vec<_>>(), options)
}

/// Rows of `date,event,reading,eac,supplier,profileClass,register`, which may stop early.
fn history(rows: &[&str]) -> String {
    let padded = rows.iter().map(|row| format!("{row}{}\n", ",".repeat(6 - row.matches(',').count())));
    format!("date,event,reading,eac,supplier,profileClass,register\n{}", padded.collect::<String>())
}

fn run(rows: &[&str]) -> EacReport {
    run_with(&[&history(rows), FLAT], &options()).unwrap()
}

fn line(parts: &[Option<String>]) -> String {
    parts.iter().flatten().cloned().collect::<Vec<_>>().join(" ")
}

fn advances(report: &EacReport) -> Vec<String> {
    let lines = report.advances.iter().map(|each| {
        let figures = format!("{}..{} AA {}", each.from, each.to, each.aa);
        line(&[
            each.register.clone(),
            Some(figures),
            each.eac.map(|eac| format!("EAC {eac}")),
            each.supplier.clone(),
        ])
    });
    lines.collect()
}

fn estimates(report: &EacReport) -> Vec<String> {
    let lines = report.estimates.iter().map(|each| {
        let to = each.to.map(|day| day.to_string()).unwrap_or_default();
        line(&[
            each.register.clone(),
            Some(format!("{}..{to} {} {:?}", each.from, each.eac, each.basis)),
            each.supplier.clone(),
        ])
    });
    lines.collect()
}

/// The result for rows under `headings`, with flat coefficients.
fn table(headings: &str, rows: &[&str]) -> Result<EacReport, Error> {
    let width = headings.matches(',').count();
    let padded = rows.iter().map(|row| format!("{row}{}\n", ",".repeat(width - row.matches(',').count())));
    run_with(&[&format!("{headings}\n{}", padded.collect::<String>()), FLAT], &options())
}

#[track_caller]
fn assert_refused(result: Result<EacReport, Error>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}
