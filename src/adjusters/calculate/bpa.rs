//! The Buy Price Adjuster: what BM start-up and reserve add to the price (guidance, appendix 3).

use rust_decimal::Decimal;
use serde::Serialize;

use super::start_up::{mark, window};
use crate::adjusters::BPA_LAYOUTS;
use crate::adjusters::read::instructions::{self, Instruction};
use crate::adjusters::read::start_up::{self, Hour};
use crate::input::load::{Attempt, all};
use crate::input::record::{Record, latest};
use crate::input::{ReadOptions, Source};
use crate::model::limits::{self, check_option};
use crate::model::{Error, Price, Problem, quote};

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
    /// Empty if the hours were given.
    pub instructions: Vec<Instruction>,
    /// The length of the requirement window, if instructions were given.
    pub window_hours: Option<Decimal>,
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
        type Found = (Vec<Record<Instruction>>, Vec<Record<Hour>>);
        let found = loader.read(&BPA_LAYOUTS, |found: &mut Found, table| {
            if table.is(&instructions::LAYOUT) {
                found.0.extend(instructions::read(table));
            } else {
                found.1.extend(start_up::read(table));
            }
        })?;
        let (instructions, hours): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let name = |each: &Instruction| {
            (!each.unit.is_empty()).then(|| format!("{} at {}", quote(&each.unit), mark(each.start)))
        };
        let instructions = without_repeats(instructions.concat(), name, &mut loader.warnings)?;
        let name = |hour: &Hour| (!hour.lead_time.is_empty()).then(|| quote(&hour.lead_time));
        let given = without_repeats(hours.concat(), name, &mut loader.warnings)?;

        let window_hours = window(&instructions)?;
        let hours = match (window_hours, given.first()) {
            (Some(_), Some(hour)) => {
                let cause = "There are both instructions and hourly costs, which may be the same fees twice.";
                return Err(hour.place.problem(cause, "Give one or the other.").into());
            }
            (Some(window), None) => super::start_up::hours(&instructions, window)?,
            (None, _) => given.into_iter().map(|hour| hour.value).collect(),
        };
        if hours.is_empty() && instructions.is_empty() && options.reserve.is_none() {
            let cure =
                "Give the start-up instructions, or each hour's cost and volume, or the part for reserve.";
            return Err(Problem::new("There is nothing to make an adjuster from.", cure).into());
        }

        let start_up: Price = hours.iter().map(|hour| hour.rate).sum();
        let reserve = Price::from(options.reserve.unwrap_or_default());
        let (buy_price_adjustment, price_before) = (start_up + reserve, options.price.map(Price::from));
        let system_buy_price = price_before.map(|before| before + buy_price_adjustment);
        let instructions = instructions.into_iter().map(|each| each.value).collect();
        let bpa = Bpa {
            instructions,
            window_hours,
            hours,
            start_up,
            reserve,
            buy_price_adjustment,
            price_before,
            system_buy_price,
        };
        Ok(vec![bpa])
    })
}

/// Equal rows with no name are different things, so only named ones can be repeats.
fn without_repeats<T: PartialEq>(
    rows: Vec<Record<T>>,
    name: impl Fn(&T) -> Option<String>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Record<T>>, Error> {
    let (named, unnamed): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| name(row).is_some());
    let mut rows = latest(named, &name, |row| name(row).unwrap_or_default(), warnings)?;
    rows.extend(unnamed);
    Ok(rows)
}
