//! One line of a check.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::Cause;
use crate::model::{Money, Price, Run, Volume};

/// One charge on one account or BM unit in one half-hour.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct LineReport {
    /// The day.
    pub settlement_date: Date,
    /// The half-hour. Absent for an amount that a settlement report gives for the whole day.
    pub settlement_period: Option<u8>,
    /// The account or BM unit, if named.
    pub account: Option<String>,
    /// The settlement run, if named.
    pub run: Option<Run>,
    /// What is charged for.
    pub charge: Charge,
    /// Positive when the account was long. Only energy imbalance has one.
    pub imbalance_volume: Option<Volume>,
    /// The size of the energy behind that imbalance, whichever way it went: as metered if that is given, or else as credited.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub metered_volume: Option<Volume>,
    /// The system price that applies to it.
    pub price: Option<Price>,
    /// That price under the contract's share and spread, if it has either.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub contract_price: Option<Price>,
    /// The contract's fee, if it has one. It is part of `recomputed`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fee: Option<Money>,
    /// What is due, rounded as the options say. Positive when the party pays.
    pub recomputed: Option<Money>,
    /// What was billed, with the same sign.
    pub billed: Option<Money>,
    /// Billed less recomputed.
    pub difference: Option<Money>,
    /// Whether the two agree.
    pub status: Status,
    /// Why the line differs or was not checked. Absent on a match.
    pub cause: Option<Cause>,
    /// The cause in words, with this line's figures.
    pub explanation: Option<String>,
    /// The source that it came from.
    pub file: String,
    /// The sheet, if that is a workbook.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// Its line there, counted from 1.
    pub line: u32,
}

/// Whether a figure agrees with its recomputation. A worse status compares greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// They agree, within the tolerance.
    Matches,
    /// One of the two is not known.
    #[default]
    NotChecked,
    /// They do not agree.
    Differs,
}

/// A trading charge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Charge {
    /// For the gap between an account's energy and its contracts.
    #[default]
    EnergyImbalance,
    /// For accepted offers and bids.
    BmUnit,
    /// For accepted offers and bids that were not delivered.
    NonDelivery,
    /// For straying from a physical notification. Its price is zero.
    InformationImbalance,
    /// A share of the money left over.
    Residual,
    /// Any other, which cannot be recomputed.
    Other,
}

#[doc(hidden)]
impl Status {
    pub fn name(self) -> &'static str {
        ["matches", "not checked", "differs"][self as usize]
    }
}

#[doc(hidden)]
impl Charge {
    pub fn name(self) -> &'static str {
        match self {
            Self::EnergyImbalance => "Energy imbalance",
            Self::BmUnit => "BM unit cashflow",
            Self::NonDelivery => "Non-delivery",
            Self::InformationImbalance => "Information imbalance",
            Self::Residual => "Residual cashflow",
            Self::Other => "Other charges",
        }
    }
}

impl LineReport {
    /// Sets the difference and the status. A line that differs is unexplained until a cause is found.
    pub(in crate::check) fn compare(&mut self, recomputed: Money, allowed: Money) {
        self.recomputed = Some(recomputed);
        self.difference = self.billed.map(|billed| billed - recomputed);
        (self.status, self.cause) = match self.difference {
            None => (Status::NotChecked, Some(Cause::NotBilled)),
            Some(difference) if difference.abs() <= allowed => (Status::Matches, None),
            Some(_) => (Status::Differs, Some(Cause::Unexplained)),
        };
    }
}
