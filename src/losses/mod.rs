//! Transmission losses (BSC Section T2): each BM unit's multiplier, and the energy credited for it.

mod allocation;
mod explain;
pub mod hedging;
mod load;
mod read;
mod report;
mod system;
mod unit;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

pub use self::allocation::{Allocated, Allocation};
pub use self::load::LAYOUTS;
pub use self::report::{CreditedEnergy, LossesReport, PeriodLosses, UnitLosses};
pub use self::unit::{BmUnit, BmUnitKind, Direction, Share};
use crate::input::load::all;
use crate::input::{FileReport, ReadOptions, Source};
use crate::model::calendar::When;
use crate::model::error::{Error, Problem};
use crate::output::step::Answer;

/// Choices for [`losses`].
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
    fn when(&self) -> Result<When, Problem> {
        When::new(self.date, self.period.map(i64::from)).map_err(|problem| problem.in_column("period"))
    }
}

/// Works out the Transmission Loss Multiplier of every BM unit in `sources`, and who is credited with
/// its energy.
///
/// ```
/// use cashout::{LossesOptions, losses};
///
/// let table = "bmUnit,tradingUnit,meteredVolume,transmissionLossFactor\nA,A,1000,0\nB,B,-980,0\n";
/// let report = losses(&[cashout::Source::new("units.csv", table)], &LossesOptions::default())?;
/// assert_eq!(report.units[0].transmission_loss_multiplier.to_string(), "0.991");
/// # Ok::<(), cashout::Error>(())
/// ```
///
/// # Errors
///
/// If a source cannot be read, or describes something impossible, such as a period in which nothing
/// delivers, or shares of more than a whole unit.
pub fn losses(sources: &[Source], options: &LossesOptions) -> Result<LossesReport, Error> {
    let mut files = Vec::new();
    let answer = allocate(sources, options, &mut files)?;
    Ok(LossesReport::new(&answer, files))
}

/// As `losses`, keeping the working. `files` is filled in even when they could not be used.
pub fn allocate(
    sources: &[Source],
    options: &LossesOptions,
    files: &mut Vec<FileReport>,
) -> Result<Answer<Allocation>, Error> {
    let mut warnings = Vec::new();
    let mut tables = load::Tables::read(sources, options, files, &mut warnings)?;
    let periods = tables.periods(options.when()?)?;
    let parts = all(periods.into_iter().map(|(when, mut units)| {
        tables.publish_multipliers(when, &mut units)?;
        if units.iter().any(|unit| unit.published_tlm.is_some()) {
            Allocation::as_published(when, units)
        } else {
            Allocation::calculate(when, units, None)
        }
    }))?;
    warnings.extend(explain::warnings(parts.iter()));
    Ok(Answer { parts, warnings })
}
