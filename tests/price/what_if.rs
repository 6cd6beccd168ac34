//! What-ifs on the worked example, each worked out independently, with the losses left out.

use cashout::Source;
use cashout::internal::price::calculate::{Priced, assemble, load};
use cashout::internal::price::what_if;

use crate::support::{assert_mentions, assert_near, decimal, options};
use crate::worked_example::{OPTIONS, STACK};

fn priced(stack: &str, typed: &str) -> Priced {
    let options = options(typed);
    let bundle = load(&[Source::new("stack", stack)], &options).result.unwrap().remove(0);
    Priced::new(assemble(bundle, &options).unwrap(), &options).unwrap()
}

fn lossless() -> Priced {
    priced(&STACK.replace("0.99051", "1"), OPTIONS)
}

#[test]
fn without_an_action_or_its_flag() {
    // Without the £120 offer, 15 MWh is repriced to £100: (20 × 100 + 15 × 50 + 10 × 40 + 5 × 30) / 50 + 5.
    assert_near(what_if::without(&lossless(), 0).result.main_price(), "71", "0");
    // Unflagged, the £300 offer lets the £150 buy keep its price: (15 × 150 + 30 × 120 + 5 × 100) / 50 + 5.
    assert_near(what_if::unflagged(&lossless(), 2).result.main_price(), "132", "0");
}

#[test]
fn a_shift_in_niv_is_volume_on_the_other_side() {
    let baseline = lossless();
    let shifts = ["0", "-125", "-235", "1000"].map(|shift| decimal(shift).into());
    let results: Vec<String> = what_if::with_niv_shifted(&baseline, shifts)
        .map(|result| format!("{} {}", result.niv, result.main_price()))
        .collect();
    assert_eq!(results, ["225 123", "100 25", "-10 7", "1225 125"]);
}

#[test]
fn other_parameters_and_rule_sets() {
    assert_near(what_if::with_par(&lossless(), decimal("45").into()), "125", "0");
    let each = what_if::under_each_rule_set(&lossless());
    let by_name = |name| each.iter().find(|priced| priced.rules.name == name).unwrap().result.main_price();
    assert_near(by_name("P305"), "123", "0");
    // A VoLL of £6,000 lifts the 30 MWh STOR offer to £200.40. NIV tagging takes 20 of it, and PAR 1 the next.
    assert_near(by_name("P305-2018"), "205.4", "0");
}

#[test]
fn a_wider_par_warns_of_unpublished_losses() {
    let baseline = priced("volume,price,tlm,parAdjustedVolume\n10,50,1,0\n10,80,0.98,1\n", "");
    assert_eq!(cashout::internal::price::explain::caveats(&baseline), [""; 0]);
    assert_mentions(
        &cashout::internal::price::explain::caveats(
            &what_if::with_options(&baseline, options("par=15")).unwrap(),
        ),
        "real TLMs only",
    );
}

#[test]
fn a_party_pays_the_price_for_its_own_side() {
    let prices = priced("volume,price\n10,60\n", "date=2012-01-10 marketPrice=45").result.prices;
    assert_near(what_if::charge(prices, decimal("-2").into()).1, "120", "0");
    assert_near(what_if::charge(prices, decimal("2").into()).1, "-90", "0");
}
