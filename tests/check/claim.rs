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
    let claim = Claim::of(&check.report).unwrap();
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
fn one_cause_is_one_ground_however_many_lines_have_it() {
    let bill = Bill::new(1, 4);
    let check = bill.check(bill.dated(&[
        METERED,
        CONTRACT,
        ("Charge to you", &|line| pounds(divide(line.billed() * 93, 100))),
    ]));
    assert_eq!(Claim::of(&check.report), None, "a question is open");
    let report = check.with(json!({"confirm": ["terms", "signs", "reading"]})).report;
    assert_eq!(Vec::from_iter(report.causes.iter().map(|it| it.cause)), [Cause::OtherTerms]);
    let grounds = Claim::of(&report).unwrap().grounds;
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
