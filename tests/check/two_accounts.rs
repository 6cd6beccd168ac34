//! A settlement report does not say which account a unit is in. These are the cases in which that matters.

use cashout::internal::check::{Charge, CheckReport, Outcome, Status};

use crate::mentions;
use crate::reports::audited;

/// Each period has the energy of the production and consumption accounts, and then of each unit, at a TLM
/// of 1. There are no contracts, so each account's cashflow is its energy at the price.
fn day(sell: i32, periods: &[(i32, i32, &[i32])]) -> CheckReport {
    let cashflow = |energy: i32| -energy * if energy > 0 { sell } else { 60 };
    let (mut records, mut total) = (String::new(), 0);
    for (number, &(production, consumption, units)) in (1..).zip(periods) {
        let amount = cashflow(production) + cashflow(consumption);
        total += amount;
        records += &format!(
            "SP7|{number}|\nPPC|0|0|{amount}|0|0|0|\nSSD|||0|0|60|{sell}{}|1000|0|\n",
            "|".repeat(18)
        );
        for (flag, energy) in [('P', production), ('C', consumption)] {
            records += &format!("APD|{flag}|0|{}|0|0|0|0|{energy}|{energy}|0|\n", cashflow(energy));
        }
        for (index, energy) in units.iter().enumerate() {
            records += &format!("BP7|I_{index}|0|0|{energy}|0|0|{energy}|{energy}|0|0|0|1|U|1|0|\n");
        }
    }
    audited(&format!(
        "AAA|S0141013|\nSRH|20150302|SF|2|2|20150302|2|2|P1|\nAPC|0|0|{total}|0|0|0|0|\n{records}"
    ))
}

/// The imbalance lines that do not match, as period, account and difference.
fn unmatched(report: &CheckReport) -> Vec<String> {
    let lines = report.lines.iter().filter(|line| line.charge == Charge::EnergyImbalance);
    let describe = |line: &cashout::internal::check::LineReport| {
        let difference = line.difference.map_or("unchecked".into(), |amount| amount.to_string());
        format!("{} {} {difference}", line.settlement_period.unwrap(), line.account.as_ref().unwrap())
    };
    lines.filter(|line| line.status != Status::Matches).map(describe).collect()
}

#[test]
fn a_units_account_does_not_follow_from_its_flow() {
    // The second unit exports, but is in the consumption account. The third imports, but is in production.
    let report = day(40, &[(93, -30, &[100, 20, -7, -50]), (88, -45, &[90, 10, -2, -55])]);
    assert_eq!(report.verdict.outcome, Outcome::Matches);
}

#[test]
fn the_other_periods_show_which_account_is_wrong() {
    // Production is 10 MWh too long, at £40. Consumption is 5 MWh too short, at £60.
    let report = day(40, &[(100, -30, &[100, 20, -50]), (100, -50, &[90, 10, -55])]);
    assert_eq!(unmatched(&report), ["2 Production -400", "2 Consumption 300"]);
}

#[test]
fn a_unit_that_runs_only_in_the_faulty_period_cannot_be_placed() {
    let periods: [(i32, i32, &[i32]); 2] = [(100, -50, &[100, -50, 0]), (100, -50, &[100, -50, 8])];
    let report = day(60, &periods);
    assert_eq!(
        (unmatched(&report), report.verdict.outcome),
        (vec!["2 Both accounts 480".into()], Outcome::Overbilled)
    );
    // With two prices, the 8 MWh left out are worth £320 in one account and £480 in the other.
    let report = day(40, &periods);
    assert_eq!(
        (unmatched(&report), report.verdict.outcome),
        (vec!["2 Both accounts unchecked".into()], Outcome::Differs)
    );
}

#[test]
fn units_that_are_alike_until_the_faulty_period_cannot_be_told_apart() {
    let report = day(60, &[(50, 50, &[50, 50]), (50, 50, &[50, 57])]);
    assert_eq!(unmatched(&report), ["2 Both accounts 420"]);
    let days = report.figures.iter().filter(|figure| figure.settlement_period.is_none());
    assert!(days.map(|day| (day.reported, day.recomputed)).eq([(100.into(), None); 4]));
}

#[test]
fn energy_moved_between_the_accounts_is_no_match_though_it_costs_nothing_at_one_price() {
    let periods: [(i32, i32, &[i32]); 2] = [(100, -50, &[100, -50]), (90, -40, &[100, -50])];
    let report = day(60, &periods);
    assert_eq!((report.verdict.outcome, unmatched(&report).len()), (Outcome::PartlyChecked, 0));
    assert!(mentions(&report.verdict.details, "no way of dividing"));
    let report = day(40, &periods);
    assert_eq!((report.verdict.outcome, unmatched(&report).len()), (Outcome::PartlyChecked, 4));
}

#[test]
fn an_account_with_nothing_all_day_has_no_units() {
    assert_eq!(unmatched(&day(40, &[(0, -45, &[20, -60])])), ["1 Consumption 300"]);
}

#[test]
fn a_search_too_long_to_finish_falls_back_on_the_total() {
    // Sixty even volumes cannot make an odd one, but only trying them all would show it.
    let units: Vec<i32> = (0..60).map(|index| 200 + 2 * index).collect();
    let period = [(7_771, units.iter().sum::<i32>() - 7_771, &units[..])];
    let report = day(60, &period);
    assert_eq!((report.verdict.outcome, report.warnings.len()), (Outcome::Matches, 0));
    assert_eq!(day(40, &period).verdict.outcome, Outcome::PartlyChecked);
}
