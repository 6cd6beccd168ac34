//! Annex S-2 4.3 as P176 left it: a test for each paragraph in force. 4.3.5 is not used.

use cashout::{Decimal, EacOptions};
use proptest::prelude::*;

use crate::support::{cashout, decimal};
use crate::{BY_CLASS, FLAT, TWO_READINGS, advances, estimates, history, options, run, run_with};

#[test]
fn p4_3_1_readings_are_taken_in_kwh_for_each_metering_system() {
    let table =
        "MPAN,Date,Reading (MWh)\n2,10/04/2024,1.9\n1,01/01/2024,0\n2,01/01/2024,1\n1,10/04/2024,0.5\n";
    let report = run_with(&[table, FLAT], &options()).unwrap();
    let found: Vec<_> =
        report.advances.iter().map(|each| (each.mpan.as_deref().unwrap(), each.advance)).collect();
    assert_eq!(found, [("1", 500.into()), ("2", 900.into())]);
    assert!(report.warnings[0].contains("One previous EAC served several"));
}

#[test]
fn p4_3_2_each_register_has_its_own_advance() {
    let readings = history(&[
        "2024-01-01,,0,,,,Day",
        "2024-01-01,,0,800,,,Night",
        "2024-04-10,,900,,,,Day",
        "2024-04-10,,100,,,,Night",
    ]);
    let profile =
        "date,to,register,coefficient\n2024-01-01,2024-12-31,DAY,0.0025\n2024-01-01,2024-12-31,NIGHT,0.001\n";
    let report = run_with(&[&readings, profile], &options()).unwrap();
    assert_eq!(
        advances(&report),
        ["Day 2024-01-01..2024-04-09 AA 3600 EAC 3300", "Night 2024-01-01..2024-04-09 AA 1000 EAC 840"]
    );
    assert_eq!(report.warnings, Vec::<String>::new());
    assert!(run_with(&[&readings, FLAT], &options()).unwrap().warnings[0].contains("same coefficients"));
}

#[test]
fn p4_3_2a_a_new_meter_starts_a_new_count_and_keeps_the_eac() {
    let report =
        run(&["2024-01-01,,1000", "2024-04-10,meter change,5", "2024-04-10,,1900", "2024-07-19,,505"]);
    assert_eq!(
        advances(&report),
        ["2024-01-01..2024-04-09 AA 3600 EAC 3300", "2024-04-10..2024-07-18 AA 2000 EAC 2650"]
    );
}

#[test]
fn p4_3_3_the_fraction_runs_from_one_reading_to_the_eve_of_the_next() {
    let profile = "date,coefficient\n2023-12-31,0.4\n2024-01-01,0.001\n2024-01-02,0.02\n2024-01-03,0.3\n";
    let report = run_with(&["date,reading\n2024-01-01,0\n2024-01-03,21\n", profile], &options()).unwrap();
    assert_eq!(report.advances[0].fyc, decimal("0.021"));
}

#[test]
fn p4_3_4_the_aa_is_zero_when_the_fraction_is() {
    let report = run_with(&[TWO_READINGS, &FLAT.replace("0.0025", "0")], &options()).unwrap();
    assert_eq!(advances(&report), ["2024-01-01..2024-04-09 AA 0 EAC 3000"]);
    assert!(report.warnings[0].contains("add up to 0"));
}

#[test]
fn p4_3_6_each_eac_is_the_previous_one_for_the_next() {
    let report = run(&["2024-01-01,,1000", "2024-04-10,,1900", "2024-07-19,,2900"]);
    assert_eq!(
        report.advances.iter().map(|each| each.eac.unwrap()).collect::<Vec<_>>(),
        [3300.into(), 3650.into()]
    );
}

#[test]
fn p4_3_7_the_weight_stops_at_one_and_uses_the_smoothing_of_its_day() {
    let report =
        run_with(&["date,reading,smoothing\n2024-01-01,0,\n2024-04-10,900,5\n", FLAT], &options()).unwrap();
    assert_eq!((report.advances[0].aaaf, report.advances[0].eac), (Some(1.into()), Some(3600.into())));
}

#[test]
fn p4_3_8_an_eac_takes_effect_the_day_after_its_advance() {
    let report = run(&["2024-01-01,,1000", "2024-04-10,,1900"]);
    assert_eq!(estimates(&report), ["2024-01-01..2024-04-09 3000 Previous", "2024-04-10.. 3300 Smoothed"]);
}

#[test]
fn p4_3_9_a_new_profile_class_outside_an_advance_replaces_the_eac() {
    let report =
        run(&["2024-01-01,,1000,,,1", "2024-04-10,,1900", "2024-05-01,profile class change,,5000,,2"]);
    assert_eq!(
        estimates(&report)[1..],
        ["2024-04-10..2024-04-30 3300 Smoothed", "2024-05-01.. 5000 Initial"]
    );
}

