//! The advances and estimates that a register's history leads to.

use jiff::civil::Date;
use rust_decimal::Decimal;
use serde::Serialize;

use super::register::Origin;

/// What one register recorded between two readings, and what follows from it. Energy is in kWh.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct MeterAdvance {
    /// The metering system, if named.
    pub mpan: Option<String>,
    /// The meter's serial number, if named.
    pub meter_id: Option<String>,
    /// The register, if named.
    pub register: Option<String>,
    /// The supplier that the AA belongs to, if named.
    pub supplier: Option<String>,
    /// The AA's first day: that of the earlier reading.
    pub from: Date,
    /// Its last day: the one before the later reading.
    pub to: Date,
    /// The energy used.
    pub advance: Decimal,
    /// Whether the advance was estimated, for want of a reading.
    pub deemed: bool,
    /// The fraction of a year's consumption that the profile puts in these days.
    pub fyc: Decimal,
    /// The Annualised Advance.
    pub aa: Decimal,
    /// The weight of the AA in the new EAC. Absent if the profile class changed in these days.
    pub aaaf: Option<Decimal>,
    /// The new EAC, or the override of it. Absent if the profile class changed, unless overridden.
    pub eac: Option<Decimal>,
    #[serde(skip)]
    pub(in crate::metering) origin: Origin,
    /// The smoothing parameter and the previous EAC.
    #[serde(skip)]
    pub(in crate::metering) smoothed_with: Option<(Decimal, Decimal)>,
}

/// An Estimated Annual Consumption, and the days on which it stands until an AA covers them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct EacEstimate {
    /// The metering system, if named.
    pub mpan: Option<String>,
    /// The meter's serial number, if named.
    pub meter_id: Option<String>,
    /// The register, if named.
    pub register: Option<String>,
    /// The supplier that it belongs to, if named.
    pub supplier: Option<String>,
    /// Its first day.
    pub from: Date,
    /// Its last day. Absent while it is still in force.
    pub to: Option<Date>,
    /// kWh a year.
    pub eac: Decimal,
    /// Where it came from.
    pub basis: EacBasis,
}

/// Where an EAC came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum EacBasis {
    /// It was in force when the history begins.
    Previous,
    /// An AA and the EAC before it (4.3.7).
    Smoothed,
    /// The supplier gave it, for a new meter, configuration or profile class (4.3.2(a)).
    Initial,
    /// It replaced an unrepresentative one (4.3.17).
    Override,
    /// An unmetered supply's certificate (4.3.18).
    Unmetered,
}
