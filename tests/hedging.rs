//! P109's hedging of losses. Expected values were worked from its legal text in exact fractions.
#![allow(clippy::unwrap_used)]

mod support;

use cashout::internal::losses::LossesOptions;
use cashout::internal::losses::{Hedge, Hedged, compare_hedging};
use cashout::{Decimal, Error, Source};
use proptest::prelude::*;
use support::{assert_near, cashout, decimal};

const UNITS: &str = include_str!("../samples/hedging-units.csv");
const SHARES: &str = include_str!("../samples/hedging-shares.csv");
const COAL: usize = 0;
const WIND: usize = 1;
const LINK: usize = 3;
const NORTH: usize = 4;

fn run(tables: &[&str]) -> Result<Hedged, Error> {
    let sources: Vec<Source> = tables.iter().map(|table| Source::new("table.csv", *table)).collect();
    Ok(compare_hedging(&sources, &LossesOptions::default()).result?.remove(0))
}

/// One unit's hedge in the sample, after an edit to it.
fn hedge(unit: usize, from: &str, to: &str) -> Hedge {
    run(&[&UNITS.replace(from, to)]).unwrap().hedges.remove(unit).unwrap()
}

#[test]
fn the_sample_matches_an_independent_working() {
    let expected = [
        ("0.9761000", "0.9701930", "6.4", "491.496500"),
        ("0.9711000", "0.9651930", "0.867", "58.778580"),
        ("1.0111000", "1.0051930", "0", "341.765620"),
        ("1.0091000", "1.0031930", "-1.36", "98.959300"),
        ("0.9897959", "0.9859768", "-7.893571", "-382.564748"),
        ("1.0247959", "1.0209768", "3.113112", "-456.326439"),
        ("1.0247959", "1.0209768", "1.037704", "-152.108813"),
    ];
    let period = run(&[UNITS]).unwrap();
    for (index, (in_force, proposed, hedged, credited)) in expected.into_iter().enumerate() {
        let after = &period.proposed.units[index];
        assert_near(period.in_force.units[index].tlm, in_force, "0.00000005");
        assert_near(after.tlm, proposed, "0.00000005");
        assert_near(after.hedge, hedged, "0.0000005");
        assert_near(after.credited(), credited, "0.0000005");
    }
}

#[test]
fn with_no_hedge_it_is_the_rule_in_force() {
    let period = run(&["date,bmUnit,meteredVolume,tlf\n2005-01-01,G,1000,0\n2005-01-01,D,-980,0\n"]).unwrap();
    assert_eq!(period.proposed, period.in_force);
    assert_eq!(period.proposed.units[0].tlm, decimal("0.991"));
    assert_near(period.proposed.units[1].tlm, "1.0112245", "0.00000005");
}

#[test]
fn plant_is_new_from_1_april_2004() {
    let old = hedge(WIND, "2005-06-01", "2004-03-31");
    assert_eq!((old.applicable_loss_factor, old.f_factor.value()), (decimal("-0.009"), decimal("0")));
    let new = hedge(WIND, "2005-06-01", "2004-04-01");
    assert_eq!((new.applicable_loss_factor, new.f_factor.value()), (decimal("-0.01"), decimal("43.35")));
}

#[test]
fn new_plant_takes_its_load_from_the_table_of_types() {
    for (plant, load) in
        [("biofuel", "93.45"), ("hydro", "12.225"), ("OCGT", "12.225"), ("CCGT", "54.27"), ("demand", "0")]
    {
        assert_near(hedge(WIND, "onshore wind", plant).f_factor, load, "0");
    }
    let offtaking = UNITS.replace("Renewables,60", "Renewables,-60");
    for (plant, load) in [("demand", "-70.59"), ("station demand", "-9.96"), ("onshore wind", "0")] {
        let period = run(&[&offtaking.replace("onshore wind", plant)]).unwrap();
        assert_near(period.hedges[WIND].as_ref().unwrap().f_factor, load, "0");
    }
}

#[test]
fn y_tapers_by_bsc_year() {
    let suppliers = "0.9 0.86 0.8 0.7 0.67 0.6 0.5 0.47 0.4 0.3 0.27 0.2 0.13 0.06 0 0";
    for (year, y) in (2005..).zip(suppliers.split(' ')) {
        let january = format!("{year}-01-16");
        assert_eq!(hedge(NORTH, "2006-01-16", &january).hedging_load.value(), decimal("-350") * decimal(y));
        assert_near(
            hedge(COAL, "2006-01-16", &january).hedging_load,
            if y == "0" { "0" } else { "400" },
            "0",
        );
    }
    assert!(!hedge(COAL, "2006-01-16", "2018-03-31").hedging_load.is_zero());
    assert!(hedge(COAL, "2006-01-16", "2018-04-01").hedging_load.is_zero());
}

#[test]
fn each_base_quarter_counts_its_clock_change() {
    for (day, periods) in
        [("2005-12-01", 4320), ("2005-03-01", 4414), ("2005-08-31", 4416), ("2005-11-30", 4370)]
    {
        let total = hedge(COAL, "2006-01-16", day).hedging_load.value() * Decimal::from(periods);
        assert_near(total, "1728000", "0.000001");
    }
}

