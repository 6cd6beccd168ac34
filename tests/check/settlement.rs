//! SAA-I014 reports. No real one was to be had, so these are made up from the published layouts.

use std::io::Write;

use cashout::Source;
use cashout::check::{CheckOptions, CheckReport, Outcome, Status, check};
use serde_json::json;

use crate::{causes, checked, recomputed, try_check};

const SAMPLE: &str = include_str!("../../samples/invoice-s0141.txt");

/// Adds the trailer.
fn framed(records: &str) -> String {
    let word = |bytes: &[u8]| {
        bytes.iter().zip([24, 16, 8, 0]).map(|(&byte, shift)| u32::from(byte) << shift).sum::<u32>()
    };
    let checksum = records.lines().flat_map(|line| line.as_bytes().chunks(4)).map(word).fold(0, |a, b| a ^ b);
    format!("{records}ZZZ|{}|{checksum}|\n", records.lines().count() + 1)
}

/// One period at SBP £60 and SSP £40, with £5,000 to share among 10,000 MWh.
///
/// LEAD's unit was to meter 100 MWh and 10 of an offer at £100, and metered 106, at a TLM of 0.99. It is paid
/// £990, and pays 4 × 40 × 0.99 = £158.40 back. SUB has a quarter of the 96 MWh that is not the offer: 23.76
/// after losses, against contracts of 25. LEAD keeps 81.18, less 9.9 of services and 70 of contracts.
fn all_parties() -> String {
    let system = format!("SSD|||0|0|60|40{}|10000|5000|", "|".repeat(18));
    format!(
        "AAA|S0142013|D|20150325120000|SA|UKDC|PB|PORTAL|1|TEST|
SRH|20150302|SF|2|2|20150302|2|2|NGC|
SPI|1|60|40|A|
BPH|20150302|SF|2|2|20150302|2|2|LEAD|
APC|0|990|-51.2|0|158.4|40.59|0|
SP7|1|
PPC|0|990|-51.2|0|158.4|40.59|
{system}
APD|P|0|-51.2|0|40.59|70|9.9|1.28|81.18|.008118|
APB|T_GEN-1|81.18|0.|-0|
BP7|T_GEN-1|0|158.4|100|10|4|110|106|0|4|0|.99|T_GEN-1|106|0|
BO4|1|90|100|0|10|||||||||0|990|
MVR|SUB|P|23.76|0|25|
BPH|20150302|SF|2|2|20150302|2|2|SUB|
APC|0|0|74.4|0|0|11.88|0|
SP7|1|
PPC|0|0|74.4|0|0|11.88|
{system}
APD|P|0|74.4|0|11.88|25|0|-1.24|23.76|.002376|
APB|T_GEN-1|23.76|0|25|
"
    )
}

fn lead(from: &str, to: &str) -> CheckReport {
    assert!(all_parties().contains(from));
    checked(&[&framed(&all_parties().replace(from, to))], json!({"party": "lead"}))
}

#[test]
fn a_correct_report_matches_despite_its_rounded_figures() {
    let report = checked(&[SAMPLE], json!({"tolerance": "0"}));
    assert_eq!((report.verdict.outcome, report.gaps.len(), report.days.len()), (Outcome::Matches, 0, 5));
    assert!(report.figures.iter().all(|figure| figure.status == Status::Matches));
}

#[test]
fn recomputes_every_charge_for_the_party_chosen() {
    let report = lead("SF", "SF");
    assert_eq!(recomputed(&report), ["-51.2", "-40.59", "-990", "158.4", "0"]);
    assert_eq!(report.verdict.outcome, Outcome::Matches);
    let subsidiary = checked(&[&framed(&all_parties())], json!({"party": "SUB"}));
    assert_eq!(
        (recomputed(&subsidiary), subsidiary.verdict.outcome),
        (vec!["74.4".into(), "-11.88".into()], Outcome::Matches)
    );

    let refusal = |options| try_check(&[&framed(&all_parties())], options).unwrap_err();
    assert!(refusal(json!({})).contains("2 parties: LEAD and SUB"));
    assert!(refusal(json!({"party": "X"})).contains("has no party \"X\""));
}

