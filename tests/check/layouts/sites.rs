//! Several sites in one bill, and lines that only look like them.

use cashout::Topic;

use super::*;
use crate::questions::bill::*;

/// Two sites at the same prices. The first is overbilled.
fn sites() -> [Bill; 2] {
    let (one, mut other) = (Bill::overbilled(), Bill::new(2, 2));
    other.0.iter_mut().zip(&one.0).for_each(|(line, first)| line.price = first.price);
    [one, other]
}

fn named(bill: &Bill, heading: &str, name: &dyn Fn(Line) -> String) -> String {
    bill.dated(&[(heading, name), METERED, CONTRACT, AMOUNT])
}

#[track_caller]
fn assert_two_sites(check: &Dialogue, first: &str) {
    check.is_firm(OVER_BY_100);
    let line = check.report.lines.iter().find(|line| line.cause.is_some()).unwrap();
    assert_eq!((check.report.lines.len(), line.account.as_deref()), (192, Some(first)));
}

#[test]
fn any_column_that_splits_the_lines_into_whole_sets_names_the_sites() {
    let [one, other] = sites();
    for (heading, first, second) in
        [("Where", "North", "South"), ("Branch no", "17", "4"), ("Ref", "1200012345678", "1200012345679")]
    {
        let table = named(&one, heading, &|_| first.into())
            + without_headings(&named(&other, heading, &|_| second.into()));
        assert_two_sites(&one.check(table), first);
    }
}

#[test]
fn a_site_may_be_named_once_for_its_block_or_by_its_sheet() {
    let [one, other] = sites();
    let once = |bill: &Bill, name: &'static str| {
        named(bill, "Where", &|line| {
            if (line.date, line.period) == (one.0[0].date, 1) { name } else { "" }.into()
        })
    };
    assert_two_sites(&one.check(once(&one, "North") + without_headings(&once(&other, "South"))), "North");
    assert_two_sites(
        &one.check(format!("Site: North\n{}Site: South\n{}", one.plain(), other.plain())),
        "North",
    );
    assert_two_sites(&one.check(workbook(&[("North", &one.plain()), ("South", &other.plain())])), "North");
}

#[test]
fn sites_may_stand_side_by_side() {
    let [one, other] = sites();
    let (left, right) = (one.plain(), other.table(&[METERED, CONTRACT, AMOUNT]));
    let rows: String =
        left.lines().zip(right.lines()).map(|(left, right)| format!("{left},{right}\n")).collect();
    assert_two_sites(&one.check(format!(",,North,,,South,,\n{rows}")), "North");

    let meters = one.dated(&[
        ("1200012345678 import kWh", &kwh),
        ("1200012345679 import kWh", &kwh),
        ("Total", &|line| (line.metered * 2).to_string()),
    ]);
    assert_due(&one.check(meters), cost(&one) * 2);
}

#[test]
fn lines_billed_twice_or_revised_are_not_taken_for_sites() {
    let [one, other] = sites();
    let revised = Bill(one.0.iter().map(|&line| Line { metered: line.metered + 9, ..line }).collect());
    for (heading, second) in [("Where", &one), ("Where", &revised), ("Invoice", &other)] {
        let table = named(&one, heading, &|_| "A".into())
            + without_headings(&named(second, heading, &|_| "B".into()));
        one.check(table).asks(Topic::Repeats).offering(&format!("--column {heading}=account"));
    }
    one.check(workbook(&[("North", &one.plain()), ("South", &revised.plain())]))
        .asks(Topic::Repeats)
        .offering("--site-per-table");
    one.check(workbook(&[("Original", &one.plain()), ("Corrected", &other.plain())]))
        .asks(Topic::Repeats)
        .offering("--site-per-table");
}

#[test]
fn import_and_export_may_each_have_a_row_with_an_amount() {
    let bill = Bill::overbilled();
    let rows = |flow: &'static str, sign: i64| {
        let amount = |line: Line| {
            pounds(divide(sign * line.metered * line.price, 1000) + line.error * i64::from(sign > 0))
        };
        bill.dated(&[("Flow", &|_| flow.into()), ("kWh", &kwh), ("Amount", &amount)])
    };
    assert_two_sites(&bill.check(rows("Import", 1) + without_headings(&rows("Export", -1))), "Import");
}

#[test]
fn a_place_may_be_old_or_new_but_a_version_of_it_is_no_site() {
    let [one, other] = sites();
    let check = |first: &'static str, second: &'static str| {
        one.check(
            named(&one, "Where", &|_| first.into())
                + without_headings(&named(&other, "Where", &|_| second.into())),
        )
    };
    assert_two_sites(&check("Old Mill", "Water Lane"), "Old Mill");
    check("Mill Lane (old)", "Mill Lane (new)").asks(Topic::Repeats).offering("--column Where=account");
}

#[test]
fn a_block_may_be_titled_with_little_but_its_mpan() {
    let [one, other] = sites();
    let check = |first, second| one.check(format!("{first}\n{}\n{second}\n{}", one.plain(), other.plain()));
    assert_two_sites(
        &check("Site: Mill (1200012345678)", "Site: Yard (1200012345679)"),
        "Mill (1200012345678)",
    );
    assert_two_sites(&check("Mill - 1200012345678", "Yard - 1200012345679"), "1200012345678");
}

#[test]
fn named_meters_are_sites_only_if_a_total_shows_that_they_add_up() {
    let [one, other] = sites();
    let second = |line: Line| {
        other.0.iter().find(|it| (it.date, it.period) == (line.date, line.period)).unwrap().metered
    };
    let check = |total: &dyn Fn(Line) -> i64| {
        one.check(one.dated(&[
            ("Town Hall import (kWh)", &kwh),
            ("Library import (kWh)", &|line| second(line).to_string()),
            ("All sites (kWh)", &|line| total(line).to_string()),
        ]))
    };
    assert_due(&check(&|line| line.metered + second(line)), cost(&one) + cost(&other));
    assert!(check(&|line| line.metered).report.verdict.provisional);
}

#[test]
fn a_bill_given_twice_under_two_titles_is_not_two_sites() {
    let [one, other] = sites();
    let check = |first, second, again: &Bill| {
        one.check(format!("{first}\n{}\n{second}\n{}", one.plain(), again.plain()))
    };
    let copied = check("Site: Mill (1200012345678)", "MPAN 1200012345678", &one);
    copied.asks(Topic::Repeats).answer("--confirm repeats").is_firm(OVER_BY_100);
    assert_eq!(check("MPAN 1200012345678", "Site ref 1200012345679", &one).report.lines.len(), 192);
    check("Site: Mill", "Site: Mill (copy)", &one)
        .asks(Topic::Repeats)
        .offering("--confirm repeats --repeats-are-billed");
    assert!(check("Invoice 1000000000123", "Invoice 1000000000124", &other).report.verdict.provisional);
}

#[test]
fn a_named_meter_beside_numbered_ones_is_neither_dropped_nor_counted_twice() {
    let bill = Bill::new(1, 2);
    for heading in ["All Saints School import (kWh)", "Solar export (kWh)", "Total import (kWh)"] {
        let check = bill.check(bill.dated(&[
            ("1200012345678 import (kWh)", &kwh),
            ("1200012345679 import (kWh)", &|line| (line.metered * 3).to_string()),
            (heading, &|line| (line.metered * 2).to_string()),
        ]));
        assert!(check.report.verdict.provisional, "{heading}");
    }
}
