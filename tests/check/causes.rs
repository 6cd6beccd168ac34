//! Each cause of a difference, and what the verdict makes of them.

use cashout::internal::check::{CheckOptions, Outcome, Status, Topic, check};
use serde_json::json;

use crate::found::*;
use crate::support::{file, real_data};
use crate::{causes, checked, on_the_day, prices, recomputed};

#[test]
#[ignore = "needs Elexon's data"]
fn finds_the_five_faults_in_an_invoice_across_a_clock_change() {
    let prices = real_data("prices/portal-2019-2023.csv");
    let sources = [file("tests/cases/invoice-with-faults.csv"), file(prices)];
    let report = check(&sources, &CheckOptions::default()).unwrap();

    assert_eq!((report.lines.len(), report.gaps.len()), (98, 0));
    assert_eq!(report.totals.recomputed.to_string(), "-11239.69");
    assert_eq!(report.totals.billed.unwrap().to_string(), "10159.16");
    let faults: Vec<_> = report.lines.iter().filter(|line| line.cause.is_some()).collect();
    let found: Vec<_> = faults
        .iter()
        .map(|line| (line.settlement_date.day(), line.settlement_period.unwrap(), line.cause.unwrap().code()))
        .collect();
    let expected = [
        (30, 9, "sign-reversed"),
        (30, 22, "wrong-period"),
        (31, 14, "kwh-for-mwh"),
        (31, 35, "balancing-services-left-out"),
        (31, 50, "unexplained"),
    ];
    assert_eq!(found, expected);
    assert!(
        faults[1]
            .explanation
            .as_ref()
            .unwrap()
            .starts_with("The amount billed is what comes of £170/MWh, the price of period 20")
    );
    assert_found(&report, Lines(5, 2_139_885));
    assert_eq!(report.causes[0].cause.code(), "kwh-for-mwh");
}

#[test]
fn names_a_cause_only_if_it_gives_the_amount_billed() {
    // Imbalance: 100 × 0.98 - 5 × 0.98 - 96.537 = -3.437 MWh. At the latest SBP of £80.456, £276.53.
    let prices = "date,period,run,sbp,ssp\n2024-01-15,8,SF,31,30\n2024-01-15,9,SF,47,40\n2024-01-15,10,SF,77,50\n\
                  2024-01-15,10,R1,80.456,55\n2024-01-15,11,SF,93,60\n2024-01-15,13,SF,120,70\n";
    for (billed, cause) in [
        ("276.53", "match"),
        ("276.52", "match"),
        ("-276.53", "sign-reversed"),
        ("276527.27", "kwh-for-mwh"),
        ("276530", "kwh-for-mwh"),
        ("0.28", "kwh-for-mwh"),
        ("106.55", "wrong-period"),
        ("161.54", "wrong-period"),
        ("319.64", "wrong-period"),
        ("412.44", "unexplained"),
        ("189.04", "sbp-ssp-swapped"),
        ("264.65", "earlier-run"),
        ("123.66", "tlm-left-out"),
        ("-80.47", "balancing-services-left-out"),
        ("274.96", "rounding"),
        ("273.55", "rounding"),
        ("277", "rounding"),
        ("343.70", "billed-price"),
        ("0", "unexplained"),
        ("276.60", "unexplained"),
    ] {
        let invoice = format!(
            "date,period,metered,tlm,balancing services,contracts,price,billed\n2024-01-15,10,100,0.98,5,96.537,100,{billed}"
        );
        assert_eq!(causes(&checked(&[&invoice, prices], json!({}))), [cause], "{billed}");
    }
}

#[test]
fn of_two_slips_that_fit_the_one_repeated_elsewhere_is_named() {
    let prices = "date,period,system price\n2024-01-15,1,50\n2024-01-15,2,50\n2024-01-15,3,61\n2024-01-15,4,72\n2024-01-15,5,83";
    let invoice = "date,period,credited,billed\n2024-01-15,3,-1,50\n2024-01-15,4,-1,61\n2024-01-15,5,-1,72";
    let explanation = checked(&[invoice, prices], json!({})).lines[0].explanation.clone().unwrap();
    assert!(
        explanation.contains("period 2, half an hour earlier. It is also")
            && explanation.contains("period 1"),
        "{explanation}"
    );
}

