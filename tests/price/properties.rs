//! What must hold for any stack, under every rule set and both readings.

use cashout::internal::model::{Method, RULE_SETS, Rules, limits};
use cashout::internal::price::steps::{
    Action, BySide, Calculation, Flags, Kind, MarketPrice, Period, Side, Stor, Tagging, calculate,
};
use cashout::{Decimal, Price, Reading, Volume};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{assert_near, options};

/// Few prices and units, so that ties and shared pairs are common.
fn action() -> impl Strategy<Value = Action> {
    let volume = prop_oneof![
        (-9..=9_i64).prop_map(Decimal::from),
        (-300..300_i64).prop_map(|size| Decimal::new(size, 3)),
        (-900_000..900_000_i64).prop_map(|size| Decimal::new(size, 4))
    ];
    let price = proptest::option::weighted(
        0.92,
        (-4..8_i64).prop_map(|step| Price::from(Decimal::new(step * 125, 1))),
    );
    let kind = select(vec![Kind::Acceptance, Kind::Acceptance, Kind::Adjustment]);
    (select(vec!["A", "B", "C", "D", "E"]), kind, 1..3_i8, volume, price, 0..12_u8, 95..105_i64).prop_map(
        |(id, kind, pair, volume, price, marks, tlm)| Action {
            pair: Some(pair),
            flags: Flags { so: marks < 3, cadl: marks == 3, emergency: false },
            stor: if marks % 5 == 0 { Stor::Provider } else { Stor::No },
            tlm: Some(Decimal::new(tlm, 2)),
            ..Action::new(id, kind, volume.into(), price)
        },
    )
}

fn case() -> impl Strategy<Value = (Period, Rules, Reading)> {
    let period = (proptest::collection::vec(action(), 0..30), proptest::option::of(0..20_i64)).prop_map(
        |(actions, lolp)| Period {
            actions,
            adjusters: BySide { buys: Some(Decimal::from(3).into()), sells: Some(Decimal::from(-2).into()) },
            market: MarketPrice::Known(Decimal::from(41).into()),
            lolp: lolp.map(|lolp| Decimal::new(lolp, 3)),
            ..Period::default()
        },
    );
    (period, select(&RULE_SETS[..]), select(vec![Reading::Live, Reading::Text]))
}

fn left_on(result: &Calculation, side: Side, step: Tagging) -> Volume {
    result
        .outcomes
        .iter()
        .map(|outcome| outcome.after(step))
        .filter(|left| Side::of(*left) == Some(side))
        .map(Volume::abs)
        .sum()
}

