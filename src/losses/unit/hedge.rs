//! What P109 needs to know of a BM unit, beyond what the rule in force does.

use jiff::civil::{Date, date};
use rust_decimal::{Decimal, dec};

use crate::losses::Direction;
use crate::model::Volume;

/// The day on which the scheme would have begun. Plant first registered from then on is new.
pub const START: Date = date(2004, 4, 1);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct HedgeTerms {
    /// HED. A party that said nothing chose not to hedge (2.6.3).
    pub is_hedged: bool,
    /// When its plant was first registered, under whatever name or owner (2.4.3).
    pub registered: Option<Date>,
    /// Its zone's TLF on that day.
    pub registration_tlf: Option<Decimal>,
    pub plant: Option<Plant>,
    /// The size of its GC or DC on that day, in MW.
    pub capacity: Option<Decimal>,
    /// Total exports and imports in the base quarter, in place of a metered history.
    pub quarter: Option<[Volume; 2]>,
    /// The interconnector that it trades on; empty if none.
    pub interconnector: String,
    /// For an interconnector unit: production delivers, and consumption offtakes.
    pub account: Option<Direction>,
    /// The allocated capacity (AC), in MW.
    pub allocated: Option<Decimal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plant {
    OnshoreWind,
    Biofuel,
    Hydro,
    OpenCycle,
    CombinedCycle,
    Demand,
    StationDemand,
}

impl Plant {
    /// The hedging load for each MW of capacity (Annex T-3 2.2); negative for demand.
    pub fn load_factor(self) -> Decimal {
        match self {
            Self::OnshoreWind => dec!(0.289),
            Self::Biofuel => dec!(0.623),
            Self::Hydro | Self::OpenCycle => dec!(0.0815),
            Self::CombinedCycle => dec!(0.3618),
            Self::Demand => dec!(-0.4706),
            Self::StationDemand => dec!(-0.0664),
        }
    }
}
