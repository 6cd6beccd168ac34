//! A BM unit in one settlement period, as it reaches the calculation.

pub mod hedge;

use std::ops::Deref;
use std::sync::Arc;

use rust_decimal::{Decimal, dec};
use serde::Serialize;

pub use self::hedge::{HedgeTerms, Plant};
use crate::check::charges::Reallocation;
use crate::model::Volume;

/// α, the part of the losses that delivering units bear (T2.2.1).
const ALPHA: Decimal = dec!(0.45);

/// Which way a trading unit's energy went, on balance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Delivering,
    Offtaking,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Delivering, Self::Offtaking];

    /// A trading unit that nets to nothing is offtaking (T2.1.1).
    pub fn of(volume: Volume) -> Self {
        if volume.is_positive() { Self::Delivering } else { Self::Offtaking }
    }

    pub fn share_of_losses(self) -> Decimal {
        [ALPHA, Decimal::ONE - ALPHA][self as usize]
    }

    /// As much of a volume as goes this way.
    pub fn part_of(self, volume: Volume) -> Volume {
        if Self::of(volume) == self { volume } else { Volume::ZERO }
    }

    pub fn name(self) -> &'static str {
        ["delivering", "offtaking"][self as usize]
    }
}

/// The kinds of BM unit that the rules on losses tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum BmUnitKind {
    /// A centrally metered site, such as a power station.
    Cva,
    /// A supplier's customers in one region.
    Supplier,
    /// One party's flow over a link to another country.
    Interconnector,
    /// Flexibility whose energy is already metered in a supplier's unit.
    Secondary,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BmUnit {
    /// QM: positive for an export.
    pub metered: Volume,
    pub tlf: Option<Decimal>,
    pub details: Arc<UnitDetails>,
}

/// The rest of what is known of a unit. It seldom changes, so neighbouring periods share one copy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnitDetails {
    pub id: String,
    pub trading_unit: String,
    pub kind: BmUnitKind,
    /// Empty if not known, as is `lead_party`.
    pub gsp_group: String,
    pub zone: Option<i64>,
    pub lead_party: String,
    /// The balancing services volume (QBS).
    pub balancing_services: Volume,
    pub published_tlm: Option<Decimal>,
    /// The whole trading unit's volume, where the table holds only some of its units.
    pub trading_unit_volume: Option<Volume>,
    pub terms: HedgeTerms,
    pub shares: Vec<Share>,
}

impl Deref for BmUnit {
    type Target = UnitDetails;

    fn deref(&self) -> &UnitDetails {
        &self.details
    }
}

impl BmUnit {
    /// A unit of which nothing else is known.
    pub fn new(id: &str, trading_unit: &str, kind: BmUnitKind, metered: Volume, tlf: Decimal) -> Self {
        let details = UnitDetails {
            id: id.into(),
            trading_unit: if trading_unit.is_empty() { id } else { trading_unit }.into(),
            kind,
            gsp_group: String::new(),
            zone: None,
            lead_party: String::new(),
            balancing_services: Volume::ZERO,
            published_tlm: None,
            trading_unit_volume: None,
            terms: HedgeTerms::default(),
            shares: Vec::new(),
        };
        Self { metered, tlf: Some(tlf), details: Arc::new(details) }
    }

    pub fn details_mut(&mut self) -> &mut UnitDetails {
        Arc::make_mut(&mut self.details)
    }

    pub fn loss_factor(&self) -> Decimal {
        self.tlf.unwrap_or_default()
    }

    pub fn is_primary(&self) -> bool {
        self.kind != BmUnitKind::Secondary
    }

    /// The key by which it is matched across tables.
    pub fn key(&self) -> String {
        self.id.to_uppercase()
    }
}

/// A subsidiary party's claim on a unit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Share {
    pub unit: String,
    pub party: String,
    pub claim: Reallocation,
}
