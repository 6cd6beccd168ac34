//! What the user may say about an invoice and about how to check it.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::{Decimal, RoundingStrategy, dec};
use serde::{Deserialize, Serialize};

use crate::input::ReadOptions;
use crate::input::text::{squash, undated};
use crate::model::{Error, Money, builders, limits};
use crate::price::steps::Reading;

/// Choices for [`check`](super::check()). The defaults are the Code's own signs and units.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The invoice's total in £, positive if the party pays, whatever the signs in its table.
    pub total: Option<Decimal>,
    /// The VAT rate, as a percentage. Without it, no VAT is shown.
    pub vat: Option<Decimal>,
    /// The greatest difference on a line, in £, that is still a match. A penny unless set.
    pub tolerance: Option<Decimal>,
    /// How each line is rounded. `HalfUp` unless set.
    pub rounding: Option<Rounding>,
    /// In the table, a positive amount is paid to the party, not by it.
    pub paid_is_positive: bool,
    /// In the table, positive credited or metered energy was used, not generated.
    pub import_is_positive: bool,
    /// In the table, a positive contract volume was bought, not sold.
    pub bought_is_positive: bool,
    /// Volumes that name no unit are in kWh, not MWh.
    pub kwh: bool,
    /// In the table, a later run's amount is the change since the run before, not the full amount.
    pub runs_bill_changes: bool,
    /// In the table, a later run's volumes are changes too, as well as its amount.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub runs_change_volumes: bool,
    /// Nothing is due for lines outside the period that the invoice states.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub stated_period_only: bool,
    /// The share of a charge that the invoice's lines may pass on, as 95 or as 0.95.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub invoice_share: Option<Decimal>,
    /// The contract's rate or share for a line or a column, by its label. It outranks the bill's own.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub rates: BTreeMap<String, Decimal>,
    /// For a line's label, the column that it is worked from, or `stated`. For a charge with no line, `missing` or `ignore`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub traces: BTreeMap<String, String>,
    /// The line loss factor, which multiplies metered energy. It outranks the bill's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub llf: Option<Decimal>,
    /// The share of the system price that the contract passes on, as 95 or as 0.95.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub share: Option<Decimal>,
    /// The share when short, in place of `share`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub short_share: Option<Decimal>,
    /// The share when long, in place of `share`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub long_share: Option<Decimal>,
    /// £/MWh that the contract adds to the price when short, and takes off it when long.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spread: Option<Decimal>,
    /// The spread when short, in place of `spread`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub short_spread: Option<Decimal>,
    /// The spread when long, in place of `spread`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub long_spread: Option<Decimal>,
    /// £ that the contract charges for each MWh metered, whichever way it went.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fee: Option<Decimal>,
    /// The decimal places of a MWh to which the table shows volumes that were billed unrounded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub volume_places: Option<u8>,
    /// Each sheet or file that names no account is a site of its own.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub site_per_table: bool,
    /// An amount that a second sheet or file repeats is billed again, and is not just shown again.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub repeats_are_billed: bool,
    /// Topics on which the reading stands as it is, so that no question is asked about them.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub confirm: BTreeSet<Topic>,
    /// The zone to take from a file of zonal loss multipliers.
    pub zone: Option<u8>,
    /// Which multiplier to take from such a file. Unless set, each line's own flow decides.
    pub trading_unit: Option<TradingUnit>,
    /// The reading under which a stack is priced. `Live` unless set.
    pub reading: Option<Reading>,
    /// The party to check, in a settlement report that holds several.
    pub party: Option<String>,
    /// Read a settlement report even if its record count or checksum is wrong.
    pub ignore_checksum: bool,
    /// How to read ambiguous files.
    pub read: ReadOptions,
}

