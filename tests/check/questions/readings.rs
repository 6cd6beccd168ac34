//! Bills that add up when they are read another way, and bills that do not add up at all.

use cashout::{Source, Topic};
use serde_json::json;

use super::bill::*;

#[test]
fn a_bill_with_no_evidence_against_its_reading_is_not_questioned() {
    let mut bill = Bill::overbilled();
    bill.check(bill.plain()).is_firm(OVER_BY_100);
    (0..20).for_each(|line| bill.0[line].error = 500 + line as i64);
    bill.check(bill.plain()).is_firm(Lines(21, 20_190));
}

#[test]
fn signs_that_give_the_same_sums_are_both_offered_since_they_turn_the_verdict_round() {
    let bill = Bill::overbilled();
    let check = bill.check(bill.dated(&[("Imbalance", &|line| mwh(-line.imbalance())), AMOUNT]));
    assert_eq!(
        check.asks(Topic::Signs).offers(),
        ["--confirm signs --import-is-positive", "--confirm signs --paid-is-positive", "--confirm signs"]
    );
    check.answer("--confirm signs --import-is-positive").is_firm(OVER_BY_100);
    check.answer("--confirm signs --paid-is-positive").is_firm(UNDER_BY_100);
    check.answer("--confirm signs").says("but you said otherwise").asks_nothing();

    let question = &check.report.questions[0];
    assert_eq!((question.topic, question.file.as_deref()), (Topic::Signs, Some("bill")));
    assert_eq!(question.answers[0].consequence.as_deref(), Some("then 95 of 96 lines match"));
}

#[test]
fn an_option_that_was_given_is_not_questioned_away() {
    let bill = Bill::new(2, 1);
    let check = bill.check(bill.dated(&[METERED, ("Sold", CONTRACT.1), AMOUNT]));
    let given = check.with(json!({"paidIsPositive": true}));
    given.asks_nothing().says("would add up if a positive amount is paid by you, but you said otherwise");
}

#[test]
fn several_misreadings_at_once_take_one_answer() {
    let bill = Bill::overbilled();
    let table = bill.table(&[
        ("Time", &|line| line.time(true, 1)),
        ("Metered", &|line| line.metered.to_string()),
        ("Contract", &|line| (-line.contract).to_string()),
        AMOUNT,
    ]);
    let check = bill.check(table);
    check
        .answer("--kwh --clock utc --column Time=endTime")
        .asks(Topic::Signs)
        .with_the_first_answer()
        .is_firm(OVER_BY_100);
}

#[test]
fn half_hours_numbered_through_a_utc_day() {
    let bill = Bill::overbilled();
    let number = |line: Line| ((line.period + 45) % 48 + 1).to_string();
    let check = bill.check(bill.table(&[
        ("Date", &|line| line.time(false, 1)[..10].into()),
        ("HH", &number),
        METERED,
        CONTRACT,
        AMOUNT,
    ]));
    check.asks(Topic::Times).answer("--column HH=utcHalfHour").is_firm(OVER_BY_100);
}

#[test]
fn a_day_that_ends_at_midnight_on_its_own_date() {
    let bill = Bill::overbilled();
    let columns =
        [DATE, ("End time", &|line: Line| line.time(true, 0)[11..].into()), METERED, CONTRACT, AMOUNT];
    bill.check(bill.table(&columns)).is_firm(OVER_BY_100);
    let backwards = Bill(bill.0.iter().rev().copied().collect()).table(&columns);
    let error = crate::try_check(&[&backwards], json!({})).unwrap_err();
    assert!(error.contains("line 3, column \"End time\"") && error.contains("24:00"), "{error}");
}

#[test]
fn the_order_of_a_bills_dates_does_not_break_the_prices_beside_it() {
    let bill = Bill::short();
    let table = bill.table(&[
        ("Date", &|line| line.date.strftime("%m/%d/%Y").to_string()),
        PERIOD,
        METERED,
        CONTRACT,
        AMOUNT,
    ]);
    let prices = bill.table(&[
        ("Date", &|line| line.date.strftime("%d/%m/%Y").to_string()),
        PERIOD,
        ("System price", PRICE.1),
    ]);
    let check = Dialogue::new(vec![Source::new("bill", table), Source::new("prices", prices)]);
    check.asks(Topic::Dates).naming("6/3/2024").answer("--date-order month-first").is_firm(OVER_BY_100);
}

#[test]
fn one_misread_day_in_a_long_bill_is_found_from_a_sample() {
    // Only the last day has imports, and they are written as negative numbers.
    let bill = Bill::new(3, 60);
    let import = |line: Line| if line.date == bill.0[2879].date { 500 } else { 0 };
    let columns: [Column; _] = [
        ("Import", &|line| mwh(-import(line))),
        ("Export", &|line| mwh(line.metered + import(line))),
        CONTRACT,
        AMOUNT,
    ];
    let check = bill.check(bill.dated(&columns));
    check.is_firm(MATCHES).says("\"Import\" is negative for energy that you used").says("lines tried");
}

#[test]
fn most_lines_differing_is_a_question_that_names_what_they_share() {
    let mut bill = Bill::new(4, 1);
    bill.0.iter_mut().for_each(|line| line.error = 300);
    let check = bill.check(bill.plain());
    check.asks(Topic::Reading).naming("£3.00").says("\"Amount\" as the amount billed");
    check.answer("--confirm reading").in_the_codes_signs().is_firm(Lines(48, 14_400));
}

