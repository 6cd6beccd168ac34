//! How to read what a file leaves ambiguous.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::model::builders;

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    #[default]
    Point,
    /// `1.234,5`
    Comma,
}

/// The order of a date such as `01/04/2021`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DateOrder {
    /// 1 April.
    #[default]
    DayFirst,
    /// 4 January.
    MonthFirst,
}

/// The clock of times that carry no offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Clock {
    /// Greenwich Mean Time all year.
    Utc,
    /// London time, with its clock changes.
    Local,
}

/// What to do with a sheet of a workbook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SheetChoice {
    /// Read it, even if it is hidden or was not understood.
    Read,
    /// Leave it out.
    Ignore,
}

/// Answers to what a file may leave open. Left unset, each is told from the file's content.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The meaning of a column: a field's name, or `ignore`. The key is `HEADING`, `FILE!HEADING`,
    /// `SHEET!HEADING` or `FILE!SHEET!HEADING`, and the most specific wins. In place of a heading,
    /// `#7` means the seventh column.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub columns: BTreeMap<String, String>,
    /// Sheets to take in or leave out. The key is `SHEET` or `FILE!SHEET`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub sheets: BTreeMap<String, SheetChoice>,
    /// The decimal mark, for files whose own numbers do not show it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal_mark: Option<DecimalMark>,
    /// The order of day and month, for files whose own dates do not show it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date_order: Option<DateOrder>,
    /// The clock of times with no offset.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clock: Option<Clock>,
}

builders!(ReadOptions {
    optional {
        with_decimal_mark => decimal_mark: DecimalMark,
        with_date_order => date_order: DateOrder,
        with_clock => clock: Clock,
    }
});

impl ReadOptions {
    /// Adds one of the [`columns`](Self::columns).
    #[must_use]
    pub fn with_column(mut self, key: impl Into<String>, field: impl Into<String>) -> Self {
        self.columns.insert(key.into(), field.into());
        self
    }

    /// Adds one of the [`sheets`](Self::sheets).
    #[must_use]
    pub fn with_sheet(mut self, key: impl Into<String>, choice: SheetChoice) -> Self {
        self.sheets.insert(key.into(), choice);
        self
    }
}
