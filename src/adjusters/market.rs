//! The Market Price, from each index provider's trades (T4.3A; guidance, section 5).

use rust_decimal::Decimal;
use serde::Serialize;

use super::{MARKET_LAYOUTS, dated, per_mwh};
use crate::input::load::read_all;
use crate::input::record::{Place, Record, by_period, latest};
use crate::input::{FileReport, ReadOptions, Source};
use crate::model::calendar::When;
use crate::model::error::{Error, Problem, printable, quote};
use crate::model::limits::{self, check_option};
use crate::model::quantity::{Price, Volume};
use crate::model::rules::LIQUIDITY_THRESHOLD;
use crate::output::export::Value;
use crate::output::figures::{self, mwh, price, volume};
use crate::output::step::{Answer, Explained, Step, operand};
use crate::price::read::{Fact, Records, Statement};
use crate::price::steps::MarketPrice;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MarketOptions {
    pub when: When,
    /// The Individual Liquidity Threshold in MWh, in place of the usual one.
    pub threshold: Option<Decimal>,
    pub read: ReadOptions,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Provider {
    pub data_provider: String,
    pub price: Price,
    pub volume: Volume,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct MarketIndex {
    #[serde(flatten)]
    pub when: When,
    /// `None` when no provider reached the threshold.
    pub market_price: Option<Price>,
    pub liquidity_threshold: Volume,
    pub providers: Vec<Provider>,
}

pub fn market_price(
    sources: &[Source],
    options: &MarketOptions,
    files: &mut Vec<FileReport>,
) -> Result<Answer<MarketIndex>, Error> {
    check_option("threshold", options.threshold, Decimal::ZERO..=limits::VOLUME)?;
    let found = read_all(sources, &MARKET_LAYOUTS, &options.read, files, |records: &mut Records, table| {
        records.read(table, options.when);
    })?;
    let provider = |Statement { when, version, table, line, fact }| {
        let Fact::Index { provider, volume, price } = fact else { return None };
        let value = Provider { data_provider: printable(&provider), price, volume };
        Some(Record { when, version, place: Place { table, line }, value })
    };
    let rows = found.into_iter().flat_map(|records| records.statements).filter_map(provider).collect();
    let mut warnings = Vec::new();
    let rows = latest(rows, |row| row.data_provider.clone(), |row| quote(&row.data_provider), &mut warnings)?;
    if rows.is_empty() {
        let cure = "Give a table with the columns dataProvider, price and volume.";
        return Err(Problem::new("There is no market index data.", cure).into());
    }

    let liquidity_threshold = options.threshold.map_or(LIQUIDITY_THRESHOLD, Volume::from);
    let index = |(when, rows): (When, Vec<Record<Provider>>)| {
        let market =
            MarketPrice::from_index(rows.iter().map(|row| (row.volume, row.price)), liquidity_threshold);
        let providers = rows.into_iter().map(|row| row.value).collect();
        MarketIndex { when, market_price: market.price(), liquidity_threshold, providers }
    };
    Ok(Answer { parts: by_period(rows, options.when)?.into_iter().map(index).collect(), warnings })
}

impl MarketIndex {
    fn counts(&self, provider: &Provider) -> bool {
        provider.volume >= self.liquidity_threshold
    }

    fn liquid(&self) -> impl Iterator<Item = &Provider> {
        self.providers.iter().filter(|provider| self.counts(provider))
    }

    fn liquid_volume(&self) -> Volume {
        self.liquid().map(|provider| provider.volume).sum()
    }
}

impl Explained for MarketIndex {
    const COLUMNS: &'static [&'static str] = &["settlementDate", "settlementPeriod", "marketPrice", "volume"];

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
            test.working
                .say("Reviews in 2015 and 2017 kept that figure; that it still holds is unconfirmed.");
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
