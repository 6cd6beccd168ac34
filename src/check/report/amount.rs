//! The money in the files, each amount in its one place.

use jiff::civil::Date;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::{Charge, Status};
use crate::model::{Money, place, printable};

/// One invoice among the files: a cover with the half-hours that it bills, or a site's half-hours that have no cover.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct InvoiceReport {
    /// Its sources, starting with any that states a total. Its lines and amounts are those with one of these as their `file`.
    pub files: Vec<String>,
    /// What it says above its amounts, such as its parties, number and dates, a line at a time.
    pub letterhead: Vec<String>,
    /// Its part of the verdict's difference.
    pub difference: Money,
}

/// A column of half-hours, or an amount that an invoice states, with what was made of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct TracedAmount {
    /// Its place in the tree.
    pub kind: AmountKind,
    /// The words beside it, or the heading of its column.
    pub label: String,
    /// The source that has it.
    pub file: String,
    /// The sheet, if that is a workbook.
    pub sheet: Option<String>,
    /// Its line there. Absent for a whole column or sheet.
    pub line: Option<u32>,
    /// Positive when the party pays. Absent if it could not be read.
    pub amount: Option<Money>,
    /// The same with the sign that its file gives it, for an amount that is not the imbalance of the half-hours.
    #[serde(default)]
    pub written: Option<Money>,
    /// How far it was checked.
    pub standing: Standing,
    /// The user chose to leave it out.
    pub left_out: bool,
    /// What it should be, given what is beneath it.
    pub expected: Option<Money>,
    /// What its own fault adds to the verdict's difference.
    pub difference: Money,
    /// The quantity beside it, as written.
    pub quantity: Option<Decimal>,
    /// Its fixed rate or its share, to hold against the contract.
    pub rate: Option<Decimal>,
    /// The labels of the charges that it is worked from.
    pub charges: Vec<String>,
    /// For a charge whose half-hours are the report's `lines`, their kind.
    #[serde(default)]
    pub charge: Option<Charge>,
    /// For any other charge, the half-hours that do not follow.
    pub faults: Vec<HalfHourFault>,
    /// What was made of it, in a sentence.
    pub explanation: String,
}

/// The levels of an invoice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AmountKind {
    /// The half-hours of one column.
    Charge,
    /// An item on an invoice.
    #[default]
    Line,
    /// A subtotal, the net or the total.
    Sum,
    /// Value added tax.
    Vat,
}

/// How far an amount was checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Standing {
    /// It follows from prices that did not come with the bill.
    Recomputed,
    /// It follows from the bill's own quantities, rates and amounts.
    AddsUp,
    /// Nothing in the files is behind it.
    #[default]
    AsStated,
    /// It does not follow from what is beneath it.
    Different,
}

/// A half-hour's amount that does not follow from the rest of its row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct HalfHourFault {
    /// The day.
    pub settlement_date: Date,
    /// The half-hour.
    pub settlement_period: u8,
    /// The source that has it.
    pub file: String,
    /// Its sheet in a workbook, or its page in a PDF, as `PDF: page 3`.
    pub sheet: Option<String>,
    /// Its line there.
    pub line: u32,
    /// What was billed, positive when the party pays.
    pub billed: Money,
    /// What it should be, with the same sign.
    pub expected: Money,
}

/// A sum of money in the files that is not the amount of a line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct OtherAmount {
    /// The words beside it, or the heading of its column.
    pub label: String,
    /// The source that has it.
    pub file: String,
    /// The sheet, if that is a workbook.
    pub sheet: Option<String>,
    /// Its line there. Absent for the sum of a whole column or sheet.
    pub line: Option<u32>,
    /// As the file gives it. Absent if it could not be read.
    pub amount: Option<Money>,
    /// Whether it agrees with the lines.
    pub status: Status,
    /// The user chose to leave it out, so it does not stand in the way of a match.
    pub left_out: bool,
    /// What was made of it, in a sentence.
    pub explanation: String,
}

#[doc(hidden)]
impl InvoiceReport {
    /// A total that was typed has no file, and makes all the invoices one.
    pub fn has(&self, file: &str) -> bool {
        file.is_empty() || self.files.iter().any(|it| it == file)
    }

    pub fn name(&self) -> String {
        self.files.first().map(|file| printable(place::unzipped(file))).unwrap_or_default()
    }
}

#[doc(hidden)]
impl Standing {
    pub fn name(self) -> &'static str {
        ["recomputed", "adds up", "as stated", "different"][self as usize]
    }

    pub fn status(self) -> Status {
        [Status::Matches, Status::Matches, Status::NotChecked, Status::Differs][self as usize]
    }
}

#[doc(hidden)]
impl TracedAmount {
    pub fn standing_in_words(&self) -> &'static str {
        if self.left_out { "left out by you" } else { self.standing.name() }
    }
}
