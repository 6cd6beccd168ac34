//! Totals, subtotals and other charges among the rows of a bill.

use cashout::{Outcome, Topic};
use serde_json::json;

use super::bill::*;

/// Two days, each followed by its subtotal, and then `rest`. Each day's subtotal is out by its `errors`.
fn with_subtotals(bill: &Bill, label: impl Fn(Line) -> String, errors: [i64; 2], rest: &str) -> String {
    let days = bill.0.chunks(48).zip(errors).map(|(day, error)| {
        let day = Bill(day.to_vec());
        format!(
            "{}{},,,{}\n",
            day.plain().split_once('\n').unwrap().1,
            label(day.0[0]),
            pounds(day.total() + error)
        )
    });
    format!("Date,Period,Metered,Contract,Amount\n{}{rest}", days.collect::<String>())
}

#[test]
fn subtotals_are_known_however_they_are_labelled() {
    let bill = Bill::overbilled();
    let grand = format!("Grand Total,,,,{}", pounds(bill.total()));
    let labels: [&dyn Fn(Line) -> String; 4] = [
        &|_| "Sub-total,".into(),
        &|line| format!("{} Total,", line.date),
        &|line| format!("{},Total", line.date),
        &|_| ",".into(),
    ];
    for label in labels {
        let check = bill.check(with_subtotals(&bill, label, [0; 2], &grand));
        assert_eq!(check.is_firm(OVER_BY_100).report.other_amounts.len(), 3);
    }
}

#[test]
fn a_total_that_is_out_is_counted_once() {
    let bill = Bill::new(1, 2);
    let check = |errors, grand: Option<i64>| {
        let grand =
            grand.map(|error| format!("Total,,,,{}", pounds(bill.total() + error))).unwrap_or_default();
        bill.check(with_subtotals(&bill, |_| "Subtotal,".into(), errors, &grand))
    };
    check([0, 0], Some(5000)).is_firm(Total(5_000)).says("line 100), should be");
    check([5000, 0], Some(5000)).is_firm(Total(5_000));
    check([5000, -2000], None).is_firm(Total(3_000));
    check([5000, 0], Some(0)).is_firm(Only(Outcome::Differs, 0));
    check([0, 0], Some(4)).is_firm(MATCHES);
}

#[test]
fn a_total_adds_to_what_the_lines_are_out_by() {
    let bill = Bill::overbilled();
    let check = |error| bill.check(format!("{}Total,,,,{}", bill.plain(), pounds(bill.total() + error)));
    check(5000).is_firm(LinesAndTotal(1, 15_000));
    check(-10_000).is_firm(Only(Outcome::Differs, 1)).says("which is the sum of its lines");
    check(-25_000).is_firm(LinesAndTotal(1, -15_000));
}

#[test]
fn a_total_has_the_tables_own_sign() {
    let bill = Bill::new(1, 1);
    let table = bill.dated(&[METERED, CONTRACT, ("Amount", &|line| pounds(-line.billed()))]);
    let check = bill.check(format!("{table}Total,,,,{}", pounds(-bill.total() - 700)));
    check.with(json!({"paidIsPositive": true})).is_firm(Total(700));
    bill.check(format!("{}Total,,,,{}", bill.plain(), pounds(-bill.total()))).asks(Topic::Totals);
}

#[test]
fn another_charge_is_named_and_stands_in_the_way_of_a_match() {
    let bill = Bill::new(1, 1);
    let net = bill.total() + 2500;
    let [vat, gross] = [divide(net, 5), net + divide(net, 5)].map(pounds);
    let check =
        bill.check(format!("{}Metering,,,,25.00\nVAT,,,,{vat}\nTotal to pay,,,,{gross}\n", bill.plain()));
    check.is_firm(Another(2_500)).says("is VAT at 20%");
}

#[test]
fn a_total_that_may_be_of_something_else_is_asked_about() {
    let bill = Bill::new(1, 1);
    for row in ["Total this year,,,,9000.00", "Total,9000.00"] {
        let check = bill.check(bill.plain() + row);
        check
            .asks(Topic::Totals)
            .naming("£9,000.00")
            .answer("--confirm totals")
            .is_firm(MATCHES)
            .says("left out, as you chose");
        check.answer("--total 9000.00").is_firm(Total(900_000 - bill.total()));
    }
}

#[test]
fn a_total_of_several_sites_in_each_half_hour_is_not_a_site() {
    let bill = Bill::new(1, 1);
    let site = |name: &'static str, times: i64| {
        bill.dated(&[
            ("Site", &|_| name.into()),
            ("Imbalance", &|line| mwh(line.imbalance() * times)),
            ("Amount", &|line| pounds(line.billed() * times)),
        ])
    };
    let check = bill.check(site("A", 1) + &site("B", 1) + &site("Total", 2));
    assert_eq!(check.is_firm(MATCHES).report.lines.len(), 96);
}

