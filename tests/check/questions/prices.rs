//! An early price against a settled one.

use cashout::{Cause, Source};

use super::bill::*;

/// A correct bill, and prices from Insights in which period 6 is £100 too high.
fn revised() -> (Bill, String) {
    let (mut bill, mut early) = (Bill::new(1, 1), Bill::new(1, 1));
    bill.0[5] = Line { metered: 1000, contract: 3000, price: 15_100, ..bill.0[5] };
    early.0[5].price = 25_100;
    let early = early.dated(&[
        ("createdDateTime", &|_| "2024-06-04T10:00:00Z".into()),
        ("SBP", PRICE.1),
        ("SSP", PRICE.1),
    ]);
    (bill, early)
}

fn check(files: &[&String]) -> Dialogue {
    Dialogue::new(
        (0..).zip(files).map(|(number, text)| Source::new(&format!("file{number}"), text.as_str())).collect(),
    )
}

#[test]
fn a_settled_price_outranks_an_early_one_in_any_order() {
    let (bill, early) = revised();
    let (table, settled) = (bill.plain(), bill.prices());
    for files in [[&table, &early, &settled], [&settled, &table, &early]] {
        let warnings = check(&files).is_firm(MATCHES).report.warnings.concat();
        assert!(
            warnings
                .contains("early prices differ from the settled ones on 1 line, from 3 June 2024, period 6"),
            "{warnings}"
        );
    }
}

#[test]
fn at_an_early_price_a_difference_may_be_a_revision() {
    let (bill, early) = revised();
    for table in [bill.plain(), bill.dated(&[METERED, CONTRACT, PRICE, AMOUNT])] {
        let check = check(&[&table, &early]);
        let line = &check.asks("Elexon Portal").report.lines[5];
        assert_eq!(line.cause, Some(Cause::PriceRevised));
        assert!(line.explanation.as_ref().unwrap().contains("implies a system price of £151.00/MWh"));
        assert_eq!(check.report.questions[0].answers[0].options, None);
        check.answer("--confirm prices").is_firm("Underbilled by £200.00 in 1 line.");
    }
}

#[test]
fn a_slip_that_gives_the_amount_stands_at_an_early_price() {
    let (mut bill, early) = revised();
    bill.0[5] = Line { price: 25_100, error: -2 * 50_200, ..bill.0[5] };
    check(&[&bill.plain(), &early]).is_firm("Underbilled by £1,004.00").says("only Elexon's early price");
}
