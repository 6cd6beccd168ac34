//! Meters that replace one another, and meters that run side by side.

use cashout::{EacReport, Error};

use crate::support::assert_mentions;
use crate::{assert_refused, estimates, table};

/// Rows that follow readings of 0 and 900 on register S of meter `serial`.
fn after(serial: &str, rows: &[&str]) -> Result<EacReport, Error> {
    let first = [format!("2024-01-01,{serial},S,,0,3000"), format!("2024-04-10,{serial},S,,900")];
    let rows: Vec<&str> = first.iter().map(String::as_str).chain(rows.iter().copied()).collect();
    table("date,meterId,register,event,reading,eac", &rows)
}

fn in_force(report: Result<EacReport, Error>) -> Vec<String> {
    estimates(&report.unwrap()).into_iter().filter(|line| line.contains(".. ")).collect()
}

#[test]
fn a_new_meter_ends_the_old_ones_registers() {
    // 0.5 × 4,000 + 0.5 × 3,300, with the EAC carried over to the renamed register.
    let renamed = after("A", &["2024-04-10,B,01,,0", "2024-07-19,B,01,,1000"]);
    assert_eq!(in_force(renamed), ["01 2024-07-19.. 3650 Smoothed"]);
    let unnumbered = after("", &["2024-04-10,,01,meter change,0", "2024-07-19,,01,,1000"]);
    assert_eq!(in_force(unnumbered), ["01 2024-07-19.. 3650 Smoothed"]);
    let split = after("A", &["2024-04-10,B,Day,,0,2000", "2024-04-10,B,Night,,0,900"]);
    assert_eq!(in_force(split), ["Day 2024-04-10.. 2000 Initial", "Night 2024-04-10.. 900 Initial"]);
}

#[test]
fn a_meter_may_be_added_beside_another_and_removed() {
    let added = ["2024-04-10,B,S,meter added,0,1000", "2024-07-19,B,S,,500"];
    assert_eq!(
        in_force(after("A", &added)),
        ["S 2024-04-10.. 3300 Smoothed", "S 2024-07-19.. 1500 Smoothed"]
    );
    assert_mentions(&after("A", &added).unwrap().warnings, "their EACs add up");
    let removed = after("A", &[added[0], added[1], "2024-07-19,A,S,meter removed,1000"]);
    assert_eq!(in_force(removed), ["S 2024-07-19.. 1500 Smoothed"]);
}

#[test]
fn a_change_that_only_a_serial_number_shows_is_pointed_out() {
    assert_mentions(&after("A", &["2024-04-10,B,S,,0"]).unwrap().warnings, "taken for a meter change");
}

#[test]
fn a_history_that_could_be_either_is_asked_about() {
    for (serial, rows, cause) in [
        ("A", &["2024-04-11,B,S,,0", "2024-07-19,B,S,,500"][..], "needs a closing reading"),
        ("A", &["2024-02-01,B,S,,300"], "first appears on 2024-02-01"),
        (
            "A",
            &["2024-04-10,B,S,meter change,0", "2024-07-19,A,S,,1000", "2024-07-19,B,S,,9"],
            "still read on",
        ),
        ("A", &["2024-04-10,B,S,,0", "2024-04-10,C,S,,0"], "which replaced which"),
        ("A", &["2024-01-01,B,S,,0", "2024-04-10,B,S,,5", "2024-07-19,,S,,1000"], "for one meter"),
        ("", &["2024-04-10,,01,,0,3300", "2024-07-19,,01,,1000"], "is never read after that"),
        ("", &["2024-04-10,,01,new,0,3300"], "is never read after that"),
        (
            "",
            &["2024-04-10,,01,configuration change,0,9", "2024-04-10,,02,,0"],
            "initial EAC for register \"02\"",
        ),
    ] {
        assert_refused(after(serial, rows), cause);
    }
}

#[test]
fn an_exchange_may_be_marked_on_either_meter_or_on_a_row_of_its_own() {
    let carried = ["S 2024-04-10.. 3300 Smoothed"];
    assert_eq!(in_force(after("A", &["2024-04-10,A,S,meter change,900", "2024-04-10,B,S,,0"])), carried);
    assert_eq!(in_force(after("", &["2024-04-10,,,meter removed", "2024-04-10,,S,meter change,0"])), carried);
    let given = ["01 2024-04-10.. 4000 Initial"];
    assert_eq!(in_force(after("A", &["2024-04-10,B,01,,0", "2024-04-10,,,meter change,,4000"])), given);
    assert_eq!(in_force(after("A", &["2024-04-10,B,01,,0", "2024-01-01,B,01,,,4000"])), given);
}

#[test]
fn one_of_several_registers_is_taken_for_renamed_only_by_its_tpr() {
    let run = |tprs: [&str; 4]| {
        let rows = [
            format!("2024-01-01,A,1,0,2000,{}", tprs[0]),
            format!("2024-01-01,A,2,0,1000,{}", tprs[1]),
            "2024-04-10,A,1,500".into(),
            "2024-04-10,A,2,250".into(),
            format!("2024-04-10,B,3,0,,{}", tprs[2]),
            format!("2024-04-10,B,{},0,,{}", if tprs[3].is_empty() { 2 } else { 4 }, tprs[3]),
        ];
        table("date,meterId,register,reading,eac,tpr", &rows.each_ref().map(String::as_str))
    };
    assert_eq!(
        in_force(run(["X", "Y", "Y", "X"])),
        ["3 2024-04-10.. 1000 Smoothed", "4 2024-04-10.. 2000 Smoothed"]
    );
    assert_refused(run([""; 4]), "no EAC for register \"3\"");
}

#[test]
fn a_change_to_one_meter_does_not_end_another() {
    let rows = ["2024-01-01,B,S,,0,500", "2024-04-10,B,S,,100", "2024-04-10,A,S,configuration change,,5000"];
    assert_refused(after("A", &rows), "initial EAC for register \"S\" of meter \"B\"");
    assert_eq!(in_force(after("A", &["2024-01-01,A,S,new", "2024-01-01,B,S,,0,500"])).len(), 2);
}

#[test]
fn a_figure_that_names_a_meter_stays_with_it() {
    let rows = ["2024-01-01,A,S,9900,,4", "2024-01-01,B,,,,6", "2024-04-10,A,S,800", "2024-04-10,B,01,20000"];
    assert_eq!(
        table("date,meterId,register,reading,eac,digits", &rows).unwrap().advances[0].advance,
        900.into()
    );
    assert_refused(
        after("A", &["2024-04-10,A,S,,,9000", "2024-04-10,B,S,,0"]),
        "Only a register's first reading",
    );
}
