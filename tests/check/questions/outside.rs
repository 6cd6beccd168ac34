//! Sheets, titles and files beside a bill's lines, and how a provisional result is passed on.

use cashout::internal::check::export::{lines_as_csv, sheets};
use cashout::{Source, Topic, check};

use super::bill::*;
use crate::support::cashout;

#[test]
fn a_cover_sheet_is_compared_with_the_lines() {
    let bill = Bill::new(1, 1);
    let check = |net: i64, more: &str| {
        let [net, vat, gross] = [net, divide(net, 5), net + divide(net, 5)].map(|pence| pounds(pence.abs()));
        let cover = format!(
            "Self-billing invoice no,10231\nVAT number,123456789\nVolume (MWh),12.5\nNet,{net}\nVAT,{vat}\nTotal due,{gross}\n{more}"
        );
        bill.check(workbook(&[("Cover", &cover), ("Lines", &bill.plain())]))
    };
    let right = check(bill.total(), "");
    assert_eq!(right.is_firm(MATCHES).report.lines[0].sheet.as_deref(), Some("Lines"));
    assert_eq!(right.report.other_amounts.len(), 3);
    check(bill.total(), "Late fee,40").is_firm(Another(4_000));

    check(bill.total() + 10_000, "").is_firm(Total(10_000));

    // A net that is far from the half-hours may be of other money too.
    let option = format!("--total {}", cashout::Decimal::new(bill.total() * 3, 2).normalize());
    check(bill.total() * 3, "")
        .asks(Topic::Totals)
        .naming("\"Net\"")
        .answer(&option)
        .is_firm(Total(bill.total() * 2));
}

#[test]
fn money_in_a_title_is_not_passed_over() {
    let bill = Bill::new(1, 1);
    bill.check(format!("Prices in £/MWh; fee £2/MWh\n{}", bill.plain())).is_firm(MATCHES);
    bill.check(format!("Amount due: £98765.43\n{}", bill.plain()))
        .asks(Topic::Totals)
        .offering("--total 98765.43")
        .naming("£98,765.43");
}

#[test]
fn a_sheet_that_was_not_understood_is_part_of_the_verdict() {
    let bill = Bill::overbilled();
    let (first, second) = (Bill(bill.0[..48].to_vec()), Bill(bill.0[48..].to_vec()));
    let odd = first.table(&[
        ("On", &|_| "Monday".into()),
        ("Slot", PERIOD.1),
        ("Out", METERED.1),
        ("Noms", CONTRACT.1),
        ("Spill", AMOUNT.1),
    ]);
    let check = bill.check(workbook(&[("One", &odd), ("Two", &second.plain())]));
    check.asks(Topic::Sheets).naming("\"One\"").says("whose amounts come to");
    check.answer("--sheet One=ignore").is_firm(MATCHES).says("The sheet \"One\" was left out, as you chose");
}

#[test]
fn a_hidden_sheet_is_asked_about() {
    let bill = Bill::overbilled();
    let (first, second) = (Bill(bill.0[..48].to_vec()), Bill(bill.0[48..].to_vec()));
    let check = bill.check(workbook(&[("Shown", &second.plain()), (".old", &first.plain())]));
    check.asks(Topic::Sheets).answer("--sheet .old=read").is_firm(OVER_BY_100);

    let only_hidden = workbook(&[("Cover", "Statement"), (".lines", &bill.plain())]);
    let error = cashout::check(&[Source::new("bill", only_hidden)], &Default::default()).unwrap_err();
    assert!(error.to_string().contains("the sheet \".lines\" is hidden"), "{error}");
}

#[test]
fn a_bill_that_passes_for_a_file_of_prices_is_asked_about() {
    let bill = Bill::overbilled();
    let (first, second) = (Bill(bill.0[..48].to_vec()), Bill(bill.0[48..].to_vec()));
    let odd = first.dated(&[("Out", METERED.1), ("System price", PRICE.1), ("Spill", AMOUNT.1)]);
    let files = [("one", odd), ("two", second.plain()), ("prices", bill.prices())];
    let check = Dialogue::new(files.map(|(name, text)| Source::new(name, text)).into());
    check.asks(Topic::Sheets).offering("--confirm sheets").naming("\"Out\"").naming("\"Spill\"");
}

