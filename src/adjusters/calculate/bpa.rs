//! The Buy Price Adjuster: what BM start-up and reserve add to the price (guidance, appendix 3).

use rust_decimal::Decimal;
use serde::Serialize;

use crate::adjusters::BPA_LAYOUTS;
use crate::adjusters::read::start_up::{self, Hour};
use crate::input::load::{Attempt, all};
use crate::input::record::{Record, latest};
use crate::input::{ReadOptions, Source};
use crate::model::limits::{self, check_option};
use crate::model::{Price, Problem, quote};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BpaOptions {
    /// The part of the BPA that pays for reserve, £/MWh.
    pub reserve: Option<Decimal>,
    /// A price before its adjuster, £/MWh.
    pub price: Option<Decimal>,
    pub read: ReadOptions,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Bpa {
    pub hours: Vec<Hour>,
    pub start_up: Price,
    pub reserve: Price,
    pub buy_price_adjustment: Price,
    pub price_before: Option<Price>,
    pub system_buy_price: Option<Price>,
}

pub fn bpa(sources: &[Source], options: &BpaOptions) -> Attempt<Vec<Bpa>> {
    Attempt::new(sources, &options.read, |loader| {
        let prices = || -limits::PRICE..=limits::PRICE;
        all([
            check_option("reserve", options.reserve, prices()),
            check_option("price", options.price, prices()),
        ])?;
        let found = loader.read(&BPA_LAYOUTS, |hours: &mut Vec<Record<Hour>>, table| {
            hours.extend(start_up::read(table));
        })?;
        // Equal rows with no name are different hours, so only named ones can be repeats.
        let (unnamed, named): (Vec<_>, Vec<_>) =
            found.into_iter().flatten().partition(|hour| hour.lead_time.is_empty());
        let named = latest(
            named,
            |hour| hour.lead_time.clone(),
            |hour| quote(&hour.lead_time),
            &mut loader.warnings,
        )?;
        let hours: Vec<Hour> = named.into_iter().chain(unnamed).map(|hour| hour.value).collect();
        if hours.is_empty() && options.reserve.is_none() {
            let cure = "Give a table with each hour's cost and volume, or the part for reserve, or both.";
            return Err(Problem::new("There is nothing to make an adjuster from.", cure).into());
        }

        let start_up: Price = hours.iter().map(|hour| hour.rate).sum();
        let reserve = Price::from(options.reserve.unwrap_or_default());
        let (buy_price_adjustment, price_before) = (start_up + reserve, options.price.map(Price::from));
        let system_buy_price = price_before.map(|before| before + buy_price_adjustment);
        let bpa = Bpa { hours, start_up, reserve, buy_price_adjustment, price_before, system_buy_price };
        Ok(vec![bpa])
    })
}
