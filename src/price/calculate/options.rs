//! What the user may choose or override when pricing.

use std::ops::RangeInclusive;

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};
use serde::{Deserialize, Serialize};

use crate::input::{ReadOptions, typed_date, typed_number};
use crate::model::calendar::{When, YEARS};
use crate::model::error::{Error, Problem, quote};
use crate::model::limits;
use crate::model::rules::Rules;
use crate::price::steps::{MarketPrice, Period, Reading, Stor};

/// Choices for [`price`](crate::price()). What is left unset comes from the files, or from the rules on
/// the settlement date.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct PriceOptions {
    /// Selects from files that carry dates, and dates those that do not.
    pub date: Option<Date>,
    /// Likewise for the settlement period.
    pub period: Option<u8>,
    /// `Live` unless set.
    pub reading: Option<Reading>,
    /// The name of a rule set to use in place of the date's.
    pub rules: Option<String>,
    /// Buy price adjuster, £/MWh.
    pub bpa: Option<Decimal>,
    /// Sell price adjuster, £/MWh.
    pub spa: Option<Decimal>,
    /// Market Price, £/MWh.
    pub market_price: Option<Decimal>,
    /// Loss of Load Probability, from 0 to 1.
    pub lolp: Option<Decimal>,
    /// The period lies outside every STOR availability window.
    pub outside_stor_window: bool,
    /// Price Average Reference volume, MWh.
    pub par: Option<Decimal>,
    /// Replacement Price Average Reference volume, MWh.
    pub rpar: Option<Decimal>,
    /// De Minimis Acceptance Threshold, MWh.
    pub dmat: Option<Decimal>,
    /// Continuous Acceptance Duration Limit, minutes.
    pub cadl: Option<u16>,
    /// Value of Lost Load, £/MWh.
    pub voll: Option<Decimal>,
    /// The zone to take from a file of zonal loss multipliers.
    pub zone: Option<u8>,
    /// Leave each period's stack and steps out of the result.
    pub summary: bool,
    /// How to read ambiguous files.
    pub read: ReadOptions,
}

#[doc(hidden)]
impl PriceOptions {
    pub fn when(&self) -> When {
        When { date: self.date, period: self.period }
    }

    pub fn validate(&self) -> Result<(), Error> {
        let prices = -limits::PRICE..=limits::PRICE;
        let references = dec!(0.000001)..=limits::PERIOD_VOLUME;
        let ranges: [(&str, Option<Decimal>, RangeInclusive<Decimal>); 8] = [
            ("bpa", self.bpa, prices.clone()),
            ("spa", self.spa, prices.clone()),
            ("marketPrice", self.market_price, prices),
            ("lolp", self.lolp, dec!(0)..=dec!(1)),
            ("par", self.par, references.clone()),
            ("rpar", self.rpar, references),
            ("dmat", self.dmat, dec!(0)..=limits::VOLUME),
            ("voll", self.voll, dec!(0)..=limits::PRICE),
        ];
        let out_of_range = ranges
            .into_iter()
            .filter_map(|(name, value, range)| limits::check_option(name, value, range).err());
        let mut problems: Vec<Problem> = out_of_range.collect();

        let name = if self.rules.is_some() { "rules" } else { "date" };
        if let Some(date) = self.date.filter(|date| date.year() > *YEARS.end()) {
            problems
                .push(Problem::new(format!("{date} is too far ahead."), "Check the year.").in_column("date"));
        } else if let Err(problem) = self.rules_on(self.date) {
            problems.push(problem.in_column(name));
        } else if let Err(problem) = When::new(self.date, self.period.map(i64::from)) {
            problems.push(problem.in_column("period"));
        }
        Error::unless_empty(problems)
    }

    /// The rules for a date, with the user's overrides laid over them. RPAR and VoLL are only
    /// overridden in rules that have them.
    pub fn rules_on(&self, date: Option<Date>) -> Result<Rules, Problem> {
        let base = self.rules.as_deref().map_or_else(|| Rules::on(date), Rules::named)?;
        Ok(Rules {
            par: self.par.map(Into::into).or(base.par),
            rpar: base.rpar.map(|rpar| self.rpar.map_or(rpar, Into::into)),
            dmat: self.dmat.map_or(base.dmat, Into::into),
            cadl_minutes: self.cadl.unwrap_or(base.cadl_minutes),
            voll: base.voll.map(|voll| self.voll.map_or(voll, Into::into)),
            ..base
        })
    }

