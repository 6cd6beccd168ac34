//! What the user may choose when sharing out losses.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::input::ReadOptions;
use crate::model::calendar::When;
use crate::model::error::Problem;

/// Choices for [`losses`](crate::losses()).
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct LossesOptions {
    /// Selects from files that carry dates, and dates those that do not.
    pub date: Option<Date>,
    /// Likewise for the settlement period.
    pub period: Option<u8>,
    /// How to read ambiguous files.
    pub read: ReadOptions,
}

impl LossesOptions {
    pub(super) fn when(&self) -> Result<When, Problem> {
        When::new(self.date, self.period.map(i64::from)).map_err(|problem| problem.in_column("period"))
    }
}
