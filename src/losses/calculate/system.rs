//! The whole system's losses, and the offsets that share them out (T2.1 and T2.3.1).

use jiff::civil::{Date, date};
use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashMap;

use crate::input::record::Record;
use crate::losses::{BmUnit, BmUnitKind, Direction};
use crate::model::{Problem, Volume, WORKING_PLACES, When, round};

/// P278 fixed an interconnector's multiplier at 1. The date is unconfirmed.
const P278: Date = date(2012, 11, 29);
/// No real offset comes near this, and below it no later sum can overflow.
const LARGEST_OFFSET: Decimal = dec!(1000);

pub fn exempts_interconnectors(when: When) -> bool {
    when.date.is_none_or(|date| date >= P278)
}

/// The direction of each unit's trading unit.
pub fn directions(units: &[Record<BmUnit>]) -> Vec<Direction> {
    let mut totals = FxHashMap::<String, Volume>::default();
    for unit in units.iter().filter(|unit| unit.is_primary()) {
        *totals.entry(unit.trading_unit.to_uppercase()).or_default() += unit.metered;
    }
    let total =
        |unit: &BmUnit| unit.trading_unit_volume.or(totals.get(&unit.trading_unit.to_uppercase()).copied());
    units.iter().map(|unit| Direction::of(total(unit).unwrap_or_default())).collect()
}

/// Sums over the units of one direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    /// Σ QM.
    pub metered: Volume,
    /// Σ QM over the units that bear losses.
    pub bearing: Volume,
    /// Σ (QM × TLF) over the same.
    pub located: Volume,
    /// Σ QHED, under P109.
    pub hedged: Volume,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    pub when: When,
    totals: [Totals; 2],
}

impl System {
    pub fn new(
        when: When,
        units: &[Record<BmUnit>],
        directions: &[Direction],
        hedges: Option<&[Volume]>,
    ) -> Self {
        let mut system = Self { when, totals: Default::default() };
        for (index, unit) in units.iter().enumerate().filter(|(_, unit)| unit.is_primary()) {
            let bears_losses = system.bears_losses(unit);
            let totals = &mut system.totals[directions[index] as usize];
            totals.metered += unit.metered;
            totals.hedged += hedges.map_or(Volume::ZERO, |hedges| hedges[index]);
            if bears_losses {
                totals.bearing += unit.metered;
                totals.located += unit.metered * unit.loss_factor();
            }
        }
        system
    }

    pub fn totals(&self, direction: Direction) -> Totals {
        self.totals[direction as usize]
    }

    /// What was metered onto the system and never metered off it.
    pub fn losses(&self) -> Volume {
        self.totals.iter().map(|totals| totals.metered).sum()
    }

    pub fn bears_losses(&self, unit: &BmUnit) -> bool {
        match unit.kind {
            BmUnitKind::Cva | BmUnitKind::Supplier => true,
            BmUnitKind::Interconnector => !exempts_interconnectors(self.when),
            BmUnitKind::Secondary => false,
        }
    }

    /// TLMO+ or TLMO−: whatever makes this direction bear exactly its share of the losses.
    pub fn offset(&self, direction: Direction) -> Result<Decimal, Problem> {
        let Totals { located, hedged, .. } = self.totals(direction);
        self.spread(direction, located + hedged)
    }

    /// The offset if there were no loss factors and no hedges. P109 calls it the ALF (2.4.2(a)).
    pub fn uniform_offset(&self, direction: Direction) -> Result<Decimal, Problem> {
        self.spread(direction, Volume::ZERO)
    }

    fn spread(&self, direction: Direction, credited_already: Volume) -> Result<Decimal, Problem> {
        let (when, name, bearing) = (self.when, direction.name(), self.totals(direction).bearing);
        let cure = "Give the whole system's units, with exports positive and imports negative.";
        if bearing.is_zero() {
            let cause = format!("In {when}, nothing that bears losses is {name}, so they cannot be shared.");
            return Err(Problem::new(cause, cure));
        }
        let to_bear = self.losses() * direction.share_of_losses() + credited_already;
        let offset =
            (-to_bear.value()).checked_div(bearing.value()).filter(|offset| offset.abs() <= LARGEST_OFFSET);
        offset.map(|offset| round(offset, WORKING_PLACES).normalize()).ok_or_else(|| {
            Problem::new(
                format!("In {when}, the {name} units' {bearing} MWh is too little to bear their losses."),
                cure,
            )
        })
    }
}
