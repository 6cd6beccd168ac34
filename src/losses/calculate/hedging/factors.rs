//! Each unit's F-factor (2.5), applicable loss factor (2.4) and hedged volume (4.5.1).

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::loads::{Loads, Pool};
use crate::input::record::Record;
use crate::losses::calculate::load::Units;
use crate::losses::unit::hedge::START;
use crate::losses::{Allocation, BmUnit, BmUnitKind, Direction};
use crate::model::{Problem, Volume, quote};
use crate::output::figures::list;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Hedge {
    /// The base quarter's total; `None` where the load comes from the table of plant types.
    #[serde(skip)]
    pub history: Option<Volume>,
    /// HL: the unit's own, or that of its GSP group or interconnector.
    pub hedging_load: Volume,
    /// The unit's part of that load.
    #[serde(skip)]
    pub part: Decimal,
    /// F: the volume that is hedged.
    pub f_factor: Volume,
    /// ALF: the loss factor that this volume gets in place of the TLF.
    pub applicable_loss_factor: Decimal,
    /// QHED = (ALF − TLF) × F.
    #[serde(rename = "hedgedVolume")]
    pub volume: Volume,
}

pub fn hedges(
    units: &Units,
    in_force: &Allocation,
    loads: &Loads,
    warnings: &mut Vec<String>,
) -> Result<Vec<Option<Hedge>>, Problem> {
    let mut hedger = Hedger { in_force, loads, weights: weights(units), without_history: Vec::new() };
    let hedges =
        units.iter().zip(&in_force.units).map(|(unit, allocated)| hedger.hedge(unit, allocated.direction));
    let hedges: Vec<Option<Hedge>> = hedges.collect::<Result<_, _>>()?;

    if !hedger.without_history.is_empty() {
        warnings.push(format!(
            "With no history for the base quarter, the hedging load is 0 for {}.",
            list(hedger.without_history)
        ));
    }
    let is_exempt = |(unit, hedge): (&Record<BmUnit>, &Option<Hedge>)| {
        hedge.is_some() && !in_force.system.bears_losses(unit)
    };
    if units.iter().zip(&hedges).any(is_exempt) {
        warnings.push("P109 was drafted when interconnectors bore losses. Here one is hedged as drafted, though its TLM is 1.".into());
    }
    Ok(hedges)
}

/// What each shared load is divided by: a GSP group's metered volume, or an interconnector's capacity.
fn weights(units: &Units) -> FxHashMap<(Pool, Direction), Decimal> {
    let mut weights = FxHashMap::default();
    for unit in units.iter().filter(|unit| unit.is_primary()) {
        let group = (Pool::GspGroup(unit.gsp_group.clone()), Direction::of(unit.metered));
        *weights.entry(group).or_default() += unit.metered.value();
        if let Some((account, capacity)) = unit.terms.account.zip(unit.terms.allocated) {
            *weights
                .entry((Pool::Interconnector(unit.terms.interconnector.clone()), account))
                .or_default() += capacity;
        }
    }
    weights
}

struct Hedger<'a> {
    in_force: &'a Allocation,
    loads: &'a Loads,
    weights: FxHashMap<(Pool, Direction), Decimal>,
    without_history: Vec<String>,
}

impl Hedger<'_> {
    fn hedge(&mut self, unit: &Record<BmUnit>, direction: Direction) -> Result<Option<Hedge>, Problem> {
        let terms = &unit.terms;
        let named =
            |name: &String, column| needed(unit, Some(name.clone()).filter(|name| !name.is_empty()), column);
        // A supplier's unit has no flag: it is always hedged.
        let (pool, direction, weight) = match unit.kind {
            BmUnitKind::Supplier => (
                Pool::GspGroup(named(&unit.gsp_group, "gspGroup")?),
                direction,
                Some(direction.part_of(unit.metered).value()),
            ),
            BmUnitKind::Cva if terms.is_hedged => (Pool::Unit(unit.key()), direction, None),
            BmUnitKind::Interconnector if terms.is_hedged => (
                Pool::Interconnector(named(&terms.interconnector, "interconnectorId")?),
                needed(unit, terms.account, "productionConsumption")?,
                Some(needed(unit, terms.allocated, "allocatedCapacity")?),
            ),
            _ => return Ok(None),
        };
        let is_new =
            unit.kind != BmUnitKind::Supplier && needed(unit, terms.registered, "registered")? >= START;

        let (history, hedging_load) = if is_new && unit.kind == BmUnitKind::Cva {
            let load = needed(unit, terms.capacity, "capacity")?
                * needed(unit, terms.plant, "plantType")?.load_factor();
            (None, direction.part_of(load.into()))
        } else {
            let total = self.loads.total(&pool, direction).unwrap_or_else(|| {
                self.without_history.push(unit.id.clone());
                Volume::ZERO
            });
            (Some(total), self.loads.load(total, unit.kind))
        };
        let whole = self.weights.get(&(pool, direction)).copied().unwrap_or_default();
        let part = weight.map_or(Decimal::ONE, |weight| weight.checked_div(whole).unwrap_or_default());
        let applicable_loss_factor = if is_new {
            needed(unit, terms.registration_tlf, "registrationTlf")?
        } else {
            self.in_force.system.uniform_offset(direction)?
        };
        let f_factor = hedging_load * part;
        let volume = f_factor * (applicable_loss_factor - unit.loss_factor());
        Ok(Some(Hedge { history, hedging_load, part, f_factor, applicable_loss_factor, volume }))
    }
}

fn needed<T>(unit: &Record<BmUnit>, value: Option<T>, column: &str) -> Result<T, Problem> {
    let cause = || format!("The hedge of {} cannot be worked out without this.", quote(&unit.id));
    value.ok_or_else(|| {
        unit.place.problem(cause(), "Fill it in, adding the column if need be.").in_column(column)
    })
}
