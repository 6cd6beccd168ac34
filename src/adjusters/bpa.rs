//! The Buy Price Adjuster: what BM start-up and reserve add to the price (guidance, appendix 3).

use rust_decimal::Decimal;
use serde::Serialize;

use super::read::start_up;
use super::{BPA_LAYOUTS, per_mwh};
use crate::input::load::{all, read_all};
use crate::input::record::{Record, latest};
use crate::input::{FileReport, ReadOptions, Source};
use crate::model::error::{Error, Problem, quote};
use crate::model::limits::{self, check_option};
use crate::model::quantity::{Money, Price, Volume};
use crate::output::export::Value;
use crate::output::figures::{count, money, price, volume};
use crate::output::step::{Answer, Explained, Step, operand};

/// Hours that are added up in full. The table has them all.
const TERMS_SHOWN: usize = 12;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BpaOptions {
    /// The part of the BPA that pays for reserve, £/MWh.
    pub reserve: Option<Decimal>,
    /// A price before its adjuster, £/MWh.
    pub price: Option<Decimal>,
    pub read: ReadOptions,
}

/// One hour between the first start-up instruction and the time that the plant is needed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Hour {
    pub lead_time: String,
    /// The fees of the start-ups that had not been cancelled.
    pub cost: Money,
    /// What those units could give over the whole requirement window.
    pub volume: Volume,
    /// Cost / volume.
    pub rate: Price,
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

pub fn bpa(
    sources: &[Source],
    options: &BpaOptions,
    files: &mut Vec<FileReport>,
) -> Result<Answer<Bpa>, Error> {
    let prices = || -limits::PRICE..=limits::PRICE;
    all([
        check_option("reserve", options.reserve, prices()),
        check_option("price", options.price, prices()),
    ])?;
    let found =
        read_all(sources, &BPA_LAYOUTS, &options.read, files, |hours: &mut Vec<Record<Hour>>, table| {
            hours.extend(start_up::read(table));
        })?;
    let mut warnings = Vec::new();
    // Equal rows with no name are different hours, so only named ones can be repeats.
    let (unnamed, named): (Vec<_>, Vec<_>) =
        found.into_iter().flatten().partition(|hour| hour.lead_time.is_empty());
    let named = latest(named, |hour| hour.lead_time.clone(), |hour| quote(&hour.lead_time), &mut warnings)?;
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
    Ok(Answer { parts: vec![bpa], warnings })
}

impl Explained for Bpa {
    const COLUMNS: &'static [&'static str] = &["startUp", "reserve", "buyPriceAdjustment", "systemBuyPrice"];

    fn title(&self) -> String {
        "Each period in the requirement window".into()
    }

    fn figures(&self) -> Vec<(&'static str, String)> {
        let adjusters =
            [("Buy Price Adjuster", self.buy_price_adjustment), ("Of which BM start-up", self.start_up)];
        let price = self.system_buy_price.map(|price| ("System Buy Price", price));
        adjusters.into_iter().chain(price).map(|(label, price)| (label, per_mwh(price))).collect()
    }

    fn steps(&self) -> Vec<Step> {
        let mut total = Step::new(
            "Add the cost of reserve",
            "T4.4",
            "Fees for holding reserve make up the rest of the adjuster. It is added to the price only when the system is short.",
        );
        let bpa = price(self.buy_price_adjustment);
        total.working.sum(
            "BPA: reserve + BM start-up",
            format!("{} + {}", price(self.reserve), price(self.start_up)),
            &bpa,
        );
        if let Some((before, after)) = self.price_before.zip(self.system_buy_price) {
            let terms = format!("{} + {}", price(before), operand(bpa));
            total.working.sum("System Buy Price: average of the actions + BPA", terms, price(after));
        }
        vec![self.start_up_step(), total]
    }

    fn records(&self) -> Vec<Vec<Value>> {
        vec![vec![
            self.start_up.into(),
            self.reserve.into(),
            self.buy_price_adjustment.into(),
            self.system_buy_price.into(),
        ]]
    }
}

impl Bpa {
    fn start_up_step(&self) -> Step {
        let mut step = Step::new(
            "Spread the cost of BM start-up",
            "T4.4; the method is in the guidance, appendix 3",
            "Slow plant is paid by the hour to warm up in case it is needed. Each hour's fees are divided by the energy \
             that they kept within reach, and the hours are added up.",
        );
        let terms: Vec<String> = self.hours.iter().take(TERMS_SHOWN).map(|hour| price(hour.rate)).collect();
        if terms.is_empty() {
            step.working.say("No start-up costs were given.");
        } else {
            let paid = money(self.hours.iter().map(|hour| hour.cost).sum());
            step.working
                .say(format!("The system operator paid {paid} over {}.", count(self.hours.len(), "hour")));
            let more = if self.hours.len() > TERMS_SHOWN { " + …" } else { "" };
            step.working.sum("BM start-up: Σ cost ÷ volume", terms.join(" + ") + more, price(self.start_up));
        }
        let row = |(index, hour): (usize, &Hour)| {
            let name =
                if hour.lead_time.is_empty() { (index + 1).to_string() } else { hour.lead_time.clone() };
            vec![name, money(hour.cost), volume(hour.volume), price(hour.rate)]
        };
        step.listing(
            &["Hour", ">Cost", ">Volume MWh", ">Cost per MWh"],
            self.hours.iter().enumerate().map(row),
        )
    }
}
