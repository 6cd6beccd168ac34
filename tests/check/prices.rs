//! Where a line's price comes from.

use serde_json::json;

use crate::reports::{all_parties, framed};
use crate::{causes, checked, mentions, on_the_day, prices, recomputed, try_examine};

#[test]
fn a_run_with_no_price_of_its_own_takes_the_nearest_and_says_so() {
    let prices = on_the_day("run,system price", "1,SF,50 1,R2,60 2,R1,70 2,R2,80 3,SF,90");
    let report = checked(&[&on_the_day("run,credited", "1,R1,-1 2,SF,-1 3,SF,-1"), &prices], json!({}));
    assert_eq!(recomputed(&report), ["50", "70", "90"]);
    let warning =
        "The files have no price at the run billed for 2 lines. The first is billed at R1 and priced at SF.";
    assert_eq!(report.warnings, [warning]);
}

#[test]
fn each_runs_changes_are_added_up_over_the_periods() {
    let prices = on_the_day("run,system price", "1,SF,50 1,R1,60 2,SF,20 2,R1,25 3,SF,9");
    let invoice = on_the_day("run,credited,billed", "1,SF,-1,50 1,R1,-1,61 2,SF,-2,40 2,R1,-2,52 3,SF,-1,9");
    let [first, later] = &checked(&[&invoice, &prices], json!({})).runs[..] else { unreachable!() };
    let figures = [first.full, later.full, later.change.unwrap()]
        .map(|each| format!("{} {}", each.recomputed, each.billed.unwrap()));
    assert_eq!(figures, ["90 90", "110 113", "20 23"]);
}

#[test]
fn the_interim_run_bills_nothing_so_its_amount_is_no_change() {
    let report = checked(
        &[&on_the_day("run,credited,billed", "1,II,-1,10"), &prices()],
        json!({"runsBillChanges": true}),
    );
    assert_eq!(causes(&report), ["match"]);
}

#[test]
fn a_reports_price_displaces_another_for_its_own_run_only() {
    let prices = "date,period,run,sbp,ssp\n2015-03-02,1,SF,1,1\n2015-03-02,1,R1,70,70";
    let due = |run| {
        let invoice = format!("date,period,run,credited\n2015-03-02,1,{run},-1");
        recomputed(&checked(&[&invoice, prices, &framed(&all_parties())], json!({})))
    };
    assert_eq!([due("SF"), due("R1")], [["60"], ["70"]]);
}

#[test]
fn only_a_line_with_a_stack_can_be_walked_through() {
    let (invoice, stack) = (on_the_day("credited", "1,-1 2,-1"), on_the_day("volume,price", "2,5,20"));
    let checked = try_examine(&[&invoice, &stack, &prices()], json!({})).unwrap();
    assert_eq!([0, 1, 2].map(|line| checked.has_stack(line)), [false, true, false]);
    assert_eq!(checked.report.warnings, [""; 0]);
    let has_prices = |files: &[&str]| try_examine(files, json!({})).unwrap().has_prices;
    assert_eq!(
        [&[&*invoice][..], &[&invoice, &stack], &[&invoice, &prices()]].map(has_prices),
        [false, true, true]
    );
}

#[test]
fn a_stack_that_cannot_give_a_price_says_why() {
    let why = |day: &str, actions: &str, credited: &str| {
        let invoice = format!("date,period,credited\n{day},1,{credited}\n{day},2,1");
        let stack = format!("date,period,volume,price,soFlag,bpa\n{day},1,{actions}");
        checked(&[&invoice, &stack], json!({})).lines.remove(0).explanation.unwrap_or_default()
    };
    assert!(why("2024-01-15", "5,20,true,0", "1").contains("depends on the Market Price"));
    assert!(why("2015-03-02", "5,20,false,0", "1").contains("depends on the Market Price"));
    assert!(why("2024-01-15", "5,10000000,false,1", "1").contains("past the limit"));
    assert_eq!(why("2024-01-15", "5,10000000,false,0", "1"), "");
    assert!(why("2024-01-15", "5,x,false,0", "1").contains("\"x\" is not a number"));
    assert_eq!(why("2024-01-15", "5,x,false,0", ""), "");
}

#[test]
fn a_stack_is_priced_under_the_reading_asked_for() {
    // As the Code has it, a STOR action loses its flag and so keeps its price.
    let stack = on_the_day("volume,price,soFlag,storFlag,lolp", "1,5,20,false,false,0 1,5,90,true,true,0");
    let due = |reading| {
        recomputed(&checked(&[&on_the_day("credited", "1,-1"), &stack], json!({"reading": reading})))
    };
    assert_eq!([due("live"), due("text")], [["20"], ["90"]]);
}

#[test]
fn troubles_with_prices_are_told_once_and_only_for_the_days_billed() {
    let warnings = |prices: &str| checked(&[&on_the_day("credited", "1,-1"), prices], json!({})).warnings;
    assert_eq!(warnings("date,period,volume,price\n2024-01-17,1,5,x"), [""; 0]);
    assert_eq!(warnings("volume,price\n5,20"), ["Prices or actions with no date and period were not used."]);
    let flagged = |rows| warnings(&on_the_day("volume,price,soFlag", rows));
    assert!(mentions(&flagged("1,5,20,true"), "2024-01-15 period 1: The stack's price"));
    assert!(mentions(&flagged("1,5,20,true 2,5,20,true"), "2 periods, from 2024-01-15 period 1: "));
}

#[test]
fn a_price_from_across_midnight_is_recognised() {
    let prices = prices() + "2024-01-14,48,77\n2024-01-16,2,88";
    let report = checked(&[&on_the_day("credited,billed", "1,-1,77 48,-1,88"), &prices], json!({}));
    let why = |line: usize| report.lines[line].explanation.clone().unwrap();
    assert!(
        why(0).ends_with("period 48, half an hour earlier.") && why(1).ends_with("period 2, an hour later.")
    );
}
