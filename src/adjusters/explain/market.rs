//! The Market Price in words.

use super::{dated, per_mwh};
use crate::adjusters::calculate::market::{MarketIndex, Provider};
use crate::model::LIQUIDITY_THRESHOLD;
use crate::output::figures::{self, mwh, price, volume};
use crate::output::{Explained, Step, Value, operand};

impl Explained for MarketIndex {
    fn columns(&self) -> &'static [&'static str] {
        &["settlementDate", "settlementPeriod", "marketPrice", "volume"]
    }

    fn title(&self) -> String {
        figures::when(self.when)
    }

    fn figures(&self) -> Vec<(&'static str, String)> {
        vec![
            ("Market Price", self.market_price.map_or("Undefined".into(), per_mwh)),
            ("Volume behind it", mwh(self.liquid_volume())),
        ]
    }

    fn steps(&self) -> Vec<Step> {
        let mut test = Step::new(
            "Leave out thin trading",
            "T4.3A",
            "Each provider is a power exchange that reports the price and volume of its last trades. One that \
             traded less than the liquidity threshold counts for nothing, so that a single small trade cannot set the price.",
        );
        test.working.say(format!("The threshold is {}.", mwh(self.liquidity_threshold)));
        if self.liquidity_threshold == LIQUIDITY_THRESHOLD {
            test.working.say(
                "Reviews in 2015 and 2017 kept that figure, and settlement reports of 2026 still have it.",
            );
        }
        let row = |each: &Provider| {
            let verdict = if self.counts(each) { "Counts" } else { "Below the threshold" };
            vec![each.data_provider.clone(), price(each.price), volume(each.volume), verdict.into()]
        };
        let test =
            test.listing(&["Provider", ">Price", ">Volume MWh", "Outcome"], self.providers.iter().map(row));

        let mut average = Step::new(
            "Average the rest",
            "T4.3A",
            "The Market Price is their average, weighted by volume. It becomes the imbalance price when the system is \
             exactly in balance, and the replacement price when no priced action is left.",
        );
        match self.market_price {
            Some(market) => {
                let term =
                    |each: &Provider| format!("{} × {}", volume(each.volume), operand(price(each.price)));
                let terms: Vec<String> = self.liquid().map(term).collect();
                let terms = format!("({}) ÷ {}", terms.join(" + "), volume(self.liquid_volume()));
                average.working.sum("Market Price: Σ volume × price ÷ Σ volume", terms, price(market));
            }
            None => average
                .working
                .say("No volume is left, so there is no Market Price. A price that needs it uses 0."),
        }
        vec![test, average]
    }

    fn records(&self) -> Vec<Vec<Value>> {
        vec![dated(self.when, [self.market_price.into(), self.liquid_volume().into()])]
    }
}
