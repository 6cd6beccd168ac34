//! The shapes that an invoice table can take, and the sums made from its columns.

use serde_json::json;

use crate::{causes, checked, on_the_day, prices, recomputed, try_check};

const DUAL: &str = "date,period,sbp,ssp\n2015-03-02,1,60,40";

fn due(invoice: &str, options: serde_json::Value) -> Vec<String> {
    recomputed(&checked(&[invoice, &prices()], options))
}

#[test]
fn accounts_are_settled_apart_and_their_units_together() {
    let accounts = "date,period,account,credited\n2015-03-02,1,P,5\n2015-03-02,1,consumption,-5";
    assert_eq!(recomputed(&checked(&[accounts, DUAL], json!({}))), ["300", "-200"]);
    let units =
        "date,period,BM unit,credited,contracts\n2015-03-02,1,A,5,\n2015-03-02,1,B,-3,\n2015-03-02,1,,,1";
    assert_eq!(recomputed(&checked(&[units, DUAL], json!({}))), ["-40"]);
}

#[test]
fn balancing_services_of_every_kind_bear_losses() {
    // (50 - 4 - 2 - 1) × 0.99 - 40 = 2.57 MWh long.
    let invoice = "date,period,metered,tlm,balancing services,ABSVD,demand disconnection,contracts\n2024-01-15,10,50,0.99,4,2,1,40";
    assert_eq!(due(invoice, json!({})), ["-257"]);
}

#[test]
fn a_reallocation_is_cut_to_the_kwh_and_the_lead_party_has_the_rest() {
    // ((100 - 10) × 25% + 1) × 0.9877 = 23.21095, cut to 23.210. The lead has 98.77 - 23.21 - 9.877.
    let invoice = |role| {
        format!("date,period,role,metered,tlm,qbs,qmpr,qmfr\n2024-01-15,10,{role},100,0.9877,10,25%,1")
    };
    assert_eq!(due(&invoice("subsidiary"), json!({})), ["-2321"]);
    assert_eq!(due(&invoice("lead"), json!({})), ["-6568.3"]);
}

#[test]
fn takes_loss_multipliers_from_the_portal_file() {
    let multipliers = "Settlement Date,Settlement Run Type,Settlement Period,Zone,Off Taking,Delivering\n\
                       15/01/2024,SF,1,1,1.02,0.98\n15/01/2024,SF,1,2,1.5,0.5\n15/01/2024,SF,2,1,1.02,0.98";
    let invoice = "date,period,metered\n2024-01-15,1,10\n2024-01-15,2,-10\n2024-01-15,3,10";
    let check = |options| checked(&[invoice, multipliers, &prices()], options);
    assert_eq!(recomputed(&check(json!({"zone": 1}))), ["-98", "204", ""]);
    assert_eq!(recomputed(&check(json!({"zone": 1, "tradingUnit": "offtaking"})))[0], "-102");
    let unzoned = check(json!({}));
    assert_eq!(causes(&unzoned)[0], "no-tlm");
    assert!(unzoned.warnings[0].contains("which zone"));
}

#[test]
fn reads_units_and_times_as_people_write_them() {
    assert_eq!(
        due("Timestamp,Consumption (kWh),Bought (kWh)\n2024-01-15T00:30Z,1500,1000", json!({})),
        ["10"]
    );
    assert_eq!(due("date,period,volume\n2024-01-15,2,-500", json!({"kwh": true})), ["10"]);
    assert_eq!(due("date,period,metered MWh\n2024-01-15,2,-0.5", json!({"kwh": true})), ["10"]);
    assert_eq!(due("period end,imbalance\n15/01/2024 01:00,-0.5", json!({})), ["10"]);
    let summer = checked(&["time (UTC),credited\n2025-05-31 23:00,1"], json!({}));
    assert_eq!((summer.lines[0].settlement_date.month(), summer.lines[0].settlement_period), (6, Some(1)));
    let by_price = "date,period,credited,price (p/kWh)\n2024-01-15,2,-3,2\n2024-01-15,3,-3,2";
    assert_eq!(causes(&checked(&[by_price, &prices()], json!({}))), ["match", "wrong-period"]);
}

#[test]
fn joins_meter_data_to_a_separate_bill() {
    let report = checked(
        &[
            "date,period,metered\n2024-01-15,2,-3",
            "date,period,amount\n2024-01-15,2,60\n2024-01-15,3,9",
            &prices(),
        ],
        json!({}),
    );
    assert_eq!((causes(&report), report.lines[0].file.as_str()), (vec!["match", "no-volume"], "file1"));
}

#[test]
fn prices_a_stack_when_no_price_is_published() {
    let stack = "date,period,volume,price\n2024-01-15,1,20,60\n2024-01-15,1,5,90\n2024-01-15,1,-8,10";
    let invoice = "date,period,credited\n2024-01-15,1,-2";
    assert_eq!(recomputed(&checked(&[invoice, stack], json!({}))), ["120"]);
    let both = checked(&[invoice, stack, &prices()], json!({}));
    assert_eq!(recomputed(&both), ["20"]);
    assert!(both.warnings[0].contains("does not give the published price"));
}

fn joined(cells: impl Iterator<Item = impl ToString>) -> String {
    cells.map(|cell| cell.to_string()).collect::<Vec<_>>().join(",")
}

