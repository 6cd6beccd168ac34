//! What a bill's own arithmetic settles, and what it must not.

use cashout::{Outcome, Topic};
use serde_json::json;

use super::*;
use crate::questions::bill::*;

const REVERSED: &dyn Fn(Line) -> String = &|line| pounds(-line.billed());

#[test]
fn unknown_columns_are_settled_and_the_result_says_why() {
    let bill = Bill::overbilled();
    let check = bill.check(bill.dated(&[
        ("Aa", &kwh),
        ("Bb", &|line| line.contract.to_string()),
        ("Cc", PRICE.1),
        ("Dd", AMOUNT.1),
    ]));
    check.is_firm(OVER_BY_100).says("\"Dd\" is the amount billed, and volumes with no unit are in kWh");
    assert_eq!(column(&check, "Bb").reason.as_deref(), Some("95 of 96 lines then add up"));
    assert_eq!(column(&check, "Cc").field, None);
}

#[test]
fn what_the_user_has_said_is_not_settled_otherwise() {
    let bill = Bill::overbilled();
    let check =
        bill.check(bill.dated(&[("Metered", &kwh), ("Contract", &|line| line.contract.to_string()), AMOUNT]));
    check
        .is_firm(OVER_BY_100)
        .with(json!({"confirm": ["units"]}))
        .says("would add up if volumes with no unit are in kWh");
}

#[test]
fn words_for_signs_and_the_order_of_dates_are_settled() {
    let bill = Bill::overbilled();
    let mark = |line: Line| if line.billed() < 0 { "C" } else { "D" }.to_owned();
    let month_first: Column = ("Date", &|line| line.date.strftime("%m/%d/%Y").to_string());
    bill.check(bill.dated(&[
        METERED,
        CONTRACT,
        ("Amount", &|line| pounds(line.billed().abs())),
        ("Side", &mark),
    ]))
    .is_firm(OVER_BY_100);
    bill.check(bill.table(&[month_first, PERIOD, METERED, CONTRACT, AMOUNT]))
        .is_firm(OVER_BY_100)
        .says("the month first");
}

#[test]
fn a_sign_is_settled_only_if_a_heading_shows_who_pays() {
    let bill = Bill::overbilled();
    let under = |energy, amount| bill.check(bill.dated(&[(energy, METERED.1), CONTRACT, (amount, REVERSED)]));
    under("Generation", "Value (£)").is_firm(OVER_BY_100).says("a positive amount is paid to you");
    under("Metered", "Revenue").is_firm(OVER_BY_100);
    for (energy, amount) in [("Metered", "Amount"), ("Generation", "Charge"), ("Metered", "Charge")] {
        assert!(under(energy, amount).report.verdict.provisional, "{energy} {amount}");
    }
    let supplied = bill.dated(&[
        ("Units", &kwh),
        ("Cost", &|line| pounds(divide(line.metered * line.price, 1000) + line.error)),
    ]);
    bill.check(supplied).is_firm(OVER_BY_100).says("positive energy was used");
}

#[test]
fn who_pays_is_asked_where_no_word_says_and_the_codes_signs_do_not_add_up() {
    let check =
        |bill: &Bill| bill.check(bill.dated(&[("Aa", METERED.1), ("Bb", CONTRACT.1), ("Cc", REVERSED)]));
    check(&Bill::new(1, 1)).asks(Topic::Signs);
    let faulty = check(&Bill::overbilled());
    faulty.with(json!({"paidIsPositive": true})).is_firm(OVER_BY_100);
    let as_given = faulty.asks(Topic::Signs).offers()[0];
    assert!(as_given.starts_with("--bought-is-positive --confirm signs --import-is-positive"), "{as_given}");
    faulty.answer(as_given).is_firm(UNDER_BY_100);
}

#[test]
fn the_users_own_figure_is_not_taken_for_the_bill() {
    let bill = Bill::new(1, 1);
    let billed: Column = ("Zed", &|line| pounds(line.billed() + 300));
    for own in ["Our estimate (£)", "Wye"] {
        assert!(
            bill.check(bill.dated(&[METERED, CONTRACT, (own, AMOUNT.1), billed])).report.verdict.provisional,
            "{own}"
        );
    }
}