#[test]
fn a_line_that_has_lost_its_half_hour_is_still_an_error() {
    let bill = Bill::new(1, 1);
    for row in ["2024-06-04,,5,4,-20", "2024-06-31,1,5,4,-20", "2024-06-04,1x,,,-20"] {
        let error = crate::try_check(&[&(bill.plain() + row)], json!({})).unwrap_err();
        assert!(error.contains("line 50"), "{error}");
    }
}

#[test]
fn a_total_of_volumes_that_is_out_is_mentioned() {
    let bill = Bill::new(1, 1);
    let metered: i64 = bill.0.iter().map(|line| line.metered).sum();
    let check = |error| {
        bill.check(format!("{}Total,,{},,{}", bill.plain(), mwh(metered + error), pounds(bill.total())))
    };
    check(4000).says("The total of \"Metered\"");
    assert!(!crate::mentions(&check(0).report.verdict.details, "The total of"));
}

#[test]
fn a_days_total_is_checked_in_a_table_with_a_row_for_each_day() {
    let bill = Bill::new(1, 1);
    let cells =
        |cell: &dyn Fn(Line) -> String| bill.0.iter().map(|&line| cell(line)).collect::<Vec<_>>().join(",");
    let table = |error: i64| {
        let imbalance = cells(&|line| mwh(line.imbalance()));
        let (total, amounts) = (pounds(bill.total() + error), cells(AMOUNT.1));
        format!(
            "Date,Quantity,{},Total\n2024-06-03,Imbalance,{imbalance},\n2024-06-03,Amount,{amounts},{total}",
            cells(PERIOD.1)
        )
    };
    bill.check(table(0)).is_firm(MATCHES);
    bill.check(table(10_000)).is_firm(Total(10_000));
}

/// Two days on which the user used energy and bought none, and so pays.
fn owed() -> Bill {
    let mut bill = Bill::new(1, 2);
    bill.0.iter_mut().for_each(|line| (line.metered, line.contract) = (-line.metered, 0));
    bill
}

fn with_vat(bill: &Bill, vat_error: i64, total_error: i64) -> String {
    let (net, vat) = (bill.total(), divide(bill.total(), 5) + vat_error);
    let [net, vat, total] = [net, vat, net + vat + total_error].map(pounds);
    format!("{}Net total,,,,{net}\nVAT @ 20%,,,,{vat}\nTotal to pay,,,,{total}", bill.plain())
}

#[test]
fn a_total_below_the_sum_and_its_vat_is_of_those_two() {
    let bill = owed();
    bill.check(with_vat(&bill, 0, 0)).is_firm(MATCHES);
    bill.check(with_vat(&bill, 0, 10_000)).is_firm(Total(10_000));
    bill.check(with_vat(&bill, 0, -10_000)).is_firm(Total(-10_000));
}

#[test]
fn vat_that_is_out_is_given_as_it_should_be() {
    let bill = Bill(vec![Line { metered: -10_000, contract: 0, price: 5_000, ..owed().0[0] }]);
    bill.check(with_vat(&bill, 1_500, 0)).is_firm(Total(1_500)).says("should be £100.00");
}

#[test]
fn a_total_that_is_due_is_not_taken_for_a_credit_unasked() {
    let mut bill = Bill::new(1, 2);
    bill.0.iter_mut().for_each(|line| line.contract = 0);
    let due = format!("Total due,{}\n\n{}", pounds(-bill.total()), bill.plain());
    let asked = bill.check(due.clone());
    asked.asks(Topic::Totals).answer(&format!("--total {}", pounds(bill.total()))).is_firm(MATCHES);
    assert_eq!(
        asked.answer(&format!("--total {}", pounds(-bill.total()))).report.verdict.outcome,
        Outcome::Overbilled
    );
    bill.check(format!("Credit note\n{due}")).is_firm(MATCHES);
}

#[test]
fn a_sum_may_be_brought_forward_to_the_next_page_but_not_past_the_last() {
    let bill = Bill::new(1, 2);
    let [first, second] = [&bill.0[..40], &bill.0[40..]].map(|lines| Bill(lines.to_vec()));
    let paged = |pence| {
        let [carried, brought] = [first.total(), pence].map(pounds);
        let (head, rest) =
            second.plain().split_once('\n').map(|(a, b)| (a.to_owned(), b.to_owned())).unwrap();
        format!("{}Carried forward,,,,{carried}\n{head}\nBrought forward,,,,{brought}\n{rest}", first.plain())
    };
    bill.check(paged(first.total())).is_firm(MATCHES);
    bill.check(paged(first.total() + 10_000)).is_firm(NOT_ALL_CHECKED);
    let arrears = format!("{}Balance brought forward,,,,{}", bill.plain(), pounds(bill.total()));
    bill.check(arrears).is_firm(NOT_ALL_CHECKED);
}

