//! Columns that were not understood, and amounts that are not there.

use cashout::{Outcome, Status, Topic};

use super::bill::*;

#[test]
fn no_amount_is_made_from_a_price_while_another_column_may_hold_it() {
    let bill = Bill::short();
    for heading in ["Spill", ""] {
        let check = bill.check(bill.dated(&[METERED, CONTRACT, PRICE, (heading, AMOUNT.1)]));
        assert_eq!(check.asks(Topic::Columns).report.totals.billed, None);
        let option = if heading.is_empty() {
            "--column 'bill!#6=billedCashflow'"
        } else {
            "--column Spill=billedCashflow"
        };
        check.answer(option).is_firm(OVER_BY_100);
    }
}

#[test]
fn a_bill_with_only_prices_is_checked_on_them_and_says_so() {
    let bill = Bill::new(1, 1);
    let check = bill.check(bill.dated(&[METERED, CONTRACT, PRICE]));
    check.is_firm(PRICES_MATCH).says("At the bill's prices");
    let empty = bill.check(bill.dated(&[METERED, CONTRACT, PRICE, ("Amount", &|_| String::new())]));
    empty.asks(Topic::Columns).answer("--column Amount=ignore").is_firm(PRICES_MATCH);
}

#[test]
fn a_blank_amount_is_named_with_what_it_should_be() {
    let mut bill = Bill::new(1, 1);
    bill.0[3] = Line { metered: 2000, contract: 1000, price: 7880, ..bill.0[3] };
    bill.0[4].contract = bill.0[4].metered;
    let amount =
        |line: Line| if [4, 5].contains(&line.period) { String::new() } else { pounds(line.billed()) };
    let check = bill.check(bill.dated(&[METERED, CONTRACT, PRICE, ("Amount", &amount)]));
    assert_eq!(check.report.verdict.matching, 47);
    check
        .is_firm(Only(Outcome::PartlyChecked, 0))
        .says("No amount is given for 1 line. As recomputed, you are paid £78.80");
}

#[test]
fn of_two_columns_of_amounts_the_one_that_adds_up_is_not_assumed() {
    let mut bill = Bill::new(1, 1);
    bill.0.iter_mut().for_each(|line| line.error = 300);
    let estimate: Column = ("Expected £", &|line| pounds(Line { error: 0, ..line }.billed()));
    let check = bill.check(bill.dated(&[METERED, CONTRACT, estimate, AMOUNT]));
    check
        .asks(Topic::Columns)
        .naming("\"Amount\"")
        .naming("\"Expected £\"")
        .answer("--column 'Expected £=ignore'")
        .in_the_codes_signs()
        .is_firm(Lines(48, 14_400));
}

#[test]
fn money_in_another_column_is_named_with_its_value_even_when_left_out() {
    let bill = Bill::new(1, 1);
    let check = bill.check(bill.dated(&[METERED, CONTRACT, AMOUNT, ("Levy's cost", &|_| "0.25".into())]));
    assert_eq!(check.asks(Topic::Columns).naming("£12.00").report.verdict.outcome, Outcome::PartlyChecked);
    assert_eq!(check.report.questions[0].column.as_deref(), Some("Levy's cost"));
    check
        .answer(r"--column 'Levy'\''s cost=ignore'")
        .is_firm(MATCHES)
        .says("left out, as you chose; it comes to £12.00");
}

#[test]
fn columns_that_follow_from_the_rest_need_no_question() {
    let bill = Bill::overbilled();
    let columns: [Column; _] = [
        ("Meter", &|_| "1200012345678".into()),
        ("Week No", &|_| "23".into()),
        METERED,
        CONTRACT,
        ("Gap", &|line| line.imbalance().to_string()),
        ("SIP", PRICE.1),
        ("Net £", AMOUNT.1),
        ("VAT", &|line| pounds(divide(line.billed(), 5))),
        ("Gross", &|line| pounds(line.billed() + divide(line.billed(), 5))),
        ("Reactive (kVArh)", &|line| (line.period * 3).to_string()),
        ("Balance", &|line| {
            pounds(
                bill.0
                    .iter()
                    .filter(|it| (it.date, it.period) <= (line.date, line.period))
                    .map(|it| it.billed())
                    .sum(),
            )
        }),
        ("Penalty", &|_| "0.00".into()),
        ("Note", &|_| "read 2 days late".into()),
    ];
    let check = bill.check(bill.dated(&columns));
    check.is_firm(OVER_BY_100).says("\"VAT\" is 20% of each line's amount");
    assert_eq!(
        check.report.other_amounts.iter().map(|amount| amount.status).collect::<Vec<_>>(),
        [Status::Matches; 2]
    );
}