#[test]
fn one_site_or_one_shifted_day_is_enough_to_ask() {
    let mut bill = Bill::new(5, 4);
    for line in 2..48 {
        let right = bill.0[line];
        bill.0[line].error = Line { price: bill.0[line - 2].price, ..right }.billed() - right.billed();
    }
    bill.check(bill.plain())
        .asks(Topic::Reading)
        .offering("--confirm reading")
        .naming("3 June 2024")
        .naming("an hour earlier");

    let mut bill = Bill::new(5, 4);
    (0..48).for_each(|line| bill.0[line].error = 100 * line as i64 + 5);
    let site: Column = ("Site", &|line: Line| line.date.day().to_string());
    bill.check(bill.dated(&[site, METERED, CONTRACT, AMOUNT]))
        .asks(Topic::Reading)
        .offering("--confirm reading")
        .naming("\"3\"");
}

#[test]
fn later_runs_that_bill_only_the_change() {
    let bill = Bill::overbilled();
    let first = |line: Line| Line { metered: line.metered - 50, error: 0, ..line };
    let sf = bill.dated(&[
        ("Run", &|_| "SF".into()),
        ("Metered", &|line| mwh(first(line).metered)),
        CONTRACT,
        ("Amount", &|line| pounds(first(line).billed())),
    ]);
    let r1 = bill.dated(&[
        ("Run", &|_| "R1".into()),
        METERED,
        CONTRACT,
        ("Amount", &|line| pounds(line.billed() - first(line).billed())),
    ]);
    bill.check(sf + &r1).answer("--runs-bill-changes").is_firm(OVER_BY_100);

    let alone = bill.check(r1).answer("--runs-bill-changes").in_the_codes_signs();
    assert_eq!(
        crate::causes(&alone.is_firm(Only(cashout::Outcome::NotChecked, 0)).report),
        ["no-earlier-run"; 96]
    );
}

#[test]
fn repeated_half_hours_may_be_other_sites() {
    let (bill, mut other) = (Bill::overbilled(), Bill::overbilled());
    other.0.iter_mut().for_each(|line| (line.metered, line.error) = (line.metered + 700, 0));
    let at = |bill: &Bill, name: &'static str| {
        bill.dated(&[("Farm", &|_| name.into()), METERED, CONTRACT, AMOUNT])
    };
    let check = bill.check(at(&bill, "North") + at(&other, "South").split_once('\n').unwrap().1);
    check.asks(Topic::Repeats).answer("--column Farm=account").is_firm(OVER_BY_100);

    let by_heading = (at(&bill, "North") + &at(&other, "South")).replace("Farm", "Site name");
    assert_eq!(bill.check(by_heading).is_firm(OVER_BY_100).report.lines[1].account.as_deref(), Some("South"));

    let files = [("north", bill.plain()), ("south", other.plain()), ("prices", bill.prices())];
    let check = Dialogue::new(files.map(|(name, text)| Source::new(name, text)).into());
    assert_eq!(
        check.answer("--site-per-table").is_firm(OVER_BY_100).report.lines[1].account.as_deref(),
        Some("south")
    );
}

#[test]
fn one_line_billed_twice_is_a_fault_even_where_the_lines_are_numbered() {
    let mut bill = Bill::new(6, 1);
    bill.0.push(bill.0[7]);
    let count = std::cell::Cell::new(0);
    let check = bill.check(bill.dated(&[
        ("Item", &|_| (count.replace(count.get() + 1) + 1).to_string()),
        METERED,
        CONTRACT,
        AMOUNT,
    ]));
    check.is_firm(Lines(1, bill.0[7].billed()));
}

#[test]
fn a_reversal_and_its_rebill_are_one_line() {
    let bill = Bill::overbilled();
    let first = |line: Line| Line { metered: line.metered - 50, error: 0, ..line };
    for negates_volumes in [true, false] {
        let reversal = |line: Line| match first(line) {
            line if negates_volumes => Line { metered: -line.metered, contract: -line.contract, ..line },
            line => Line { error: -2 * line.billed(), ..line },
        };
        let rows = Bill(bill.0.iter().flat_map(|&line| [first(line), reversal(line), line]).collect());
        bill.check(rows.plain()).is_firm(OVER_BY_100);
    }
}

#[test]
fn rounding_is_not_the_cause_of_an_amount_that_went_unpaid() {
    let files =
        ["date,period,credited,billed\n2024-01-15,1,0.4,0", "date,period,system price\n2024-01-15,1,197"];
    let report = crate::checked(&files, json!({}));
    assert_found(&report, Lines(1, 7_880));
    assert_eq!(crate::causes(&report), ["unexplained"]);
}

#[test]
fn payments_that_add_up_only_as_charges_do_not_match() {
    let bill = Bill::new(1, 2);
    let headed = |heading| bill.dated(&[METERED, CONTRACT, (heading, AMOUNT.1)]);
    let titled = format!("Positive amounts are paid to you\n{}", bill.plain());
    for table in [headed("Payment due to generator (£)"), headed("Credit (£)"), titled] {
        let check = bill.check(table);
        check.asks(Topic::Signs).answer("--confirm signs").is_firm(MATCHES);
        assert_ne!(
            check.answer("--confirm signs --paid-is-positive").report.verdict.outcome,
            cashout::Outcome::Matches
        );
    }
    bill.check(headed("Amount (-ve = credit)")).is_firm(MATCHES);
}