#[test]
fn rounding_and_tolerance_can_be_changed() {
    let prices = "date,period,system price\n2024-01-15,1,100.50";
    let check = |volume, billed, options| {
        checked(&[&format!("date,period,credited,billed\n2024-01-15,1,{volume},{billed}"), prices], options)
    };
    assert_eq!(causes(&check("-1.005", "101.00", json!({"tolerance": "0"}))), ["match"]);
    for (rounding, due) in [("half-up", "1.01"), ("half-even", "1"), ("down", "1"), ("none", "1.005")] {
        assert_eq!(recomputed(&check("-0.01", "1", json!({"rounding": rounding}))), [due]);
    }
    assert_eq!(causes(&check("-0.01", "1", json!({"tolerance": "0"}))), ["rounding"]);
    assert_eq!(causes(&check("-1", "104", json!({"tolerance": "5"}))), ["match"]);
}

#[test]
fn reports_missing_doubled_and_impossible_periods() {
    let invoice = "date,period,credited,billed\n2024-01-15,1,-1,10\n2024-01-15,4,-1,40\n2024-01-15,4,-1,40\n\
                   2024-01-15,48,-1,480\n2024-01-15,48,-2,960\n2024-01-15,49,-1,7";
    assert_eq!(checked(&[invoice, &prices()], json!({})).questions[0].topic, Topic::Repeats);
    let report = checked(&[invoice, &prices()], json!({"confirm": ["repeats"]}));
    assert_eq!(causes(&report), ["match", "match", "doubled", "match", "conflicting", "impossible-period"]);
    assert_found(&report, Lines(2, 4_700));
    let gaps: Vec<_> = report.gaps.iter().map(|gap| (gap.settlement_period, gap.periods)).collect();
    assert_eq!(gaps, [(2, 2), (5, 43)]);

    let late = checked(&[&on_the_day("credited", "1,1 2,1 46,1 48,1")], json!({})).gaps;
    assert_eq!((late[1].settlement_period, late[1].periods), (47, 1));

    let given_twice = checked(&[invoice, invoice, &prices()], json!({}));
    assert_eq!((causes(&given_twice), given_twice.totals), (causes(&report), report.totals));
    assert!(given_twice.warnings[0].contains("nothing was counted twice"));
}

#[test]
fn a_period_with_no_price_is_not_checked_and_the_verdict_says_so() {
    let report = checked(
        &["date,period,credited,billed\n2024-01-15,48,-1,480\n2024-01-16,1,-1,99", &prices()],
        json!({}),
    );
    assert_eq!(
        (report.lines[1].status, report.verdict.outcome),
        (Status::NotChecked, Outcome::PartlyChecked)
    );
    assert!(report.verdict.details.contains(&"1 line was not checked, for want of a price.".to_owned()));
    assert_eq!(report.totals.billed.unwrap().to_string(), "480");
}

#[test]
fn a_typed_total_is_checked_with_or_without_vat() {
    let check = |invoice, options| checked(&[invoice, &prices()], options);
    let volumes = "date,period,credited\n2024-01-15,1,-1\n2024-01-15,2,-2";
    assert_found(&check(volumes, json!({})), Due(5_000));
    assert_found(&check(volumes, json!({"total": "50"})), MATCHES);
    assert_found(&check(volumes, json!({"total": "60", "vat": "20"})), MATCHES);
    assert_found(&check(volumes, json!({"total": "45"})), Total(-500));
    assert_found(
        &check("date,period,credited\n2024-01-15,1,-1\n2024-01-16,1,-1", json!({"total": "10"})),
        Only(cashout::Outcome::NotChecked, 0),
    );
    let lines = "date,period,credited,billed\n2024-01-15,1,-1,10";
    assert_found(&check(lines, json!({"total": "12"})), Total(200));
    let with_vat = checked(&[lines, &prices()], json!({"vat": "17.5"})).totals_with_vat.unwrap();
    assert_eq!(with_vat.recomputed.to_string(), "11.75");
}

#[test]
fn the_latest_run_stands_and_each_later_one_bills_a_change() {
    let prices = "date,period,run,system price\n2024-01-15,1,RF,60\n2024-01-15,1,II,40\n2024-01-15,1,SF,50";
    let invoice = |last| {
        format!(
            "date,period,run,credited,billed\n2024-01-15,1,RF,-3,{last}\n2024-01-15,1,II,-1,40\n2024-01-15,1,SF,-2,100"
        )
    };
    for (last, options) in [("180", json!({})), ("80", json!({"runsBillChanges": true}))] {
        let report = checked(&[&invoice(last), prices], options);
        assert_eq!((causes(&report), recomputed(&report)), (vec!["match"], vec!["180".to_owned()]));
        let changes: Vec<_> = report
            .runs
            .iter()
            .map(|run| run.change.map(|change| change.billed.unwrap().to_string()))
            .collect();
        assert_eq!(changes, [None, Some("100".into()), Some("80".into())]);
    }
    assert_eq!(causes(&checked(&[&invoice("80"), prices], json!({}))), ["change-since-last-run"]);
    let at_sf = "date,period,run,credited,billed\n2024-01-15,1,SF,-2,100";
    assert_eq!(causes(&checked(&[at_sf, prices], json!({}))), ["match"]);
}

