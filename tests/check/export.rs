//! A check as a workbook's sheets.

use calamine::Reader;
use cashout::internal::check::export::sheets;
use cashout::internal::output::{Value, to_csv, to_xlsx};
use serde_json::json;

use crate::reports::{all_parties, framed};
use crate::{checked, on_the_day, prices};

fn as_text(report: &cashout::CheckReport) -> Vec<(&'static str, String)> {
    sheets(report).into_iter().map(|(name, headings, rows)| (name, to_csv(headings, rows))).collect()
}

#[test]
fn the_summary_and_the_causes_stand_beside_the_lines() {
    let report = checked(
        &[&on_the_day("credited,billed", "1,-1,-10 2,-1,-20"), &prices()],
        json!({"vat": "20", "confirm": ["signs"]}),
    );
    let sheets = as_text(&report);
    let names: Vec<_> = sheets.iter().map(|sheet| sheet.0).collect();
    assert_eq!(names, ["What differs", "Summary", "Causes", "Lines", "Amounts", "Missing periods"]);
    assert!(sheets[0].1.contains("\nEnergy imbalance,2024-01-15,2,-20,20,-40,"), "{}", sheets[0].1);
    let text = |index: usize| &sheets[index + 1].1;
    for row in [
        "Verdict,Underbilled by £60.00 in 2 lines.",
        "Difference (£),-60",
        "Lines billed (£),-30",
        "Lines recomputed with VAT (£),36",
    ] {
        assert!(text(0).lines().any(|line| line == row), "{row}");
    }
    assert!(text(1).contains("\nSign reversed,2,-60,"));
}

#[test]
fn a_settlement_report_adds_its_days_and_volumes() {
    let sheets = as_text(&checked(&[&framed(&all_parties())], json!({"party": "LEAD"})));
    let text = |name| &sheets.iter().find(|sheet| sheet.0 == name).unwrap().1;
    assert!(text("Days").contains("2015-03-02,Non-delivery,158.4,158.4,matches"));
    assert!(text("Volumes").contains("2015-03-02,1,Production,\"Imbalance volume, MWh\",1.28,1.28,matches"));
}

#[test]
fn a_workbook_has_plain_headings_and_real_dates() {
    let report = checked(&[&on_the_day("credited,billed", "1,-1,10"), &prices()], json!({}));
    let mut workbook = calamine::Xlsx::new(std::io::Cursor::new(to_xlsx(sheets(&report)).unwrap())).unwrap();
    let cells = workbook.worksheet_range("Lines").unwrap();
    assert_eq!(cells[(0, 3)].to_string(), "System price (£/MWh)");
    // A spreadsheet counts 45,306 days to 15 January 2024.
    assert!(matches!(&cells[(1, 0)], calamine::Data::DateTime(day) if day.as_f64() == 45_306.0));
}

#[test]
fn a_long_sheet_keeps_every_row_and_its_text() {
    let rows = (0..2_500_u32).map(|row| vec![Value::from(row), Value::text(format!("=A{row} & <b>"))]);
    let workbook = to_xlsx([("Lines", &["Row", "Text"][..], rows)]).unwrap();
    let mut workbook = calamine::Xlsx::new(std::io::Cursor::new(workbook)).unwrap();
    let cells = workbook.worksheet_range("Lines").unwrap();
    assert_eq!(cells.get_size(), (2_501, 2));
    assert_eq!([&cells[(2_500, 0)], &cells[(2_500, 1)]].map(ToString::to_string), ["2499", "=A2499 & <b>"]);
}
