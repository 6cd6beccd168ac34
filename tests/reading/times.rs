//! Dates, periods and times, and the hour that happens twice.

use crate::support::{assert_mentions, price_texts};

/// The period of each row, in the order of the rows; or the error.
fn periods(heading: &str, times: &[&str]) -> Result<Vec<String>, String> {
    let rows: String = (1..).zip(times).map(|(price, time)| format!("{time},10,{price}\n")).collect();
    let mut report =
        price_texts(&[&format!("{heading},volume,price\n{rows}")], "").map_err(|error| error.to_string())?;
    report.periods.sort_by_key(|period| period.system_buy_price);
    Ok(report.periods.iter().map(|period| period.when().to_string()).collect())
}

fn on_the_long_day(times: &[&str]) -> Result<Vec<String>, String> {
    let times: Vec<String> = times.iter().map(|time| format!("2020-10-25 {time}")).collect();
    let found = periods("time", &times.iter().map(String::as_str).collect::<Vec<_>>())?;
    Ok(found.iter().map(|when| when.replace("2020-10-25 period ", "")).collect())
}

#[test]
fn a_time_gives_its_period() {
    assert_eq!(periods("startTime", &["2025-05-31T23:00Z"]).unwrap(), ["2025-06-01 period 1"]);
    assert_eq!(periods("Time (UTC)", &["2025-05-31 23:00"]).unwrap(), ["2025-06-01 period 1"]);
    assert_eq!(periods("date", &["2025-05-31 23:00"]).unwrap(), ["2025-05-31 period 47"]);
    assert_eq!(periods("date,time", &["31/05/2025,23:00-23:30"]).unwrap(), ["2025-05-31 period 47"]);
    assert_eq!(periods("Period end", &["2025-05-31 24:00"]).unwrap(), ["2025-05-31 period 48"]);
}

#[test]
fn the_repeated_hour_is_settled_by_the_order_of_the_rows_or_asked_about() {
    let forwards = ["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"];
    assert_eq!(on_the_long_day(&forwards).unwrap(), ["2", "3", "4", "5", "6", "7"]);
    assert_eq!(
        on_the_long_day(&["02:00", "01:30", "01:00", "01:30", "01:00", "00:30"]).unwrap(),
        ["7", "6", "5", "4", "3", "2"]
    );
    for unsettled in [
        &["01:00"][..],
        &["00:30", "01:00", "01:30", "02:00"],
        &["00:30", "01:00", "01:00", "01:30", "01:30"],
    ] {
        assert!(on_the_long_day(unsettled).unwrap_err().contains("happened twice"), "{unsettled:?}");
    }
}

#[test]
fn times_and_periods_that_do_not_exist_are_refused() {
    assert!(periods("time", &["2024-03-31 01:30"]).unwrap_err().contains("never happened"));
    assert!(periods("time", &["2024-03-30 01:10"]).unwrap_err().contains("half-hour"));
    assert!(periods("date,period", &["2024-03-31,47"]).unwrap_err().contains("46 periods"));
    assert_eq!(periods("date,period", &["2023-10-29,50"]).unwrap(), ["2023-10-29 period 50"]);
}

#[test]
fn dates_are_day_first_unless_one_rules_that_out() {
    let expected =
        ["2026-04-23 period 1", "2026-04-23 period 2", "2024-10-01 period 3", "2026-04-01 period 4"];
    assert_eq!(
        periods("date,period", &["23/04/2026,1", "2026-04-23,2", "01 October 2024,3", "01/04/2026,4"])
            .unwrap(),
        expected
    );

    let report =
        price_texts(&["date,period,volume,price\n04/01/2026,1,10,5\n04/23/2026,1,10,5\n"], "").unwrap();
    assert_eq!(report.periods[0].when().to_string(), "2026-04-01 period 1");
    assert_mentions(&report.files[0].notes, "month first");
    assert!(
        periods("date,period", &["23/04/2026,1", "04/23/2026,1"]).unwrap_err().contains("opposite order")
    );
}

#[test]
fn a_span_gives_the_period_that_it_covers() {
    for span in [
        "2025-05-31T22:30:00Z/2025-05-31T23:00:00Z",
        "2025-05-31T23:30:00.000+01:00 - 2025-06-01T00:00:00.000+01:00",
        "2025-05-31T23:30/2025-06-01T00:00",
        "2025-05-31T22:30Z/PT30M",
        "2025-05-31 22:30 - 23:00 UTC",
        "2025-05-31 23:30 to 23:59",
        "31/05/2025 11:30 PM – 01/06/2025 12:00 AM",
    ] {
        for heading in ["settlementPeriod", "Interval", "Period end"] {
            assert_eq!(periods(heading, &[span]).unwrap(), ["2025-05-31 period 48"], "{heading} {span}");
        }
    }
    for span in ["2330 - 0000", "23:30/00:00", "23h30-24h00", "22:30-23:00 GMT"] {
        for heading in ["settlementDate,settlementPeriod", "date,Period end"] {
            let found = periods(heading, &[&format!("2025-05-31,{span}")]);
            assert_eq!(found.unwrap(), ["2025-05-31 period 48"], "{heading} {span}");
        }
    }
    assert!(periods("date,time", &["2025-05-31,1:00 - 1:30 pm"]).is_err());
    assert_eq!(
        periods("settlementDate,settlementPeriod", &["2025-05-31,0030", "2025-05-31,0100"]).unwrap()[1],
        "2025-05-31 period 3"
    );
    for other in ["2025-05-31T22:00Z/2025-05-31T23:00Z", "2025-05-30 13:30 - 2025-05-31 14:00"] {
        assert!(periods("time", &[other]).is_err(), "{other}");
    }
}

#[test]
fn two_dates_in_a_row_must_agree() {
    for heading in ["Settlement date,Start time", "Date,Timestamp", "Day of supply,Period end"] {
        for row in ["2025-01-16,2025-01-15 09:00", "16/01/2025,2025-01-17T09:00Z"] {
            assert!(periods(heading, &[row]).unwrap_err().contains("this row's date"), "{heading} {row}");
        }
    }
    assert!(periods("date,time", &["2025-06-01,2025-05-31 23:00"]).unwrap_err().contains("UTC"));
    let split_day = ["2025-06-01,23:00", "2025-06-01,23:30", "2025-06-01,00:00"];
    assert!(periods("date,Time (UTC)", &split_day).unwrap_err().contains("the day before"));
}

#[test]
fn two_dates_may_differ_for_a_good_reason() {
    for (heading, row, expected) in [
        ("date,Period end", "2025-05-31,2025-06-01 00:00", "2025-05-31 period 48"),
        ("date,startTime", "2025-06-01,2025-05-31T23:00Z", "2025-06-01 period 1"),
        ("date,Time (UTC)", "2025-06-01,2025-05-31 23:30", "2025-06-01 period 2"),
        ("Date (UTC),Local time", "2025-05-31,2025-06-01 00:30", "2025-06-01 period 2"),
        ("Date (UTC),Time", "2025-05-31,23:30", "2025-06-01 period 2"),
        ("Invoice date,Time", "2025-07-04,2025-06-01 00:30", "2025-06-01 period 2"),
    ] {
        assert_eq!(periods(heading, &[row]).unwrap(), [expected], "{heading}");
    }
    let found = periods("Date,Time", &["2025-07-04,2025-06-01 00:00", "2025-07-04,2025-06-03 00:00"]);
    assert_eq!(found.unwrap(), ["2025-06-01 period 1", "2025-06-03 period 1"]);
}