/// The explanation of one line in period 10, whose price is £100.40.
fn explanation(headings: &str, row: &str, options: serde_json::Value) -> String {
    let files = [on_the_day(headings, &format!("10,{row}")), on_the_day("system price", "10,100.40")];
    checked(&[&files[0], &files[1]], options).lines.remove(0).explanation.unwrap_or_default()
}

#[test]
fn each_slip_is_told_with_its_own_figure() {
    for (headings, row, words) in [
        ("credited,billed", "-2,200800", "1,000 times the amount due."),
        ("credited,billed", "-1.0001,100410", "1,000 times the amount due."),
        ("credited,billed", "-200,20.08", "a thousandth of the amount due."),
        ("credited,billed", "-2,200", "£100/MWh, which is the price rounded."),
        ("credited,billed", "-2.04,200.80", "-2 MWh, which is the volume rounded."),
        ("credited,billed", "-2,201", "the amount due, rounded in another way."),
        ("credited,imbalance,billed", "-2,-7,702.80", "-7 MWh, as shown on the bill."),
        ("credited,imbalance,price", "-2,-7,100.40", "-7 MWh, as shown on the bill."),
        ("credited,tlm,imbalance,billed", "-9,0.9,-10,1004", "-10 MWh, which leaves out the TLM."),
        ("credited,metered,billed", "-9,-11,1104.40", "-11 MWh, which leaves out the TLM."),
        ("metered,tlm,qbs,billed", "0.5,0.9,10,958.82", "-9.55 MWh, which leaves out the TLM."),
        ("credited,qbs,absvd,billed", "1,3,5,200.80", "-2 MWh, which leaves out balancing services."),
        ("credited,qbs,absvd,billed", "2,3,5,-200.80", "2 MWh, which leaves out balancing services."),
    ] {
        let explanation = explanation(headings, row, json!({}));
        assert!(explanation.ends_with(words) && !explanation.contains("also"), "{row}: {explanation}");
    }
    let used = explanation("credited,metered,billed", "9,11,1104.40", json!({"importIsPositive": true}));
    assert!(used.ends_with("-11 MWh, which leaves out the TLM."));
}

#[test]
fn a_reversed_sign_may_take_either_price() {
    let prices = "date,period,sbp,ssp\n2024-01-15,1,60,40";
    for billed in [-120, -80] {
        let report = checked(&[&on_the_day("credited,billed", &format!("1,-2,{billed}")), prices], json!({}));
        assert_eq!(causes(&report), ["sign-reversed"]);
    }
}

#[test]
fn a_slip_on_one_other_line_is_no_pattern() {
    let prices = on_the_day("system price", "1,50 2,50 3,61 4,72");
    let report = checked(&[&on_the_day("credited,billed", "3,-1,50 4,-1,61"), &prices], json!({}));
    assert!(report.lines[0].explanation.as_ref().unwrap().contains("period 1, an hour earlier. It is also"));
}

#[test]
fn rows_with_different_figures_for_one_period_are_joined() {
    let halves = on_the_day("account,role,metered,qmpr,billed", "1,A,,-8,25, 1,A,subsidiary,,,20");
    assert_eq!(causes(&checked(&[&halves, &prices()], json!({}))), ["match"]);
    let (meter, bill) =
        (on_the_day("metered", "1,-8 2,-8"), on_the_day("metered,billed", "1,-8,80 2,-8,160"));
    for files in [[&meter, &bill], [&bill, &meter]] {
        let report = checked(&[files[0], files[1], &prices()], json!({}));
        assert!(
            report.warnings.is_empty()
                && crate::mentions(&report.verdict.details, "2 half-hours on which it agrees")
        );
    }
}

#[test]
fn a_line_names_its_place_and_only_the_slips_that_fit() {
    let prices = on_the_day("run,system price", "1,SF,50 1,R1,60 2,SF,50");
    let invoice = on_the_day("run,credited,billed", "2,SF,-1,50 1,R1,-1,7 ");
    let report = checked(&[&invoice, &prices], json!({}));
    assert_eq!((report.lines[0].line, report.lines[1].line), (3, 2));
    assert_eq!(causes(&report), ["unexplained", "match"]);
}