builders!(CheckOptions {
    optional {
        with_total => total: impl Into<Decimal>,
        with_vat => vat: impl Into<Decimal>,
        with_tolerance => tolerance: impl Into<Decimal>,
        with_rounding => rounding: Rounding,
        with_invoice_share => invoice_share: impl Into<Decimal>,
        with_llf => llf: impl Into<Decimal>,
        with_share => share: impl Into<Decimal>,
        with_short_share => short_share: impl Into<Decimal>,
        with_long_share => long_share: impl Into<Decimal>,
        with_spread => spread: impl Into<Decimal>,
        with_short_spread => short_spread: impl Into<Decimal>,
        with_long_spread => long_spread: impl Into<Decimal>,
        with_fee => fee: impl Into<Decimal>,
        with_volume_places => volume_places: u8,
        with_zone => zone: u8,
        with_trading_unit => trading_unit: TradingUnit,
        with_reading => reading: Reading,
        with_party => party: impl Into<String>,
    }
    with_paid_is_positive => paid_is_positive: bool,
    with_import_is_positive => import_is_positive: bool,
    with_bought_is_positive => bought_is_positive: bool,
    with_kwh => kwh: bool,
    with_runs_bill_changes => runs_bill_changes: bool,
    with_runs_change_volumes => runs_change_volumes: bool,
    with_stated_period_only => stated_period_only: bool,
    with_site_per_table => site_per_table: bool,
    with_repeats_are_billed => repeats_are_billed: bool,
    with_ignore_checksum => ignore_checksum: bool,
    with_read => read: ReadOptions,
});

impl CheckOptions {
    /// Adds a topic to [`confirm`](Self::confirm).
    #[must_use]
    pub fn with_confirmed(mut self, topic: Topic) -> Self {
        self.confirm.insert(topic);
        self
    }

    /// Adds an entry to [`rates`](Self::rates).
    #[must_use]
    pub fn with_rate(mut self, label: impl Into<String>, rate: impl Into<Decimal>) -> Self {
        self.rates.insert(label.into(), rate.into());
        self
    }

    /// Adds an entry to [`traces`](Self::traces).
    #[must_use]
    pub fn with_trace(mut self, label: impl Into<String>, source: impl Into<String>) -> Self {
        self.traces.insert(label.into(), source.into());
        self
    }
}

/// What a question is about. [`CheckOptions::confirm`] closes a topic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Topic {
    /// What a column holds.
    Columns,
    /// Whether a sheet or a file that was left out is part of the bill.
    Sheets,
    /// Whether volumes are in kWh or MWh.
    Units,
    /// What a positive amount or volume means.
    Signs,
    /// The order of day and month.
    Dates,
    /// Whether times start or end their half-hours, and on which clock.
    Times,
    /// Whether a later run bills in full or only the change.
    Runs,
    /// Whether lines for one half-hour are for different sites.
    Repeats,
    /// Whether a figure that is missing was zero.
    Blanks,
    /// Whether volumes are shown rounded.
    Rounding,
    /// What the contract adds to the Code's sum.
    Terms,
    /// Whether an early price, or another run's, is the one to check against.
    Prices,
    /// Whether a figure outside the lines is the bill's total.
    Totals,
    /// Whether a table of which many lines differ was read correctly.
    Reading,
    /// Whether meter data that mostly disagrees with the bill is for the same site.
    Meter,
    /// Whether lines outside the period that the invoice states belong on it.
    Period,
}

#[doc(hidden)]
impl Topic {
    /// Each with its name in JSON and on the command line.
    pub const NAMED: [(&'static str, Self); 16] = [
        ("columns", Self::Columns),
        ("sheets", Self::Sheets),
        ("units", Self::Units),
        ("signs", Self::Signs),
        ("dates", Self::Dates),
        ("times", Self::Times),
        ("runs", Self::Runs),
        ("repeats", Self::Repeats),
        ("blanks", Self::Blanks),
        ("rounding", Self::Rounding),
        ("terms", Self::Terms),
        ("prices", Self::Prices),
        ("totals", Self::Totals),
        ("reading", Self::Reading),
        ("meter", Self::Meter),
        ("period", Self::Period),
    ];
}

/// How a line's amount is rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rounding {
    /// To the nearest penny, with halves away from zero.
    #[default]
    HalfUp,
    /// To the nearest penny, with halves to the even one.
    HalfEven,
    /// To the penny, towards zero.
    Down,
    /// Not at all.
    None,
}

