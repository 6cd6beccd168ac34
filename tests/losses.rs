//! Transmission Loss Multipliers and credited energy (Section T2 and T4.5.1).
#![allow(clippy::unwrap_used)]

mod support;

use std::collections::BTreeMap;

use cashout::internal::check::charges::Delivery;
use cashout::internal::losses::{LossesOptions, LossesReport, UnitLosses, losses};
use cashout::{Decimal, Error, Source};
use proptest::prelude::*;
use support::{assert_near, cashout, decimal, file, real_data};

const HEADINGS: &str = "bmUnit,tradingUnit,meteredVolume,transmissionLossFactor\n";
const TWO_UNITS: &str = "bmUnit,tradingUnit,meteredVolume,transmissionLossFactor\nG,G,1000,0\nD,D,-980,0\n";

fn run(tables: &[&str]) -> Result<LossesReport, Error> {
    let sources: Vec<Source> = tables.iter().map(|table| Source::new("table.csv", *table)).collect();
    losses(&sources, &LossesOptions::default())
}

fn refusal(tables: &[&str]) -> String {
    run(tables).unwrap_err().to_string()
}

fn multipliers(report: &LossesReport) -> Vec<String> {
    report.units.iter().map(|unit| unit.transmission_loss_multiplier.round_dp(7).to_string()).collect()
}

fn credits(unit: &UnitLosses) -> Vec<String> {
    unit.credited_energy.iter().map(|credit| credit.volume.to_string()).collect()
}

#[test]
fn losses_are_split_45_to_55() {
    let report = run(&[TWO_UNITS]).unwrap();
    assert_eq!(multipliers(&report), ["0.991", "1.0112245"]);
    assert_eq!(report.periods[0].losses.unwrap().to_string(), "20");
    assert_eq!(report.warnings, Vec::<String>::new());
}

#[test]
fn a_unit_goes_the_way_of_its_trading_unit_and_a_balance_is_offtaking() {
    let units = "G,The Site,1010,0\nAux,the\u{a0}site,-10,0\nD,D,-980,0\nIn,Even,5,0\nOut,Even,-5,0\n";
    let report = run(&[&format!("{HEADINGS}{units}")]).unwrap();
    assert_eq!(multipliers(&report), ["0.991", "0.991", "1.0112245", "1.0112245", "1.0112245"]);
}

#[test]
fn loss_factors_move_losses_within_a_side() {
    // Σ QM × TLF is -12 + 4 = -8, so the delivering offset is -(9 - 8) / 1000.
    let report = run(&[&format!("{HEADINGS}N,N,600,-0.02\nS,S,400,0.01\nD,D,-980,0.005\n")]).unwrap();
    assert_eq!(multipliers(&report), ["0.979", "1.009", "1.0112245"]);
}

#[test]
fn a_loss_factor_is_half_the_zonal_one_plus_the_adjustment() {
    let table =
        "bmUnit,meteredVolume,seasonalZonalTlf,tlfAdjustment\nG,1000,-0.04,0.001\nD,-980,0.02,0.001\n";
    assert_eq!(run(&[table]).unwrap().units[0].transmission_loss_factor, Some(decimal("-0.019")));
}

#[test]
fn an_interconnector_bears_no_losses_from_p278() {
    let table = |date| {
        format!("date,bmUnit,meteredVolume,tlf\n{date},G,900,0\n{date},I_LINK,100,0\n{date},D,-980,0\n")
    };
    assert_eq!(multipliers(&run(&[&table("2012-11-29")]).unwrap())[..2], ["0.99", "1"]);
    let before = run(&[&table("2012-11-28")]).unwrap();
    assert_eq!(multipliers(&before)[..2], ["0.991", "0.991"]);
    assert!(before.warnings[0].contains("unconfirmed"));
    assert!(before.files[0].notes[0].contains("told from its name"));
}

#[test]
fn a_secondary_unit_is_left_out_and_takes_its_base_trading_units_multiplier() {
    let report =
        run(&[&format!("{HEADINGS}G,G,1000,0\n2__AHOME000,DEFAULT__A,-980,0\nV__AFLEX001,,50,\n")]).unwrap();
    assert_eq!(multipliers(&report), ["0.991", "1.0112245", "1.0112245"]);
    assert!(report.units[2].credited_energy.is_empty());
    assert!(refusal(&[&format!("{TWO_UNITS}V__BFLEX001,,50,\n")]).contains("base trading unit"));
}

