//! Times that may be in UTC, though their own heading does not say so.

use cashout::Topic;
use jiff::SignedDuration;
use jiff::civil::{Date, date};
use serde_json::json;

use super::bill::*;

const EXPORT: Column = ("Export (kWh)", &|line| line.metered.to_string());

/// The two UTC days from `first`, as lines of the settlement days that are given with their periods.
fn two_utc_days(first: Date, periods: [std::ops::RangeInclusive<i64>; 3]) -> Bill {
    let days = first.series(jiff::Span::new().days(1)).zip(periods);
    let when = days.flat_map(|(date, periods)| periods.map(move |period| (date, period)));
    let lines = Bill::new(1, 2).0.into_iter().zip(when);
    Bill(lines.map(|(line, (date, period))| Line { date, period, ..line }).collect())
}

/// A table whose rows open with the half-hours of UTC from `first`, each as `when` writes it.
fn in_utc(
    bill: &Bill,
    first: Date,
    heading: &str,
    columns: &[Column],
    when: fn(jiff::civil::DateTime) -> String,
) -> String {
    let times = (0..).map(|count| when(first.at(0, 0, 0, 0) + SignedDuration::from_mins(30 * count)));
    let starts = std::iter::once(heading.to_owned()).chain(times);
    starts.zip(bill.table(columns).lines()).map(|(start, rest)| format!("{start},{rest}\n")).collect()
}

#[track_caller]
fn assert_paid_for_all(check: &Dialogue, bill: &Bill) {
    let pence: i64 = bill.0.iter().map(|line| divide(-line.metered * line.price, 1000)).sum();
    check.is_firm(Due(pence));
}

#[test]
fn times_that_run_through_a_change_of_the_clocks_are_asked_about() {
    for (first, periods) in
        [(date(2024, 10, 26), [3..=48, 1..=50, 1..=1]), (date(2024, 3, 30), [1..=48, 1..=46, 1..=2])]
    {
        let bill = two_utc_days(first, periods);
        let table = |columns: &[Column]| in_utc(&bill, first, "Time", columns, |time| time.to_string());
        assert_paid_for_all(&bill.check(table(&[EXPORT])).asks(Topic::Times).answer("--clock utc"), &bill);
        assert_paid_for_all(&bill.check(format!("All times are UTC\n{}", table(&[EXPORT]))), &bill);
        bill.check(table(&[METERED, CONTRACT, AMOUNT])).is_firm(MATCHES);
    }
}

#[test]
fn periods_beside_a_date_headed_utc_are_asked_about() {
    let first = date(2024, 6, 3);
    let bill = two_utc_days(first, [3..=48, 1..=48, 1..=2]);
    let check = bill.check(in_utc(&bill, first, "UTC date,Settlement period", &[EXPORT], |time| {
        format!("{},{}", time.date(), time.hour() * 2 + time.minute() / 30 + 1)
    }));
    assert_paid_for_all(&check.asks(Topic::Times).answer(check.offers()[0]), &bill);
    assert_paid_for_all(&check.with(json!({"read": {"clock": "utc"}})), &bill);

    let by_london = bill.check(bill.table(&[("UTC date", DATE.1), PERIOD, EXPORT]));
    assert_paid_for_all(&by_london.asks(Topic::Times).answer("--confirm times"), &bill);
}

#[test]
fn a_summers_day_that_opens_on_the_day_before_is_asked_about() {
    let bill = Bill(Bill::new(1, 1).0[..10].to_vec());
    let check = bill.check(bill.table(&[DATE, ("Time", &|line| line.time(false, 1)), EXPORT]));
    assert_paid_for_all(&check.asks(Topic::Times).answer("--clock utc"), &bill);
}