#[test]
fn metered_history_gives_exports_and_imports_apart_for_the_matching_quarter() {
    let history = "date,period,bmUnit,meteredVolume,gspGroup\n2001-12-01,1,Northern coal,4000,\n\
        2002-02-28,48,Northern coal,320,\n2002-01-01,1,Northern coal,-50,\n2002-03-01,1,Northern coal,999,\n\
        2002-01-01,1,Since closed,-432000,_F\n";
    let period = run(&[&UNITS.replace("1728000,0,,", ",,,"), history]).unwrap();
    assert_near(period.hedges[COAL].as_ref().unwrap().hedging_load, "1", "0");
    // (1,512,000 + 432,000) / 4,320 × 0.86.
    assert_near(period.hedges[NORTH].as_ref().unwrap().hedging_load, "-387", "0");
    assert!(run(&[UNITS, history]).unwrap_err().to_string().contains("both totals"));
}

#[test]
fn interconnector_users_share_a_load_by_allocated_capacity() {
    let others = "2006-01-16,35,Rival,interconnector,,0,0,no,,0,-86400,,,,,Channel,production,600\n\
        2006-01-16,35,Exporter,interconnector,,0,0,yes,2001-03-27,,,,,,,Channel,consumption,50\n";
    let period = run(&[&format!("{UNITS}{others}")]).unwrap();
    let f_factor = |unit: usize| period.hedges[unit].as_ref().map(|hedge| hedge.f_factor.to_string());
    assert_eq!([LINK, 7, 8].map(f_factor), [Some("20".into()), None, Some("-20".into())]);
}

#[test]
fn a_subsidiary_partys_part_of_the_hedge_is_taken_once() {
    let credits = run(&[UNITS, SHARES]).unwrap().proposed.units[COAL].credits();
    // A quarter of 491.4965 is 122.874125.
    assert_eq!([1, 0].map(|party| credits[party].volume.to_string()), ["122.874", "368.6225"]);
}

#[test]
fn what_a_hedge_needs_is_asked_for() {
    let changed_flag = format!("{UNITS}2006-01-16,36,Northern coal,CVA,,500,0,no,,,,,,,,,,\n");
    for (table, cause) in [
        (UNITS.replace("2005-06-01", ""), "line 3, column \"registered\""),
        (UNITS.replace("onshore wind", ""), "column \"plantType\""),
        (UNITS.replace("onshore wind", "tidal"), "Write onshore wind"),
        (UNITS.replace("_F", ""), "column \"gspGroup\""),
        (UNITS.replace("production,200", "production,"), "column \"allocatedCapacity\""),
        (UNITS.replace("2006-01-16", "2004-03-31"), "1 April 2004"),
        ("bmUnit,meteredVolume\nG,1\nD,-1\n".into(), "no date"),
        (changed_flag, "may never change"),
    ] {
        let message = run(&[&table]).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_command_says_that_it_never_took_effect() {
    let ran = cashout(&["hedging", "-", "--format", "json"], UNITS);
    assert!(ran.err.contains("never took effect"));
    assert_eq!(ran.json()["periods"][0]["units"][0]["hedgedVolume"], "6.4");
    assert_eq!(ran.json()["periods"][0]["units"][0]["gain"], "3.4465");
}

proptest! {
    #[test]
    fn energy_is_conserved_with_and_without_hedges(
        year in 2005..2021,
        units in prop::collection::vec((-500_000..500_000_i64, -500..500_i64, 0..3_usize, any::<bool>(), 0..2_000_000, 0..100), 0..15),
    ) {
        let mut table = "date,bmUnit,meteredVolume,tlf,type,hedgingFlag,registered,quarterExports,quarterImports,\
            gspGroup,interconnectorId,productionConsumption,allocatedCapacity\n".to_owned();
        table += &format!("{year}-06-01,G,20000,0,,,,,,,,,\n{year}-06-01,D,-19000,0,,,,,,,,,\n");
        let mut shares = "bmUnit,subsidiaryParty,percentage\nG,A,1\n".to_owned();
        for (index, (kwh, tlf, kind, flag, history, share)) in units.into_iter().enumerate() {
            let (kind, pool) = [("CVA", ",,,"), ("supplier", "_A,,,"), ("interconnector", ",Link,P,10")][kind];
            let (metered, tlf) = (Decimal::new(kwh, 3), Decimal::new(tlf, 4));
            table += &format!("{year}-06-01,U{index},{metered},{tlf},{kind},{flag},2002-01-01,{history},{history},{pool}\n");
            shares += &format!("U{index},A,{share}\n");
        }
        let period = run(&[&table, &shares]).unwrap();
        for rule in [&period.in_force, &period.proposed] {
            let credits = rule.units.iter().flat_map(|unit| unit.credits());
            assert_near(credits.map(|credit| credit.volume.value()).sum::<Decimal>(), "0", "0.000000001");
        }
    }
}