#[test]
fn a_subsidiary_share_is_cut_towards_zero_and_the_lead_party_has_the_rest() {
    let units = "bmUnit,meteredVolume,qbs\nG,1000,100\nD,-980,0\n";
    let shares = "bmUnit,subsidiaryParty,percentage,fixedVolume\nG,A,33.333%,10\nD,B,10,\n";
    let report = run(&[units, shares]).unwrap();
    // (900 × 0.33333 + 10) × 0.991 = 307.207027, and a tenth of -991 is -99.1.
    assert_eq!(credits(&report.units[0]), ["683.793", "307.207"]);
    assert_near(report.units[1].credited_energy[1].volume, "-99.1", "0");
}

#[test]
fn impossible_input_is_refused_with_its_cause() {
    let shares = |rows| format!("bmUnit,subsidiaryParty,percentage\n{rows}");
    for (tables, cause) in [
        (vec![format!("{HEADINGS}D,D,-980,0\n")], "nothing that bears losses is delivering"),
        (vec![format!("{HEADINGS}G,G,980,0\n")], "nothing that bears losses is offtaking"),
        (vec![format!("{HEADINGS}G,G,1000000,0\nD,D,-0.000000000000000001,0\n")], "too little to bear"),
        (vec![format!("{HEADINGS}G,G,1000,0\nD,D,-980,\n")], "line 3: \"D\" has no loss factor"),
        (vec![format!("{TWO_UNITS}G,G,999,0\n")], "differ about \"G\""),
        (vec![format!("{HEADINGS}G,G,1000,0.99\n")], "out of range"),
        (vec![TWO_UNITS.into(), shares("G,A,60\nG,B,41\n")], "line 3: The shares of \"G\" come to 101%"),
        (vec![TWO_UNITS.into(), shares("G,A,101%\n")], "between 0 and 100"),
        (vec![TWO_UNITS.into(), shares("X,A,1\n")], "no primary BM unit called \"X\""),
        (vec![shares("G,A,1\n")], "no BM units"),
    ] {
        let message = refusal(&tables.iter().map(String::as_str).collect::<Vec<_>>());
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_file_given_twice_doubles_nothing_and_the_latest_run_wins() {
    let twice = run(&[TWO_UNITS, TWO_UNITS]).unwrap();
    assert_eq!((twice.units.len(), twice.warnings.len()), (2, 1));
    let runs = run(&["run,bmUnit,meteredVolume,tlf\nRF,G,1000,0\nSF,G,5,0\nSF,D,-980,0\n"]).unwrap();
    assert_eq!(multipliers(&runs), ["0.991", "1.0112245"]);
}

#[test]
fn units_take_zonal_multipliers_from_the_portals_file() {
    let portal = "Settlement Date,Settlement Run Type,Settlement Period,Zone,Off Taking,Delivering\n\
        01/05/2020,SF,1,1,1.01,0.99\n01/05/2020,RF,1,1,1.02,0.98\n01/05/2020,RF,1,2,1.03,0.97\n";
    let units = "date,period,bmUnit,meteredVolume,zone\n2020-05-01,1,G,10,1\n2020-05-01,1,D,-10,2\n";
    assert_eq!(multipliers(&run(&[units, portal]).unwrap()), ["0.98", "1.03"]);
    assert!(refusal(&[&units.replace(",2\n", ",\n"), portal]).contains("column called zone"));
    assert!(refusal(&[&units.replace(",2\n", ",3\n"), portal]).contains("has none for \"D\""));
}

#[test]
#[ignore = "needs Elexon's data"]
fn the_real_portal_file_gives_its_published_multipliers() {
    let portal = real_data("losses/portal-tlm.csv");
    let units = "date,period,bmUnit,meteredVolume\n2013-09-24,43,G,10\n2013-09-24,43,D,-10\n";
    let report = losses(&[Source::new("units", units), file(portal)], &LossesOptions::default()).unwrap();
    assert_eq!(multipliers(&report), ["0.9929851", "1.0083893"]);
}

#[test]
#[ignore = "needs Elexon's data"]
fn in_a_real_settlement_report_the_offset_is_one_value_for_each_period() {
    let path = real_data("losses/bm-units-2023-03-30.csv");
    let report = losses(&[file(path)], &LossesOptions::default()).unwrap();
    assert_eq!((report.periods.len(), report.units.len()), (48, 672));
    // The first row has TLM 1.0183849 and TLF 0.002763.
    assert_near(report.periods[0].offtaking_offset.unwrap(), "0.0156219", "0.0000001");
    for unit in &report.units {
        let period = &report.periods[usize::from(unit.settlement_period.unwrap()) - 1];
        let offset = if unit.delivering { period.delivering_offset } else { period.offtaking_offset };
        let rebuilt = Decimal::ONE + unit.transmission_loss_factor.unwrap() + offset.unwrap();
        assert_near(rebuilt - unit.transmission_loss_multiplier, "0", "0.0000001");
    }
}

#[test]
#[ignore = "needs Elexon's data"]
fn in_a_real_settlement_report_information_imbalance_is_the_gap_from_the_expected_volume() {
    let path = real_data("losses/bm-units-2023-03-30.csv");
    let rows: Vec<BTreeMap<String, String>> =
        csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 672);
    for row in rows {
        let [expected, metered] = ["Period Expected Metered Volume", "BM Unit Metered Volume"]
            .map(|name| decimal(&row[name]).into());
        let delivery = Delivery { expected, metered, accepted: &[] };
        assert_near(delivery.information_imbalance(), &row["Period Information Imbalance Volume"], "0");
    }
}

#[test]
fn published_multipliers_that_disagree_are_pointed_out() {
    let report = run(&["bmUnit,meteredVolume,tlf,tlm\nA,-1,0.01,1.02\nB,-1,0.01,1.03\n"]).unwrap();
    assert!(report.warnings.iter().any(|warning| warning.contains("should be one value")));
    assert_eq!((report.periods[0].losses, report.periods[0].offtaking_offset), (None, None));
}

#[test]
fn the_command_prints_text_json_and_csv() {
    let json = cashout(&["losses", "-", "--format", "json"], TWO_UNITS).json();
    assert_eq!(json["units"][0]["bmUnit"], "G");
    assert_eq!(json["units"][0]["transmissionLossMultiplier"], "0.991");
    assert!(cashout(&["losses", "-"], TWO_UNITS).out.contains("−(0.45 × 20 + 0) ÷ 1,000 = -0.009"));

    let csv = cashout(&["losses", "-", "--format", "csv"], &TWO_UNITS.replace("G,G", "=1+1,G")).out;
    assert_eq!(csv.lines().nth(1), Some(",,'=1+1,G,delivering,1000,0,0.991,,991,0"));
    let refused = cashout(&["losses", "-"], HEADINGS);
    assert_eq!((refused.code, refused.out.as_str()), (2, ""));
}

proptest! {
    #[test]
    fn energy_is_conserved_and_shares_add_up(
        units in prop::collection::vec((-500_000..500_000_i64, -500..500_i64, 0..6_usize, 0..5000_i64, any::<bool>()), 0..20),
    ) {
        let mut table = "bmUnit,tradingUnit,meteredVolume,tlf,interconnector\nG,G,20000,0,\nD,D,-19000,0,\n".to_owned();
        let mut shares = "bmUnit,subsidiaryParty,percentage,fixedVolume\nG,A,1,0\n".to_owned();
        for (index, (kwh, tlf, site, share, is_link)) in units.into_iter().enumerate() {
            table += &format!("U{index},T{site},{},{},{is_link}\n", Decimal::new(kwh, 3), Decimal::new(tlf, 4));
            shares += &format!("U{index},A,{0},1.5\nU{index},B,{0},-2\n", Decimal::new(share, 2));
        }
        let report = run(&[&table, &shares]).unwrap();
        let mut borne = [Decimal::ZERO; 2];
        for unit in &report.units {
            let credited: Decimal = unit.credited_energy.iter().map(|credit| credit.volume.value()).sum();
            assert_near(credited - unit.metered_volume.value() * unit.transmission_loss_multiplier, "0", "0.000000000000001");
            prop_assert!(unit.credited_energy.iter().skip(1).all(|credit| credit.volume.value().scale() <= 3));
            borne[usize::from(unit.delivering)] += unit.metered_volume.value() - credited;
        }
        let lost: Decimal = report.units.iter().map(|unit| unit.metered_volume.value()).sum();
        assert_near(borne[1] - lost * decimal("0.45"), "0", "0.000000001");
        assert_near(borne[0] - lost * decimal("0.55"), "0", "0.000000001");
    }
}
