//! What the user may choose or override when pricing.

use std::ops::RangeInclusive;

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};
use serde::{Deserialize, Serialize};

use crate::input::{ReadOptions, Typed, not_understood};
use crate::model::{Error, Problem, Rules, When, YEARS, builders, limits};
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
    /// Selects from files that carry settlement periods, and gives one to those that do not.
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

builders!(PriceOptions {
    optional {
        with_date => date: Date,
        with_period => period: u8,
        with_reading => reading: Reading,
        with_rules => rules: impl Into<String>,
        with_bpa => bpa: impl Into<Decimal>,
        with_spa => spa: impl Into<Decimal>,
        with_market_price => market_price: impl Into<Decimal>,
        with_lolp => lolp: impl Into<Decimal>,
        with_par => par: impl Into<Decimal>,
        with_rpar => rpar: impl Into<Decimal>,
        with_dmat => dmat: impl Into<Decimal>,
        with_cadl => cadl: u16,
        with_voll => voll: impl Into<Decimal>,
        with_zone => zone: u8,
    }
    with_outside_stor_window => outside_stor_window: bool,
    with_summary => summary: bool,
    with_read => read: ReadOptions,
});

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
            problems.push(
                Problem::new(
                    format!("{date} is after {}, the last year that is priced.", YEARS.end()),
                    "Check the year.",
                )
                .in_option("date"),
            );
        } else if let Err(problem) = self.rules_on(self.date) {
            problems.push(problem.in_option(name));
        } else if let Err(problem) = When::chosen(self.date, self.period) {
            problems.push(problem);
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

    /// Options from their names in JSON and the text typed for them, with every fault.
    pub fn from_typed<'a>(texts: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self, Error> {
        let options = Typed::read(texts, |typed| Self {
            date: typed.date("date"),
            period: typed.whole("period"),
            reading: typed.take("reading", Reading::from_typed),
            rules: typed.take("rules", |text| Ok(text.to_owned())),
            bpa: typed.number("bpa"),
            spa: typed.number("spa"),
            market_price: typed.number("marketPrice"),
            lolp: typed.number("lolp"),
            outside_stor_window: typed
                .take("outsideStorWindow", |text| Ok(text != "false"))
                .unwrap_or_default(),
            par: typed.number("par"),
            rpar: typed.number("rpar"),
            dmat: typed.number("dmat"),
            cadl: typed.whole("cadl"),
            voll: typed.number("voll"),
            zone: typed.whole("zone"),
            ..Self::default()
        })?;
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

#[doc(hidden)]
impl Reading {
    pub fn from_typed(text: &str) -> Result<Self, Problem> {
        let named =
            [Self::Live, Self::Text].into_iter().find(|reading| reading.name().eq_ignore_ascii_case(text));
        named.ok_or_else(|| not_understood(text, "Give live or text."))
    }
}
