//! Transmission losses (BSC Section T2): each BM unit's multiplier, and the energy credited for it.

mod calculate;
mod explain;
mod options;
mod read;
mod report;
mod unit;

pub use self::calculate::allocation::{Allocated, Allocation, CreditedEnergy};
pub use self::calculate::hedging::{Hedge, Hedged};
use self::calculate::hedging::{History, check_flags};
pub use self::calculate::load::LAYOUTS;
use self::calculate::load::Tables;
pub use self::explain::hedging::{NEVER_IN_FORCE, signed};
pub use self::options::LossesOptions;
pub use self::report::{LossesReport, PeriodLosses, StreamedLosses, UnitLosses};
pub use self::unit::{BmUnit, BmUnitKind, Direction, Share};
use crate::input::Source;
use crate::input::load::{Attempt, all};
use crate::model::{Error, Problem};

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
    allocate(sources, options).finish(LossesReport::new)
}

/// As `losses`, keeping the working.
pub fn allocate(sources: &[Source], options: &LossesOptions) -> Attempt<Vec<Allocation>> {
    Attempt::new(sources, &options.read, |loader| {
        let mut tables = Tables::read(loader, options)?;
        let periods = tables.periods(options.when()?)?;
        let parts = all(periods.into_iter().map(|(when, mut units)| {
            tables.publish_multipliers(when, &mut units)?;
            if units.iter().any(|unit| unit.published_tlm.is_some()) {
                Allocation::as_published(when, units)
            } else {
                Allocation::calculate(when, units, None)
            }
        }))?;
        loader.warnings.extend(explain::warnings(parts.iter()));
        Ok(parts)
    })
}

/// Each period under the rule in force and under P109. Rows dated in the base year, December 2001 to November 2002, are the metered history.
pub fn compare_hedging(sources: &[Source], options: &LossesOptions) -> Attempt<Vec<Hedged>> {
    Attempt::new(sources, &options.read, |loader| {
        let mut tables = Tables::read(loader, options)?;
        let history = History::take_from(&mut tables.units)?;
        check_flags(&tables.units)?;
        if tables.units.records().any(|unit| unit.published_tlm.is_some()) {
            loader
                .warnings
                .push("The multipliers in the data were not used: both rules were worked out afresh.".into());
        }
        let periods = tables.periods(options.when()?)?;
        if periods.is_empty() {
            let cure = "Add the units of a period from 1 April 2004 onwards.";
            return Err(Problem::new("Every row is history from the base year.", cure).into());
        }
        let mut hedge_warnings = Vec::new();
        let parts = all(periods
            .into_iter()
            .map(|(when, units)| Hedged::new(when, units, &history, &mut hedge_warnings)))?;
        hedge_warnings.sort();
        hedge_warnings.dedup();
        loader.warnings.extend(crate::losses::explain::warnings(parts.iter().map(|part| &part.in_force)));
        loader.warnings.extend(hedge_warnings);
        Ok(parts)
    })
}