#[test]
fn an_error_in_the_gross_column_alone_is_not_a_match() {
    let bill = Bill::overbilled();
    let net = |line: Line| line.billed() - line.error;
    let columns: [Column; _] = [
        METERED,
        CONTRACT,
        ("Net £", &|line| pounds(net(line))),
        ("Gross", &|line| pounds(divide(net(line) * 6, 5) + line.error)),
    ];
    bill.check(bill.dated(&columns)).is_firm(Total(10_000)).says("120%").says("line 22");
}

#[test]
fn debits_and_credits_in_each_of_their_forms() {
    let bill = Bill::short();
    let size = |line: Line| pounds(line.billed().abs());
    let mark = |line: Line| if line.billed() < 0 { "CR" } else { "DR" }.to_owned();
    let only =
        |word: &'static str| move |line: Line| if mark(line) == word { size(line) } else { String::new() };
    bill.check(bill.dated(&[METERED, CONTRACT, ("Amount", &|line| size(line) + " " + &mark(line))]))
        .is_firm(OVER_BY_100);
    bill.check(bill.dated(&[
        METERED,
        CONTRACT,
        ("Debited £", &only("DR")),
        ("Credited to you £", &only("CR")),
    ]))
    .is_firm(OVER_BY_100);
    bill.check(bill.dated(&[METERED, CONTRACT, ("Debit", &only("DR")), ("Credit", &only("CR"))]))
        .is_firm(OVER_BY_100);
    let marked = bill.check(bill.dated(&[METERED, CONTRACT, ("Amount", &size), ("Side", &mark)]));
    marked.answer("--column Side=debitOrCredit").is_firm(OVER_BY_100);

    let way = |line: Line| if line.imbalance() < 0 { "Short" } else { "Long" }.to_owned();
    let unsigned =
        bill.check(bill.dated(&[("Imbalance", &|line| mwh(line.imbalance().abs())), ("Way", &way), AMOUNT]));
    unsigned.answer("--column Way=longOrShort").is_firm(OVER_BY_100);
}

#[test]
fn a_choice_for_one_file_does_not_reach_another() {
    let bill = Bill::short();
    let files = [
        ("bill", bill.dated(&[METERED, ("Block", CONTRACT.1), AMOUNT])),
        ("prices", bill.dated(&[("System price", PRICE.1), ("Block", METERED.1)])),
    ];
    let check = Dialogue::new(files.map(|(name, text)| cashout::Source::new(name, text)).into());
    check.answer("--column 'bill!Block=contractVolume'").is_firm(OVER_BY_100);
}

#[test]
fn a_heading_that_cannot_be_typed_is_named_by_its_position() {
    let bill = Bill::short();
    let check = bill.check(bill.dated(&[METERED, CONTRACT, ("\"Spill\nworth\"", AMOUNT.1)]));
    check.answer("--column 'bill!#5=billedCashflow'").is_firm(OVER_BY_100);
}

#[test]
fn a_choice_that_names_no_column_gets_a_warning() {
    let bill = Bill::new(1, 1);
    let warnings = |key: &str| {
        bill.check(bill.plain())
            .with(serde_json::json!({"read": {"columns": {key: "contractVolume"}}}))
            .report
            .warnings
    };
    crate::support::assert_mentions(&warnings("Contrct"), "is headed \"Contrct\"");
    assert!(warnings("bill!contract").is_empty());
}

#[test]
fn a_column_with_one_figure_may_be_a_fee() {
    let bill = Bill::new(1, 1);
    let sparse = |line: Line| if line.period == 9 { "100" } else { "" }.to_owned();
    let check = bill.check(bill.dated(&[METERED, CONTRACT, AMOUNT, ("Adj", &sparse)]));
    check.answer("--column Adj=billedFee").is_firm(OVER_BY_100);
}