#[test]
fn money_outside_the_rows_of_json_is_compared_with_them() {
    let bill = owed();
    let row = |line: &Line| json!({"date": line.date.to_string(), "period": line.period, "metered": mwh(line.metered), "amount": pounds(line.billed())});
    let check = |outside: &str| {
        bill.check(format!("{{{outside}, \"lines\": {}}}", json!(Vec::from_iter(bill.0.iter().map(row)))))
    };
    let total = |error| {
        format!(r#""invoiceNumber": 5521, "summary": {{"invoiceTotal": {}}}"#, pounds(bill.total() + error))
    };
    check(&total(0)).is_firm(MATCHES).says("is the sum of its lines");
    check(&total(30_000)).asks(Topic::Totals).naming("\"invoiceTotal\"");
    check(r#""adminFeeGbp": 175"#).is_firm(Another(17_500));
    check("\"others\": [\n{\n\"for\": \"Metering\",\n\"amount\": 75\n}\n]").is_firm(Another(7_500));
    check(r#""total": 96, "page": 1, "site": {"latitude": 53.48}"#).is_firm(MATCHES);
    check(r#""adminFeeGbp": 96"#).is_firm(Another(9_600));
    check(r#""adminFee": {"value": 175, "currency": "GBP"}"#).is_firm(Another(17_500));
}

#[test]
fn vat_is_due_once() {
    let bill = owed();
    let vat = format!("VAT at 20%,,,,{}\n", pounds(divide(bill.total(), 5)));
    bill.check(bill.plain() + &vat).is_firm(MATCHES);
    bill.check(bill.plain() + &vat + &vat).is_firm(Total(divide(bill.total(), 5)));
}

#[test]
fn a_note_of_a_credit_may_account_for_a_lower_total() {
    let bill = owed();
    let table = format!(
        "{}A credit of 500 has been applied\nTotal,,,,{}",
        bill.plain(),
        pounds(bill.total() - 50_000)
    );
    bill.check(table).asks(Topic::Totals);
}

#[test]
fn charges_and_credits_may_be_summed_apart() {
    let bill = Bill::new(1, 2);
    let side = |sign: i64| pounds(bill.0.iter().map(|line| (line.billed() * sign).max(0)).sum());
    bill.check(format!("{}Total charges,,,,{}\nTotal credits,,,,{}", bill.plain(), side(1), side(-1)))
        .is_firm(MATCHES);
}

#[test]
fn a_day_may_open_with_its_sum_under_any_label() {
    let bill = owed();
    let day = |lines: &[Line]| {
        let (day, metered) = (Bill(lines.to_vec()), lines.iter().map(|line| line.metered).sum());
        format!(
            "{},All,{},,{}\n{}",
            lines[0].date,
            mwh(metered),
            pounds(day.total()),
            day.plain().split_once('\n').unwrap().1
        )
    };
    bill.check(format!(
        "Date,Period,Metered,Contract,Amount\n{}",
        bill.0.chunks(48).map(day).collect::<String>()
    ))
    .is_firm(MATCHES);
}

#[test]
fn the_sums_of_charges_and_credits_must_be_what_their_labels_say() {
    let bill = Bill::new(1, 2);
    let side = |sign: i64| pounds(bill.0.iter().map(|line| (line.billed() * sign).max(0)).sum());
    for (first, second) in [("Total credits", "Total charges"), ("Total charges", "Total admin fees")] {
        let check = bill.check(format!("{}{first},,,,{}\n{second},,,,{}", bill.plain(), side(1), side(-1)));
        assert_ne!(check.report.verdict.outcome, cashout::Outcome::Matches, "{second}");
    }
}

#[test]
fn only_a_credit_note_makes_what_is_due_a_credit() {
    let mut bill = Bill::new(1, 2);
    bill.0.iter_mut().for_each(|line| line.contract = 0);
    let check = |title: &str| {
        bill.check(format!("{title}\nTotal due,£{}\n\n{}", pounds(-bill.total()), bill.plain()))
    };
    for title in ["Credit note", "Self-billing invoice"] {
        check(title).is_firm(MATCHES);
    }
    for title in ["Credit terms: 14 days", "Big Box Self Storage", "Quote our number on your remittance"] {
        check(title).asks(Topic::Totals);
    }
}

#[test]
fn a_total_below_vat_is_not_accused_when_something_else_may_explain_it() {
    let bill = owed();
    let (net, vat) = (bill.total(), divide(bill.total(), 5));
    let check = |tax: i64, rest: String| {
        bill.check(format!("{}Net total,,,,{}\nVAT,,,,{}\n{rest}", bill.plain(), pounds(net), pounds(tax)))
    };
    let lower = pounds(net + vat - 50_000);
    check(vat, format!("Amount due,,,,{lower}")).is_firm(Total(-50_000));
    check(vat, format!("Paid on account 500.00\nAmount due,,,,{lower}")).is_firm(Another(50_000));
    check(vat, format!("Total payable to you,,,,{lower}")).in_the_codes_signs().asks(Topic::Totals);
    check(0, format!("Amount due,,,,{}", pounds(net + vat))).asks(Topic::Totals);
}

#[test]
fn a_further_charge_is_no_subtotal_though_it_equals_a_day() {
    let bill = owed();
    let day = Bill(bill.0[..48].to_vec());
    let check =
        bill.check(format!("{}{},Additional charge,,,{}", bill.plain(), day.0[0].date, pounds(day.total())));
    check.is_firm(Another(day.total()));
}
