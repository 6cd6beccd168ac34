//! Meter exports, which have no amounts to show their unit, their direction or their clock.

use cashout::{Source, Topic};
use serde_json::json;

use super::bill::*;

const KWH: Column = ("Volume", &|line| line.metered.to_string());

/// What the energy costs if all of it is used and none is bought ahead.
fn cost(bill: &Bill) -> i64 {
    bill.0.iter().map(|line| divide(line.metered * line.price, 1000)).sum()
}

#[track_caller]
fn assert_due(check: &Dialogue, pence: i64) {
    check.is_firm(Due(pence));
}

#[test]
fn a_missing_unit_and_direction_are_one_question() {
    let bill = Bill::new(1, 1);
    let check = bill.check(bill.dated(&[KWH]));
    assert!(!check.asks(Topic::Units).report.verdict.details.concat().contains('£'));
    assert_due(&check.answer("--import-is-positive --kwh"), cost(&bill));
    assert_due(&check.answer("--confirm signs --kwh"), -cost(&bill));
    check.with(json!({"kwh": true})).asks(Topic::Signs).offering("--import-is-positive");
    check.with(json!({"importIsPositive": true})).asks(Topic::Units).offering("--kwh");
    let then = check.report.questions[0].answers[0].consequence.clone().unwrap();
    assert_eq!(then.replace(',', ""), format!("then you pay £{}", pounds(cost(&bill))));
}

#[test]
fn what_a_heading_states_is_not_asked() {
    let bill = Bill::new(1, 1);
    let meter: Column = ("MPAN", &|_| "1200012345678".into());
    assert_due(&bill.check(bill.dated(&[meter, ("Consumption (kWh)", KWH.1)])), cost(&bill));
    assert_due(&bill.check(bill.dated(&[("Metered volume (MWh)", METERED.1)])), -cost(&bill));
    bill.check(bill.dated(&[meter, ("Export", KWH.1)])).asks(Topic::Units).offering("--kwh");
    bill.check(bill.dated(&[meter, ("Metered (kWh)", KWH.1)]))
        .asks(Topic::Signs)
        .offering("--import-is-positive");
    bill.check(bill.dated(&[METERED, CONTRACT])).is_firm(Due(bill.total()));
    bill.check(format!("Total 5 kWh\n{}", bill.dated(&[METERED, CONTRACT])))
        .asks(Topic::Units)
        .offering("--kwh");
    bill.check(bill.dated(&[("Metered", KWH.1), CONTRACT])).asks(Topic::Units).offering("--kwh");
}

#[test]
fn a_total_vouches_for_the_reading_or_calls_it_into_question() {
    let bill = Bill::new(1, 1);
    let table = bill.dated(&[("Metered volume (MWh)", METERED.1)]);
    bill.check(table.clone()).with(json!({"total": pounds(-cost(&bill) + 10_000)})).is_firm(Total(10_000));
    let check = bill.check(table).with(json!({"total": pounds(cost(&bill))}));
    check.asks(Topic::Reading).answer("--import-is-positive").is_firm(MATCHES);
}

#[test]
fn times_that_run_from_half_past_midnight_are_ends() {
    let bill = Bill::new(1, 1);
    let export = |is_end, hours| {
        bill.check(bill.table(&[("Time", &|line| line.time(is_end, hours)), ("Import kWh", KWH.1)]))
    };
    assert_due(&export(false, 0), cost(&bill));
    assert_due(export(true, 0).says("each time is the end"), cost(&bill));
    assert_due(
        &export(false, 1).asks(Topic::Times).naming("23:00").naming("22:30").answer("--clock utc"),
        cost(&bill),
    );
}

#[test]
fn forty_eight_values_when_the_clocks_change_may_be_a_utc_day() {
    let numbers = (1..=48).map(|number| number.to_string()).collect::<Vec<_>>().join(",");
    for (day, periods) in [("2024-03-31", "46"), ("2024-10-27", "50")] {
        let export = |heading| format!("{heading},Quantity,{numbers}\n{day},Import (kWh),{numbers}");
        let check = |heading| {
            Dialogue::new(vec![Source::new("meter", export(heading)), Source::new("prices", crate::prices())])
        };
        let answered = check("Date").asks(Topic::Times).naming(periods).answer("--clock utc");
        assert_eq!(answered.asks_nothing().report.lines, check("Date (UTC)").asks_nothing().report.lines);
    }
}

#[test]
fn import_export_and_reactive_rows_are_told_apart() {
    let bill = Bill::new(1, 1);
    let channel = |name: &'static str, times: i64| {
        bill.dated(&[("Channel", &|_| name.into()), ("kWh", &|line| (line.metered * times).to_string())])
    };
    let rows = |text: String| text.split_once('\n').unwrap().1.to_owned();
    let check = bill.check(channel("AI", 3) + &rows(channel("AE", 2)) + &rows(channel("RI", 7)));
    assert_due(&check, cost(&bill));
}

#[test]
fn what_a_title_or_a_column_of_words_says_is_heeded() {
    let bill = Bill::new(1, 1);
    let timed = |is_end, hours| {
        let part = Bill(bill.0[6..].to_vec());
        part.table(&[("Time", &|line| line.time(is_end, hours)), ("Import kWh", KWH.1)])
    };
    let due = cost(&Bill(bill.0[6..].to_vec()));
    assert_due(&bill.check(format!("All times are GMT\n{}", timed(false, 1))), due);
    assert_due(
        &bill.check(format!("Half-hour ending\n{}", timed(true, 0))).answer("--column Time=endTime"),
        due,
    );
    let flow = bill.dated(&[("Metered volume (MWh)", METERED.1), ("Flow", &|_| "Site import".into())]);
    assert_due(&bill.check(flow), cost(&bill));
}

#[test]
fn an_import_that_is_all_negative_is_asked_about() {
    let bill = Bill::new(1, 1);
    let check = bill.check(bill.dated(&[("Import kWh", &|line| (-line.metered).to_string())]));
    assert_due(&check.asks(Topic::Signs).answer("--column 'Import kWh=netExport'"), cost(&bill));
    assert_due(&check.answer("--confirm signs"), -cost(&bill));
}

#[test]
fn ends_are_asked_about_without_the_last_row_and_may_be_in_utc_too() {
    let bill = Bill::new(1, 2);
    let export = |lines: &[Line], hours| {
        bill.check(
            Bill(lines.to_vec()).table(&[("Time", &|line| line.time(true, hours)), ("Import kWh", KWH.1)]),
        )
    };
    export(&bill.0[..47], 0)
        .asks(Topic::Times)
        .offering("--column Time=endTime")
        .naming("00:30")
        .naming("23:30");
    let utc_day = &bill.0[2..50];
    assert_due(
        &export(utc_day, 1).with(serde_json::json!({"read": {"clock": "utc"}})),
        cost(&Bill(utc_day.to_vec())),
    );
}

#[test]
fn hourly_volumes_are_not_taken_for_half_hours() {
    let bill = Bill::new(1, 1);
    let hours = Bill(bill.0.iter().copied().step_by(2).collect());
    let check =
        bill.check(hours.table(&[("Start time", &|line| line.time(false, 0)), ("Import kWh", KWH.1)]));
    assert_due(&check.asks(Topic::Blanks).answer("--confirm blanks"), cost(&hours));
}
