//! Each unit's multiplier (T2.3), and the energy credited to its parties (T4.5.1).

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::load::Units;
use super::system::{self, System};
use crate::check::charges::cut_to_kwh;
use crate::input::record::Record;
use crate::losses::{BmUnit, BmUnitKind, Direction};
use crate::model::{Problem, Volume, When, quote};

/// A multiplier that does not end is rounded, so a share is only accurate to this many places. Beyond them,
/// an exact 99.1 MWh could read 99.0999…, and be cut by a whole kWh.
const SURE_PLACES: u32 = 11;

/// One period's losses, shared out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Allocation {
    pub system: System,
    /// TLMO+ and TLMO−. With published multipliers, known only where the units agree on one.
    pub offsets: [Option<Decimal>; 2],
    pub is_published: bool,
    /// In the order given.
    pub units: Vec<Allocated>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Allocated {
    pub unit: BmUnit,
    pub direction: Direction,
    pub tlm: Decimal,
    /// QHED: zero but for P109.
    pub hedge: Volume,
}

/// What one party is credited with for one BM unit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct CreditedEnergy {
    /// Its name, if given.
    pub party: Option<String>,
    /// False for a subsidiary party.
    pub lead: bool,
    /// The credited energy (QCE).
    pub volume: Volume,
}

impl Allocation {
    /// `hedges` has each unit's QHED, under P109.
    pub fn calculate(when: When, units: Units, hedges: Option<&[Volume]>) -> Result<Self, Problem> {
        let directions = system::directions(&units);
        let system = System::new(when, &units, &directions, hedges);
        let has_factors = units.iter().any(|unit| unit.tlf.is_some());
        if let Some(unit) =
            units.iter().find(|unit| has_factors && system.bears_losses(unit) && unit.tlf.is_none())
        {
            let cause = format!("{} has no loss factor, though other units have.", quote(&unit.id));
            return Err(unit.place.problem(cause, "Give it one, even if that is 0."));
        }
        let offsets = [system.offset(Direction::Delivering)?, system.offset(Direction::Offtaking)?];
        let tlm = |unit: &Record<BmUnit>, direction: Direction| {
            let offset = offsets[direction as usize];
            Ok(system.bears_losses(unit).then(|| Decimal::ONE + unit.loss_factor() + offset))
        };
        let units = with_multipliers(units, directions, hedges, tlm)?;
        Ok(Self { system, offsets: offsets.map(Some), is_published: false, units })
    }

    /// For a table of only some units, whose multipliers Elexon has already worked out.
    pub fn as_published(when: When, units: Units) -> Result<Self, Problem> {
        let directions = system::directions(&units);
        let system = System::new(when, &units, &directions, None);
        let units = with_multipliers(units, directions, None, |unit, _| match unit.published_tlm {
            None if system.bears_losses(unit) => Err(unit.place.problem(
                format!("{} has no multiplier, though other units have.", quote(&unit.id)),
                "Give it one, or leave the column out to have them all worked out.",
            )),
            published => Ok(published),
        })?;
        let mut allocation = Self { system, offsets: [None; 2], is_published: true, units };
        allocation.offsets = Direction::BOTH.map(|direction| {
            // Multipliers and factors are each published to seven places.
            let (lowest, highest) = allocation.implied_offsets(direction)?;
            (highest - lowest <= Decimal::new(2, 7)).then(|| lowest.normalize())
        });
        Ok(allocation)
    }

    /// The least and greatest of TLM − 1 − TLF, which the Code makes one value for each direction.
    pub fn implied_offsets(&self, direction: Direction) -> Option<(Decimal, Decimal)> {
        let units = self
            .units
            .iter()
            .filter(|each| each.direction == direction && self.system.bears_losses(&each.unit));
        let offsets = units.filter_map(|each| Some(each.tlm - Decimal::ONE - each.unit.tlf?));
        offsets.clone().min().zip(offsets.max())
    }
}

