//! Made-up D0036 and D0275 flows, checked against prices that tell the periods apart.

use cashout::{CheckOptions, CheckReport, Error, Source};

use crate::support::{assert_mentions, assert_near};

/// A channel's lines for one day, on which only the half-hour numbered `used` has energy: 1,000 kWh.
fn channel(mpan: u8, channel: &str, day: &str, count: u8, used: u8) -> String {
    let value = |number| if number == used { "103|E|1000.0|\n" } else { "103|A|0.0|\n" };
    format!(
        "101|100000000000{mpan}|{channel}|MADE|\n102|{day}|\n{}",
        (1..=count).map(value).collect::<String>()
    )
}

fn flow(name: &str, body: &str) -> String {
    format!(
        "ZHV|1|{name}001|C|MADE|X|MADE|20251101090000||||OPER|\n{body}ZPT|1|{}||1|20251101090000|\n",
        body.lines().count()
    )
}

/// Each period's price is 100 times its day of the month, plus its number.
fn check(text: &str) -> Result<CheckReport, Error> {
    let days = [("01-15", 48), ("03-30", 46), ("03-31", 48), ("07-01", 48), ("07-02", 48), ("10-26", 50)];
    let mut prices = String::from("date,period,system price\n");
    for (day, periods) in days {
        prices.extend((1..=periods).map(|period| format!("2025-{day},{period},{}{period:02}\n", &day[3..])));
    }
    cashout::check(&[Source::new("flow", text), Source::new("prices", prices)], &CheckOptions::default())
}

#[track_caller]
fn assert_owed(text: &str, pounds: &str) -> CheckReport {
    let report = check(text).unwrap();
    assert_near(report.totals.recomputed, pounds, "0");
    assert!(report.questions.is_empty(), "{:#?}", report.questions);
    report
}

#[test]
fn a_d0036s_days_are_utcs() {
    for (day, used, price) in [
        ("20250115", 3, "1503"),
        ("20250701", 1, "103"),
        ("20250701", 48, "202"),
        ("20250330", 3, "3003"),
        ("20250330", 47, "3101"),
        ("20251026", 1, "2603"),
        ("20251026", 48, "2650"),
    ] {
        assert_owed(&flow("D0036", &channel(1, "AI", day, 48, used)), price);
    }
}

#[test]
fn a_d0275s_days_are_the_clocks() {
    for (day, count, price) in [("20250701", 48, "148"), ("20250330", 46, "3046"), ("20251026", 50, "2650")] {
        let report = assert_owed(&flow("D0275", &channel(1, "AI", day, count, count)), price);
        assert_mentions(&report.files[0].notes, "unconfirmed");
    }
}

#[test]
fn import_is_paid_for_and_export_is_paid_and_reactive_power_is_neither() {
    let channels = [(1, "AI", 10), (1, "AE", 3), (1, "RI", 5), (2, "AI", 10), (2, "RE", 6)];
    let body = channels.map(|(mpan, name, used)| channel(mpan, name, "20250115", 48, used)).concat();
    // 1,510 - 1,503 + 1,510.
    let report = assert_owed(&flow("D0036", &body), "1517");
    assert_mentions(&report.files[0].notes, "reactive power were left out: 96");
    assert_mentions(&report.files[0].notes, "estimated, and not actual, were used as they stand: 3");
    assert_mentions(&assert_owed(&body, "1517").files[0].notes, "no ZHV line");
}

#[test]
fn a_flow_that_is_not_whole_is_refused_at_its_line() {
    let day = |count| flow("D0036", &channel(1, "AI", "20250115", count, 1));
    for (text, line, words) in [
        (day(47), 3, "has 47 half-hours"),
        (day(49), 52, "one more"),
        (day(48).replace("|50|", "|98|"), 52, "counts \"98\" lines, but there are 50"),
        (day(48).replace("1000.0", "-1"), 4, "not a meter's advance"),
        (day(48).replace("|AI|", "|XX|"), 2, "not a channel"),
        (day(48).replace("D0036", "D0010"), 1, "no half-hourly data"),
        (flow("D0275", &channel(1, "AI", "20251026", 48, 1)), 3, "should have 50"),
    ] {
        let problem = check(&text).unwrap_err().problems.remove(0);
        assert!(problem.line == Some(line) && problem.cause.contains(words), "{problem}");
    }
    let unended = day(48).split("ZPT").next().unwrap().to_owned();
    assert_mentions(&assert_owed(&unended, "1501").files[0].notes, "no ZPT line");
}
