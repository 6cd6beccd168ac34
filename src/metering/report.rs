//! Advances and estimates as plain data: the JSON of the command and of the npm package.

use serde::Serialize;

use super::{EacEstimate, History, MeterAdvance};
use crate::input::FileReport;

/// Every AA and EAC, by metering system, then register, then date.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct EacReport {
    /// One for each meter advance period.
    pub advances: Vec<MeterAdvance>,
    /// Each EAC that took effect.
    pub estimates: Vec<EacEstimate>,
    /// How each source was read.
    pub files: Vec<FileReport>,
    /// What was assumed, or looks wrong.
    pub warnings: Vec<String>,
}

impl EacReport {
    #[doc(hidden)]
    pub fn new(histories: Vec<History>, files: Vec<FileReport>, warnings: Vec<String>) -> Self {
        let mut report = Self { advances: Vec::new(), estimates: Vec::new(), files, warnings };
        for register in histories.into_iter().flat_map(|history| history.registers) {
            report.advances.extend(register.advances);
            report.estimates.extend(register.estimates);
        }
        report
    }
}
