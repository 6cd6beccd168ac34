//! A BSC party's invoice, beside the made-up reports of two runs of one day.
//!
//! Their APC records give, positive when the party pays: at SF, -6,369.30 for BM units, 1,427.79 for imbalance and 145.07
//! of residual cashflow; and at R1, -6,369.30, 3,753.57 and 146.75.

use cashout::{Charge, Money, Outcome, Source, Standing, Topic};
use serde_json::json;

use crate::questions::bill::*;
use crate::support::pdf::{Style, print};

const SF: &str = include_str!("../cases/invoices/report-sf.txt");
const R1: &str = include_str!("../cases/invoices/report-r1.txt");
const HEADINGS: &str = "Day,Run,Charge,Amount (£)\n";
const RERUN: &str = "16/01/2024,R1,Energy imbalance,2325.78\n16/01/2024,R1,Residual cashflow,1.68\n";

fn beside(invoice: impl Into<Vec<u8>>, reports: &[&str]) -> Dialogue {
    let reports = reports.iter().enumerate().map(|(at, text)| Source::new(&format!("report {at}"), *text));
    Dialogue::new([Source::new("invoice", invoice)].into_iter().chain(reports).collect())
}

#[track_caller]
fn assert_found(check: &Dialogue, outcome: Outcome, difference: &str, unchecked: &str) {
    let verdict = &check.asks_nothing().report.verdict;
    let figures = [verdict.difference, verdict.unchecked].map(|it| it.to_string());
    assert_eq!(
        (verdict.outcome, figures),
        (outcome, [difference, unchecked].map(String::from)),
        "{verdict:#?}"
    );
}

#[test]
fn each_line_is_what_its_run_changed() {
    let check = |rows: &str| beside(format!("{HEADINGS}{rows}"), &[SF, R1]);
    assert_found(&check(RERUN), Outcome::Matches, "0", "0");
    assert_found(&check(&RERUN.replace("2325.78", "3753.57")), Outcome::Overbilled, "1427.79", "0");
    assert_found(
        &check(&format!("{RERUN}16/01/2024,R1,Residual cashflow,1.68")),
        Outcome::Overbilled,
        "1.68",
        "0",
    );
    let in_symbols = "16/01/2024,R1,CAEI,2400.78\n16/01/2024,R1,RCRC,1.68";
    assert_found(&check(in_symbols), Outcome::Overbilled, "75", "0");
    let lacking = check(RERUN.lines().next().unwrap());
    assert_found(
        &lacking.asks(Topic::Totals).answer("--trace 'Residual cashflow=ignore'"),
        Outcome::PartlyChecked,
        "0",
        "1.68",
    );
    assert_found(&lacking.with_the_first_answer(), Outcome::Underbilled, "-1.68", "0");
    assert_found(&check("16/01/2024,R1,Trading charges,2377.46"), Outcome::Overbilled, "50", "0");
}

#[test]
fn interest_is_as_stated_and_the_total_is_held_to_the_lines() {
    let rows = |total: &str| {
        format!(
            "{HEADINGS}{RERUN},,Interest,12.54\n,,Net,2340.00\n,,VAT at 20%,468.00\n,,Total to pay,{total}"
        )
    };
    assert_found(&beside(rows("2808.00"), &[SF, R1]), Outcome::PartlyChecked, "0", "12.54");
    let pdf = print(&[&rows("2818.00")], Style { rows_on_a_page: 40, alignment: 1.0, ..Style::default() });
    let check = beside(pdf, &[SF, R1]);
    assert_found(&check, Outcome::Overbilled, "10", "12.54");
    check.says("at least £3,000").says("unconfirmed");
}

