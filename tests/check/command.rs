//! `cashout check`, as a user runs it.

use calamine::{Data, Reader, Xlsx, open_workbook};

use crate::support::cashout;

const PRICES: &str = "samples/invoice-prices.csv";

#[test]
fn the_sample_differs_where_it_was_made_to() {
    let ran = cashout(&["check", "samples/invoice.csv", PRICES, "--format", "json"], "");
    let report = ran.json();
    let lines = report["lines"].as_array().unwrap();
    let faults: Vec<_> = lines
        .iter()
        .filter_map(|line| Some((line["settlementPeriod"].as_u64()?, line["cause"].as_str()?)))
        .collect();
    let hour_out = |period| (period, "wrong-period");
    let planted = [
        (12, "sign-reversed"),
        hour_out(35),
        hour_out(36),
        hour_out(37),
        (8, "balancing-services-left-out"),
        (30, "unexplained"),
    ];
    assert_eq!((ran.code, faults), (1, planted.to_vec()));
    assert_eq!(lines[48 + 29]["difference"], "48.5");
    for field in ["settlementDate", "imbalanceVolume", "price", "recomputed", "billed", "difference"] {
        assert!(lines[0][field].is_string(), "{field}");
    }
}

#[test]
fn text_opens_with_the_verdict_and_can_show_the_working() {
    // Period 1's price in the sample file is read from it, so that the sum can be followed.
    let price =
        include_str!("../../samples/invoice-prices.csv").lines().nth(1).unwrap().rsplit(',').next().unwrap();
    let ran = cashout(&["check", "-", PRICES, "--working"], "date,period,credited,billed\n2024-01-15,1,-1,0");
    assert!(ran.out.starts_with(&format!("Underbilled by £{price} in 1 line.")), "{}", ran.out);
    assert!(ran.out.contains(&format!("-(-1) × £{price} = £{price}")), "{}", ran.out);
}

#[test]
fn exits_0_on_a_match_and_2_without_prices() {
    assert_eq!(cashout(&["check", "samples/invoice-s0141.txt"], "").code, 0);
    let ran = cashout(&["check", "samples/invoice.csv"], "");
    assert_eq!(ran.code, 2);
    assert!(ran.err.contains("None of the files holds any prices"), "{}", ran.err);
    let verdict = &cashout(&["check", "samples/invoice.csv", "--format=json"], "").json()["verdict"];
    assert_eq!((&verdict["outcome"], &verdict["matching"]), (&"not-checked".into(), &0.into()));
}

#[test]
fn exports_keep_numbers_as_numbers_and_formulas_as_text() {
    let invoice = "date,period,account,credited,billed\n2024-01-15,1,=1+1,0,-5";
    let path = format!("{}/check.xlsx", env!("CARGO_TARGET_TMPDIR"));
    let ran = cashout(&["check", "-", PRICES, "--format", "csv", "--xlsx", &path], invoice);
    assert_eq!(ran.out.lines().count(), 2);
    assert!(ran.out.contains(",0,-5,-5,unexplained,") && ran.out.contains(",'=1+1,"), "{}", ran.out);

    let lines = open_workbook::<Xlsx<_>, _>(&path).unwrap().worksheet_range("Lines").unwrap();
    assert_eq!((&lines[(1, 5)], &lines[(1, 10)]), (&Data::Float(-5.0), &Data::String("=1+1".into())));
}

#[test]
fn the_timetable_says_that_it_is_approximate() {
    let ran = cashout(&["timetable", "01/11/2021"], "");
    assert!(ran.out.contains("30 November 2021") && ran.out.contains("approximate"), "{}", ran.out);
}