    /// The names of the parameters that the user has overridden.
    pub fn overridden(&self) -> Vec<&'static str> {
        let set = [
            self.par.is_some(),
            self.rpar.is_some(),
            self.dmat.is_some(),
            self.cadl.is_some(),
            self.voll.is_some(),
        ];
        ["PAR", "RPAR", "DMAT", "CADL", "VoLL"]
            .into_iter()
            .zip(set)
            .filter_map(|(name, is_set)| is_set.then_some(name))
            .collect()
    }

    /// These options, with `base` filling in whatever they leave unset.
    pub fn over(self, base: Self) -> Self {
        Self {
            date: self.date.or(base.date),
            period: self.period.or(base.period),
            reading: self.reading.or(base.reading),
            rules: self.rules.or(base.rules),
            bpa: self.bpa.or(base.bpa),
            spa: self.spa.or(base.spa),
            market_price: self.market_price.or(base.market_price),
            lolp: self.lolp.or(base.lolp),
            outside_stor_window: self.outside_stor_window || base.outside_stor_window,
            par: self.par.or(base.par),
            rpar: self.rpar.or(base.rpar),
            dmat: self.dmat.or(base.dmat),
            cadl: self.cadl.or(base.cadl),
            voll: self.voll.or(base.voll),
            zone: self.zone.or(base.zone),
            summary: self.summary,
            read: if self.read == ReadOptions::default() { base.read } else { self.read },
        }
    }

    /// Sets an option from its name in JSON and the text typed for it. Blank text leaves it unset.
    fn set(&mut self, name: &str, text: &str) -> Result<(), Problem> {
        let text = text.trim();
        if text.is_empty() {
            return Ok(());
        }
        let number = || typed_number(text).map(Some);
        let refusal = |cure: &str| Problem::new(format!("{} is not understood.", quote(text)), cure);
        let whole = |_| refusal("Give a small whole number.");
        match name {
            "date" => self.date = Some(typed_date(text)?),
            "period" => self.period = Some(text.parse().map_err(whole)?),
            "reading" => {
                let named = [Reading::Live, Reading::Text].into_iter().find(|reading| reading.name() == text);
                self.reading = Some(named.ok_or_else(|| refusal("Give live or text."))?);
            }
            "rules" => self.rules = Some(text.to_owned()),
            "bpa" => self.bpa = number()?,
            "spa" => self.spa = number()?,
            "marketPrice" => self.market_price = number()?,
            "lolp" => self.lolp = number()?,
            "outsideStorWindow" => self.outside_stor_window = text != "false",
            "par" => self.par = number()?,
            "rpar" => self.rpar = number()?,
            "dmat" => self.dmat = number()?,
            "cadl" => self.cadl = Some(text.parse().map_err(whole)?),
            "voll" => self.voll = number()?,
            "zone" => self.zone = Some(text.parse().map_err(whole)?),
            _ => return Err(Problem::new("There is no such option.", "Check its spelling.")),
        }
        Ok(())
    }

    /// Options from names and typed text, with every fault.
    pub fn from_typed<'a>(fields: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self, Error> {
        let mut options = Self::default();
        let faults = fields
            .into_iter()
            .filter_map(|(name, text)| Some(options.set(name, text).err()?.in_column(name)));
        Error::unless_empty(faults.collect())?;
        options.validate()?;
        Ok(options)
    }

    /// Lays the user's inputs over those from the files.
    pub fn apply_to(&self, period: &mut Period) {
        period.adjusters.buys = self.bpa.map(Into::into).or(period.adjusters.buys);
        period.adjusters.sells = self.spa.map(Into::into).or(period.adjusters.sells);
        period.market = self.market_price.map_or(period.market, |price| MarketPrice::Known(price.into()));
        period.lolp = self.lolp.or(period.lolp);
        if self.outside_stor_window || self.lolp.is_some() {
            for action in period.actions.iter_mut().filter(|action| action.stor != Stor::No) {
                action.stor = if self.outside_stor_window { Stor::OutsideWindow } else { Stor::Provider };
            }
        }
    }
}