#[test]
fn its_days_runs_and_charges_are_found_however_it_is_laid_out() {
    let (imbalance, residual) = ("Energy imbalance,2425.78", "Residual cashflow,1.68");
    for layout in [
        format!(
            "Settlement date,16 Jan 2024\nRun,First Reconciliation\nCharge,Amount\n{imbalance}\n{residual}"
        ),
        format!("Charge,Amount\nTrading charges for 16/01/2024 R1,2427.46\n{imbalance}\n{residual}"),
        format!("Charge,Amount\n20240116 R1\n{imbalance}\n{residual}\nTrading charges,2427.46"),
        "Date,Run,Energy imbalance (£),Residual cashflow (£),Total (£)\n16/01/2024,R1,2425.78,1.68,2427.46"
            .into(),
    ] {
        let verdict = beside(layout.as_str(), &[SF, R1]).report.verdict;
        assert_eq!((verdict.difference.to_string(), verdict.provisional), ("100".into(), false), "{layout}");
    }
}

#[test]
fn a_line_is_not_called_wrong_for_looking_like_another() {
    let rows = format!("{HEADINGS}16/01/2024,R1,Interest on energy imbalance,12.34\n{RERUN}");
    assert_found(&beside(rows, &[SF, R1]), Outcome::PartlyChecked, "0", "12.34");
    let rows = format!("{HEADINGS}{RERUN}Settlement day 17/01/2024\n,,BM unit cashflow,500.00");
    assert_found(&beside(rows, &[SF, R1]), Outcome::PartlyChecked, "0", "500");
}

#[test]
fn a_total_that_is_far_out_is_asked_about() {
    let check = beside(format!("{HEADINGS}{RERUN},,Total due,9327.46"), &[SF, R1]);
    assert_found(&check.asks(Topic::Totals).answer("--total 9327.46"), Outcome::Overbilled, "7000", "0");
}

#[test]
fn a_change_cannot_be_checked_without_the_run_before() {
    let check = beside(format!("{HEADINGS}{RERUN}"), &[R1]);
    assert_found(&check, Outcome::PartlyChecked, "0", "2327.46");
    assert_eq!(check.report.amounts[0].standing, Standing::AsStated);
}

#[test]
fn an_invoice_that_goes_the_other_way_is_asked_about() {
    let rows = "16/01/2024,SF,Trading charges,4796.44";
    let check = beside(format!("{HEADINGS}{rows}"), &[SF]);
    assert_found(
        &check.asks(Topic::Signs).answer("--confirm signs --paid-is-positive"),
        Outcome::Matches,
        "0",
        "0",
    );
    assert_ne!(check.with(json!({"confirm": ["signs"]})).report.verdict.outcome, Outcome::Matches);
    assert_found(&beside(format!("Self-bill invoice\n{HEADINGS}{rows}"), &[SF]), Outcome::Matches, "0", "0");
}

#[test]
fn a_typed_total_is_held_to_the_nearest_run() {
    let reports = Dialogue::new(vec![Source::new("sf", SF), Source::new("r1", R1)]);
    assert_found(&reports.with(json!({"total": "2327.46"})), Outcome::Matches, "0", "0");
    assert_found(&reports.with(json!({"total": "2427.46"})), Outcome::Overbilled, "100", "0");
}

#[test]
fn what_changed_is_given_by_period_charge_and_unit() {
    let changes = Dialogue::new(vec![Source::new("sf", SF), Source::new("r1", R1)]).report.changes;
    let imbalance = changes.iter().filter(|it| it.charge == Some(Charge::EnergyImbalance));
    assert_eq!(imbalance.filter_map(|it| it.amount).sum::<Money>().to_string(), "2325.78");
    let metered = |report: &'static str| {
        report
            .lines()
            .filter(|it| it.starts_with("BPD"))
            .map(|it| (it.split('|').nth(1), it.split('|').nth(8)))
    };
    let units: Vec<_> = metered(SF).zip(metered(R1)).filter(|it| it.0 != it.1).map(|it| it.0.0).collect();
    let found: Vec<_> =
        changes.iter().filter(|it| it.metered_volume.is_some()).map(|it| it.account.as_deref()).collect();
    assert!(!units.is_empty() && found == units, "{found:?}");
}

#[test]
fn a_backing_sheet_from_elexon_is_recognised() {
    let error = crate::try_check(&["ADV|MADEUP|1|20240214\nXYZ|1"], json!({})).unwrap_err();
    assert!(error.contains("backing sheet from Elexon"), "{error}");
}
