//! `cashout price --by`, and each period's start.
#![allow(clippy::unwrap_used)]

mod support;

use serde_json::json;
use support::cashout;

/// The clocks go back on the 27th, which has 50 periods.
const STACKS: &str = "date,period,id,volume,price\n2024-10-27,1,A,10,60\n2024-10-27,2,B,-10,-6\n2024-10-27,50,A,10,90\n\
                      2024-10-27,5,C,10,90\n2024-10-28,1,=D,-5,16\n2024-11-01,1,A,1,40\n";

#[test]
fn a_period_starts_by_londons_clock() {
    let json = cashout(&["price", "-", "--format=json", "--summary"], STACKS).json();
    let starts: Vec<_> = (0..4).map(|index| json["periods"][index]["startTime"].as_str().unwrap()).collect();
    assert_eq!(
        starts,
        ["2024-10-26T23:00:00Z", "2024-10-26T23:30:00Z", "2024-10-27T01:00:00Z", "2024-10-27T23:30:00Z"]
    );
    assert!(
        cashout(&["price", "-", "--format=json"], "volume,price\n5,50").json()["periods"][0]["startTime"]
            .is_null()
    );
}

#[test]
fn a_day_has_its_mean_its_first_peak_and_what_it_lacks() {
    let ran = cashout(&["price", "-", "--by=day", "--format=csv"], STACKS);
    let lines: Vec<&str> = ran.out.lines().skip(1).collect();
    assert_eq!(
        lines,
        [
            // (60 − 6 + 90 + 90) / 4.
            "2024-10-27,2024-10-27,4,46,58.5,58.5,90,2024-10-27,5,-6,2024-10-27,2,0.5,0.75,A (2); B (1); C (1)",
            "2024-10-28,2024-10-28,1,47,16,16,16,2024-10-28,1,16,2024-10-28,1,0,0,'=D (1)",
            "2024-11-01,2024-11-01,1,47,40,40,40,2024-11-01,1,40,2024-11-01,1,0,1,A (1)",
        ]
    );
}

#[test]
fn a_month_counts_the_long_day() {
    let json = cashout(&["price", "-", "--by=month", "--format=json"], STACKS).json();
    let october = &json["summaries"][0];
    // 31 × 48 + 2 − 5, and (60 − 6 + 90 + 90 + 16) / 5.
    assert_eq!([&october["missingPeriods"], &october["meanBuyPrice"]], [&json!(1485), &json!("50")]);
    assert_eq!(
        october["lowest"],
        json!({ "price": "-6", "settlementDate": "2024-10-27", "settlementPeriod": 2 })
    );
    assert_eq!(json["summaries"][1]["lastDate"], "2024-11-30");
    assert!(cashout(&["price", "-", "--by=month"], STACKS).out.contains("5 of 1490"));
}

#[test]
fn dual_prices_have_a_mean_each_and_a_share_needs_niv() {
    let prices = "date,period,sbp,ssp\n2012-01-10,1,70,-2\n2012-01-10,2,50,40\n";
    let ran = cashout(&["price", "-", "--by=day", "--format=csv"], prices);
    assert!(ran.out.ends_with(",2,46,60,19,70,2012-01-10,1,-2,2012-01-10,1,0.5,,\n"), "{}", ran.out);
    assert!(cashout(&["price", "-", "--by=day"], prices).out.contains("60.00 / 19.00"));
}

#[test]
fn a_period_with_no_date_is_not_left_out_in_silence() {
    let ran = cashout(&["price", "-", "--by=day"], "volume,price\n5,50");
    assert_eq!((ran.code, &*ran.out), (2, ""));
    assert!(ran.err.contains("needs the date of every half-hour"), "{}", ran.err);
}

#[test]
fn numbered_adjustments_count_as_one_unit_and_nameless_rows_as_none() {
    let stacks = "date,period,id,type,volume,price\n2024-01-15,1,7,BSAA,10,60\n2024-01-15,1,8,BSAA,10,60\n\
                  2024-01-15,2,3,BSAA,10,60\n2024-01-15,3,A,offer,10,60\n2024-01-15,4,,offer,10,60\n";
    let json = cashout(&["price", "-", "--by=day", "--format=json"], stacks).json();
    assert_eq!(
        json["summaries"][0]["mostOftenPricedBy"],
        json!([{"name": "BSAAs", "periods": 2}, {"name": "A", "periods": 1}])
    );
}
