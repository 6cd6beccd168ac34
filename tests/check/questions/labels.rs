//! Money outside the lines passes only as what its label says that it is, wherever it stands.

use cashout::Topic;
use serde_json::json;

use super::bill::*;

/// Two days on which the party is always short, and so pays.
pub fn bill() -> Bill {
    let mut bill = Bill::new(1, 2);
    bill.0
        .iter_mut()
        .for_each(|line| (line.contract, line.price) = (line.contract + 12_000, line.price.abs()));
    bill
}

pub fn with_cover(bill: &Bill, cover: &str) -> Dialogue {
    bill.check(workbook(&[("Cover", cover), ("Lines", &bill.plain())]))
}

#[test]
fn the_total_of_the_bill_does_not_pass_as_that_of_a_part() {
    let bill = Bill::new(1, 2);
    let last_day = pounds(Bill(bill.0[48..].to_vec()).total());
    let charges = pounds(bill.0.iter().map(|line| line.billed().max(0)).sum());
    for part in [&last_day, &charges] {
        with_cover(&bill, &format!("Invoice total,{part}")).asks(Topic::Totals);
        bill.check(format!("{}Grand total,,,,{part}", bill.plain())).asks(Topic::Totals);
    }
    let credits = pounds(bill.0.iter().map(|line| line.billed().min(0)).sum());
    with_cover(&bill, &format!("Total charges,{charges}")).asks(Topic::Totals);
    with_cover(&bill, &format!("Total charges,{charges}\nCredits,{credits}\n4 June,{last_day}"))
        .is_firm(MATCHES);
}

#[test]
fn a_summary_lists_each_day() {
    let bill = bill();
    let summary = |error: i64| {
        let day = |(day, error): (&[Line], i64)| {
            let net = Bill(day.to_vec()).total();
            format!("{},{},{}\n", day[0].date, pounds(net + error), pounds(divide(net, 5)))
        };
        format!(
            "Supplied,Total (£),VAT (£)\n{}",
            bill.0.chunks(48).zip([0, error]).map(day).collect::<String>()
        )
    };
    assert_eq!(with_cover(&bill, &summary(0)).is_firm(MATCHES).report.other_amounts.len(), 4);
    with_cover(&bill, &summary(10_000)).is_firm(Total(10_000));
}

#[test]
fn vat_is_only_what_is_called_vat_at_the_rate_that_it_states() {
    let bill = bill();
    let (net, fifth) = (bill.total(), divide(bill.total(), 5));
    let cover = |label: &str, pence: i64| with_cover(&bill, &format!("{label},{}", pounds(pence)));
    cover("VAT @ 20%", fifth).is_firm(MATCHES);
    cover("Total inc. VAT", net + fifth).is_firm(MATCHES);
    cover("VAT @ 5%", fifth).is_firm(Total(fifth - divide(net, 20)));
    cover("Management fee", fifth).is_firm(NOT_ALL_CHECKED);
    cover("Management fee", net).is_firm(NOT_ALL_CHECKED);
    cover("Total excluding VAT", net + fifth).asks(Topic::Totals);
    cover("Total", net + fifth).asks(Topic::Totals).answer("--vat 20").is_firm(MATCHES);
    bill.check(format!("{}Total,,,,{}", bill.plain(), pounds(net + fifth)))
        .answer("--vat 20")
        .is_firm(MATCHES);
}

#[test]
fn a_label_that_says_who_pays_is_held_to_it() {
    let bill = bill();
    let cover = |label: &str| with_cover(&bill, &format!("{label},{}", pounds(bill.total())));
    cover("You owe").is_firm(MATCHES);
    cover("Amount payable to you").in_the_codes_signs().asks(Topic::Totals);
    let row = |error: i64| bill.check(format!("{}To pay,,,,{}", bill.plain(), pounds(bill.total() + error)));
    row(0).is_firm(MATCHES);
    row(10_000).is_firm(Total(10_000));
}

