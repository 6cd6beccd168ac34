//! Section 4 of the guidance, stage by stage.

use cashout::{ActionReport, PeriodReport, Stage, Volume};

use crate::support::{assert_mentions, assert_near, one_period};

pub const STACK: &str = include_str!("../../samples/worked-example.csv");
pub const OPTIONS: &str = "date=2016-01-12 bpa=5 lolp=0.0334 reading=text";

fn example() -> PeriodReport {
    one_period(&[STACK], OPTIONS)
}

/// `name amount` for each action with any of this volume.
fn listed(amount: impl Fn(&ActionReport) -> Volume) -> Vec<String> {
    let stack = example().stack;
    let rows = stack.iter().filter(|action| !amount(action).is_zero());
    rows.map(|action| format!("{} {}", action.id.as_ref().unwrap(), amount(action).abs())).collect()
}

fn effects(stage: Stage) -> Vec<String> {
    example().steps[stage as usize]
        .effects
        .iter()
        .map(|effect| format!("{}: {}", effect.name, effect.text))
        .collect()
}

#[test]
fn only_the_cheaper_stor_offer_is_raised() {
    let stack = example().stack;
    assert_eq!(stack[0].final_price.unwrap().to_string(), "120");
    assert_eq!(stack[6].final_price.unwrap().to_string(), "100.2");
    assert_mentions(&effects(Stage::Stor), "Offer G: Raised to the Reserve Scarcity Price of £100.20");
}

#[test]
fn half_a_megawatt_hour_is_de_minimis() {
    assert_eq!(listed(|action| action.volume - action.dmat_adjusted_volume), ["Offer G 0.5"]);
}

#[test]
fn ten_on_each_side_are_arbitrage() {
    assert_eq!(
        listed(|action| action.dmat_adjusted_volume - action.arbitrage_adjusted_volume),
        ["Offer D 10", "Bid A 10"]
    );
}

#[test]
fn two_flagged_actions_keep_their_prices_and_two_lose_them() {
    let effects = effects(Stage::Classification);
    assert_eq!(effects.len(), 4);
    for words in ["Offer F: Keeps", "Bid C: Keeps", "Offer C: Loses", "BSAA buy A: Loses"] {
        assert_mentions(&effects, words);
    }
}

#[test]
fn the_sells_net_off_sixty_of_the_dearest_buys() {
    let netted = listed(|action| action.arbitrage_adjusted_volume - action.niv_adjusted_volume);
    assert_eq!(netted, ["Offer C 40", "Bid B 20", "Bid C 30", "BSAA buy A 20", "BSAA sell 10"]);
    assert_eq!(example().net_imbalance_volume.unwrap().to_string(), "225");
}

#[test]
fn fifteen_take_the_replacement_price() {
    assert_eq!(effects(Stage::Replacement), ["BSAA buy A: 15 MWh repriced to £120."]);
}

#[test]
fn par_keeps_fifty() {
    assert_eq!(listed(|action| action.par_adjusted_volume), ["Offer A 30", "Offer B 5", "BSAA buy A 15"]);
}

#[test]
fn the_price_is_the_average_and_the_adjuster() {
    let period = example();
    assert_near(period.system_buy_price, "123.00573", "0.000005");
    assert_eq!(period.price_derivation_code, Some('P'));
    let sums = &period.steps[Stage::Price as usize].sums;
    assert_eq!((&*sums[1].terms, &*sums[1].result), ("£118.00573 + £5", "£123.00573"));
}

#[test]
fn the_other_reading_is_pointed_out() {
    let period = example();
    assert_near(period.other_reading_price.unwrap(), "123.00268", "0.000005");
    assert_mentions(&period.warnings, "The reading matters");
}