#[test]
fn a_column_does_not_explain_a_fault_away() {
    let mut bill = Bill::new(1, 2);
    let extra = |line: Line| if line.period == 9 { 2_000 } else { 0 };
    bill.0.iter_mut().for_each(|line| line.error = divide(extra(*line) * line.price, 1000));
    let check =
        bill.check(bill.dated(&[METERED, CONTRACT, ("Intraday MWh", &|line| mwh(extra(line))), AMOUNT]));
    assert!(check.report.verdict.provisional);

    let uplifted = |line: Line| Line { metered: line.metered * 105 / 100, error: 0, ..line };
    let columns: [Column; 3] = [
        METERED,
        ("Adjusted MWh", &|line| mwh(uplifted(line).metered)),
        ("Amount", &|line| pounds(Line { contract: 0, ..uplifted(line) }.billed())),
    ];
    assert_ne!(bill.check(bill.dated(&columns)).report.verdict.outcome, Outcome::Matches);
}

#[test]
fn a_market_named_by_its_day_is_a_contract_under_an_upper_heading() {
    let bill = Bill::overbilled();
    let later = |line: Line| line.period * 10 - 200;
    let table = bill.dated(&[
        ("Day Ahead", &|line| mwh(line.contract - later(line))),
        ("Within Day", &|line| mwh(later(line))),
        METERED,
        AMOUNT,
    ]);
    let check = bill.check(format!(",,Sold (MWh),,Meter,Cash-out\n{table}"));
    assert_eq!((check.report.verdict.outcome, check.report.verdict.differing), (Outcome::Overbilled, 1));
    assert!(!check.report.verdict.provisional);
}

#[test]
fn a_second_sheet_in_other_words_is_read_too() {
    let bill = Bill::overbilled();
    let [first, second] = [0, 48].map(|from| Bill(bill.0[from..from + 48].to_vec()));
    let odd = first.table(&[
        ("On", DATE.1),
        ("Slot", PERIOD.1),
        ("Aa", METERED.1),
        ("Bb", CONTRACT.1),
        ("Cc", AMOUNT.1),
    ]);
    bill.check(workbook(&[("One", &odd), ("Two", &second.plain())])).is_firm(OVER_BY_100);
}

#[test]
fn a_bill_is_not_mistaken_for_the_prices_in_it() {
    let bill = Bill::overbilled();
    bill.check(bill.dated(&[
        ("Aa", METERED.1),
        ("Bb", CONTRACT.1),
        ("System price", PRICE.1),
        ("Cc", AMOUNT.1),
    ]))
    .is_firm(OVER_BY_100);
    bill.check(bill.dated(&[("Volume", &|line| mwh(line.imbalance())), PRICE, ("Line total", AMOUNT.1)]))
        .is_firm(OVER_BY_100);
}

#[test]
fn an_answer_keeps_what_was_settled() {
    let bill = Bill::overbilled();
    let check = bill.check(bill.dated(&[
        ("Aa", METERED.1),
        ("Bb", CONTRACT.1),
        ("Cc", AMOUNT.1),
        ("Ee", &|line| pounds(line.period * 3)),
    ]));
    check.asks(Topic::Columns).naming("\"Ee\"").answer("--column Ee=ignore").is_firm(OVER_BY_100);
}

#[test]
fn the_energy_behind_an_imbalance_is_found_where_the_contracts_are_known() {
    let bill = Bill::overbilled();
    let check = bill.check(bill.dated(&[
        ("Col A (MWh)", METERED.1),
        CONTRACT,
        ("Col C (MWh)", &|line| mwh(line.imbalance())),
        AMOUNT,
    ]));
    assert_eq!(column(check.is_firm(OVER_BY_100), "Col A (MWh)").field.as_deref(), Some("meteredVolume"));
}
