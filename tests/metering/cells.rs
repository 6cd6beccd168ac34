//! A cell that is filled is used, refused or warned of, whichever row it is on.

use crate::support::{assert_mentions, decimal};
use crate::{TWO_READINGS, advances, assert_refused, estimates, options, run_with, table};

#[test]
fn a_profile_class_on_a_configuration_change_is_a_change_of_class() {
    let last_estimate = |before: &str, after: &str| {
        let rows = [
            &format!("2024-01-01,,0,3000,{before}"),
            "2024-04-10,,900",
            &format!("2024-04-10,configuration change,0,5000,{after}"),
            "2024-07-19,,1000",
        ];
        let report = table("date,event,reading,eac,profileClass", &rows).unwrap();
        (estimates(&report).pop().unwrap(), report.warnings.len())
    };
    assert_eq!(last_estimate("1", "2"), ("2024-04-10.. 5000 Initial".into(), 0));
    assert_eq!(last_estimate("1", "1"), ("2024-07-19.. 4500 Smoothed".into(), 0));
    assert_eq!(last_estimate("", "2"), ("2024-07-19.. 4500 Smoothed".into(), 1));
}

#[test]
fn a_smoothing_parameter_is_used_on_its_day_or_warned_of() {
    let run = |rows: &[&str]| table("date,event,reading,smoothing", rows);
    assert_eq!(
        run(&["2024-01-01,,0", "2024-04-10,,900", "2024-04-10,,,1"]).unwrap().advances[0].eac,
        Some(3150.into())
    );
    assert_refused(
        run(&["2024-01-01,,0", "2024-04-10,,900,3", "2024-04-10,,,1"]),
        "two smoothing parameters",
    );
    assert_mentions(
        &run(&["2024-01-01,,0,1", "2024-04-10,,900"]).unwrap().warnings,
        "smoothing parameter was not used",
    );
    assert!(run(&["2024-01-01,,0,1", "2024-04-10,,900,1"]).unwrap().warnings.is_empty());
}

#[test]
fn a_tpr_or_a_number_of_digits_holds_for_the_whole_of_its_time() {
    let by_tpr =
        "date,to,tpr,coefficient\n2024-01-01,2024-12-31,206,0.001\n2024-01-01,2024-12-31,210,0.002\n";
    let rows = "date,event,reading,eac,tpr\n2024-01-01,,0,,\n2024-04-10,,900,,206\n\
        2024-04-10,configuration change,0,1,\n2024-07-19,,900,,210\n";
    let report = run_with(&[rows, by_tpr], &options()).unwrap();
    assert_eq!((report.advances[0].aa, report.advances[1].aa), (9000.into(), 4500.into()));
    assert_refused(
        table("date,reading,tpr", &["2024-01-01,0,206", "2024-04-10,900,210"]),
        "The TPR here is \"210\"",
    );

    let digits = |last: &str| {
        table("date,reading,digits", &["2024-01-01,9500", "2024-04-10,400", "2024-07-19,500,4", last])
    };
    assert_eq!(digits("2024-10-27,600").unwrap().advances[0].advance, 900.into());
    assert_refused(digits("2024-10-27,600,5"), "number of digits here is");
}

#[test]
fn a_withdrawal_cancels_one_reading_and_leaves_the_rest_of_its_row() {
    let run = |rows: &[&str]| table("date,event,reading,eac,register", rows);
    let report =
        run(&["2023-12-01,,7,2000,S", "2023-12-01,withdrawn,7", "2024-01-01,,0,,S", "2024-04-10,,900,,S"]);
    assert_eq!(advances(&report.unwrap()), ["S 2024-01-01..2024-04-09 AA 3600 EAC 2800"]);
    assert_refused(
        run(&["2024-01-01,,0", "2024-04-10,,900", "2024-04-11,withdrawn,900"]),
        "no reading of 900 on 2024-04-11",
    );
    assert_refused(
        run(&["2024-01-01,,0,,A", "2024-01-01,,0,,B", "2024-01-01,withdrawn,0"]),
        "More than one register",
    );
}

#[test]
fn an_unmetered_supply_has_only_its_old_meters_closing_reading() {
    let run = |rows: &[&str]| table("date,event,reading,eac", rows);
    let closed = ["2024-01-01,,0", "2024-04-10,unmetered,900,500"];
    assert_eq!(estimates(&run(&closed).unwrap())[1], "2024-04-10.. 500 Unmetered");
    assert_refused(run(&[closed[0], closed[1], "2024-07-19,,1900"]), "has no readings");
    assert_refused(run(&["2024-01-01,unmetered,5,500"]), "has no readings");
}

#[test]
fn a_figure_that_nothing_takes_is_refused_and_a_blank_reading_is_pointed_out() {
    let run = |row: &str| table("date,event,reading,eac,aa,supplier", &["2024-01-01,,0,,,A", row]);
    assert_refused(run("2024-04-10,,900,,4000"), "An AA has no use here");
    assert_refused(run("2024-04-10,change of supplier,900,4000,,B"), "Only a register's first reading");
    assert_mentions(&run("2024-04-10,,,,,A").unwrap().warnings, "A row has no reading");
}

#[test]
fn half_hourly_coefficients_are_added_up_by_day() {
    let day = |date: &str, periods: u8| {
        (1..=periods).map(|period| format!("{date},{period},0.00005\n")).collect::<String>()
    };
    let run = |rows: String| {
        let readings = TWO_READINGS.replace("2024-01-01", "2024-03-30").replace("2024-04-10", "2024-04-01");
        run_with(
            &[&readings, &format!("Settlement Date,Settlement Period ID,Coefficient\n{rows}")],
            &options(),
        )
    };
    // The clocks went forward on 31 March.
    let whole = day("2024-03-30", 48) + &day("2024-03-31", 46);
    assert_eq!(run(whole.clone()).unwrap().advances[0].fyc, decimal("0.0047"));
    assert_refused(run(day("2024-03-30", 47) + &day("2024-03-31", 46)), "no coefficient for period 48");
    assert_refused(run(whole + "2024-03-30,7,0.1\n"), "already has another coefficient");
}

#[test]
fn a_row_of_facts_on_the_day_of_a_change_finds_its_own_side() {
    let advance =
        |rows: &[&str]| table("date,meterId,register,reading,digits", rows).unwrap().advances[0].advance;
    let old_meter = ["2024-01-01,A,,9900", "2024-04-10,A,,800", "2024-04-10,A,,,4", "2024-04-10,B,,0"];
    assert_eq!(advance(&old_meter), 900.into());
    let before_any_reading =
        ["2023-12-01,,,,4", "2024-01-01,,1,9900", "2024-01-01,,2,0", "2024-04-10,,1,800"];
    assert_eq!(advance(&before_any_reading), 900.into());

    let rows = "date,register,reading,event,tpr,eac\n2024-01-01,S,0,,,\n2024-04-10,S,900,,,\n2024-04-10,S,,,B,\n\
        2024-04-10,01,0,configuration change,A,5000\n";
    let by_tpr = "date,to,tpr,coefficient\n2024-01-01,2024-12-31,,0.0025\n2024-01-01,2024-12-31,B,0.002\n";
    assert_eq!(run_with(&[rows, by_tpr], &options()).unwrap().advances[0].aa, 4500.into());
}

#[test]
fn half_hourly_coefficients_with_no_period_are_not_taken_for_repeats() {
    let rows = format!("date,coefficient\n{}", "2024-01-01,0.00005\n".repeat(48));
    assert_refused(run_with(&[TWO_READINGS, &rows], &options()), "has 48 coefficients");
}
