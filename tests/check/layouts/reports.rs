//! Bills as report writers, databases, pivot tables and accounting packages lay them out.

use super::*;
use crate::questions::bill::*;

const FIGURES: [Column; 3] =
    [("Export (MWh)", METERED.1), ("Sold (MWh)", CONTRACT.1), ("Charge (£)", AMOUNT.1)];

fn days(bill: &Bill) -> impl Iterator<Item = Bill> {
    bill.0.chunks(48).map(|lines| Bill(lines.to_vec()))
}

fn by_period(day: &Bill) -> String {
    day.table(&[&[PERIOD], &FIGURES[..]].concat())
}

#[test]
fn the_head_and_foot_of_each_page_are_passed_over() {
    let bill = Bill::overbilled();
    let page = |day: Bill| format!("Printed 04/12/2024 09:12\n{}48 rows selected.\n", day.dated(&FIGURES));
    bill.check(days(&bill).map(page).collect::<String>()).is_firm(OVER_BY_100);
}

#[test]
fn a_pivot_table_has_each_day_above_its_periods() {
    let bill = Bill::overbilled();
    let group = |day: Bill| {
        format!("{},,,{}\n{}", day.0[0].date, pounds(day.total()), without_headings(&by_period(&day)))
    };
    let rows: String = days(&bill).map(group).collect();
    bill.check(format!("Row Labels,Sum of Export MWh,Sum of Sold MWh,Sum of Charge\n{rows}"))
        .is_firm(OVER_BY_100);
}

#[test]
fn a_day_in_a_title_may_have_a_total_under_any_label() {
    let day = days(&Bill::overbilled()).next().unwrap();
    let table =
        format!("Settlement day:,2024-06-03\n{}Net for day,,,{}\n", by_period(&day), pounds(day.total()));
    day.check(table).is_firm(OVER_BY_100);
}

#[test]
fn days_may_stand_side_by_side_with_several_columns_each() {
    let bill = Bill::overbilled();
    let [first, second] = [0, 1].map(|day| days(&bill).nth(day).unwrap());
    let (left, right) = (by_period(&first), second.table(&FIGURES));
    let rows: String =
        left.lines().zip(right.lines()).map(|(left, right)| format!("{left},{right}\n")).collect();
    bill.check(format!(",2024-06-03,,,2024-06-04,,\n{rows}")).is_firm(OVER_BY_100);
}

#[test]
fn one_cell_may_give_the_date_and_the_period() {
    let bill = Bill::overbilled();
    let cells: [&dyn Fn(Line) -> String; 3] = [
        &|line| format!("{}-{:02}", line.date.strftime("%Y%m%d"), line.period),
        &|line| format!("{}{:02}", line.date.strftime("%Y%m%d"), line.period),
        &|line| format!("Imbalance {} period {}", line.date, line.period),
    ];
    for cell in cells {
        bill.check(bill.table(&[&[("Item", cell)], &FIGURES[..]].concat())).is_firm(OVER_BY_100);
    }
}

#[test]
fn a_description_may_say_long_or_short() {
    let bill = Bill::overbilled();
    let words = |line: Line| format!("Imbalance - {}", if line.imbalance() > 0 { "long" } else { "short" });
    let size = |line: Line| mwh(line.imbalance().abs());
    let table = bill.dated(&[("Description", &words), ("Quantity (MWh)", &size), ("Line amount", AMOUNT.1)]);
    bill.check(table).is_firm(OVER_BY_100);
}

#[test]
fn a_register_and_a_level_of_power_only_repeat_the_energy() {
    let bill = Bill::new(1, 1);
    let register =
        |line: Line| bill.0[..line.period as usize].iter().map(|it| it.metered).sum::<i64>().to_string();
    let power = |line: Line| (line.metered * 2).to_string();
    let columns: [Column; 3] =
        [("Register (kWh)", &register), ("Import this period (kWh)", &kwh), ("Demand (kW)", &power)];
    assert_due(&bill.check(bill.dated(&columns)), cost(&bill));
}

#[test]
fn a_day_of_figures_needs_no_headings() {
    let bill = Bill::new(1, 1);
    let cells: String = bill.0.iter().map(|line| format!(",{},A", line.metered)).collect();
    let check = bill.check(format!("1200012345678,2024-06-03{cells}\n"));
    assert_due(&check.with(serde_json::json!({"kwh": true, "importIsPositive": true})), cost(&bill));
}

#[test]
fn a_period_may_end_in_its_last_minute() {
    let bill = Bill::new(1, 1);
    let end =
        |line: Line| format!("{}:{}", (line.period - 1) / 2, if line.period % 2 == 1 { 29 } else { 59 });
    assert_due(&bill.check(bill.table(&[DATE, ("Period ending", &end), ("Import kWh", &kwh)])), cost(&bill));
}
