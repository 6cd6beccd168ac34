//! Made-up settlement reports for the same day and run. Each pair is tried in both orders.

use cashout::internal::check::{CheckReport, Outcome};
use serde_json::json;

use crate::reports::{all_parties, framed};
use crate::{checked, mentions, recomputed, try_check};

const BILL: &str = "date,period,credited\n2015-03-02,1,-1";

/// The correct report, with an SBP of £60.
fn correct(hour: u8) -> String {
    all_parties().replace("20150325120000", &format!("20150325{hour}0000"))
}

/// Its SBP is £70, which its amounts do not follow.
fn faulty(hour: u8) -> String {
    correct(hour).replace("|60|40|", "|70|40|")
}

fn in_both_orders(one: &str, other: &str, beside: &[&str]) -> [Result<CheckReport, String>; 2] {
    let (one, other) = (framed(one), framed(other));
    [[&*one, &other], [&other, &one]]
        .map(|pair| try_check(&[&pair, beside].concat(), json!({"party": "SUB"})))
}

#[test]
fn the_report_that_was_created_later_wins() {
    for (correct, faulty, outcome, price) in [
        (correct(13), faulty(12), Outcome::Matches, "60"),
        (correct(12), faulty(13), Outcome::Underbilled, "70"),
    ] {
        for report in in_both_orders(&correct, &faulty, &[]).map(Result::unwrap) {
            assert_eq!(report.verdict.outcome, outcome);
            assert!(mentions(&report.warnings, "is for the same day and run"));
        }
        for report in in_both_orders(&correct, &faulty, &[BILL]) {
            assert_eq!(recomputed(&report.unwrap()), [price]);
        }
    }
}

#[test]
fn a_higher_run_number_is_a_later_run() {
    let rerun = correct(12).replace("SF|2|2|", "SF|3|3|");
    for report in in_both_orders(&rerun, &faulty(13), &[BILL]) {
        assert_eq!(recomputed(&report.unwrap()), ["60"]);
    }
}

#[test]
fn reports_of_one_time_must_agree_on_what_is_used() {
    let other_amount = correct(12).replace("74.4", "75.4");
    let refused = [
        in_both_orders(&correct(12), &other_amount, &[]),
        in_both_orders(&correct(12), &faulty(12), &[BILL]),
    ];
    for error in refused.into_iter().flatten().map(Result::unwrap_err) {
        assert!(error.starts_with("file1: This report and file0 are both for the SF run"), "{error}");
    }
    for report in in_both_orders(&correct(12), &correct(12), &[]) {
        assert_eq!(report.unwrap().verdict.outcome, Outcome::Matches);
    }
    for report in in_both_orders(&correct(12), &other_amount, &[BILL]) {
        assert_eq!(recomputed(&report.unwrap()), ["60"]);
    }
}

#[test]
fn a_settled_price_outranks_a_report_of_the_interim_run() {
    let interim = framed(&correct(12).replace("|SF|", "|II|"));
    let portal = "date,period,sbp,ssp\n2015-03-02,1,65,45";
    assert_eq!(recomputed(&checked(&[BILL, &interim, portal], json!({}))), ["65"]);
}
