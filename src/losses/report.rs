//! Losses as plain data: the JSON of the command and of the npm package.

use jiff::civil::Date;
use rust_decimal::Decimal;
use serde::{Serialize, Serializer};

use super::calculate::hedging::Change;
use super::{Allocated, Allocation, BmUnitKind, CreditedEnergy, Direction, Hedged};
use crate::input::FileReport;
use crate::model::{Volume, When};

/// Every BM unit's share of the transmission losses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct LossesReport {
    /// Periods in time order, and each period's units in the order given.
    pub units: Vec<UnitLosses>,
    /// In time order.
    pub periods: Vec<PeriodLosses>,
    /// How each source was read.
    pub files: Vec<FileReport>,
    /// What was assumed, or looks wrong.
    pub warnings: Vec<String>,
}

/// One BM unit in one settlement period.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct UnitLosses {
    /// The day, if known.
    pub settlement_date: Option<Date>,
    /// The half-hour, if known.
    pub settlement_period: Option<u8>,
    /// Its name.
    pub bm_unit: String,
    /// The units that it is netted with.
    pub trading_unit: String,
    /// What kind of unit it is.
    pub kind: BmUnitKind,
    /// Whether its trading unit exported, on balance.
    pub delivering: bool,
    /// QM: positive for an export.
    pub metered_volume: Volume,
    /// TLF, if given.
    pub transmission_loss_factor: Option<Decimal>,
    /// The Transmission Loss Multiplier (TLM).
    pub transmission_loss_multiplier: Decimal,
    /// The lead party, then each subsidiary party. Empty for a secondary unit.
    pub credited_energy: Vec<CreditedEnergy>,
}

/// The whole system in one settlement period.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PeriodLosses {
    /// The day, if known.
    pub settlement_date: Option<Date>,
    /// The half-hour, if known.
    pub settlement_period: Option<u8>,
    /// The energy lost. Absent when the sources gave the multipliers, as they may then hold only some units.
    pub losses: Option<Volume>,
    /// The loss adjustment for delivering trading units (TLMO+), if it is known.
    pub delivering_offset: Option<Decimal>,
    /// The loss adjustment for offtaking trading units (TLMO−), if it is known.
    pub offtaking_offset: Option<Decimal>,
}

impl LossesReport {
    #[doc(hidden)]
    pub fn new(allocations: Vec<Allocation>, files: Vec<FileReport>, warnings: Vec<String>) -> Self {
        let (units, periods) = (units(&allocations).collect(), periods(&allocations));
        Self { units, periods, files, warnings }
    }
}

/// The JSON of a `LossesReport`, with each unit's row made only as it is written.
#[derive(Serialize)]
pub struct StreamedLosses {
    #[serde(serialize_with = "write_units")]
    units: Vec<Allocation>,
    periods: Vec<PeriodLosses>,
    files: Vec<FileReport>,
    warnings: Vec<String>,
}

impl StreamedLosses {
    pub fn new(allocations: Vec<Allocation>, files: Vec<FileReport>, warnings: Vec<String>) -> Self {
        Self { periods: periods(&allocations), units: allocations, files, warnings }
    }
}

fn write_units<S: Serializer>(allocations: &[Allocation], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(units(allocations))
}

fn units(allocations: &[Allocation]) -> impl Iterator<Item = UnitLosses> {
    allocations.iter().flat_map(|period| {
        period.units.iter().map(|allocated| UnitLosses::new(period.system.when, allocated))
    })
}

fn periods(allocations: &[Allocation]) -> Vec<PeriodLosses> {
    let losses = |period: &Allocation| PeriodLosses {
        settlement_date: period.system.when.date,
        settlement_period: period.system.when.period,
        losses: (!period.is_published).then(|| period.system.losses()),
        delivering_offset: period.offsets[0],
        offtaking_offset: period.offsets[1],
    };
    allocations.iter().map(losses).collect()
}

impl UnitLosses {
    fn new(when: When, allocated: &Allocated) -> Self {
        let unit = &allocated.unit;
        Self {
            settlement_date: when.date,
            settlement_period: when.period,
            bm_unit: unit.id.clone(),
            trading_unit: unit.trading_unit.clone(),
            kind: unit.kind,
            delivering: allocated.direction == Direction::Delivering,
            metered_volume: unit.metered,
            transmission_loss_factor: unit.tlf.map(|tlf| tlf.normalize()),
            transmission_loss_multiplier: allocated.tlm,
            credited_energy: allocated.credits(),
        }
    }
}

impl Serialize for Hedged {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Period<'a> {
            #[serde(flatten)]
            when: When,
            units: Vec<Change<'a>>,
        }
        Period { when: self.in_force.system.when, units: self.changes().collect() }.serialize(serializer)
    }
}
