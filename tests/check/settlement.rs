//! Reading SAA-I014 reports, and finding the faults in them.

use std::io::Write;

use cashout::internal::check::{CheckOptions, CheckReport, Outcome, Status, check};
use cashout::{Run, Source};
use serde_json::json;

use crate::found::*;
use crate::reports::{OnePeriod, PLAIN, all_parties, framed};
use crate::{causes, checked, mentions, recomputed, try_check};

const SAMPLE: &str = include_str!("../../samples/invoice-s0141.txt");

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
fn a_report_may_also_list_the_partys_own_units_under_its_accounts() {
    let listed = checked(&[include_str!("../frozen/report-s0141-v008.txt")], json!({"tolerance": "0"}));
    assert_eq!(listed.verdict.outcome, Outcome::Matches);
    assert_eq!(listed.totals, checked(&[SAMPLE], json!({})).totals);
    assert_eq!(lead("BP7|", "APB|T_GEN-1|81.18|0|0|\nBP7|").verdict.outcome, Outcome::Matches);
    assert_eq!(lead("BP7|", "APB|T_GEN-1|82.18|0|0|\nBP7|").verdict.outcome, Outcome::Differs);
}

#[test]
fn a_reallocation_is_checked_from_both_sides() {
    // LEAD gives away 1 MWh too much, and is paid £40 too little for its surplus.
    let text = all_parties().replace("P|23.76|", "P|24.76|").replace("1.28|81.18", "0.28|80.18");
    let report = checked(&[&framed(&text.replace("-51.2", "-11.2"))], json!({"party": "LEAD"}));
    assert_found(&report, Lines(1, 4_000));

    // SUB is never credited with its 23.76 MWh, or is credited twice.
    let credit = "APB|T_GEN-1|23.76|0|25|\n";
    for (credits, account) in [(0, "1500|0|0|25|0|-25|0|0"), (2, "-900.8|0|23.76|25|0|22.52|47.52|.004752")] {
        let text = all_parties()
            .replace(credit, &credit.repeat(credits))
            .replace("74.4|0|11.88|25|0|-1.24|23.76|.002376", account);
        let report = checked(&[&framed(&text)], json!({"party": "SUB"}));
        assert_eq!(recomputed(&report)[..2], ["74.4", "-11.88"]);
        assert_eq!(causes(&report)[..2], ["billed-volume"; 2]);
    }
}

#[test]
fn a_partys_prices_must_be_the_systems() {
    // At an SSP of £30, LEAD's 1.28 MWh would bring £38.40.
    let text = all_parties().replace("|0|0|60|40|", "|0|0|60|30|").replace("-51.2", "-38.4");
    let report = checked(&[&framed(&text)], json!({"party": "LEAD"}));
    assert_found(&report, Lines(1, 1_280));
}

#[test]
fn what_a_cut_short_file_lacks_is_not_called_a_fault() {
    for end in ["SPH|30|", "BPD|2__"] {
        let text = &SAMPLE[..SAMPLE.rfind(end).unwrap()];
        assert_eq!(checked(&[text], json!({"ignoreChecksum": true})).verdict.outcome, Outcome::PartlyChecked);
    }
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
    assert_found(&lead("990", "1000"), Lines(1, -1_000));
    assert_found(&lead("158.4", "396"), Lines(1, 23_760));
    for total in ["APC|0|990", "PC|0|990"] {
        let report = lead(total, &total.replace("990", "900"));
        assert_eq!(causes(&report)[5], "does-not-add-up");
        assert_found(&report, Lines(1, 9_000));
    }
}

#[test]
fn a_wrong_volume_is_carried_through_to_the_money() {
    // 10 MWh more metered gives the lead party 7.5 × 0.99 more, and makes it 8.705 MWh long.
    let report = lead("|110|106|", "|110|116|");
    assert_eq!((recomputed(&report)[0].as_str(), causes(&report)[0]), ("-348.2", "billed-volume"));
    let account = report.figures.iter().find(|figure| figure.subject == "Production").unwrap();
    assert_eq!((account.status, account.recomputed.unwrap().to_string()), (Status::Differs, "88.605".into()));
    let days = report.figures.iter().filter(|figure| figure.settlement_period.is_none());
    assert_eq!(days.map(|day| day.subject.as_str()).collect::<Vec<_>>(), ["Production"; 2]);
}

#[test]
fn what_cannot_be_recomputed_never_matches() {
    let reserve = lead("MVR|", "RRA|1|1|UP|\nMVR|");
    assert_eq!((causes(&reserve)[3], reserve.verdict.outcome), ("not-recomputable", Outcome::PartlyChecked));
    assert_eq!(causes(&lead("40.59|0|\nSP7", "40.59|0|25|\nSP7"))[5], "not-recomputable");
    let without_the_unit =
        checked(&[&framed(&all_parties().replace("MVR|SUB", "MVR|ELSE"))], json!({"party": "SUB"}));
    assert_eq!(without_the_unit.verdict.outcome, Outcome::PartlyChecked);
    assert_eq!(causes(&without_the_unit), ["match", "not-recomputable"]);
    let reserve = lead("MVR|", "BRR|2|0|0|0|70|0|2|0|\nMVR|");
    assert_eq!([causes(&reserve)[3], causes(&reserve)[5]], ["not-recomputable"; 2]);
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
        (SAMPLE.replacen("APD|C|", "APD|P|", 1), "an account for the second time"),
        (SAMPLE.replacen("APD|C|", "APD|X|", 1), "neither P nor C"),
        (SAMPLE.replacen("C__AMADE001", "2__AMADE000", 1), "a unit for the second time"),
        (SAMPLE.replacen("SPH|2|\n", "", 1), "line 12: This \"PPC\" record is out of place"),
        (SAMPLE.replace("S0141", "C0291"), "not a settlement report"),
    ] {
        let error = try_check(&[&text], json!({})).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    assert_eq!(checked(&[&changed], json!({"ignoreChecksum": true})).verdict.outcome, Outcome::Matches);
}

