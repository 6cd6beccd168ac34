//! Checking invoices and settlement reports. All the figures here are made up unless read by `real_data`.
#![allow(clippy::unwrap_used, clippy::panic)]

mod allowances;
mod browse;
mod causes;
mod claim;
mod command;
mod export;
mod found;
mod layouts;
#[path = "../support/market/mod.rs"]
mod market;
mod party_invoice;
mod pdf;
mod prices;
mod properties;
mod questions;
mod reissues;
mod reports;
mod saved_layouts;
mod settlement;
mod special_units;
mod statements;
#[path = "../support/mod.rs"]
mod support;
mod tables;
mod two_accounts;
mod verdict;
mod whole_reports;
mod working;

use cashout::Source;
use cashout::internal::check::{CheckOptions, CheckReport, Checked, examine};
use serde_json::Value;

use crate::support::mentions;

fn try_examine(files: &[&str], options: Value) -> Result<Checked, String> {
    let source = |(index, text): (usize, &&str)| Source::new(&format!("file{index}"), *text);
    let sources: Vec<Source> = files.iter().enumerate().map(source).collect();
    let options: CheckOptions = serde_json::from_value(options).unwrap();
    examine(&sources, &options).0.result.map_err(|error| error.to_string())
}

fn try_check(files: &[&str], options: Value) -> Result<CheckReport, String> {
    try_examine(files, options).map(|checked| checked.report)
}

#[track_caller]
fn checked(files: &[&str], options: Value) -> CheckReport {
    try_check(files, options).unwrap()
}

/// Each line's cause, or `match`.
fn causes(report: &CheckReport) -> Vec<&'static str> {
    report.lines.iter().map(|line| line.cause.map_or("match", |cause| cause.code())).collect()
}

fn recomputed(report: &CheckReport) -> Vec<String> {
    report.lines.iter().map(|line| line.recomputed.map(|due| due.to_string()).unwrap_or_default()).collect()
}

/// On 15 January 2024, period N's price is £10 × N.
fn prices() -> String {
    let rows = (1..=48).map(|period| format!("2024-01-15,{period},{}\n", period * 10));
    std::iter::once("date,period,system price\n".to_owned()).chain(rows).collect()
}

/// An invoice for 15 January 2024. Its rows lie between spaces, and each starts with its period.
fn on_the_day(headings: &str, rows: &str) -> String {
    let rows = rows.split_whitespace().map(|row| format!("2024-01-15,{row}\n"));
    std::iter::once(format!("date,period,{headings}\n")).chain(rows).collect()
}
