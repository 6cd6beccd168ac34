//! The sums and sentences behind a line.

use cashout::internal::check::words;
use serde_json::{Value, json};

use crate::reports::{all_parties, framed};
use crate::{checked, mentions, on_the_day, prices, try_examine};

/// Each sum as `terms = result`, and the sentences.
fn working(files: &[&str], options: Value, line: usize) -> (Vec<String>, Vec<String>) {
    let working = try_examine(files, options).unwrap().working(line).unwrap();
    (working.sums.iter().map(|sum| format!("{} = {}", sum.terms, sum.result)).collect(), working.findings)
}

fn sums(headings: &str, rows: &str) -> Vec<String> {
    working(&[&on_the_day(headings, rows), &prices()], json!({}), 0).0
}

#[test]
fn shows_each_step_from_the_meter_to_the_money() {
    assert_eq!(
        sums("metered,tlm,qbs,absvd,contracts", "8,20,0.99,3,-1,22"),
        [
            "20 × 0.99 = 19.8 MWh",
            "(3 + (-1)) × 0.99 = 1.98 MWh",
            "19.8 - 1.98 - 22 = -4.18 MWh",
            "-(-4.18) × £80 = £334.40"
        ]
    );
    assert_eq!(sums("metered,tlm,qbs", "8,20,0.99,3")[1], "3 × 0.99 = 2.97 MWh");
    assert_eq!(sums("metered", "8,2"), ["2 × 1 = 2 MWh", "2 - 0 - 0 = 2 MWh", "-2 × £80 = -£160.00"]);
}

#[test]
fn leaves_out_the_steps_that_the_table_has_taken() {
    assert_eq!(sums("imbalance", "8,-2"), ["-(-2) × £80 = £160.00"]);
    assert_eq!(sums("credited,qbs", "8,5,3")[0], "5 - 3 - 0 = 2 MWh");
    assert_eq!(sums("credited,qbs,absvd", "8,5,3,1")[..2], ["3 + 1 = 4 MWh", "5 - 4 - 0 = 1 MWh"]);
    assert_eq!(sums("BM unit,credited,imbalance", "8,A,5, 8,B,,2")[0], "7 - 0 - 0 = 7 MWh");
}

#[test]
fn shows_a_reallocation_from_either_side() {
    let of = |role| sums("role,metered,tlm,qbs,qmpr,qmfr", &format!("8,{role},100,0.9,10,25,1"));
    let share = "((100 - 10) × 25% + 1) × 0.9 = 21.15 MWh";
    assert_eq!(of("lead")[..2], [share, "100 × 0.9 - 21.15 = 68.85 MWh"]);
    assert_eq!(of("subsidiary")[..2], [share, "21.15 - 0 - 0 = 21.15 MWh"]);
}

#[test]
fn says_which_price_applies_and_how_the_line_compares() {
    let says = |row| {
        let prices = "date,period,run,sbp,ssp\n2024-01-15,1,SF,60,40\n2024-01-15,2,SF,50,50";
        working(&[&on_the_day("credited,billed", row), prices], json!({"tolerance": "0"}), 0).1
    };
    assert_eq!(
        says("1,2,-80"),
        [
            "The account was long: it had 2 MWh to spare, sold at the System Sell Price.",
            "The price is from file1, line 2, at the SF run.",
            "As recomputed, you are paid £80.00. As billed, you are paid £80.00.",
            "The two match."
        ]
    );
    assert_eq!(
        says("1,-2,120")[0],
        "The account was short: it lacked 2 MWh, bought at the System Buy Price."
    );
    assert!(says("2,-2,100")[0].ends_with("bought at the imbalance price."));
    assert_eq!(says("1,0,0")[0], "The account was in balance.");
    assert!(says("1,-2,127")[3].starts_with("You are overbilled by £7.00. None of the usual slips"));
    assert!(says("1,-2,113")[3].starts_with("You are underbilled by £7.00."));
    assert_eq!(says("1,-2,120.001")[3], "The amount billed is the amount due, rounded in another way.");
    assert!(says("3,-2,9")[1].starts_with("This line was not checked. The files give no system price"));
}

#[test]
fn tells_what_each_run_bills() {
    let prices = on_the_day("run,system price", "1,II,40 1,SF,50 1,R1,45 1,RF,70");
    let invoice = on_the_day("run,credited", "1,R1,-2");
    assert_eq!(
        working(&[&invoice, &prices], json!({}), 0).1[2..6],
        [
            "At the II run, you pay £80.00 in all; it bills nothing.",
            "At the SF run, you pay £100.00 in all; on its own bill, you pay £100.00.",
            "At the R1 run, you pay £90.00 in all; on its own bill, you are paid £10.00.",
            "As recomputed, you pay £90.00."
        ]
    );
    assert!(!mentions(&working(&[&invoice, &crate::prices()], json!({}), 0).1, "At the R1 run"));
}

#[test]
fn shows_every_charge_of_a_settlement_report() {
    let of_line = |line| working(&[&framed(&all_parties())], json!({"party": "LEAD"}), line);
    assert_eq!(of_line(0).0, ["81.18 + 0 - 9.9 - 70 = 1.28 MWh", "-1.28 × £40 = -£51.20"]);
    assert_eq!(of_line(0).1[0], "The account is credited with 81.18 MWh from T_GEN-1.");
    assert_eq!(of_line(1).0, ["81.18 ÷ 10,000 = 0.008118", "0.008118 × £5,000.00 = £40.59"]);
    assert_eq!(of_line(2).0, ["10 × £100 × 0.99 = £990.00"]);
    assert_eq!(of_line(3).0, ["4 × £40 × 0.99 = £158.40"]);
    assert_eq!(of_line(4).0, ["4 × £0 = £0.00"]);
}

#[test]
fn names_lines_gaps_and_amounts() {
    let invoice = "date,period,account,credited\n2024-01-15,2,A,1\n2024-01-15,46,A,1\n2024-01-16,3,A,1";
    let report = checked(&[invoice], json!({}));
    assert_eq!(
        report.gaps.iter().map(words::gap).collect::<Vec<_>>(),
        [
            "A: 15 January 2024, period 1",
            "A: 15 January 2024, periods 3 to 45",
            "A: 15 January 2024, period 47 to 16 January 2024, period 2",
            "A: 16 January 2024, periods 4 to 48"
        ]
    );
    assert_eq!(words::place(&report.lines[0]), "15 January 2024, period 2, A");

    let report = checked(&[&framed(&all_parties())], json!({"party": "LEAD"}));
    let unit = &report.lines[2];
    assert_eq!(words::place(unit), "2 March 2015, period 1, T_GEN-1, BM unit cashflow");
    assert_eq!([words::pounds(unit.billed), words::pounds(None)], ["-990.00", ""]);
    assert_eq!(words::difference(unit.difference.unwrap()), "no difference");
    assert_eq!(words::owing(unit.difference.unwrap()), "nothing is due");
}
