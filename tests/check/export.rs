//! A check as a workbook's sheets.

use cashout::internal::check::export::sheets;
use cashout::internal::output::to_csv;
use serde_json::json;

use crate::reports::{all_parties, framed};
use crate::{checked, on_the_day, prices};

#[test]
fn the_summary_and_the_causes_stand_beside_the_lines() {
    let report = checked(
        &[&on_the_day("credited,billed", "1,-1,-10 2,-1,-20"), &prices()],
        json!({"vat": "20", "confirm": ["signs"]}),
    );
    let sheets = sheets(&report);
    let names: Vec<_> = sheets.iter().map(|sheet| sheet.0).collect();
    assert_eq!(names, ["Summary", "Causes", "Lines", "Missing periods"]);
    let text = |index: usize| to_csv(sheets[index].1, sheets[index].2.clone());
    for row in [
        "Verdict,Underbilled by £60.00 in 2 lines.",
        "Billed (£),-30",
        "Billed less recomputed with VAT (£),-72",
    ] {
        assert!(text(0).lines().any(|line| line == row), "{row}");
    }
    assert!(text(1).contains("\nSign reversed,2,-60,"));
}

#[test]
fn a_settlement_report_adds_its_days_and_volumes() {
    let sheets = sheets(&checked(&[&framed(&all_parties())], json!({"party": "LEAD"})));
    let text = |name| {
        sheets.iter().find(|sheet| sheet.0 == name).map(|sheet| to_csv(sheet.1, sheet.2.clone())).unwrap()
    };
    assert!(text("Days").contains("2015-03-02,Non-delivery,158.4,158.4,matches"));
    assert!(text("Volumes").contains("2015-03-02,1,Production,\"Imbalance volume, MWh\",1.28,1.28,matches"));
}