#[test]
fn a_total_outside_the_column_of_amounts_is_still_compared() {
    let bill = bill();
    let gross = |line: Line| line.billed() + divide(line.billed(), 5);
    let with_gross = bill.dated(&[METERED, CONTRACT, AMOUNT, ("Gross", &|line| pounds(gross(line)))]);
    let gross_total: i64 = bill.0.iter().map(|&line| gross(line)).sum();
    let tables = |error: i64| {
        [
            format!("{}Total,,,{},", bill.plain(), pounds(bill.total() + error)),
            format!("{with_gross}Total,,,,{},{}", pounds(bill.total()), pounds(gross_total + error)),
            format!("{}Please pay £{} by the end of the month.", bill.plain(), pounds(bill.total() + error)),
        ]
    };
    for right in tables(0) {
        bill.check(right).is_firm(MATCHES);
    }
    let [misplaced, gross, in_words] = tables(10_000).map(|wrong| bill.check(wrong));
    misplaced.asks(Topic::Totals);
    gross.is_firm(Total(10_000));
    in_words.asks(Topic::Totals);
    bill.check(bill.plain() + "Total fees,,100,,").is_firm(NOT_ALL_CHECKED);

    let on_prices = bill.dated(&[METERED, CONTRACT, PRICE]);
    bill.check(format!("{on_prices}Total,,,,{}", pounds(bill.total() + 10_000))).asks(Topic::Totals);
    bill.check(on_prices + "Total,,,,110.50").is_firm(PRICES_MATCH);
}

#[test]
fn round_sums_and_sums_in_notes_are_named() {
    let bill = bill();
    let net = format!("Invoice,10231\nNet,{}", pounds(bill.total()));
    with_cover(&bill, &net).is_firm(MATCHES);
    for cover in
        ["Brought forward,100".into(), "Account management,100".into(), format!("{net}\nSundries,100")]
    {
        with_cover(&bill, &cover).is_firm(Another(10_000));
    }
    let note = |line: Line| if line.period == 9 { "A further £100 is due" } else { "" }.to_owned();
    let check = bill.check(bill.dated(&[METERED, CONTRACT, AMOUNT, ("Note", &note)]));
    check.says("£100.00 (bill, line 10)");
    assert_ne!(check.report.verdict.outcome, cashout::Outcome::Matches);
    check.with(json!({"read": {"columns": {"Note": "ignore"}}})).is_firm(MATCHES);
}

#[test]
fn a_total_that_is_a_formula_with_no_saved_value_is_not_a_match() {
    let bill = bill();
    let in_the_table = bill.check(workbook(&[("Lines", &(bill.plain() + "Total,,,,=SUM(E2:E97)+100"))]));
    for check in [with_cover(&bill, "Total due,=SUM(Lines!E2:E97)+100"), in_the_table] {
        check.is_firm(NOT_ALL_CHECKED).says("is a formula with no saved value");
    }
    bill.check(workbook(&[("Lines", &bill.plain()), (".fees", "Admin,=50*2")]))
        .asks(Topic::Sheets)
        .offering("--sheet .fees=ignore");
}

#[test]
fn a_box_beside_the_table_takes_no_line_from_it() {
    let bill = Bill::overbilled();
    let margin = |line: Line| if line.period == 21 { "Total" } else { "" }.to_owned();
    let check = bill.check(bill.table(&[("Remarks", &margin), DATE, PERIOD, METERED, CONTRACT, AMOUNT]));
    assert_eq!(check.is_firm(OVER_BY_100).report.lines.len(), 96);
}

#[test]
fn a_fee_is_not_passed_for_looking_like_another_column() {
    let bill = bill();
    let fees: [Column; 2] = [("Admin Fee (£)", AMOUNT.1), ("Extra", &|line| mwh(line.metered * 2))];
    for (fee, topic) in fees.into_iter().zip([Topic::Columns, Topic::Terms]) {
        bill.check(bill.dated(&[METERED, CONTRACT, AMOUNT, fee])).asks(topic).naming(fee.0);
    }
}
