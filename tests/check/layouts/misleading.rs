//! Words that would lead to a firm, wrong verdict if they were taken at first sight.

use cashout::{Outcome, Source, Topic};

use super::*;
use crate::questions::bill::*;

const USED: Column = ("Consumption (kWh)", &kwh);
const EXPORT: Column = ("Export (kWh)", &kwh);

fn worth(kwh: i64, line: Line) -> i64 {
    divide(kwh * line.price, 1000)
}

/// What a line's metered energy is worth, with its error.
fn charge(line: Line) -> String {
    pounds(worth(line.metered, line) + line.error)
}

#[track_caller]
fn assert_asks(check: &Dialogue) {
    assert!(check.report.verdict.provisional, "{:#?}", check.report.verdict);
}

#[test]
fn a_heading_says_who_pays_only_in_plain_words() {
    let bill = Bill::overbilled();
    let check = |heading: &str| bill.check(bill.dated(&[("Volume (kWh)", &kwh), (heading, &charge)]));
    check("Billed to you (£)").is_firm(OVER_BY_100);
    check("Charge payable to generator (£)").is_firm(UNDER_BY_100);
    check("Amount £ (negative = credit)").is_firm(OVER_BY_100);
    assert_asks(&check("Invoice / credit £"));
}

#[test]
fn a_bill_that_charges_for_export_is_not_turned_round_to_match() {
    let bill = Bill::new(1, 1);
    let marked = |line: Line| match worth(line.metered, line) {
        pence if pence < 0 => format!("{} CR", pounds(-pence)),
        pence => format!("{} DR", pounds(pence)),
    };
    for table in [
        bill.dated(&[EXPORT, ("Amount (£)", &marked)]),
        bill.dated(&[EXPORT, ("Amount due from you", &charge)]),
        format!("Positive amounts are payable by you\n{}", bill.dated(&[EXPORT, ("Amount (£)", &charge)])),
    ] {
        assert_asks(&bill.check(table));
    }
}

#[test]
fn a_volume_that_is_wrongly_added_is_not_taken_for_a_sale() {
    let bill = Bill::new(1, 1);
    let both = |line: Line| pounds(worth(line.metered + line.contract, line));
    for heading in ["Forecast (MWh)", "Same period last year (MWh)"] {
        assert_asks(&bill.check(bill.dated(&[USED, (heading, CONTRACT.1), ("Charge (£)", &both)])));
    }
}

#[test]
fn a_units_capitals_do_not_change_it() {
    let bill = Bill::new(1, 1);
    for (unit, cell) in [("kWH", &kwh as _), ("kW/h", &kwh as _), ("mWh", METERED.1), ("MWhr", METERED.1)] {
        assert_due(&bill.check(bill.dated(&[(&format!("Consumption ({unit})"), cell)])), cost(&bill));
    }
}

#[test]
fn a_word_in_a_name_is_not_obeyed() {
    let bill = Bill::new(1, 1);
    assert_due(&bill.check(bill.dated(&[EXPORT, ("Nominal", &|_| "4010".into())])), -cost(&bill));
    assert_asks(&bill.check(bill.dated(&[("Long Lane Depot (kWh)", &kwh)])));
    for title in ["Customer: Import Energy Ltd", "Consumption is shown as negative"] {
        assert_asks(&bill.check(format!("{title}\n{}", bill.dated(&[("Metered (MWh)", METERED.1)]))));
    }
    let timed = bill.table(&[("Start", &|line| line.time(false, 0)), USED]);
    assert_asks(&bill.check(format!("Converted from UTC to UK time\n{timed}")));
}

#[test]
fn a_stated_unit_or_order_of_dates_is_not_overruled() {
    let bill = Bill::new(1, 1);
    let (in_kwh, in_mwh) = (("Consumption", &kwh as _), ("Consumption", METERED.1));
    for (title, column) in [("All volumes in MWh", in_kwh), ("All volumes in kWh", in_mwh)] {
        assert_asks(&bill.check(format!("{title}\n{}", bill.dated(&[column, ("Amount", &charge)]))));
    }
    let check = |heading: &str| {
        bill.check(bill.table(&[(heading, &|_| "06/03/2024".into()), PERIOD, USED, ("Amount", &charge)]))
    };
    check("Date (MM/DD/YYYY)").is_firm(MATCHES);
    assert_eq!(check("Date (DD/MM/YYYY)").report.verdict.outcome, Outcome::NotChecked);
}