#[test]
fn finds_a_fault_in_any_charge_or_total() {
    assert_eq!(causes(&lead("-51.2", "-76.8"))[0], "sbp-ssp-swapped");
    assert_eq!(causes(&lead("40.59", "-40.59"))[1], "sign-reversed");
    assert_eq!(lead("990", "1000").verdict.headline, "Underbilled by £10.00 in 1 line.");
    assert_eq!(lead("158.4", "396").verdict.headline, "Overbilled by £237.60 in 1 line.");
    for total in ["APC|0|990", "PC|0|990"] {
        let report = lead(total, &total.replace("990", "900"));
        assert_eq!(
            (causes(&report)[5], report.verdict.headline.as_str()),
            ("does-not-add-up", "Overbilled by £90.00 in 1 line.")
        );
    }
}

#[test]
fn a_wrong_volume_is_carried_through_to_the_money() {
    // 10 MWh more metered gives the lead party 7.5 × 0.99 more, and makes it 8.705 MWh long.
    let report = lead("|110|106|", "|110|116|");
    assert_eq!((recomputed(&report)[0].as_str(), causes(&report)[0]), ("-348.2", "billed-volume"));
    let unit = report.figures.iter().find(|figure| figure.subject == "T_GEN-1").unwrap();
    assert_eq!((unit.status, unit.recomputed.unwrap().to_string()), (Status::Differs, "88.605".into()));
}

#[test]
fn what_cannot_be_recomputed_never_matches() {
    let reserve = lead("MVR|", "RRA|1|1|UP|\nMVR|");
    assert_eq!((causes(&reserve)[3], reserve.verdict.outcome), ("not-recomputable", Outcome::PartlyChecked));
    assert_eq!(causes(&lead("40.59|0|\nSP7", "40.59|0|25|\nSP7"))[5], "not-recomputable");
    let without_the_unit =
        checked(&[&framed(&all_parties().replace("MVR|SUB", "MVR|ELSE"))], json!({"party": "SUB"}));
    assert_eq!(without_the_unit.verdict.outcome, Outcome::PartlyChecked);
}

#[test]
fn a_later_run_supersedes_and_bills_the_change() {
    let later = all_parties()
        .replace("|SF|", "|R1|")
        .replace("|70|9.9|1.28|", "|69|9.9|2.28|")
        .replace("-51.2", "-91.2");
    let report = checked(&[&framed(&later), &framed(&all_parties())], json!({"party": "LEAD"}));
    assert_eq!(
        (report.lines.len(), report.runs[1].change.unwrap().recomputed.to_string()),
        (5, "-40".into())
    );
}

#[test]
fn gives_its_prices_to_an_invoice_table() {
    let report = checked(&["date,period,credited\n2015-03-02,1,-2", &framed(&all_parties())], json!({}));
    assert_eq!(recomputed(&report), ["120"]);
}

#[test]
fn reads_it_gzipped_with_a_byte_order_mark_and_windows_line_ends() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    write!(packer, "\u{feff}{}", SAMPLE.replace('\n', "\r\n")).unwrap();
    let report =
        check(&[Source::new("report.gz", packer.finish().unwrap())], &CheckOptions::default()).unwrap();
    assert_eq!(report.verdict.outcome, Outcome::Matches);
}

#[test]
fn a_damaged_report_is_refused() {
    let changed = SAMPLE.replacen("TEST", "OPER", 1);
    for (text, message) in [
        (changed.clone(), "checksum"),
        (SAMPLE.replacen("SPH|2|", "XXX|\nSPH|2|", 1), "records, but the file has"),
        (SAMPLE[..SAMPLE.find("ZZZ").unwrap()].to_owned(), "cut short"),
        (SAMPLE.repeat(2), "goes on after"),
        (SAMPLE.replace("SPH|48|", "SPH|49|"), "no period 49"),
        (SAMPLE.replacen("SPH|1|\n", "", 1), "line 4: This \"PPC\" record is out of place"),
        (SAMPLE.replacen("APD|P|0|", "APD|P|0|x", 1), "line 7: Field 3"),
        (SAMPLE.replace("S0141", "C0291"), "not a settlement report"),
    ] {
        let error = try_check(&[&text], json!({})).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    assert_eq!(checked(&[&changed], json!({"ignoreChecksum": true})).verdict.outcome, Outcome::Matches);
}
