//! Whole days of made-up settlement reports, in the shape and at the size of real ones.

use std::collections::BTreeMap;

use cashout::internal::check::{CheckReport, Outcome, Status};
use rust_decimal::{Decimal, dec};
use serde_json::json;

use crate::market::{Fault, Figure, KINDS, Market, REAL_PARTIES, Shape};
use crate::support::{assert_mentions, cashout};
use crate::{checked, try_check};

/// The report, and what each party pays by it.
fn written(market: Market) -> (String, BTreeMap<String, Decimal>) {
    let mut bytes = Vec::new();
    let payable = market.write(&mut bytes).unwrap();
    (String::from_utf8(bytes).unwrap(), payable)
}

fn audited(text: &str, party: &str) -> CheckReport {
    checked(&[text], json!({"party": party, "tolerance": "0"}))
}

#[test]
fn every_kind_of_party_matches_at_one_price_or_two() {
    for (seed, spread) in [(1, dec!(0)), (2, dec!(25))] {
        let (text, payable) = written(Market { seed, spread, ..Market::default() });
        assert_eq!(payable.len(), KINDS.len() + 1);
        for (party, due) in payable {
            let report = audited(&text, &party);
            assert_eq!(
                (report.verdict.outcome, &report.warnings[..]),
                (Outcome::Matches, &[][..]),
                "{party}"
            );
            // Each line's volume is rounded, by up to 8p's worth, but as often up as down.
            assert!((report.totals.recomputed.value() - due).abs() < dec!(3), "{party}");
        }
    }
}

#[test]
fn a_planted_fault_is_found_in_its_account_and_valued() {
    use Figure::*;
    let faults = [
        ("TRADER0", 'C', Credited),
        ("GEN0", 'P', Credited),
        ("GEN0", 'C', Services),
        ("SUPPLY0", 'C', Credited),
        ("BOTH0", 'P', Credited),
        ("BOTH0", 'C', Weight),
        ("LEAD0", 'C', Credited),
        ("SUB0", 'P', Imbalance),
        ("LINK0", 'C', Credited),
        ("VIRT0", 'C', Services),
        ("MIXED0", 'C', Cashflow),
    ];
    let market = Market { spread: dec!(25), ..Market::default() };
    let (_, correct) = written(market);
    for (period, (party, account, figure)) in (10..).zip(faults) {
        let by = if figure == Weight { dec!(500) } else { dec!(-4.5) };
        let fault = Fault { party, account, period: Some(period), figure, by };
        let (text, billed) = written(Market { fault: Some(fault), ..market });
        let report = audited(&text, party);
        let unmatched: Vec<_> = report.lines.iter().filter(|line| line.status != Status::Matches).collect();
        let [line] = unmatched[..] else { panic!("{fault:?}: {unmatched:?}") };
        assert_eq!(line.settlement_period, Some(period));
        assert!(line.account.as_ref().unwrap().starts_with(account), "{fault:?}: {line:?}");
        let error = line.difference.unwrap().value() - (billed[party] - correct[party]);
        assert!(error.abs() < dec!(0.3), "{fault:?} is valued {error} out");
    }
}

#[test]
fn idle_units_do_not_hide_a_small_fault() {
    // The supplier has 16 units with energy, and 56 with none. Rounding all 72 would excuse 36 kWh.
    let fault =
        Fault { party: "SUPPLY0", account: 'C', period: Some(5), figure: Figure::Credited, by: dec!(-0.02) };
    let (text, _) = written(Market { fault: Some(fault), ..Market::default() });
    assert_eq!(audited(&text, "SUPPLY0").verdict.outcome, Outcome::Overbilled);
}

#[test]
fn a_fault_among_dozens_of_units_in_both_accounts_is_valued() {
    let fault =
        Fault { party: "MIXED0", account: 'P', period: Some(30), figure: Figure::Credited, by: dec!(3) };
    let (_, correct) = written(Market::default());
    let (text, billed) = written(Market { fault: Some(fault), ..Market::default() });
    let report = audited(&text, "MIXED0");
    assert_eq!((report.verdict.outcome, report.verdict.differing), (Outcome::Underbilled, 1));
    let line = report.lines.iter().find(|line| line.status == Status::Differs).unwrap();
    assert!((line.difference.unwrap().value() - (billed["MIXED0"] - correct["MIXED0"])).abs() < dec!(0.5));
}