/// `own` gives a unit's multiplier, or `None` for an exempt interconnector or a secondary unit.
fn with_multipliers(
    units: Units,
    directions: Vec<Direction>,
    hedges: Option<&[Volume]>,
    own: impl Fn(&Record<BmUnit>, Direction) -> Result<Option<Decimal>, Problem>,
) -> Result<Vec<Allocated>, Problem> {
    let tlms: Vec<Option<Decimal>> = units
        .iter()
        .zip(&directions)
        .map(|(unit, &direction)| own(unit, direction))
        .collect::<Result<_, _>>()?;
    let mut bases = Bases::default();
    if units.iter().any(|unit| !unit.is_primary()) {
        for ((unit, &direction), tlm) in units.iter().zip(&directions).zip(&tlms) {
            bases.add(unit, direction, *tlm);
        }
    }
    let allocated = units.into_iter().enumerate().map(|(index, unit)| {
        let (direction, tlm) = match tlms[index] {
            Some(tlm) => (directions[index], tlm),
            None if unit.is_primary() => (directions[index], Decimal::ONE),
            None => bases.of(&unit)?,
        };
        let hedge = hedges.map_or(Volume::ZERO, |hedges| hedges[index]);
        Ok(Allocated { unit: unit.value, direction, tlm: tlm.normalize(), hedge })
    });
    allocated.collect()
}

/// What a secondary unit may take from its base trading unit (T2.3.3); `None` where units disagree.
#[derive(Default)]
struct Bases {
    by_trading_unit: FxHashMap<String, Option<(Direction, Decimal)>>,
    by_gsp_group: FxHashMap<String, Option<(Direction, Decimal)>>,
}

impl Bases {
    fn add(&mut self, unit: &BmUnit, direction: Direction, tlm: Option<Decimal>) {
        let Some(value) = tlm.filter(|_| unit.is_primary()).map(|tlm| (direction, tlm)) else { return };
        let agree = |known: &mut Option<_>| *known = known.filter(|known| *known == value);
        agree(self.by_trading_unit.entry(unit.trading_unit.to_uppercase()).or_insert(Some(value)));
        if unit.kind == BmUnitKind::Supplier && !unit.gsp_group.is_empty() {
            agree(self.by_gsp_group.entry(unit.gsp_group.clone()).or_insert(Some(value)));
        }
    }

    fn of(&self, unit: &Record<BmUnit>) -> Result<(Direction, Decimal), Problem> {
        let names = [unit.trading_unit.to_uppercase(), format!("DEFAULT__{}", unit.gsp_group)];
        let named = names.iter().find_map(|name| self.by_trading_unit.get(name));
        named.or(self.by_gsp_group.get(&unit.gsp_group)).copied().flatten().ok_or_else(|| {
            unit.place.problem(
                format!("{} is a secondary unit, and no one multiplier is its base trading unit's.", quote(&unit.id)),
                "Name its GSP group's base trading unit as its trading unit, and give that unit's members one loss factor.",
            )
        })
    }
}

impl Allocated {
    /// QM × TLM + QHED. A secondary unit has none: its energy is counted in a supplier's unit.
    pub fn credited(&self) -> Volume {
        if self.unit.is_primary() { self.unit.metered * self.tlm + self.hedge } else { Volume::ZERO }
    }

    /// Its metered volume less the energy that it is credited with.
    pub fn losses_borne(&self) -> Volume {
        self.unit.metered - self.unit.metered * self.tlm
    }

    /// The lead party first, with whatever the subsidiary parties leave.
    pub fn credits(&self) -> Vec<CreditedEnergy> {
        let unit = &self.unit;
        if !unit.is_primary() {
            return Vec::new();
        }
        let party = Some(unit.lead_party.clone()).filter(|party| !party.is_empty());
        let mut credits = vec![CreditedEnergy { party, lead: true, volume: self.credited() }];
        for share in &unit.shares {
            let hedge = self.hedge * (share.claim.percentage / Decimal::ONE_HUNDRED);
            let uncut = share.claim.share(unit.metered, unit.balancing_services, self.tlm) + hedge;
            let volume = cut_to_kwh(uncut.rounded(SURE_PLACES));
            credits[0].volume -= volume;
            credits.push(CreditedEnergy { party: Some(share.party.clone()), lead: false, volume });
        }
        credits
    }
}