#[test]
fn p4_3_10_a_new_profile_class_inside_an_advance_gives_an_aa_and_no_eac() {
    let rows = history(&[
        "2024-01-01,,0,,,1",
        "2024-02-20,profile class change,,5000,,2",
        "2024-04-10,,1500",
        "2024-07-19,,3500",
    ]);
    let report = run_with(&[&rows, BY_CLASS], &options()).unwrap();
    // 50 days at 0.0025 and 50 at 0.005.
    assert_eq!(
        advances(&report),
        ["2024-01-01..2024-04-09 AA 4000", "2024-04-10..2024-07-18 AA 4000 EAC 4000"]
    );
    assert_eq!(estimates(&report)[1], "2024-02-20..2024-07-18 5000 Initial");
}

#[test]
fn p4_3_11_a_new_metering_system_has_its_initial_eac_and_no_aa() {
    let new = run(&["2024-01-01,new,0,2000"]);
    assert_eq!((advances(&new), estimates(&new)), (vec![], vec!["2024-01-01.. 2000 Initial".to_owned()]));
    assert_eq!(
        advances(&run(&["2024-01-01,new,0,2000", "2024-04-10,,900"])),
        ["2024-01-01..2024-04-09 AA 3600 EAC 2800"]
    );
}

#[test]
fn a_new_meter_with_no_first_reading_is_pointed_out() {
    let report = run(&["2024-01-01,new,,2000", "2024-04-10,,900", "2024-07-19,,1800"]);
    assert_eq!(report.warnings, ["The days before the first reading have no AA: the meter."]);
}

#[test]
fn p4_3_12_a_new_configuration_ends_the_old_registers_and_starts_the_new() {
    let report = run(&[
        "2024-01-01,,1000,,,,S",
        "2024-04-10,,1900,,,,S",
        "2024-04-10,configuration change,0,2000,,,Day",
        "2024-04-10,configuration change,0,1000,,,Night",
    ]);
    assert_eq!(advances(&report), ["S 2024-01-01..2024-04-09 AA 3600 EAC 3300"]);
    assert_eq!(
        estimates(&report),
        [
            "S 2024-01-01..2024-04-09 3000 Previous",
            "Day 2024-04-10.. 2000 Initial",
            "Night 2024-04-10.. 1000 Initial"
        ]
    );
}

#[test]
fn p4_3_13_the_aa_is_the_old_suppliers_and_the_eac_the_new_ones() {
    let report =
        run(&["2024-01-01,,1000,,Old", "2024-04-10,change of supplier,1900,,New", "2024-07-19,,2900"]);
    assert_eq!(
        advances(&report),
        ["2024-01-01..2024-04-09 AA 3600 EAC 3300 Old", "2024-04-10..2024-07-18 AA 4000 EAC 3650 New"]
    );
    assert_eq!(estimates(&report)[1], "2024-04-10..2024-07-18 3300 Smoothed New");
}

#[test]
fn p4_3_14_going_half_hourly_passes_on_no_eac() {
    let report = run(&["2024-01-01,,1000,,Old", "2024-04-10,to half-hourly,1900,,New"]);
    assert_eq!(advances(&report), ["2024-01-01..2024-04-09 AA 3600 EAC 3300 Old"]);
    assert_eq!(estimates(&report), ["2024-01-01..2024-04-09 3000 Previous Old"]);
}

#[test]
fn p4_3_15_an_advance_is_deemed_from_an_eac_or_an_aa() {
    for (event, deemed) in
        [("deemed from EAC", 825), ("deemed from AA", 900), ("deemed from EAC,,4000", 1000)]
    {
        let report = run(&["2024-01-01,,1000", "2024-04-10,,1900", &format!("2024-07-19,{event}")]);
        assert_eq!((report.advances[1].advance, report.advances[1].deemed), (deemed.into(), true));
    }
    let across =
        history(&["2024-01-01,,0,,,1", "2024-02-20,profile class change,,5000,,2", "2024-04-10,deemed"]);
    assert_eq!(run_with(&[&across, BY_CLASS], &options()).unwrap().advances[0].advance, (375 + 1250).into());
}

#[test]
fn p4_3_16_a_deemed_advance_is_used_like_any_other_and_the_next_reading_corrects_it() {
    let report =
        run(&["2024-01-01,,1000", "2024-04-10,,1900", "2024-07-19,deemed from AA", "2024-10-27,,2700"]);
    assert_eq!(
        advances(&report)[1..],
        ["2024-04-10..2024-07-18 AA 3600 EAC 3450", "2024-07-19..2024-10-26 AA -400 EAC 1525"]
    );
    assert!(report.warnings[0].contains("negative"));
}

#[test]
fn p4_3_17_an_override_replaces_the_eac_and_leaves_the_aa() {
    let report = run(&["2024-01-01,,0", "2024-04-10,override,9000,3100"]);
    assert_eq!(advances(&report), ["2024-01-01..2024-04-09 AA 36000 EAC 3100"]);
    assert_eq!(estimates(&report)[1..], ["2024-04-10.. 3100 Override"]);
}

#[test]
fn p4_3_18_an_unmetered_supply_has_the_eac_on_its_certificate() {
    let rows = history(&["2024-01-01,unmetered,,876", "2024-06-01,unmetered,,900"]);
    let report = run_with(&[&rows], &EacOptions::default()).unwrap();
    assert_eq!(estimates(&report), ["2024-01-01..2024-05-31 876 Unmetered", "2024-06-01.. 900 Unmetered"]);
}

