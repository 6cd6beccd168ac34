//! What the page is given of a long check.

use cashout::internal::check::browse::{Filter, Order, Overview, Query, notable_figures};
use cashout::internal::check::{Cause, Checked, Status};
use jiff::civil::date;
use serde_json::json;

use crate::reports::{all_parties, framed};
use crate::{checked, on_the_day, prices, try_examine};

/// Due: 30, -20, 60 and two with no price. The differences are 0, 40 and -53.
fn five_lines() -> Checked {
    let invoice =
        on_the_day("credited,billed", "1,-3,30 2,1,20 3,-2,7") + "2024-01-16,1,4,9\n2024-01-16,2,0,8";
    try_examine(&[&invoice, &prices()], json!({})).unwrap()
}

#[test]
fn sorts_by_any_figure_with_blanks_last() {
    let report = five_lines().report;
    let sorted = |order, descending| Query { order, descending, ..Query::default() }.select(&report);
    assert_eq!(sorted(Order::Time, true), [4, 3, 2, 1, 0]);
    assert_eq!(sorted(Order::Imbalance, false), [0, 2, 4, 1, 3]);
    assert_eq!(sorted(Order::Price, true), [2, 1, 0, 3, 4]);
    assert_eq!(sorted(Order::Recomputed, false), [1, 0, 2, 3, 4]);
    assert_eq!(sorted(Order::Billed, false), [2, 4, 3, 1, 0]);
    assert_eq!(sorted(Order::Difference, true), [2, 1, 0, 3, 4]);
}

#[test]
fn filters_by_day_status_and_cause() {
    let report = five_lines().report;
    let chosen = |filter, day| Query { filter, day, ..Query::default() }.select(&report);
    assert_eq!(chosen(Filter::All, Some(date(2024, 1, 16))), [3, 4]);
    assert_eq!(chosen(Filter::Status(Status::Differs), None), [1, 2]);
    assert_eq!(chosen(Filter::Cause(Cause::SignReversed), Some(date(2024, 1, 15))), [1]);
}

fn running_totals(checked: &Checked) -> Vec<String> {
    let stretches = Overview::new(checked).stretches.into_iter();
    let billed = |amount| cashout::internal::output::figures::or_blank(amount);
    stretches.map(|end| format!("{} {} {}", end.recomputed, billed(end.billed), end.differing)).collect()
}

#[test]
fn an_overview_has_the_unpriced_days_and_running_totals() {
    let overview = Overview::new(&five_lines());
    assert_eq!(overview.unpriced_days, [date(2024, 1, 16)]);
    assert_eq!(running_totals(&five_lines()), ["30 30 0", "10 50 1", "70 57 1", "70 57 0", "70 57 0"]);
}

#[test]
fn a_line_with_nothing_billed_counts_only_if_none_has_an_amount() {
    let totals = |rows| {
        running_totals(
            &try_examine(&[&on_the_day("account,credited,billed", rows), &prices()], json!({})).unwrap(),
        )
    };
    assert_eq!(totals("1,A,-1, 1,B,-2, 2,A,-1,"), ["30  0", "50  0"]);
    assert_eq!(totals("1,A,-1,10 2,A,-1,"), ["10 10 0", "10 10 0"]);
}

#[test]
fn an_overview_does_not_grow_with_the_bill() {
    let rows = (1..=25).flat_map(|day| (1..=48).map(move |period| format!("2024-01-{day:02},{period}")));
    let table = |headings: &str, cells| {
        rows.clone().fold(headings.to_owned(), |text, row| format!("{text}\n{row},{cells}"))
    };
    let files = [table("date,period,credited,billed", "-1,7"), table("date,period,system price", "50")];
    let overview = Overview::new(&try_examine(&[&files[0], &files[1]], json!({})).unwrap());
    assert_eq!((overview.report.lines.len(), overview.report.verdict.differing), (0, 1200));
    assert_eq!((overview.stretches.len(), overview.stretches[0].differing), (400, 3));
}

#[test]
fn figures_that_differ_come_before_the_days_totals() {
    let report = checked(&[&framed(&all_parties().replace("|4|110|", "|5|110|"))], json!({"party": "LEAD"}));
    let listed: Vec<_> =
        notable_figures(&report).iter().map(|figure| (figure.status, figure.settlement_period)).collect();
    assert_eq!(listed, [(Status::Differs, Some(1)), (Status::Matches, None), (Status::Matches, None)]);
}