#[test]
fn reads_one_row_a_day_with_short_and_long_days() {
    let row = |date, quantity, value, count| {
        format!("{date},{quantity},{}\n", joined(std::iter::repeat_n(value, count)))
    };
    let invoice = [
        format!("Date,Quantity,{}\n", joined((1..=50).map(|number| format!("HH{number:02}")))),
        row("15/01/2024", "Metered (kWh)", "3000", 48),
        row("15/01/2024", "Contract volume", "4", 48),
        format!("15/01/2024,Billed,{},0,0\n", joined((1..=48).map(|number| number * 10))),
        row("31/03/2024", "Metered", "1", 46),
        row("27/10/2024", "Metered", "1", 50),
    ]
    .concat();
    let report = checked(&[&invoice, &prices()], json!({}));
    assert_eq!(
        (report.lines.len(), report.verdict.matching, report.verdict.differing),
        (48 + 46 + 50, 48, 0)
    );
    let cut_short = try_check(&[&(invoice + &row("16/01/2024", "Metered", "1", 40))], json!({})).unwrap_err();
    assert!(cut_short.contains("line 7, column \"HH41\": The row is cut short"), "{cut_short}");
}

#[test]
fn reads_a_day_headed_by_times() {
    let times = |first: u32| {
        joined((first..first + 48).map(|half| format!("{:02}:{:02}", half / 2 % 24, half % 2 * 30)))
    };
    let table = |first, date| format!("Date,{}\n{date},{}", times(first), joined(1..=48));
    for first in [0, 1] {
        assert_eq!(due(&table(first, "2024-01-15"), json!({}))[47], "-23040");
    }
    let in_utc = checked(&[&table(0, "2024-06-01")], json!({"read": {"clock": "utc"}}));
    assert_eq!(in_utc.lines[0].settlement_period, Some(3));
    let long_day = table(0, "2024-10-27");
    assert!(checked(&[&long_day], json!({})).questions[0].text.contains("read as UTC"));
    assert!(
        try_check(&[&long_day], json!({"read": {"clock": "local"}})).unwrap_err().contains("happened twice")
    );
}

#[test]
fn a_percent_sign_in_a_heading_is_a_unit() {
    // 2 MWh is used at £100.
    for (heading, cell, due) in [
        ("LLF (%)", "105", "210"),
        ("Distribution loss factor %", "105", "210"),
        ("TLM (%)", "99%", "198"),
        ("priceShare (%)", "1.5", "3"),
        ("priceShare", "1.5%", "3"),
        ("priceShare (%)", "95%", "190"),
        ("priceShare", "1.5", "300"),
        ("Imbalance (%)", "7", "200"),
    ] {
        let invoice = on_the_day(&format!("Import (MWh),{heading}"), &format!("10,2,{cell}"));
        assert_eq!(recomputed(&checked(&[&invoice, &prices()], json!({}))), [due], "{heading} {cell}");
    }
    let invoice = on_the_day("Import (MWh),LLF (%)", "10,2,1.2");
    assert!(try_check(&[&invoice, &prices()], json!({})).unwrap_err().contains("out of range"));
}

#[test]
fn bad_input_is_refused_with_its_place() {
    for (invoice, message) in [
        ("date,period,credited\n2024-01-15,1,abc", "line 2, column \"credited\": \"abc\" is not a number"),
        ("date,period,credited\n2024-01-15,1,1e20", "is out of range"),
        ("date,period,credited\n2024-01-15,-1,1", "is not a settlement period"),
        ("date,period,credited,billed\n2024-01-15,1,1", "cut short"),
        ("date,credited\n2024-01-15,1", "which half-hour"),
        ("date,period,billed\n2024-01-15,1,1", "has no volumes"),
        ("date,period,credited\n", "no invoice lines"),
    ] {
        let error = try_check(&[invoice, &prices()], json!({})).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    assert!(try_check(&[&prices()], json!({"vat": "120"})).unwrap_err().contains("option \"vat\""));
}

#[test]
fn the_largest_figures_allowed_do_not_overflow() {
    let invoice = "date,period,metered,tlm,qbs,absvd,contracts,billed\n2024-01-15,1,1000000,2,-1000000,-1000000,-1000000,1000000000000";
    let report =
        checked(&[invoice, "date,period,system price\n2024-01-15,1,10000000"], json!({"vat": "100"}));
    assert_eq!(recomputed(&report), ["-70000000000000"]);
}

#[test]
fn two_unlabelled_rows_for_one_day_are_asked_about() {
    let row = format!("2024-01-15,{}\n", joined(1..=48));
    let table = format!("Date,{}\n{row}{row}", joined((1..=48).map(|number| format!("{number}.0"))));
    assert_eq!(checked(&[&table], json!({})).questions[0].topic, cashout::Topic::Repeats);
}

#[test]
fn one_fault_on_every_line_gets_one_message() {
    let invoice = "date,period,credited\n".to_owned() + &"x,1,1\n".repeat(600);
    let error = try_check(&[&invoice], json!({})).unwrap_err();
    assert!(error.lines().count() == 1 && error.contains("599 more like it, from line 3"), "{error}");
}

#[test]
fn a_file_full_of_faults_says_where_reading_stopped() {
    let invoice = "date,period,credited\n".to_owned() + &"x,1,1\n2024-01-15,1,x\n".repeat(30);
    let error = try_check(&[&invoice], json!({})).unwrap_err();
    assert!(error.lines().last().unwrap().contains("line 51: Reading stopped"), "{error}");
}

#[test]
fn an_accounts_units_are_billed_together_and_each_needs_its_volume() {
    let cause = |headings, rows| causes(&checked(&[&on_the_day(headings, rows), &prices()], json!({})))[0];
    assert_eq!(cause("BM unit,credited,billed", "1,A,-3,30 1,B,-4,40"), "match");
    assert_eq!(cause("BM unit,imbalance,price", "1,A,-3,10 1,B,-4,10"), "match");
    assert_eq!(cause("BM unit,credited,billed", "1,A,-3,30 1,B,,40"), "no-volume");
}
