//! What the calculation did: to the period as a whole, and to each action.

use serde::{Deserialize, Serialize};

use super::{Code, Side};
use crate::model::{Price, Volume};

/// The four steps that remove volume, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tagging {
    DeMinimis,
    Arbitrage,
    Niv,
    Par,
}

impl Tagging {
    pub const ALL: [Self; 4] = [Self::DeMinimis, Self::Arbitrage, Self::Niv, Self::Par];

    pub fn name(self) -> &'static str {
        ["de minimis tagging", "arbitrage tagging", "NIV tagging", "PAR tagging"][self as usize]
    }
}

/// How an action entered the stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Admission {
    #[default]
    AsGiven,
    AtVoll,
    AtWinterContingencyPrice,
    /// Before P217: part of its side's energy adjustment, at their shared price.
    EnergyAdjustment,
    /// Before P217: part of its side's system adjustment, which has no price.
    SystemAdjustment,
    /// Before P217: its unit had a short acceptance, so it has no price.
    UnpricedAcceptance,
    NoVolume,
    LeftOutAsGasEmergency,
    /// Demand control or DSBR, under rules that have no VoLL.
    LeftOutWithoutVoll,
}

/// A STOR action inside its availability window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scarcity {
    pub reserve_scarcity_price: Price,
    pub raised_the_price: bool,
}

/// One action's path through the steps. Volumes keep the action's sign.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    pub admission: Admission,
    pub admitted: Volume,
    pub scarcity: Option<Scarcity>,
    /// The price at which it was ranked.
    pub price: Option<Price>,
    pub first_stage_flagged: bool,
    /// For an action below DMAT, the volume held against it: its own, or the total for its unit, pair and side.
    pub tested_volume: Option<Volume>,
    /// Second-stage flagged.
    pub unpriced: bool,
    pub repriced: bool,
    /// `None` if it lost its price and was never given another.
    pub final_price: Option<Price>,
    /// Its share of the weight in the final average, from 0 to 1.
    pub share: rust_decimal::Decimal,
    pub(super) left: [Volume; 4],
}

impl Outcome {
    pub fn after(&self, step: Tagging) -> Volume {
        self.left[step as usize]
    }

    pub fn before(&self, step: Tagging) -> Volume {
        (step as usize).checked_sub(1).map_or(self.admitted, |earlier| self.left[earlier])
    }

    pub fn removed_by(&self, step: Tagging) -> Volume {
        (self.before(step) - self.after(step)).abs()
    }

    pub fn sets_price(&self) -> bool {
        !self.after(Tagging::Par).is_zero()
    }
}

/// A value for the buys and one for the sells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct BySide<T> {
    pub buys: T,
    pub sells: T,
}

impl<T> BySide<T> {
    pub fn from_fn(mut value: impl FnMut(Side) -> T) -> Self {
        Self { buys: value(Side::Buy), sells: value(Side::Sell) }
    }

    pub fn side(&self, side: Side) -> &T {
        match side {
            Side::Buy => &self.buys,
            Side::Sell => &self.sells,
        }
    }

    pub fn side_mut(&mut self, side: Side) -> &mut T {
        match side {
            Side::Buy => &mut self.buys,
            Side::Sell => &mut self.sells,
        }
    }
}

/// The price given to unpriced volume that outlasted NIV tagging.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replacement {
    pub price: Price,
    pub volume: Volume,
    /// The dearest RPAR of priced volume, dearest first. Empty when the Market Price stood in.
    pub basis: Vec<(Volume, Price)>,
}

/// The weighted average of what PAR tagging kept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Average {
    pub price: Price,
    /// The positions of the actions in it, dearest first.
    pub rows: Vec<usize>,
    /// The BPA or SPA.
    pub adjuster: Price,
    /// What Supplemental Balancing Reserve added to the BPA.
    pub sbr_adjustment: Option<Price>,
}

impl Average {
    pub fn main_price(&self) -> Price {
        self.price + self.adjuster + self.sbr_adjustment.unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SystemPrices {
    pub buy: Price,
    pub sell: Price,
    pub code: Code,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Calculation {
    /// One for each action, in the order given.
    pub outcomes: Vec<Outcome>,
    /// The volume cancelled on each side as arbitrage.
    pub arbitrage: Volume,
    /// The price against which flagged actions were classified.
    pub dearest_unflagged: BySide<Option<Price>>,
    /// The size of each side as it entered NIV tagging.
    pub totals: BySide<Volume>,
    /// Net Imbalance Volume: positive when the system was short.
    pub niv: Volume,
    pub replacement: Option<Replacement>,
    /// `None` when no priced volume was left.
    pub average: Option<Average>,
    pub prices: SystemPrices,
}

impl Calculation {
    /// The price on the side of the system's imbalance. Under a single price, the price.
    pub fn main_price(&self) -> Price {
        if self.niv.is_negative() { self.prices.sell } else { self.prices.buy }
    }

    /// Whether the main price comes from the Market Price, for want of priced volume.
    pub fn rests_on_market_price(&self) -> bool {
        self.average.is_none()
            || self.replacement.as_ref().is_some_and(|replacement| replacement.basis.is_empty())
    }

    /// The volume that NIV tagging took from each side.
    pub fn netted(&self) -> Volume {
        self.totals.buys.min(self.totals.sells)
    }

    /// Total Arbitrage Volume (TAQ), which the Code reports as a negative number.
    pub fn total_arbitrage_volume(&self) -> Volume {
        -self.arbitrage
    }

    /// Total NIV Tagged Volume (TCQ), likewise negative.
    pub fn total_niv_tagged_volume(&self) -> Volume {
        -self.netted()
    }
}