#[test]
fn a_running_total_that_jumps_is_asked_about() {
    let bill = Bill::new(1, 1);
    let check = |sign: i64, jump: i64| {
        let so_far = |line: Line| {
            Bill(bill.0[..line.period as usize].to_vec()).total() + jump * i64::from(line.period >= 20)
        };
        bill.check(bill.dated(&[METERED, CONTRACT, AMOUNT, ("Balance", &|line| pounds(sign * so_far(line)))]))
    };
    for sign in [1, -1] {
        check(sign, 0).is_firm(MATCHES);
        check(sign, 10_000).asks(Topic::Columns).offering("--column Balance=ignore");
    }
}

#[test]
fn vat_is_held_to_the_rate_that_is_stated() {
    let bill = Bill::new(1, 1);
    let vat = |line: Line| pounds(divide(line.billed(), 5));
    let gross = |line: Line| pounds(line.billed() + divide(line.billed(), 5));
    let with_column = |rate: &'static str| {
        bill.check(bill.dated(&[METERED, CONTRACT, AMOUNT, ("VAT rate", &|_| rate.into()), ("VAT", &vat)]))
    };
    let at_5 = |check: Dialogue| {
        let over = |line: &Line| divide(line.billed(), 5) - divide(line.billed(), 20);
        let (due, found) =
            (bill.0.iter().map(over).sum::<i64>(), check.asks_nothing().report.verdict.difference);
        assert!(
            (found.value() - cashout::Decimal::new(due, 2)).abs() < cashout::Decimal::new(5, 2),
            "{found:?} is not {due}p"
        );
    };
    for [right, wrong] in [["20%", "5%"], ["20", "5"], ["0.2", "0.05"]] {
        with_column(right).is_firm(MATCHES);
        at_5(with_column(wrong));
    }
    at_5(
        bill.check(format!("VAT rate,5%\n\n{}", bill.dated(&[METERED, CONTRACT, AMOUNT, ("Gross", &gross)]))),
    );
    at_5(bill.check(bill.dated(&[METERED, CONTRACT, AMOUNT, ("VAT 5%", &vat)])));
    bill.check(bill.dated(&[METERED, CONTRACT, AMOUNT, ("VAT 20%", &vat)])).is_firm(MATCHES);
    let table = bill.dated(&[METERED, CONTRACT, AMOUNT, ("VAT", &vat)]);
    at_5(bill.check(table.as_str()).with(serde_json::json!({"vat": "5"})));
    for words in [
        "VAT will be charged at 5% on this supply",
        "VAT rate,5%\nBusiness supplies attract VAT at 20%",
        "Standard VAT rate,20%\nVAT on this supply is charged at 5%",
        "Previous VAT rate,20%\nVAT is charged at 5% on this invoice",
        "VAT is charged at 5% as you are one of our registered charities",
    ] {
        at_5(bill.check(format!("{words}\n{table}")));
    }
    bill.check(format!("Standard VAT rate,20%\nResidential customers pay VAT at 5%\n{table}"))
        .is_firm(MATCHES);
    bill.check(format!("100% renewable. Prices exclude VAT\n{table}")).is_firm(MATCHES);
    bill.check(bill.dated(&[METERED, CONTRACT, AMOUNT, ("VAT 20%", &gross)]))
        .asks(Topic::Columns)
        .naming("20%");
}

#[test]
fn a_running_total_may_start_again_each_day() {
    let bill = Bill::new(1, 2);
    let so_far = |line: Line| {
        let earlier = bill.0.iter().filter(|it| it.date == line.date && it.period <= line.period);
        pounds(earlier.map(|it| it.billed()).sum())
    };
    bill.check(bill.dated(&[METERED, CONTRACT, AMOUNT, ("Balance", &so_far)])).is_firm(MATCHES);
}

#[test]
fn a_table_of_nearly_a_thousand_unused_columns_gets_a_result() {
    let bill = Bill::new(1, 1);
    let cell = |column: i64| {
        move |line: Line| pounds((line.period * 7_919 + column * 104_729) * (column + line.period) % 99_991)
    };
    let unused: Vec<_> = (0..990).map(|column| (format!("Zq{column}"), cell(column))).collect();
    let unused = unused.iter().map(|(heading, cell)| (heading.as_str(), cell as _));
    let columns: Vec<Column> = [METERED, CONTRACT, AMOUNT].into_iter().chain(unused).collect();
    assert_eq!(bill.check(bill.dated(&columns)).asks(Topic::Columns).report.verdict.matching, 48);
}
