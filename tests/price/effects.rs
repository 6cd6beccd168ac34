//! What the result says of each action at each stage.

use cashout::{PeriodReport, Stage};

use crate::support::one_period;

fn effects(period: &PeriodReport, stage: Stage) -> Vec<String> {
    let step = period.steps.iter().find(|step| step.stage == stage).unwrap();
    step.effects.iter().map(|effect| format!("{}: {}", effect.name, effect.text)).collect()
}

#[test]
fn each_cut_is_told_against_what_was_left() {
    // C cancels 4 MWh of A. D then nets off 3 of B, and PAR keeps the last 0.25 of B with 0.75 of A.
    let period = one_period(&["id,volume,price\nA,10,20\nB,3.25,100\nC,-4,30\nD,-3,5\n"], "");
    assert_eq!(
        effects(&period, Stage::Tagging),
        ["A: 4 of 10 MWh cancelled as arbitrage.", "C: All 4 MWh cancelled as arbitrage."]
    );
    assert_eq!(effects(&period, Stage::Niv), ["B: 3 of 3.25 MWh netted off.", "D: All 3 MWh netted off."]);
    assert_eq!(effects(&period, Stage::Par), ["A: 0.75 of 6 MWh kept.", "B: All 0.25 MWh kept."]);
    assert_eq!(period.total_niv_tagged_volume.unwrap().to_string(), "-3");
}

#[test]
fn shares_of_the_price_follow_the_weights_and_the_sum_starts_with_the_dearest() {
    for (sign, order) in [("", ["£90", "£50", "£20"]), ("-", ["£20", "£50", "£90"])] {
        let stack = format!("id,volume,price\nA,{sign}5,50\nB,{sign}2,90\nC,{sign}13,20\n");
        let period = one_period(&[&stack], "par=50");
        let shares = ["A: Sets 25% of the price.", "B: Sets 10% of the price.", "C: Sets 65% of the price."];
        assert_eq!(effects(&period, Stage::Price), shares);
        let sums: String =
            period.steps[8..].iter().flat_map(|step| &step.sums).map(|sum| &*sum.terms).collect();
        assert!(order.map(|price| sums.find(price).unwrap()).is_sorted(), "{sums}");
    }
}

#[test]
fn an_action_that_does_not_enter_as_given_says_so() {
    let stack = "id,type,volume,price\nA,demand control,5,\nB,offer,0,50\nC,gas emergency,-5,9\n";
    let period = one_period(&[stack], "date=2025-01-15");
    let arrivals = effects(&period, Stage::Actions);
    for (arrival, words) in arrivals.iter().zip(["Value of Lost Load", "Has no volume", "Left out"]) {
        assert!(arrival.contains(words), "{arrival}");
    }
    let kinds: Vec<_> = period.stack.iter().map(|action| action.kind).collect();
    assert_eq!(kinds, ["demand control", "BOA", "gas emergency"]);
}

#[test]
fn a_difference_from_elexon_names_its_step() {
    let period = one_period(&["volume,price,nivAdjustedVolume\n10,20,9\n-4,5,0\n"], "");
    let difference = serde_json::to_string(&period.comparison.unwrap().first_difference).unwrap();
    assert!(difference.contains("NIV tagging"), "{difference}");
}

#[test]
fn stor_at_exactly_the_scarcity_price_is_not_said_to_be_raised() {
    let period = one_period(&["id,volume,price,storFlag\nA,5,600,true\n"], "date=2024-01-15 lolp=0.1");
    assert!(effects(&period, Stage::Stor)[0].starts_with("A: Keeps its price"));
}

#[test]
fn the_repriced_volume_is_added_up() {
    let period = one_period(&["volume,price,soFlag\n10,20,\n3,90,true\n4.5,80,true\n"], "");
    let findings = &period.steps[Stage::Replacement as usize].findings;
    assert!(findings[0].contains("7.5 MWh") && !findings[0].contains("-7.5"), "{findings:?}");
}
