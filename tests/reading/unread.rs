//! A column that was not understood stops a calculator if it could change the result.

use crate::support::{Ran, cashout};

#[track_caller]
fn assert_stopped(ran: Ran, heading: &str) {
    let is_named = ran.err.contains(&format!("column \"{heading}\": This column may hold"));
    assert!(ran.code == 2 && is_named, "{}", ran.err);
}

fn bpa(heading: &str, cell: &str, options: &[&str]) -> Ran {
    let table = format!("MW,hourlyFee,start,window,{heading}\n100,600,T-5,2,{cell}\n");
    cashout(&[&["bpa", "-", "--format", "json"], options].concat(), &table)
}

#[test]
fn a_column_that_may_hold_cancellations_stops_the_bpa() {
    for cell in
        ["T-3", "t - 3", "3", "3h", "3 hours", "11:00", "1100", "2024-01-15 11:00", "Cancelled", "at T-3"]
    {
        assert_stopped(bpa("Stood down", cell, &[]), "Stood down");
    }
    assert_stopped(bpa("Was cancelled", "Yes", &[]), "Was cancelled");
    assert_stopped(bpa("Stood down,End", "T-3,T", &[]), "Stood down");
}

#[test]
fn either_cure_gives_its_own_result() {
    // Each hour costs £600 for 200 MWh.
    let start_up = |ran: Ran| ran.json()["adjuster"]["startUp"].take();
    assert_eq!(start_up(bpa("Stood down", "T-3", &["--column", "Stood down=cancelled"])), "6");
    assert_eq!(start_up(bpa("Stood down", "T-3", &["--column", "Stood down=ignore"])), "15");
    assert_eq!(start_up(bpa("cancelled,Logged", "T-3,11:00", &[])), "6");
    for cell in ["", "Coal", "Boiler 2", "T_ABCD-1", "2024-01-15", "15 Jan 2024"] {
        assert_eq!(start_up(bpa("Note", cell, &[])), "15", "{cell}");
    }
}

#[test]
fn the_other_calculators_stop_too() {
    let forecast = "date,period,lolp,Made\n2019-01-17,35,0.1,2019-01-17 16:34\n";
    assert_stopped(cashout(&["scarcity", "-"], forecast), "Made");
    assert_stopped(cashout(&["scarcity", "-"], "horizon,margin,Chance\n1,1200,0.1\n"), "Chance");
    assert_stopped(cashout(&["losses", "-"], "bmUnit,volume,Locational\nA,10,0.01\nB,-9,0\n"), "Locational");
    for (heading, cell) in [("Status", "Withdrawn"), ("Taken back on", "2024-03-20")] {
        let history = format!("date,reading,{heading}\n2024-03-01,0,\n2024-03-11,200,{cell}\n");
        assert_stopped(cashout(&["eac", "-", "--smoothing", "1"], &history), heading);
    }
}