#[test]
fn a_register_rolls_over_only_if_its_digits_are_given() {
    let readings = "date,reading\n2024-01-01,99500\n2024-04-10,400\n";
    let message = run_with(&[readings, FLAT], &options()).unwrap_err().to_string();
    assert!(message.contains("400 on 2024-04-10 is below that of 99500 on 2024-01-01"), "{message}");
    let mut options = options();
    options.digits = Some(5);
    assert_eq!(run_with(&[readings, FLAT], &options).unwrap().advances[0].advance, 900.into());
    options.digits = Some(4);
    assert!(run_with(&[readings, FLAT], &options).unwrap_err().to_string().contains("4 digits"));
}

#[test]
fn an_impossible_history_is_refused_with_its_cause() {
    let start = "2024-01-01,,1000,,Old,1";
    for (rows, cause) in [
        (&[start, "2024-01-01,,1001"][..], "two readings for 2024-01-01"),
        (&[start, "2024-04-10,change of supplier,,,New"], "needs a closing reading"),
        (&[start, "2024-04-10,meter change,0"], "needs a closing reading"),
        (&[start, "2024-04-10,,1900,,New"], "no event changed it"),
        (&[start, "2024-04-10,,1900,4000"], "first reading"),
        (&[start, "2024-04-10,override,,4000"], "no new EAC to override"),
        (&[start, "2024-04-10,override,1900,4000", "2024-04-10,override,,4001"], "two EACs"),
        (&[start, "2024-04-10,deemed from AA"], "no earlier AA"),
        (&[start, "2024-04-10,profile class change,,,,2"], "column \"eac\""),
        (&[start, "2024-04-10,to half-hourly,1900", "2024-07-19,,2000"], "stopped being settled"),
        (&[start, "2024-04-10,flood"], "not understood"),
        (&[start, "2026-04-10,,1900"], "no profile coefficient for 2026-01-01"),
        (&["2024-01-01,unmetered,,876", "2024-04-10,,5"], "has no readings"),
    ] {
        let message = run_with(&[&history(rows), FLAT], &options()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn what_the_code_leaves_open_is_asked_for() {
    let refusal = |tables: &[&str], options| run_with(tables, &options).unwrap_err().to_string();
    assert!(refusal(&[TWO_READINGS, FLAT], EacOptions::default()).contains("option \"smoothing\""));
    let mut smoothing_only = options();
    smoothing_only.previous_eac = None;
    assert!(refusal(&[TWO_READINGS, FLAT], smoothing_only).contains("option \"previous-eac\""));
    let gap = "date,to,coefficient\n2024-01-01,2024-02-28,0.001\n2024-03-01,2024-12-31,0.001\n";
    assert!(refusal(&[TWO_READINGS, gap], options()).contains("for 2024-02-29"));
    assert!(refusal(&[TWO_READINGS, FLAT, gap], options()).contains("already has a coefficient"));
    assert!(refusal(&[TWO_READINGS, &FLAT.replace("0.0025", "1e-18")], options()).contains("past the limit"));
}

#[test]
fn the_command_gives_the_worked_check() {
    let profile = concat!(env!("CARGO_TARGET_TMPDIR"), "/flat-profile.csv");
    std::fs::write(profile, FLAT).unwrap();
    let ran = |format| {
        cashout(
            &["eac", "-", profile, "--smoothing", "2", "--previous-eac", "3000", "--format", format],
            TWO_READINGS,
        )
    };
    let json = ran("json").json();
    let fields = ["from", "to", "advance", "fyc", "aa", "aaaf", "eac"]
        .map(|name| json["advances"][0][name].as_str().unwrap());
    assert_eq!(fields, ["2024-01-01", "2024-04-09", "900", "0.25", "3600", "0.5", "3300"]);
    assert_eq!(ran("csv").out.lines().nth(1), Some(",,,2024-01-01,2024-04-09,900,false,0.25,3600,0.5,3300,"));
    assert!(ran("text").out.contains("0.5 × 3,600 + 0.5 × 3,000 = 3,300 kWh"));
}

proptest! {
    #[test]
    fn an_advance_deemed_from_an_eac_gives_that_eac_back(
        tenths in 0..100_000_000_i64,
        coefficients in prop::collection::vec(1..10_000_000_000_i64, 1..28),
    ) {
        let rate = Decimal::new(tenths, 1);
        let days = (1..).zip(&coefficients).map(|(day, each)| format!("2024-02-{day:02},{}\n", Decimal::new(*each, 12)));
        let profile = format!("date,coefficient\n{}", days.collect::<String>());
        let rows = history(&[&format!("2024-02-01,,0,{rate}"), &format!("2024-02-{:02},deemed", coefficients.len() + 1)]);
        let report = run_with(&[&rows, &profile], &options()).unwrap();
        prop_assert_eq!((report.advances[0].aa, report.advances[0].eac), (rate, Some(rate)));
    }
}
