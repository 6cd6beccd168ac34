//! A balancing action as it reaches the calculation.

use std::sync::Arc;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::model::{Price, Volume};

/// Buys add energy to the system; sells take it off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Side {
    Buy,
    Sell,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Buy, Self::Sell];

    /// The side that a signed volume lies on; neither, for zero.
    pub fn of(volume: Volume) -> Option<Self> {
        (!volume.is_zero()).then(|| if volume.is_positive() { Self::Buy } else { Self::Sell })
    }

    pub fn signed(self, size: Volume) -> Volume {
        match self {
            Self::Buy => size,
            Self::Sell => -size,
        }
    }

    /// A sort key that puts the actions costliest to the system first.
    pub fn dearest_first(self, price: Price) -> Price {
        match self {
            Self::Buy => -price,
            Self::Sell => price,
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Buy => Self::Sell,
            Self::Sell => Self::Buy,
        }
    }
}

/// Where an action came from, which decides its price, its losses and its de minimis test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Kind {
    /// An accepted offer or bid in the Balancing Mechanism.
    Acceptance,
    /// A Balancing Services Adjustment Action (BSAA), taken outside the mechanism.
    Adjustment,
    DemandControl,
    /// Demand Side Balancing Reserve: an adjustment at VoLL.
    Dsbr,
    /// Supplemental Balancing Reserve: an offer that reaches the price through the BPA.
    Sbr,
    WinterContingency,
    GasEmergency,
}

impl Kind {
    pub const ALL: [Self; 7] = [
        Self::Acceptance,
        Self::Adjustment,
        Self::DemandControl,
        Self::Dsbr,
        Self::Sbr,
        Self::WinterContingency,
        Self::GasEmergency,
    ];

    /// The word for it in a `type` column.
    pub fn name(self) -> &'static str {
        ["BOA", "BSAA", "demand control", "DSBR", "SBR", "winter contingency", "gas emergency"][self as usize]
    }

    pub fn is_from_bm_unit(self) -> bool {
        !matches!(self, Self::Adjustment | Self::DemandControl | Self::Dsbr)
    }
}

/// Marks that an action may have been taken for the network's sake, not for energy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Flags {
    pub so: bool,
    pub cadl: bool,
    pub emergency: bool,
}

impl Flags {
    pub fn any(self) -> bool {
        self.so || self.cadl || self.emergency
    }
}

/// Whether an action is Short Term Operating Reserve, and what is known of its availability window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Stor {
    #[default]
    No,
    /// Inside a window if the period has a Loss of Load Probability.
    Provider,
    OutsideWindow,
    /// Inside a window, with the Reserve Scarcity Price that Elexon published on the row.
    InsideWindow(Price),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Action {
    /// The BM unit, or the adjustment's number. Empty if the data gave none.
    pub id: Arc<str>,
    pub acceptance: Option<i64>,
    pub pair: Option<i8>,
    pub kind: Kind,
    pub flags: Flags,
    pub stor: Stor,
    /// `None` is the Code's NULL price.
    pub price: Option<Price>,
    /// Positive for a buy.
    pub volume: Volume,
    /// Transmission Loss Multiplier.
    pub tlm: Option<Decimal>,
}

impl Action {
    /// An action with no flags and no identity beyond its name.
    pub fn new(id: &str, kind: Kind, volume: Volume, price: Option<Price>) -> Self {
        Self {
            id: id.into(),
            acceptance: None,
            pair: None,
            kind,
            flags: Flags::default(),
            stor: Stor::No,
            price,
            volume,
            tlm: None,
        }
    }

    pub fn side(&self) -> Option<Side> {
        Side::of(self.volume)
    }

    /// The weight on its volume in the final average. Only BM units' volumes bear losses (T4.4).
    pub fn loss_weight(&self) -> Decimal {
        self.tlm.filter(|_| self.kind.is_from_bm_unit()).unwrap_or(Decimal::ONE)
    }
}
