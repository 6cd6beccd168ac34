//! What is sent to the bill's sender, and the tables that go with a verdict.

use cashout::internal::check::breakdown;
use cashout::internal::check::claim::Claim;
use cashout::{Cause, Money, Source};
use serde_json::json;

use crate::questions::bill::*;
use crate::{checked, on_the_day, prices};

#[test]
fn the_sample_gives_a_claim_whose_causes_add_up_to_its_sum() {
    let check = Dialogue::new(vec![
        Source::new("invoice.pdf", &include_bytes!("../../samples/statement.pdf")[..]),
        Source::new("backing", include_str!("../../samples/statement-backing.csv")),
        Source::new("prices", include_str!("../../samples/invoice-prices.csv")),
    ]);
    let claim = Claim::all(&check.report).remove(0);
    // Payments of £140.97, £141.91 and £161.08 were billed as charges, and the fee is £50 too much.
    let values: Vec<String> = claim.grounds.iter().map(|it| it.value.to_string()).collect();
    assert_eq!(values, ["887.92", "50"]);
    for words in
        ["We claim £937.92", "Invoice number: MU-1042", "Made-up Energy Trading Ltd", "Made-up Wind Farm Ltd"]
    {
        assert!(claim.message.contains(words), "{words}: {}", claim.message);
    }
}

#[test]
fn each_invoice_has_its_own_claim() {
    // At £10, £20 and £30 a MWh, each day's 2, 1 and 1 MWh short come to £70.
    let backing = |day: u8, last: u8| {
        format!(
            "Date,Period,Metered,Contract,Charge to you\n2024-01-{day},1,10,12,20\n2024-01-{day},2,10,11,20\n2024-01-{day},3,10,11,{last}"
        )
    };
    let cover = |number: u8, net: u8| {
        format!(
            "Invoice number,AC-{number}\nImbalance charge,{net}.00\nStanding charge,5.00\nTotal to pay,{}.00",
            net + 5
        )
    };
    let prices = [15, 16].map(|day| format!("2024-01-{day},1,10\n2024-01-{day},2,20\n2024-01-{day},3,30\n"));
    let report = Dialogue::new(vec![
        Source::new("one", cover(1, 120)),
        Source::new("behind one", backing(15, 80)),
        Source::new("two", cover(2, 58)),
        Source::new("behind two", backing(16, 18)),
        Source::new("prices", format!("date,period,system price\n{}", prices.concat())),
    ])
    .with(json!({"confirm": ["signs", "reading"]}))
    .report;
    let claims = Claim::all(&report);
    let sums: Vec<_> = report.invoices.iter().map(|it| (it.name(), it.difference.to_string())).collect();
    assert_eq!(sums, [("one".into(), "50".into()), ("two".into(), "-12".into())], "{:#?}", report.verdict);
    assert!(claims[0].message.contains("AC-1") && claims[0].sum.contains("claim £50.00"), "{claims:#?}");
    assert!(claims[1].message.contains("AC-2") && claims[1].sum.contains("£12.00 in our favour"));
    assert!(report.verdict.headline.contains("nets one invoice against another"), "{:#?}", report.verdict);
    assert_eq!(claims[1].files, ["two", "behind two", "prices"]);
    assert_eq!(
        claims[1].grounds[0].evidence[0][2..],
        ["£18.00 from us", "£30.00 from us", "£12.00 in our favour"]
    );
    assert_eq!(breakdown::all(&report)[0].rows, [["one", "125.00", "50.00"], ["two", "63.00", "-12.00"]]);
}

#[test]
fn files_with_no_cover_are_one_invoice_only_if_they_share_a_site() {
    let invoices = |second: &str| {
        let table = |row: &str| on_the_day("site,metered volume,contract volume,billed", row);
        checked(
            &[&table("1,Mill,10,12,25"), &table(second), &prices()],
            json!({"confirm": ["signs", "reading"]}),
        )
        .invoices
    };
    assert_eq!([invoices("2,Mill,10,11,20").len(), invoices("2,Yard,10,11,20").len()], [1, 2]);
}

#[test]
fn one_cause_is_one_ground_however_many_lines_have_it() {
    let bill = Bill::new(1, 4);
    let check = bill.check(bill.dated(&[
        METERED,
        CONTRACT,
        ("Charge to you", &|line| pounds(divide(line.billed() * 93, 100))),
    ]));
    assert_eq!(Claim::all(&check.report), [], "a question is open");
    let report = check.with(json!({"confirm": ["terms", "signs", "reading"]})).report;
    assert_eq!(Vec::from_iter(report.causes.iter().map(|it| it.cause)), [Cause::OtherTerms]);
    let grounds = Claim::all(&report).remove(0).grounds;
    assert!(grounds[0].text.contains("93%") && grounds[0].evidence.len() == 3, "{grounds:#?}");
    assert_eq!(grounds.iter().map(|it| it.value).sum::<Money>(), report.verdict.difference);
}

#[test]
fn sites_are_added_up_and_imbalance_is_given_for_each_mwh() {
    let lines = "1,Mill,10,12,20 2,Mill,10,11,25 1,Yard,20,24,40";
    let report = checked(
        &[&on_the_day("site,metered volume,contract volume,billed", lines), &prices()],
        json!({"confirm": ["signs", "reading"]}),
    );
    let tables = breakdown::all(&report);
    assert_eq!(
        tables[0].rows,
        [["Mill", "2", "45.00", "40.00", "5.00"], ["Yard", "1", "40.00", "40.00", "0.00"]]
    );
    assert_eq!(tables[1].rows, [["15 January 2024", "40.000", "80.00", "2.00"]]);
}
