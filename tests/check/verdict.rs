//! The verdict's sentences, and the assumptions and warnings that go with it.

use cashout::internal::check::{CheckReport, Outcome};
use serde_json::{Value, json};

use crate::{checked, mentions, on_the_day, prices, try_check};

fn check(headings: &str, rows: &str, options: Value) -> CheckReport {
    checked(&[&on_the_day(headings, rows), &prices()], options)
}

#[test]
fn the_details_account_for_every_penny_and_period() {
    // Due: 10, 20 and -30. The first line is a penny over, and the second £7.
    let verdict = check("credited,billed", "1,-1,10.01 2,-1,27 3,1,-30", json!({"total": "9"})).verdict;
    assert_eq!(verdict.headline, "Overbilled by £8.99 in 1 line and the total.");
    assert_eq!(
        verdict.details,
        [
            "As billed, you pay £7.01. As recomputed, nothing is due.",
            "Differences within the tolerance, as from rounding, come to £0.01.",
            "The total entered is not the sum of the lines: it says that you pay £9.00, and they say that you pay £7.01.",
            "The bill covers 15 January 2024.",
            "45 periods are missing from that time."
        ]
    );
}

#[test]
fn a_whole_day_that_matches_needs_few_words() {
    let day =
        |last: u32| (1..=last).map(|period| format!("{period},-1,{} ", period * 10)).collect::<String>();
    let verdict = check("credited,billed", &day(48), json!({"total": "11760.01"})).verdict;
    assert_eq!(
        (verdict.headline.as_str(), verdict.details.len()),
        ("The bill matches: no differences in 48 lines.", 2)
    );
    assert_eq!(
        check("credited,billed", &day(47), json!({})).verdict.details[2],
        "1 period is missing from that time."
    );
}

#[test]
fn differences_that_cancel_are_still_differences() {
    let headline = |rows| check("credited,billed", rows, json!({})).verdict.headline;
    assert_eq!(
        headline("1,-1,17 2,-1,13"),
        "There are differences of up to £7.00 in 2 lines, but they do not change what is due."
    );
    assert_eq!(headline("1,-1,17.005 2,-1,13"), "Overbilled by £0.01 in 2 lines.");
    assert!(mentions(
        &check("credited,billed", "1,-1,17", json!({})).verdict.details,
        "As billed, you pay £17.00."
    ));
}

#[test]
fn says_why_lines_were_not_checked() {
    let invoice = on_the_day("credited,billed", "1,-1,10 2,,5") + "2024-01-16,1,-1,9";
    let details = checked(&[&invoice, &prices()], json!({})).verdict.details;
    assert_eq!(details[0], "On the lines checked, you pay £10.00. As recomputed, you pay £10.00.");
    assert_eq!(details[1], "2 lines were not checked, 1 of them for want of a price.");
    assert_eq!(details[2], "On the lines not checked, the bill says that you pay £14.00.");
    assert_eq!(details[3], "The bill covers 15 January 2024 to 16 January 2024.");

    let unpriced = checked(&[&on_the_day("credited,billed", "1,-1,10")], json!({})).verdict;
    assert_eq!(
        (unpriced.outcome, unpriced.details[0].as_str()),
        (Outcome::NotChecked, "1 line was not checked, for want of a price.")
    );
}

#[test]
fn a_total_may_be_the_sum_of_rounded_lines_or_their_sum_rounded() {
    // Three lines of £0.004, £0.004 and £0.0042 each round to nothing, and together to a penny.
    let total = |total| {
        check("credited", "1,-0.0004 2,-0.0002 3,-0.00014", json!({"total": total, "tolerance": "0"})).verdict
    };
    assert_eq!(
        ["0", "0.01", "0.02", "-0.01"].map(|each| total(each).outcome.has_differences()),
        [false, false, true, true]
    );
    assert_eq!(
        total("0.02").details[0],
        "As billed, you pay £0.02. As recomputed from 3 lines, nothing is due."
    );
    assert_eq!(total("0.02").details.len(), 3);
}

#[test]
fn a_total_is_not_compared_with_only_some_of_its_lines() {
    let invoice = on_the_day("credited", "1,-1 2,-1 3,-1") + "2024-01-16,1,-1";
    let report = checked(&[&invoice, &prices()], json!({"total": "70", "vat": "20"}));
    assert_eq!((report.totals.difference, report.totals_with_vat.unwrap().difference), (None, None));
    assert!(report.verdict.details[0].ends_with("from 3 lines, you pay £60.00."));
    assert_eq!(report.verdict.details[1], "1 line could not be recomputed, and was not checked.");
    let unpriced = checked(&[&invoice], json!({})).verdict;
    assert_eq!((unpriced.outcome, unpriced.not_checked), (Outcome::NotChecked, 4));
}

#[test]
fn a_total_is_taken_to_include_vat_only_if_it_must() {
    let has_vat = |total| {
        let report = check("credited", "1,-1", json!({"total": total, "vat": "0.1"}));
        mentions(&report.verdict.details, "was taken to include VAT")
    };
    assert_eq!(["10.01", "10.02", "10.03"].map(has_vat), [false, true, false]);
    assert!(try_check(&[&on_the_day("credited", "1,1")], json!({"total": "-1000000000000"})).is_ok());
}

#[test]
fn states_only_the_assumptions_that_it_made() {
    let all = [
        "only the imbalance",
        "No contract volume",
        "already allows",
        "1 stands in",
        "file of loss",
        "prices but no amounts",
        "latest run",
    ];
    let made = |files: &[&str]| {
        let assumptions = checked(files, json!({})).assumptions;
        all.into_iter().filter(|words| mentions(&assumptions, words)).collect::<Vec<_>>()
    };
    let of = |headings, rows| made(&[&on_the_day(headings, rows), &prices()]);
    assert_eq!(of("imbalance", "1,1"), ["only the imbalance"]);
    assert_eq!(of("credited,metered,price,billed", "1,1,1,10,-10"), ["No contract volume", "already allows"]);
    assert_eq!(of("metered,contracts,price", "1,1,1,10"), ["1 stands in", "prices but no amounts"]);
    assert_eq!(of("metered,tlm,contracts,run", "1,1,1,1,SF 1,1,1,1,R1"), ["latest run"]);
    let multipliers = "date,period,Off Taking,Delivering\n2024-01-15,1,1.02,0.98";
    assert_eq!(made(&[&on_the_day("metered,contracts", "1,1,1"), multipliers]), ["file of loss"]);
    assert_eq!(made(&[&on_the_day("credited,contracts", "1,1,1"), multipliers]), ["already allows"]);

    let says = |prices: &str, words| {
        mentions(
            &checked(&[&on_the_day("credited", "1,1"), prices], json!({"rounding": "down"})).assumptions,
            words,
        )
    };
    assert!(says(&prices(), "name no settlement run") && says(&prices(), "Each line is cut to the penny"));
    assert!(!says(&on_the_day("run,system price", "1,SF,5"), "name no settlement run"));
}

#[test]
fn warns_of_a_contract_volume_left_blank() {
    let warnings = |rows| check("credited,contracts", rows, json!({})).warnings;
    assert_eq!(warnings("1,1,1 2,1,1 3,1,"), ["With no contract volume, and so taken to have none: 1 line."]);
    assert_eq!(warnings("1,1,1"), [""; 0]);
}
