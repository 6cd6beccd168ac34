//! P109, a proposal that never took effect: a hedge against loss factors that vary by place.

mod explain;
mod factors;
mod loads;
mod terms;

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

pub use self::explain::signed;
pub use self::factors::Hedge;
use self::loads::{History, Quarter, Year};
pub use self::terms::{Plant, Terms};
use super::load::{Tables, Units};
use super::{Allocated, Allocation, CreditedEnergy, LossesOptions};
use crate::input::load::all;
use crate::input::{FileReport, Source};
use crate::model::calendar::When;
use crate::model::error::{Error, Problem, quote};
use crate::model::quantity::Volume;
use crate::output::step::Answer;

pub const NEVER_IN_FORCE: &str = "P109 is a proposal that never took effect. No one was settled this way.";

/// One period under the rule in force on its date, and under P109.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hedged {
    pub in_force: Allocation,
    pub proposed: Allocation,
    /// One for each unit; `None` where it has no hedge.
    pub hedges: Vec<Option<Hedge>>,
    year: Year,
    quarter: Quarter,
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

/// Rows dated in the base year, December 2001 to November 2002, are the metered history.
pub fn compare(
    sources: &[Source],
    options: &LossesOptions,
    files: &mut Vec<FileReport>,
) -> Result<Answer<Hedged>, Error> {
    let mut warnings = Vec::new();
    let mut tables = Tables::read(sources, options, files, &mut warnings)?;
    let history = History::take_from(&mut tables.units)?;
    check_flags(&tables.units)?;
    if tables.units.iter().any(|unit| unit.published_tlm.is_some()) {
        warnings.push("The multipliers in the data were not used: both rules were worked out afresh.".into());
    }
    let periods = tables.periods(options.when()?)?;
    if periods.is_empty() {
        let cure = "Add the units of a period from 1 April 2004 onwards.";
        return Err(Problem::new("Every row is history from the base year.", cure).into());
    }
    let mut doubts = Vec::new();
    let parts =
        all(periods.into_iter().map(|(when, units)| Hedged::new(when, units, &history, &mut doubts)))?;
    doubts.sort_unstable();
    doubts.dedup();
    warnings.extend(super::explain::warnings(parts.iter().map(|part| &part.in_force)));
    warnings.extend(doubts);
    Ok(Answer { parts, warnings })
}

/// A unit's choice to hedge is made once, for good (2.6.2).
fn check_flags(units: &Units) -> Result<(), Error> {
    let mut first_rows = FxHashMap::default();
    let checked = all(units.iter().map(|unit| {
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
    fn new(when: When, units: Units, history: &History, doubts: &mut Vec<String>) -> Result<Self, Problem> {
        let date = when.date.ok_or_else(|| {
            let cause = "A hedge depends on the year and the season, and the units have no date.";
            Problem::new(cause, "Give a settlement date from 1 April 2004 onwards.").in_column("date")
        })?;
        let (year, quarter) = (Year::containing(date)?, Quarter::matching(date));
        let in_force = Allocation::calculate(when, units.clone(), None)?;
        let loads = history.loads(&units, quarter, year, doubts)?;
        let hedges = factors::hedges(&units, &in_force, &loads, doubts)?;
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

    fn pairs(&self) -> impl Iterator<Item = (&Allocated, &Allocated)> {
        self.in_force.units.iter().zip(&self.proposed.units)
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