#[test]
fn names_the_slips_with_volumes() {
    // The unit loses 1.06 MWh, and its services are 9.9 MWh. Without them LEAD is 2.34 or 11.18 MWh long.
    assert_eq!(causes(&lead("-51.2", "-93.6"))[0], "tlm-left-out");
    assert_eq!(causes(&lead("-51.2", "-447.2"))[0], "balancing-services-left-out");
    let first = &lead("SF", "SF").lines[0];
    let place = (first.settlement_date.to_string(), first.settlement_period, first.run, first.line);
    assert_eq!(place, ("2015-03-02".into(), Some(1), Some(Run::Sf), 9));
    assert_eq!((first.file.as_str(), first.account.as_deref()), ("file0", Some("Production")));
    assert_eq!(first.price.unwrap().to_string(), "40");
}

#[test]
fn a_wrong_volume_that_costs_nothing_is_still_a_difference() {
    let verdict = lead("|100|10|4|110|", "|100|10|5|110|").verdict;
    assert_eq!((verdict.outcome, verdict.differing), (Outcome::Differs, 0));
    assert!(verdict.outcome.has_differences() && mentions(&verdict.details, "report's own figures: 1."));
    assert!(!mentions(&verdict.details, "taken as reported"));

    let verdict = lead("|10000|5000|", "|0|5000|").verdict;
    assert_eq!((verdict.outcome, verdict.matching), (Outcome::PartlyChecked, 4));
    assert!(!verdict.outcome.has_differences() && mentions(&verdict.details, "and not checked: 1."));
    assert!(!mentions(&verdict.details, "report's own figures"));
}

#[test]
fn a_day_adds_up_its_periods() {
    let text = all_parties();
    let (start, end) = (text.find("SP7").unwrap(), text.rfind("BPH").unwrap());
    let second =
        text[start..end].replace("SP7|1|", "SP7|2|").replace("|1.28|", "|2.28|").replace("-51.2", "-91.2");
    let text =
        text[..end].replace("APC|0|990|-51.2|0|158.4|40.59|", "APC|0|1980|-142.4|0|316.8|81.18|") + &second;
    let report = checked(&[&framed(&text)], json!({}));

    let days = report
        .days
        .iter()
        .map(|day| format!("{} {} {}", day.billed, day.recomputed.unwrap(), day.status.name()));
    let expected = [
        "-142.4 -102.4 differs",
        "-1980 -1980 matches",
        "316.8 316.8 matches",
        "0 0 matches",
        "-81.18 -81.18 matches",
    ];
    assert_eq!(days.collect::<Vec<_>>(), expected);
    let volumes = report.figures.iter().filter(|figure| figure.settlement_period.is_none());
    let volumes =
        volumes.map(|day| format!("{} {} {}", day.reported, day.recomputed.unwrap(), day.status.name()));
    assert_eq!(volumes.collect::<Vec<_>>(), ["162.36 162.36 matches", "3.56 2.56 differs"]);
    assert_eq!((report.gaps[0].settlement_period, report.gaps[0].periods), (3, 46));
}

#[test]
fn several_reports_are_checked_day_by_day() {
    let next_day = all_parties().replace("20150302", "20150303").replace("-51.2", "-76.8");
    let again = all_parties().replace("SF|2|2|", "SF|3|3|");
    let files = [&next_day, &again, &all_parties()].map(|text| framed(text));
    let report = checked(&files.each_ref().map(String::as_str), json!({"party": "LEAD"}));
    assert_eq!((report.lines.len(), causes(&report)[5]), (10, "sbp-ssp-swapped"));
    assert_eq!(report.warnings, ["file2 is for the same day and run as file1, and was left out."]);
}

#[test]
fn reports_must_be_for_one_party_and_hold_its_periods() {
    let of = |party| framed(&OnePeriod { party, records: "APD|P|0|0|0|0|0|0|0|0|0|", ..PLAIN }.text());
    assert!(
        try_check(&[&of("A"), &of("B")], json!({}))
            .unwrap_err()
            .starts_with("file1: The reports are for different")
    );
    assert_eq!(checked(&[&of("A")], json!({})).assumptions[0], "The party checked is A.");
    let no_account = framed(&all_parties().replacen("APD|", "XXX|", 1));
    assert!(
        try_check(&[&no_account], json!({"party": "LEAD"})).unwrap_err().contains("lacks this period's APD")
    );
    let text = all_parties();
    for end in ["BPH", "SP7"] {
        let empty = framed(&text[..text.find(end).unwrap()]);
        assert!(try_check(&[&of("LEAD"), &empty], json!({})).unwrap_err().contains("has no periods"));
    }
}

#[test]
fn says_when_its_prices_are_not_the_published_ones() {
    let warnings = |published| {
        let prices = format!("date,period,sbp,ssp\n2015-03-02,1,{published}");
        checked(&[&framed(&all_parties()), &prices], json!({"party": "LEAD"})).warnings
    };
    assert_eq!(warnings("60.004,40"), [""; 0]);
    for published in ["60.01,40", "60,39.99"] {
        assert!(mentions(&warnings(published), "not those of the other files in 1 period"));
    }
}
