//! What-ifs on the worked example, each worked out independently, with the losses left out.

use cashout::internal::model::Rules;
use cashout::internal::price::calculate::{Priced, assemble, load};
use cashout::internal::price::explain::caveats;
use cashout::internal::price::what_if::{self, Changes};
use cashout::{Source, Volume};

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

fn with(baseline: &Priced, change: impl FnOnce(&mut Changes)) -> Priced {
    let mut changes = Changes::default();
    change(&mut changes);
    changes.apply(baseline)
}

#[track_caller]
fn assert_price(change: impl FnOnce(&mut Changes), expected: &str) {
    assert_near(with(&lossless(), change).result.main_price(), expected, "0");
}

#[test]
fn without_an_action_or_its_flag() {
    // Without the £120 offer, 15 MWh is repriced to £100: (20 × 100 + 15 × 50 + 10 × 40 + 5 × 30) / 50 + 5.
    assert_price(|it| it.edit(&lossless(), 0, |action| action.volume = Volume::ZERO), "71");
    // Unflagged, the £300 offer lets the £150 buy keep its price: (15 × 150 + 30 × 120 + 5 × 100) / 50 + 5.
    assert_price(|it| it.edit(&lossless(), 2, |action| action.flags.so = false), "132");
}

#[test]
fn an_edit_that_is_undone_is_no_change() {
    let mut changes = Changes::default();
    for so in [false, true] {
        changes.edit(&lossless(), 2, |action| action.flags.so = so);
        assert_eq!(changes == Changes::default(), so);
    }
}

#[test]
fn a_shift_in_niv_is_volume_on_the_other_side() {
    let results = ["0", "-125", "-235", "1000"].map(|shift| {
        let result = with(&lossless(), |it| it.niv_shift = decimal(shift).into()).result;
        format!("{} {}", result.niv, result.main_price())
    });
    assert_eq!(results, ["225 123", "100 25", "-10 7", "1225 125"]);
}

#[test]
fn other_parameters_and_rule_sets() {
    assert_price(|it| it.par = Some(decimal("45").into()), "125");
    // A VoLL of £6,000 lifts the 30 MWh STOR offer to £200.40. NIV tagging takes 20 of it, and PAR 1 the next.
    assert_price(|it| it.rules = Rules::named("P305-2018").ok(), "205.4");
}

#[test]
fn a_wider_par_warns_of_unpublished_losses() {
    let baseline = priced("volume,price,tlm,parAdjustedVolume\n10,50,1,0\n10,80,0.98,1\n", "");
    assert_eq!(caveats(&baseline), [""; 0]);
    assert_mentions(&caveats(&with(&baseline, |it| it.par = Some(decimal("15").into()))), "real TLMs only");
}

#[test]
fn a_party_pays_the_price_for_its_own_side() {
    let prices = priced("volume,price\n10,60\n", "date=2012-01-10 marketPrice=45").result.prices;
    assert_near(what_if::charge(prices, decimal("-2").into()).1, "120", "0");
    assert_near(what_if::charge(prices, decimal("2").into()).1, "-90", "0");
}
