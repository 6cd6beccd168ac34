//! An early price against a settled one, and one run's price against another's.

use cashout::{Cause, Source, Topic};

use super::bill::*;
use crate::on_the_day;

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
        let line = &check.asks(Topic::Prices).naming("Elexon Portal").report.lines[5];
        assert_eq!(line.cause, Some(Cause::PriceRevised));
        assert!(line.explanation.as_ref().unwrap().contains("implies a system price of £151.00/MWh"));
        assert_eq!(check.report.questions[0].answers[0].options, None);
        check.answer("--confirm prices").is_firm(Lines(1, -20_000));
    }
}

#[test]
fn a_slip_that_gives_the_amount_stands_at_an_early_price() {
    let (mut bill, early) = revised();
    bill.0[5] = Line { price: 25_100, error: -2 * 50_200, ..bill.0[5] };
    check(&[&bill.plain(), &early]).is_firm(Lines(1, -100_400)).says("only Elexon's early price");
}

/// One MWh short in period 1, and billed £50 at the run given.
fn billed_at(run: &str) -> String {
    on_the_day("run,credited,billed", &format!("1,{run},-1,50"))
}

fn priced_at(rows: &str) -> String {
    on_the_day("run,system price", rows)
}

#[test]
fn at_another_runs_price_the_prices_of_the_run_billed_are_asked_for() {
    for (billed, priced, words) in [
        ("SF", "RF", "The price at the RF run is £73.00/MWh, but the line is for the SF run."),
        ("R2", "SF", "The price at the SF run is £73.00/MWh, but the line is for the R2 run."),
        ("II", "", "The settled price is £73.00/MWh, but the line is for the II run."),
    ] {
        let (bill, other) = (billed_at(billed), priced_at(&format!("1,{priced},73")));
        let asked = check(&[&bill, &other]);
        let line = &asked.asks(Topic::Prices).naming(&format!("{billed} run")).report.lines[0];
        assert_eq!(line.cause, Some(Cause::PriceRevised));
        assert!(line.explanation.as_ref().unwrap().ends_with(words), "{line:?}");
        assert!(!asked.report.questions[0].text.contains("early"));
        asked.answer("--confirm prices").is_firm(Lines(1, -2_300));
        check(&[&bill, &other, &priced_at(&format!("1,{billed},50"))]).is_firm(MATCHES);
        check(&[&bill, &other, &priced_at(&format!("1,{billed},61"))]).is_firm(Lines(1, -1_100));
    }
}

#[test]
fn one_question_covers_early_prices_and_those_of_other_runs() {
    let bill = on_the_day("run,credited,billed", "1,SF,-1,50 2,R1,-1,31");
    let early = on_the_day("createdDateTime,system price", "2,2024-01-16T01:00Z,94");
    check(&[&bill, &priced_at("1,RF,73"), &early])
        .asks(Topic::Prices)
        .offering("--confirm prices")
        .naming("2 lines")
        .naming("SF run");
}

#[test]
fn a_settled_price_outranks_that_of_the_interim_run() {
    let (interim, portal) = (priced_at("1,II,73"), on_the_day("SSP,SBP", "1,50,50"));
    for bill in [billed_at(""), billed_at("SF")] {
        for files in [[&bill, &interim, &portal], [&portal, &interim, &bill]] {
            let warnings = check(&files).is_firm(MATCHES).report.warnings.concat();
            assert!(warnings.contains("early prices differ from the settled ones"), "{warnings}");
        }
        check(&[&bill, &interim]).asks(Topic::Prices).offering("--confirm prices").naming("Elexon Portal");
    }
}

#[test]
fn a_bill_at_the_interim_runs_price_is_told_from_one_at_the_settled_price() {
    for settled in ["1,,73", "1,SF,73"].map(priced_at) {
        let check = check(&[&billed_at("SF"), &priced_at("1,II,50"), &settled]);
        assert_eq!(check.is_firm(Lines(1, -2_300)).report.lines[0].cause, Some(Cause::EarlierRun));
    }
}

#[test]
fn figures_from_insights_and_the_bmrs_are_early_even_with_no_time() {
    let insights = |more: &str| {
        format!(
            r#"{{"data":[{{"settlementDate":"2024-01-15","settlementPeriod":1,{more},"systemSellPrice":73,"systemBuyPrice":73}}]}}"#
        )
    };
    let download = "HDR,SYSTEM BUY SELL DATA\nSSB,20240115,1,73,73,F,P,NULL,10,0,0\nFTR,1\n";
    let xml =
        "<PAGE><ELEMENT><SD>2024-01-15</SD><SP>1</SP><SSP>73</SSP><SBP>73</SBP><BD>F</BD></ELEMENT></PAGE>";
    let (bill, portal) = (billed_at(""), on_the_day("SSP,SBP", "1,50,50"));
    for early in [
        insights(r#""createdDateTime":null"#),
        insights(r#""bsadDefaulted":false"#),
        download.into(),
        xml.into(),
    ] {
        check(&[&bill, &early]).asks(Topic::Prices).offering("--confirm prices");
        check(&[&bill, &early, &portal]).is_firm(MATCHES);
    }
}
