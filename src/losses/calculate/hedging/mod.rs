//! P109, a proposal that never took effect: a hedge against loss factors that vary by place.

mod factors;
mod loads;

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;
use serde::Serialize;

pub use self::factors::Hedge;
pub use self::loads::History;
use self::loads::{Quarter, Year};
use super::load::Units;
use crate::input::load::all;
use crate::input::record::Groups;
use crate::losses::{Allocated, Allocation, BmUnit, CreditedEnergy};
use crate::model::{Error, Problem, Volume, When, quote};

/// One period under the rule in force on its date, and under P109.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hedged {
    pub in_force: Allocation,
    pub proposed: Allocation,
    /// One for each unit; `None` where it has no hedge.
    pub hedges: Vec<Option<Hedge>>,
    pub year: Year,
    pub quarter: Quarter,
}

/// One unit under both.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Change<'a> {
    pub bm_unit: &'a str,
    #[serde(flatten)]
    pub hedge: Option<&'a Hedge>,
    pub tlm_in_force: Decimal,
    pub tlm_proposed: Decimal,
    pub credited_in_force: Vec<CreditedEnergy>,
    pub credited_proposed: Vec<CreditedEnergy>,
    /// The energy that P109 would have added to the unit's credit.
    pub gain: Volume,
}

/// A unit's choice to hedge is made once, for good (2.6.2).
pub fn check_flags(units: &Groups<When, BmUnit>) -> Result<(), Error> {
    let mut first_rows = FxHashMap::default();
    let checked = all(units.records().map(|unit| {
        let first = *first_rows.entry(unit.key()).or_insert(unit);
        if first.terms.is_hedged == unit.terms.is_hedged {
            return Ok(());
        }
        let cause = format!(
            "The hedging flag of {} differs from {}, and may never change.",
            quote(&unit.id),
            first.place
        );
        Err(unit.place.problem(cause, "Give it the same flag in every period."))
    }));
    checked.map(drop)
}

impl Hedged {
    pub fn new(
        when: When,
        units: Units,
        history: &History,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Problem> {
        let date = when.date.ok_or_else(|| {
            let cause = "A hedge depends on the year and the season, and the units have no date.";
            Problem::new(cause, "Give a settlement date from 1 April 2004 onwards.").in_option("date")
        })?;
        let (year, quarter) = (Year::containing(date)?, Quarter::matching(date));
        let in_force = Allocation::calculate(when, units.clone(), None)?;
        let loads = history.loads(&units, quarter, year, warnings)?;
        let hedges = factors::hedges(&units, &in_force, &loads, warnings)?;
        let volumes: Vec<Volume> =
            hedges.iter().map(|hedge| hedge.as_ref().map_or(Volume::ZERO, |h| h.volume)).collect();
        let proposed = Allocation::calculate(when, units, Some(&volumes))?;
        Ok(Self { in_force, proposed, hedges, year, quarter })
    }

    pub fn changes(&self) -> impl Iterator<Item = Change<'_>> {
        self.pairs().zip(&self.hedges).map(|((before, after), hedge)| Change {
            bm_unit: &before.unit.id,
            hedge: hedge.as_ref(),
            tlm_in_force: before.tlm,
            tlm_proposed: after.tlm,
            credited_in_force: before.credits(),
            credited_proposed: after.credits(),
            gain: after.credited() - before.credited(),
        })
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&Allocated, &Allocated)> {
        self.in_force.units.iter().zip(&self.proposed.units)
    }
}
