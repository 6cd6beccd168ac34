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
        let registers = || histories.iter().flat_map(|history| &history.registers);
        Self {
            advances: registers().flat_map(|register| register.advances.iter().cloned()).collect(),
            estimates: registers().flat_map(|register| register.estimates.iter().cloned()).collect(),
            files,
            warnings,
        }
    }
}
