//! The Market Price, from each index provider's trades (T4.3A; guidance, section 5).

use rust_decimal::Decimal;
use serde::Serialize;

use crate::adjusters::MARKET_LAYOUTS;
use crate::input::load::Attempt;
use crate::input::record::{Record, by_period, latest};
use crate::input::{ReadOptions, Source};
use crate::model::limits::{self, check_option};
use crate::model::{LIQUIDITY_THRESHOLD, Price, Problem, Volume, When, printable, quote};
use crate::price::read::{Fact, Records};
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

pub fn market_price(sources: &[Source], options: &MarketOptions) -> Attempt<Vec<MarketIndex>> {
    Attempt::new(sources, &options.read, |loader| {
        check_option("threshold", options.threshold, Decimal::ZERO..=limits::VOLUME)?;
        let found = loader.read(&MARKET_LAYOUTS, |records: &mut Records, table| {
            records.read(table, options.when);
        })?;
        let provider = |Record { when, version, place, value }| {
            let Fact::Index { provider, volume, price } = value else { return None };
            Some(Record {
                when,
                version,
                place,
                value: Provider { data_provider: printable(&provider), price, volume },
            })
        };
        let rows = found.into_iter().flat_map(|records| records.statements).filter_map(provider).collect();
        let rows = latest(
            rows,
            |row| row.data_provider.clone(),
            |row| quote(&row.data_provider),
            &mut loader.warnings,
        )?;
        if rows.is_empty() {
            let cure = "Give a table with the columns dataProvider, price and volume.";
            return Err(Problem::new("There is no market index data.", cure).into());
        }

        let liquidity_threshold = options.threshold.map_or(LIQUIDITY_THRESHOLD, Volume::from);
        let index = |(when, rows): (When, Vec<Record<Provider>>)| {
            MarketIndex::new(when, rows.into_iter().map(|row| row.value).collect(), liquidity_threshold)
        };
        Ok(by_period(rows, options.when)?.into_iter().map(index).collect())
    })
}

impl MarketIndex {
    pub fn new(when: When, providers: Vec<Provider>, liquidity_threshold: Volume) -> Self {
        let market =
            MarketPrice::from_index(providers.iter().map(|it| (it.volume, it.price)), liquidity_threshold);
        Self { when, market_price: market.price(), liquidity_threshold, providers }
    }
    pub fn counts(&self, provider: &Provider) -> bool {
        provider.volume >= self.liquidity_threshold
    }

    pub fn liquid(&self) -> impl Iterator<Item = &Provider> {
        self.providers.iter().filter(|provider| self.counts(provider))
    }

    pub fn liquid_volume(&self) -> Volume {
        self.liquid().map(|provider| provider.volume).sum()
    }
}