#[test]
fn a_bills_own_prices_never_outrank_an_independent_file() {
    let (bill, mut marked_up) = (Bill::new(1, 1), Bill::new(1, 1));
    marked_up.0[5] = Line { metered: 1000, contract: 3000, price: bill.0[5].price + 5000, ..bill.0[5] };
    let own = marked_up.dated(&[("Run", &|_| "RF".into()), ("System price", PRICE.1)]);
    let book = workbook(&[("Lines", &marked_up.plain()), ("Prices", &own)]);
    let against_both = bill.check(book.clone());
    crate::support::assert_mentions(
        &against_both.is_firm(OVER_BY_100).report.warnings,
        "came with the bill differ",
    );
    let alone = Dialogue::new(vec![Source::new("bill", book)]);
    alone.is_firm(MATCHES);
    // The wording is all that warns of a match at prices that are not independent.
    assert!(alone.report.verdict.headline.contains("at the prices that came with it"));
}

#[test]
fn the_exports_say_that_they_are_provisional() {
    let bill = Bill::new(1, 1);
    let check = bill.check(bill.dated(&[METERED, CONTRACT, AMOUNT, ("Levy", &|_| "0.25".into())]));
    let csv = lines_as_csv(&check.report);
    assert_eq!(
        csv.lines().filter(|line| line.contains("Provisional until this is answered: The column")).count(),
        48
    );
    let mut sheets = sheets(&check.report);
    assert_eq!(sheets[1].0, "Questions");
    let (_, headings, rows) = sheets.remove(0);
    assert!(cashout::internal::output::to_csv(headings, rows).contains("\nProvisional verdict,"));
    assert!(!lines_as_csv(&check.answer("--column Levy=ignore").report).contains("Provisional"));
}

#[test]
fn each_answers_flags_do_in_the_command_what_its_options_do() {
    let bill = Bill::overbilled();
    let share = |line: Line| {
        pounds(divide(-line.imbalance() * line.price * if line.imbalance() > 0 { 9 } else { 11 }, 10_000))
    };
    let tables = [
        bill.table(&[
            ("Time", &|line| line.time(true, 1)),
            ("Metered", &|line| line.metered.to_string()),
            ("Contract", &|line| line.contract.to_string()),
            AMOUNT,
        ]),
        bill.dated(&[METERED, CONTRACT, ("Amount", &share)]),
        bill.dated(&[
            METERED,
            CONTRACT,
            AMOUNT,
            ("It's $(1) = `a`", &|_| "0.25".into()),
            ("-x", &|_| "1.5".into()),
        ]),
        bill.dated(&[("Volume", METERED.1)]),
        bill.plain() + "Total this year,,,,9000.00",
    ];
    let path = |name: &str| format!("{}/answers-{name}.csv", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(path("prices"), bill.prices()).unwrap();
    for table in tables {
        std::fs::write(path("bill"), &table).unwrap();
        let text = cashout(&["check", &path("bill"), &path("prices")], "").out;
        let sources = vec![Source::new(&path("bill"), table), Source::new(&path("prices"), bill.prices())];
        let questions = Dialogue::new(sources.clone()).report.questions;
        assert!(!questions.is_empty());
        for answer in questions.iter().flat_map(|question| &question.answers) {
            let option = answer.option.as_ref().unwrap();
            let script = format!("\"$0\" check \"$1\" \"$2\" --format json {option}");
            let ran = std::process::Command::new("sh")
                .args(["-c", &script, env!("CARGO_BIN_EXE_cashout"), &path("bill"), &path("prices")])
                .output()
                .unwrap();
            let expected =
                serde_json::to_value(check(&sources, answer.options.as_ref().unwrap()).unwrap()).unwrap();
            assert_eq!(
                serde_json::from_slice::<serde_json::Value>(&ran.stdout).ok(),
                Some(expected),
                "{option}"
            );
            assert!(text.lines().any(|line| line.trim() == option), "{text}");
        }
    }
}

#[test]
fn each_sheet_may_name_its_site_in_its_title() {
    let (bill, mut other) = (Bill::overbilled(), Bill::overbilled());
    other.0.iter_mut().for_each(|line| (line.metered, line.error) = (line.metered + 700, 0));
    let check = |titles: [&str; 2]| {
        bill.check(workbook(&[
            ("One", &format!("{}\n{}", titles[0], bill.plain())),
            ("Two", &format!("{}\n{}", titles[1], other.plain())),
        ]))
    };
    assert_eq!(check(["Site: North", "Site name,South"]).is_firm(OVER_BY_100).report.lines.len(), 192);
    check(["Site: North", "Site: North"]).asks(Topic::Repeats).offering("--site-per-table");
}