/// Whether a BM unit's trading unit, taken as a whole, puts energy on to the system or takes it off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TradingUnit {
    /// It puts energy on.
    Delivering,
    /// It takes energy off.
    Offtaking,
}

/// Labels are alike whatever their case and spacing. In a key, `*` stands for a date.
fn by_label<'a, T>(entries: &'a BTreeMap<String, T>, label: &str) -> Option<&'a T> {
    let is_alike = |key: &str| squash(key) == squash(label) || key.contains('*') && key == undated(label);
    entries.get(label).or_else(|| entries.iter().find(|(key, _)| is_alike(key)).map(|entry| entry.1))
}

impl CheckOptions {
    pub(super) fn validate(&self) -> Result<(), Error> {
        let ranges = [
            ("total", self.total, -limits::MONEY..=limits::MONEY),
            ("vat", self.vat, dec!(0)..=dec!(100)),
            ("tolerance", self.tolerance, dec!(0)..=limits::MONEY),
            ("llf", self.llf, limits::LOWEST_TLM..=limits::HIGHEST_TLM),
            ("share", self.share, dec!(0)..=dec!(200)),
            ("invoiceShare", self.invoice_share, dec!(0)..=dec!(200)),
            ("shortShare", self.short_share, dec!(0)..=dec!(200)),
            ("longShare", self.long_share, dec!(0)..=dec!(200)),
            ("spread", self.spread, -limits::PRICE..=limits::PRICE),
            ("shortSpread", self.short_spread, -limits::PRICE..=limits::PRICE),
            ("longSpread", self.long_spread, -limits::PRICE..=limits::PRICE),
            ("fee", self.fee, -limits::PRICE..=limits::PRICE),
            ("volumePlaces", self.volume_places.map(Decimal::from), dec!(0)..=dec!(9)),
        ];
        let rates = self.rates.values().map(|&rate| ("rates", Some(rate), -limits::PRICE..=limits::PRICE));
        let checks = ranges
            .into_iter()
            .chain(rates)
            .map(|(name, value, range)| limits::check_option(name, value, range));
        Error::unless_empty(checks.filter_map(Result::err).collect())
    }

    /// The size of the contract's rate for a label.
    pub(super) fn rate_for(&self, label: &str) -> Option<Decimal> {
        by_label(&self.rates, label).map(Decimal::abs)
    }

    pub(super) fn trace_of(&self, label: &str) -> Option<&str> {
        by_label(&self.traces, label).map(String::as_str)
    }

    /// The rate of VAT given, or else the standard and the reduced rate, as fractions.
    pub(super) fn vat_rates(&self) -> Vec<Decimal> {
        self.vat.map_or(vec![dec!(0.2), dec!(0.05)], |percent| vec![percent / Decimal::ONE_HUNDRED])
    }

    pub(super) fn confirms(&self, topic: Topic) -> bool {
        self.confirm.contains(&topic)
    }

    pub(super) fn has_signs(&self) -> bool {
        self.paid_is_positive || self.import_is_positive || self.bought_is_positive
    }

    pub(super) fn take_signs_from(&mut self, other: &Self) {
        (self.paid_is_positive, self.import_is_positive, self.bought_is_positive) =
            (other.paid_is_positive, other.import_is_positive, other.bought_is_positive);
    }

    pub(super) fn allowed(&self) -> Money {
        self.tolerance.unwrap_or(dec!(0.01)).into()
    }

    pub(super) fn round(&self, amount: Money) -> Money {
        let strategy = match self.rounding.unwrap_or_default() {
            Rounding::HalfUp => RoundingStrategy::MidpointAwayFromZero,
            Rounding::HalfEven => RoundingStrategy::MidpointNearestEven,
            Rounding::Down => RoundingStrategy::ToZero,
            Rounding::None => return amount,
        };
        amount.value().round_dp_with_strategy(2, strategy).into()
    }
}
