//! A day to a row, and a day to a column.

use cashout::Topic;

use super::*;
use crate::questions::bill::*;

fn joined(cell: impl Fn(usize) -> String) -> String {
    (0..48).map(cell).collect::<Vec<_>>().join(",")
}

fn day(bill: &Bill, cell: impl Fn(Line) -> String) -> String {
    joined(|slot| cell(bill.0[slot]))
}

#[test]
fn flags_and_reactive_power_are_passed_over_wherever_they_stand() {
    let bill = Bill::new(1, 1);
    let (values, total) = (day(&bill, kwh), bill.0.iter().map(|line| line.metered).sum::<i64>());
    let numbered = |stem: &str| joined(|slot| format!("{stem}{}", slot + 1));
    for (headings, cells) in [
        (
            joined(|slot| format!("[{}:{:02}],Q", slot / 2, slot % 2 * 30)),
            day(&bill, |line| kwh(line) + ",A"),
        ),
        (joined(|slot| format!("Q,{}", slot + 1)), day(&bill, |line| format!("E,{}", kwh(line)))),
        (
            format!("{},Total,{}", numbered("HH"), numbered("HH")),
            format!("{values},{total},{}", joined(|_| "A".into())),
        ),
        (
            format!("{},{}", numbered("kVArh_"), numbered("kWh_")),
            format!("{},{values}", joined(|_| "7".into())),
        ),
        (
            format!("{},{}", numbered("Value "), numbered("Status ")),
            format!("{values},{}", joined(|_| "1".into())),
        ),
    ] {
        let table = format!("Meter,Read on,Channel,UOM,{headings}\nM1,2024-06-03,AI,kWh,{cells}\n");
        assert_due(&bill.check(table), cost(&bill));
    }
}

#[test]
fn import_and_export_keep_their_own_signs_whatever_is_said_of_the_rest() {
    let bill = Bill::new(1, 1);
    let times = |factor: i64| day(&bill, |line| (line.metered * factor).to_string());
    let numbered = |stem: &str| joined(|slot| format!("{stem}{}", slot + 1));
    let by_row = format!(
        "Date,Flow,{}\n2024-06-03,Import,{}\n2024-06-03,Export,{}\n2024-06-03,Lag,{}\n",
        numbered(""),
        times(3),
        times(2),
        times(9)
    );
    let by_column = format!(
        "Date,{},{}\n2024-06-03,{},{}\n",
        numbered("Import "),
        numbered("Export "),
        times(3),
        times(2)
    );
    for table in [by_row, by_column] {
        assert_due(
            &bill.check(table).with(serde_json::json!({"kwh": true, "importIsPositive": true})),
            cost(&bill),
        );
    }
}

#[test]
fn a_dash_is_a_gap() {
    let bill = Bill::new(1, 1);
    let cells = day(&bill, |line| if line.period == 7 { "-".into() } else { kwh(line) });
    let check = bill.check(format!(
        "Date,{}\n2024-06-03,{cells}\nEnd of report\n",
        joined(|slot| format!("Import kWh {}", slot + 1))
    ));
    assert_eq!((check.report.lines.len(), check.report.gaps[0].periods), (47, 1));
}

#[test]
fn rows_with_unknown_labels_are_settled_by_arithmetic_or_by_the_user() {
    let mut bill = Bill::new(1, 1);
    bill.0[20].error = 10_000;
    let rows = [("Aa", METERED.1), ("Bb", CONTRACT.1), ("Cc", AMOUNT.1)]
        .map(|(label, cell)| format!("2024-06-03,{label},{}\n", day(&bill, cell)));
    let check = bill.check(format!("Date,Item,{}\n{}", joined(|slot| (slot + 1).to_string()), rows.concat()));
    check.is_firm(OVER_BY_100);
    assert_eq!(column(&check, "Bb").field.as_deref(), Some("contractVolume"));
}

#[test]
fn each_quantity_may_have_a_block_under_its_own_title() {
    let mut bill = Bill::new(1, 1);
    bill.0[20].error = 10_000;
    let block = |(title, cell): Column| {
        format!("{title}\nDate,{}\n2024-06-03,{}\n", joined(|slot| (slot + 1).to_string()), day(&bill, cell))
    };
    let blocks =
        [("Output (kWh)", &kwh as _), ("Traded volume", CONTRACT.1), ("Cost (£)", AMOUNT.1)].map(block);
    bill.check(blocks.concat() + "-- End --").is_firm(OVER_BY_100);
}

#[test]
fn days_may_stand_side_by_side() {
    let bill = Bill::new(1, 2);
    let row = |slot: usize| {
        format!("{},{},{}\n", &bill.0[slot].time(true, 0)[11..], kwh(bill.0[slot]), kwh(bill.0[slot + 48]))
    };
    let table = format!(
        "Consumption in kWh\nHalf-hour ending,03/06/2024,04/06/2024\n{}",
        (0..48).map(row).collect::<String>()
    );
    assert_due(&bill.check(table), cost(&bill));
}

#[test]
fn a_sheets_name_says_what_its_figures_are() {
    let bill = Bill::overbilled();
    let sheet = |cell: &dyn Fn(Line) -> String| {
        let row = |slot: usize| format!("{},{},{}\n", slot + 1, cell(bill.0[slot]), cell(bill.0[slot + 48]));
        format!("Period,2024-06-03,2024-06-04\n{}", (0..48).map(row).collect::<String>())
    };
    let [metered, contracts, amounts] = [&kwh, CONTRACT.1, AMOUNT.1].map(sheet);
    bill.check(workbook(&[("Output kWh", &metered), ("Hedges", &contracts), ("Costs", &amounts)]))
        .is_firm(OVER_BY_100);
    bill.check(workbook(&[("Export", &metered)])).asks(Topic::Units).offering("--import-is-positive --kwh");
}

#[test]
fn half_hours_that_do_not_run_through_the_day_are_refused_once() {
    let table =
        format!("Date,{}\n2024-06-03,{}\n", joined(|slot| (slot * 2).to_string()), joined(|_| "1".into()));
    let error = crate::try_check(&[&table], serde_json::json!({})).unwrap_err();
    assert!(error.lines().count() == 1 && error.contains("do not run through the day"), "{error}");
}
