//! Bills and meter exports that are read with no options, by their words, their shape and their arithmetic.

mod arithmetic;
mod days;
mod headings;
mod misleading;
mod prices;
mod reports;
mod sites;

use cashout::{ColumnReport, Decimal};

use crate::questions::bill::{Bill, Dialogue, Due, Line, divide};

fn kwh(line: Line) -> String {
    line.metered.to_string()
}

/// Pence owed for the bill's metered energy, if all of it was used and none was bought ahead.
fn cost(bill: &Bill) -> i64 {
    bill.0.iter().map(|line| divide(line.metered * line.price, 1000)).sum()
}

#[track_caller]
fn assert_due(check: &Dialogue, pence: i64) {
    check.is_firm(Due(pence));
}

#[track_caller]
fn column<'a>(check: &'a Dialogue, heading: &str) -> &'a ColumnReport {
    check.report.files[0].tables[0].columns.iter().find(|column| column.heading == heading).unwrap()
}

fn without_headings(table: &str) -> &str {
    table.split_once('\n').unwrap().1
}
