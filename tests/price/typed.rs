//! The Rust API that takes values, and not files.

use cashout::{
    BalancingAction as Action, BalancingPeriod, CheckOptions, Decimal, EnergyAccount, PriceOptions,
    ReadOptions, SettlementPeriod, SheetChoice, Stage, Topic, rules_on,
};
use jiff::civil::date;

use crate::support::{decimal, one_period};

#[test]
fn a_period_in_code_is_priced_as_the_same_one_in_a_file() {
    let table = "id,type,volume,price,soFlag,cadlFlag,emergencyFlag,storProviderFlag,tlm,pair\n\
                 A,BOA,40,70,,,,,0.98,1\nB,BOA,15,110,,,,true,,\nC,BOA,20,300,true,,,,,\n\
                 D,BOA,3,250,,true,,,,\nE,BOA,2,400,,,true,,,\nF,BOA,-10,25,,,,,,\n\
                 1,BSAA buy,6,,,,,,,\n2,BSAA sell,4,30,,,,,,\nG,demand control,1,,,,,,,\n";
    let period = BalancingPeriod::new(SettlementPeriod::new(date(2016, 1, 12), 35).unwrap()).with_actions([
        Action::offer("A", 40, 70).with_tlm(decimal("0.98")).with_pair(1),
        Action::offer("B", 15, 110).with_stor_flag(),
        Action::offer("C", 20, 300).with_so_flag(),
        Action::offer("D", 3, 250).with_cadl_flag(),
        Action::offer("E", 2, 400).with_emergency_flag(),
        Action::bid("F", 10, 25),
        Action::buy_adjustment("1", 6, None),
        Action::sell_adjustment("2", 4, Some(30.into())),
        Action::demand_control("G", 1),
    ]);
    let options = PriceOptions::default().with_bpa(5).with_lolp(decimal("0.05"));
    assert_eq!(
        period.price(&options).unwrap(),
        one_period(&[table], "date=2016-01-12 period=35 bpa=5 lolp=0.05")
    );
}

#[test]
fn each_stage_can_be_read() {
    // The sliver is below DMAT, 3 MWh of A is arbitrage against D, C nets off B and 3 MWh more of A, and PAR keeps 1.
    let actions = [
        Action::offer("A", 20, 60),
        Action::offer("B", 5, 90),
        Action::bid("C", 8, 10),
        Action::bid("D", 3, 65),
    ];
    let period =
        BalancingPeriod::undated().with_actions(actions).with_action(Action::offer("E", decimal("0.05"), 1));
    let report = period.price(&PriceOptions::default()).unwrap();
    let left =
        |row: usize| Stage::ALL.map(|stage| report.stack[row].volume_after(stage).to_string()).join(" ");
    assert_eq!(left(0), "20 20 20 17 17 14 14 1 1 1");
    assert_eq!(left(4), "0.05 0.05 0.05 0 0 0 0 0 0 0");
    assert_eq!(report.step(Stage::Niv).unwrap().stage, Stage::Niv);
    assert_eq!(period.price(&PriceOptions::default().with_summary(true)).unwrap().step(Stage::Niv), None);
}

#[test]
fn figures_out_of_range_are_each_refused_by_name() {
    let actions = [
        Action::bid("A", -8, 10),
        Action::offer("B", Decimal::MAX, 1),
        Action::offer("C", 1, Decimal::MIN),
        Action::offer("D", 1, 1).with_tlm(98),
    ];
    let error = BalancingPeriod::undated().with_actions(actions).price(&PriceOptions::default()).unwrap_err();
    let starts =
        ["The volume of action 1", "The volume of action 2", "The price of action 3", "The loss multiplier"];
    assert_eq!(error.problems.len(), starts.len());
    assert!(
        error.problems.iter().zip(starts).all(|(problem, start)| problem.cause.starts_with(start)),
        "{error}"
    );

    let error = EnergyAccount::new(Decimal::MAX).imbalance_charge(Decimal::MAX, 1).unwrap_err();
    assert_eq!(error.problems.len(), 2);
}

#[test]
fn options_may_not_name_another_period() {
    let period = BalancingPeriod::new(SettlementPeriod::new(date(2024, 1, 15), 35).unwrap());
    assert!(period.price(&PriceOptions::default().with_period(35)).is_ok());
    assert!(period.price(&PriceOptions::default().with_period(36)).is_err());
    assert_eq!(
        period.price(&PriceOptions::default().with_par(0)).unwrap_err().problems[0].option.as_deref(),
        Some("par")
    );
}

#[test]
fn the_rules_are_those_of_the_day() {
    let par = |year, month, day| rules_on(date(year, month, day)).unwrap().par.unwrap().to_string();
    assert_eq!([par(2015, 11, 4), par(2015, 11, 5), par(2018, 11, 1)], ["500", "50", "1"]);
    assert!(rules_on(date(2003, 3, 10)).is_err());
}

#[test]
fn a_long_account_is_paid_the_sell_price() {
    let account = EnergyAccount::new(100).with_contracts(90).with_balancing_services(4);
    let charge = account.imbalance_charge(62, 38).unwrap();
    assert_eq!(
        [charge.imbalance_volume.value(), charge.price.value(), charge.cashflow.value()],
        [6, 38, -228].map(Decimal::from)
    );
}

#[test]
fn builders_set_what_json_sets() {
    let read =
        ReadOptions::default().with_column("Spill", "billedCashflow").with_sheet("Old", SheetChoice::Ignore);
    let built = CheckOptions::default()
        .with_share(95)
        .with_kwh(true)
        .with_party("ABC")
        .with_confirmed(Topic::Signs)
        .with_read(read);
    let json = r#"{"share": "95", "kwh": true, "party": "ABC", "confirm": ["signs"],
                   "read": {"columns": {"Spill": "billedCashflow"}, "sheets": {"Old": "ignore"}}}"#;
    assert_eq!(built, serde_json::from_str(json).unwrap());
}