/// Numbers at and near the stated bounds, as text.
fn extreme(limit: Decimal) -> impl Strategy<Value = String> {
    let sizes = vec![
        limit.to_string(),
        format!("{}.999999999999999999999", limit - Decimal::ONE),
        "1e-18".into(),
        "3e-28".into(),
        "0".into(),
        "0.333333333333333333".into(),
        "7".into(),
    ];
    (select(vec!["", "-"]), select(sizes)).prop_map(|(sign, size)| format!("{sign}{size}"))
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(305), failure_persistence: None, ..Config::default() })]

    #[test]
    fn row_order_changes_nothing((period, rules, reading) in case(), order in Just((0..30).collect::<Vec<usize>>()).prop_shuffle()) {
        let shuffled = Period { actions: order.iter().filter_map(|&row| period.actions.get(row).cloned()).collect(), ..period.clone() };
        let summary = |period: &Period| {
            let result = calculate(period, &rules, reading);
            let mut rows: Vec<_> = period.actions.iter().cloned().zip(result.outcomes.iter().map(|outcome| (Tagging::ALL.map(|step| outcome.after(step)), outcome.final_price))).collect();
            rows.sort();
            (result.prices, result.niv, rows)
        };
        prop_assert_eq!(summary(&period), summary(&shuffled));
    }

    #[test]
    fn volume_is_conserved_exactly((period, rules, reading) in case()) {
        let result = calculate(&period, &rules, reading);
        for (outcome, step) in result.outcomes.iter().flat_map(|outcome| Tagging::ALL.map(|step| (outcome, step))) {
            prop_assert!(outcome.after(step).abs() <= outcome.before(step).abs());
            prop_assert!(outcome.after(step).is_zero() || Side::of(outcome.after(step)) == Side::of(outcome.admitted));
        }
        let net = |step| left_on(&result, Side::Buy, step) - left_on(&result, Side::Sell, step);
        prop_assert_eq!([net(Tagging::DeMinimis), net(Tagging::Arbitrage), net(Tagging::Niv)], [result.niv; 3]);
        prop_assert_eq!(left_on(&result, Side::Buy, Tagging::DeMinimis) - left_on(&result, Side::Buy, Tagging::Arbitrage), result.arbitrage);
        prop_assert!(Side::BOTH.iter().any(|&side| left_on(&result, side, Tagging::Niv).is_zero()));
        if rules.method != Method::DualUnflagged {
            prop_assert_eq!(net(Tagging::Par).abs(), result.niv.abs().min(rules.par.unwrap()));
        }
    }

    #[test]
    fn mirroring_buys_and_sells_mirrors_the_price((period, rules, reading) in case()) {
        // Only buys can take the scarcity price, so that one rule has no mirror image.
        let period = Period { lolp: None, ..period };
        let mirrored = Period {
            actions: period.actions.iter().map(|action| Action { volume: -action.volume, price: action.price.map(|price| -price), ..action.clone() }).collect(),
            adjusters: BySide::from_fn(|side| period.adjusters.side(side.opposite()).map(|price| -price)),
            market: MarketPrice::Known(-period.market.price().unwrap()),
            ..period.clone()
        };
        let (one, other) = (calculate(&period, &rules, reading), calculate(&mirrored, &rules, reading));
        prop_assert_eq!(one.niv, -other.niv);
        assert_near(one.prices.buy + other.prices.sell, "0", "0.000000000001");
        assert_near(one.prices.sell + other.prices.buy, "0", "0.000000000001");
    }

    #[test]
    fn splitting_an_action_changes_nothing_past_de_minimis((period, rules, reading) in case(), row in 0..30_usize, tenths in 1..10_i64) {
        let mut split = period.clone();
        if let Some(action) = split.actions.get_mut(row) {
            let part = action.volume * Decimal::new(tenths, 1);
            if part.abs().min((action.volume - part).abs()) >= rules.dmat {
                action.volume -= part;
                let other = Action { volume: part, ..action.clone() };
                split.actions.push(other);
            }
        }
        let (one, other) = (calculate(&period, &rules, reading), calculate(&split, &rules, reading));
        prop_assert_eq!(one.niv, other.niv);
        assert_near(one.main_price() - other.main_price(), "0", "0.000000000001");
    }

    #[test]
    fn the_other_reading_is_skipped_only_when_it_cannot_differ((period, rules, _) in case()) {
        let [live, text] = [Reading::Live, Reading::Text].map(|reading| calculate(&period, &rules, reading));
        if !cashout::internal::price::steps::readings_may_differ(&period, &live) || !cashout::internal::price::steps::readings_may_differ(&period, &text) {
            assert_near(live.main_price() - text.main_price(), "0", "0.000000000001");
        }
    }

    #[test]
    fn nothing_within_the_bounds_panics(
        rows in proptest::collection::vec((select(vec!["BOA", "BSAA", "SBR", "winter contingency"]), extreme(limits::VOLUME), extreme(limits::PRICE), any::<bool>(), select(vec!["0.1", "2", "0.9999999999999999999999999"])), 1..40),
        rules in select(&RULE_SETS[..]),
        settings in select(vec!["dmat=0", "dmat=0 par=0.000001 rpar=0.000001", "par=10000000000 rpar=10000000000 voll=10000000 lolp=1 bpa=10000000 spa=-10000000"]),
    ) {
        let lines: String = rows.iter().map(|(kind, volume, price, flag, tlm)| format!("{kind},{volume},{price},{flag},{},{tlm}\n", !flag)).collect();
        let stack = cashout::Source::new("stack", format!("type,volume,price,soFlag,storFlag,tlm\n{lines}"));
        let report = cashout::price(&[stack], &options(&format!("date=2017-01-10 rules={} {settings}", rules.name))).unwrap();
        prop_assert_eq!((report.periods[0].stack.len(), report.periods[0].steps.len()), (rows.len(), 10));
    }
}
