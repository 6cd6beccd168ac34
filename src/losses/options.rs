//! What the user may choose when sharing out losses.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::input::ReadOptions;
use crate::model::{Problem, When, builders};

/// Choices for [`losses`](crate::losses()).
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct LossesOptions {
    /// Selects from files that carry dates, and dates those that do not.
    pub date: Option<Date>,
    /// Selects from files that carry settlement periods, and gives one to those that do not.
    pub period: Option<u8>,
    /// How to read ambiguous files.
    pub read: ReadOptions,
}

builders!(LossesOptions {
    optional {
        with_date => date: Date,
        with_period => period: u8,
    }
    with_read => read: ReadOptions,
});

impl LossesOptions {
    pub(super) fn when(&self) -> Result<When, Problem> {
        When::chosen(self.date, self.period)
    }
}