#[test]
fn a_report_of_the_real_size_matches() {
    let (text, payable) = written(Market { parties: REAL_PARTIES, ..Market::default() });
    let units = text.lines().filter(|record| record.starts_with("BP7")).count() / 48;
    assert!((7_700..9_100).contains(&units) && text.lines().count() > 1_450_000, "{units} units");
    let report = audited(&text, "SUB31");
    assert_eq!(report.verdict.outcome, Outcome::Matches);
    assert!((report.totals.recomputed.value() - payable["SUB31"]).abs() < dec!(3));
}

#[test]
fn hundreds_of_parties_are_not_all_listed() {
    let heading = "20260217|SF|2|2|20260217|2|1";
    let parties: String = (0..480).map(|number| format!("BPH|{heading}|PARTY{number}|\n")).collect();
    let text = format!("AAA|S0142013|\nSRH|{heading}|NGC|\n{parties}");
    let ran = cashout(&["check", "-", "--ignore-checksum"], &text);
    assert!(ran.err.contains("480 parties") && ran.err.len() < 500, "{}", ran.err);
    let error = try_check(&[&text], json!({"party": "party479x", "ignoreChecksum": true})).unwrap_err();
    assert!(error.contains("The nearest that it has: PARTY479."), "{error}");
}

/// The parties whose correct reports get anything but a plain match, each with the first thing found.
fn accused(market: Market) -> Vec<String> {
    let (text, payable) = written(market);
    let accusation = |party: &String| {
        let report = audited(&text, party);
        let figure = report.figures.iter().find(|figure| figure.status != Status::Matches);
        let line = report.lines.iter().find(|line| line.status != Status::Matches);
        let (seed, shape, headline) = (market.seed, market.shape, &report.verdict.headline);
        (report.verdict.outcome != Outcome::Matches)
            .then(|| format!("{seed} {shape:?} {party}: {headline} {figure:?} {line:?}"))
    };
    payable.keys().filter_map(accusation).collect()
}

#[test]
fn tiny_volumes_match_though_rounding_is_much_of_them() {
    // A generator meters up to 20, 6 or 2 kWh. In the last market, all accounts together have 28 kWh.
    let markets = [(dec!(0.0001), dec!(1)), (dec!(0.00003), dec!(1)), (dec!(0.00001), dec!(0.000001))];
    let tiny = |(seed, (size, scale))| {
        accused(Market { seed, scale, shape: Shape { size, ..Shape::default() }, ..Market::default() })
    };
    assert_eq!((1..).zip(markets).flat_map(tiny).collect::<Vec<_>>(), [""; 0]);
}

/// Up to SUPPLY0, which has 64 active units.
fn crowded(is_steady: bool, are_alike: bool) -> Market {
    Market {
        parties: 5,
        shape: Shape { copies: 4, is_steady, are_alike, ..Shape::default() },
        ..Market::default()
    }
}

#[test]
fn a_small_fault_in_every_period_does_not_hide_in_the_rounding() {
    for (figure, by, is_steady, words) in [
        (Figure::Credited, dec!(0.02), false, "credited energy is higher"),
        (Figure::Credited, dec!(-0.02), true, "credited energy is lower"),
        (Figure::Services, dec!(0.02), false, "balancing services volume is higher"),
        (Figure::Weight, dec!(-0.02), false, "residual cashflow is lower"),
    ] {
        let fault = Fault { party: "SUPPLY0", account: 'C', period: None, figure, by };
        let (text, _) = written(Market { fault: Some(fault), ..crowded(is_steady, false) });
        let report = audited(&text, "SUPPLY0");
        assert_eq!(report.verdict.outcome, Outcome::Differs, "{fault:?}");
        assert_mentions(&report.verdict.details, words);
        // 48 periods of 0.02 MWh.
        let mut days = report.figures.iter().filter(|figure| figure.settlement_period.is_none());
        let day = days.find(|figure| figure.status == Status::Differs).unwrap();
        assert!((day.reported - day.recomputed.unwrap() - by * dec!(48)).abs() < dec!(0.3), "{day:?}");
    }
}

#[test]
fn rounding_that_repeats_over_the_day_or_over_the_units_is_no_fault() {
    for (is_steady, are_alike) in [(false, false), (true, false), (false, true), (true, true)] {
        assert_eq!(accused(crowded(is_steady, are_alike)), [""; 0]);
    }
}
