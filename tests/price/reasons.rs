//! The sentence that says why a period has its price.

use cashout::Stage;

use crate::support::{assert_mentions, one_period};
use crate::worked_example::{OPTIONS, STACK};

fn reason(stack: &str, options: &str) -> String {
    one_period(&[stack], options).reason.unwrap()
}

#[test]
fn the_worked_example_names_both_prices_the_repricing_and_the_adjuster() {
    assert_eq!(
        reason(STACK, OPTIONS),
        "The system was short by 225 MWh, so the price comes from the last 50 MWh that it had to buy: Offer A's £120 \
         and Offer B's £100 (with BSAA buy A repriced to £120), plus an adjuster of £5."
    );
}

#[test]
fn a_repriced_action_gives_way_to_the_one_whose_price_it_took() {
    // Both slivers of Gas are at £7.50. Wind is flagged and cheaper to sell to, so it takes that price.
    let stack = "id,volume,price,so\nCoal,-9,20,\nGas,-3,7.5,\nGas,-1,7.5,\nWind,-4,-50,yes";
    let period = one_period(&[stack], "");
    assert_eq!(period.priced_by, ["Gas"]);
    assert!(
        period.reason.as_ref().unwrap().ends_with("had to sell: Gas's £7.50 (with Wind repriced to £7.50).")
    );
    assert_mentions(&period.step(Stage::Replacement).unwrap().findings, "comes from Gas");
    assert_mentions(&period.step(Stage::Par).unwrap().findings, "0.5 MWh at £7.50 (Gas)");
}

#[test]
fn an_action_outside_the_slice_is_named_only_as_the_lender_of_its_price() {
    // Under a PAR of 1 MWh and an RPAR of 10, Peaker takes (5 × £40 + 5 × £60) / 10 and Coal alone is kept.
    let stack = "id,volume,price,so\nGas,5,40,\nCoal,5,60,\nPeaker,5,900,yes";
    assert!(reason(stack, "rpar=10").ends_with("had to buy: Coal's £60."));
    let wider = reason(stack, "rpar=10 par=6");
    assert!(
        wider.ends_with("Coal's £60 (with Peaker repriced to £50, a price taken from Gas and Coal)."),
        "{wider}"
    );
}

#[test]
fn a_price_that_is_no_actions_own_says_what_it_is() {
    for (stack, options, words) in [
        ("volume,price\n5,50\n-5,20", "marketPrice=45", "cancelled out, so the Market Price of £45 is used"),
        ("volume,price,so\n5,50,yes", "marketPrice=45", "lost its price, so the Market Price of £45 is used"),
        ("volume,price,so\n5,50,yes", "", "£0 stands in for the Market Price"),
        ("id,volume,price,stor\nA,5,50,yes", "lolp=0.1", "A at the scarcity price of £600"),
        ("id,type,volume,price\nA,demand control,5,", "", "A at the Value of Lost Load of £6,000"),
        ("id,volume,price\nA,5,50", "date=2012-01-10", "the main price comes from all that it had to buy"),
    ] {
        assert!(reason(stack, options).contains(words), "{}", reason(stack, options));
    }
}