#[test]
fn times_on_another_clock_are_refused() {
    let error = crate::try_check(&["Start (CET),Import kWh\n2024-06-03 01:00,5"], serde_json::json!({}));
    assert!(error.unwrap_err().contains("neither London's nor UTC"));
}

#[test]
fn other_series_are_not_added_up_as_sites() {
    let (bill, other) = (Bill::new(1, 1), Bill::new(2, 1));
    for names in [["Active", "Reactive"], ["Electricity", "Gas"], ["Main", "Sub-meter"]] {
        let [first, second] = [&bill, &other].map(|it| it.dated(&[USED]));
        assert_asks(&bill.check(workbook(&[(names[0], &first), (names[1], &second)])));
    }
}

#[test]
fn a_clerks_own_figure_is_not_called_the_bill() {
    let bill = Bill::new(1, 1);
    assert_asks(&bill.check(bill.dated(&[USED, ("Accrual (£)", &charge)])));
}

#[test]
fn a_price_that_is_not_named_does_not_outrank_elexons() {
    let bill = Bill::new(1, 1);
    let mut raised = bill.clone();
    raised.0[4].price += 5_000;
    let early = bill.dated(&[("SBP", PRICE.1), ("SSP", PRICE.1), ("BD", &|_| "false".into())]);
    let sources = [("bill", raised.plain()), ("theirs", raised.dated(&[PRICE])), ("elexon", early)];
    let check = Dialogue::new(sources.map(|(name, text)| Source::new(name, text)).into());
    assert_eq!(check.report.verdict.differing, 1);

    let forecast = bill.dated(&[("Forecast system price", PRICE.1)]);
    let error = crate::try_check(&[&bill.plain(), &forecast], serde_json::json!({})).unwrap_err();
    assert!(error.contains("does not sound like the system price"), "{error}");
}

#[test]
fn we_and_us_may_be_either_party() {
    let bill = Bill::overbilled();
    let own = [
        ("What we made (MWh)", METERED.1),
        ("What we promised (MWh)", CONTRACT.1),
        ("We owe them (£)", AMOUNT.1),
    ];
    bill.check(bill.dated(&own)).is_firm(OVER_BY_100);
    bill.check(bill.dated(&[METERED, CONTRACT, ("We pay (£)", AMOUNT.1)]))
        .in_the_codes_signs()
        .is_firm(OVER_BY_100);
    let side = |sign: i64| move |line: Line| pounds((line.billed() * sign).max(0));
    bill.check(bill.dated(&[METERED, CONTRACT, ("Owed to us £", &side(1)), ("Owed to you £", &side(-1))]))
        .is_firm(OVER_BY_100);
}

#[test]
fn a_levy_is_the_amount_if_there_is_no_other() {
    let bill = Bill::overbilled();
    bill.check(bill.dated(&[METERED, CONTRACT, ("Out-of-balance levy (£)", AMOUNT.1)])).is_firm(OVER_BY_100);
}

#[test]
fn reversing_the_amounts_is_not_the_only_answer_where_the_volumes_have_no_direction() {
    let bill = Bill::overbilled();
    let reversed = |line: Line| pounds(-line.billed());
    let check = bill.check(bill.dated(&[
        ("Drawn MWh", METERED.1),
        ("Pre-booked MWh", CONTRACT.1),
        ("Net £", &reversed),
    ]));
    check.answer("--confirm signs --paid-is-positive").is_firm(OVER_BY_100);
    check.answer("--bought-is-positive --confirm signs --import-is-positive").is_firm(UNDER_BY_100);
}

#[test]
fn two_forecasts_are_not_added_together_on_their_headings_alone() {
    let bill = Bill::new(1, 2);
    let columns: [Column; 4] = [
        METERED,
        ("Seasonal forecast (MWh)", &|line| mwh(line.contract - line.period * 7 % 11)),
        ("Quarter forecast (MWh)", &|line| mwh(line.period * 7 % 11)),
        AMOUNT,
    ];
    bill.check(bill.dated(&columns)).asks(Topic::Columns);
}
