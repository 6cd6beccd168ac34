//! The actions in a period's result. Fields take Elexon's names where it has them.

use rust_decimal::Decimal;
use serde::Serialize;

use crate::model::{Price, Volume};
use crate::price::calculate::Priced;
use crate::price::explain::Stage;
use crate::price::steps::{Stor, Tagging};

/// One action. Each adjusted volume is what remains after that step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ActionReport {
    /// The BM unit or the adjustment's number, if given.
    pub id: Option<String>,
    /// The acceptance's number, if given.
    pub acceptance_id: Option<i64>,
    /// The bid-offer pair, if given.
    pub bid_offer_pair_id: Option<i8>,
    /// `BOA`, `BSAA`, `demand control` and so on.
    #[serde(rename = "type")]
    pub kind: &'static str,
    /// Flagged by the system operator.
    pub so_flag: bool,
    /// Flagged as short.
    pub cadl_flag: bool,
    /// Flagged as an emergency instruction.
    pub emergency_flag: bool,
    /// From a STOR provider.
    pub stor_provider_flag: bool,
    /// Present for a STOR buy inside its window.
    pub reserve_scarcity_price: Option<Price>,
    /// Absent for a NULL price.
    pub original_price: Option<Price>,
    /// Positive for a buy.
    pub volume: Volume,
    /// After de minimis tagging.
    pub dmat_adjusted_volume: Volume,
    /// After arbitrage tagging.
    pub arbitrage_adjusted_volume: Volume,
    /// After NIV tagging.
    pub niv_adjusted_volume: Volume,
    /// After PAR tagging.
    pub par_adjusted_volume: Volume,
    /// It took the replacement price.
    pub repriced_indicator: bool,
    /// Absent if it lost its price and was never given another.
    pub final_price: Option<Price>,
    /// The weight on its volume in the average.
    pub transmission_loss_multiplier: Decimal,
}

impl ActionReport {
    /// How much of it is left once `stage` is done, with its sign.
    pub fn volume_after(&self, stage: Stage) -> Volume {
        match stage {
            Stage::Actions | Stage::Stor | Stage::Ranking => self.volume,
            Stage::Tagging | Stage::Classification => self.arbitrage_adjusted_volume,
            Stage::Niv | Stage::Replacement => self.niv_adjusted_volume,
            Stage::Par | Stage::Adjuster | Stage::Price => self.par_adjusted_volume,
        }
    }
}

pub(super) fn stack(priced: &Priced) -> Vec<ActionReport> {
    let rows = priced.actions().map(|(_, action, outcome)| ActionReport {
        id: (!action.id.is_empty()).then(|| action.id.to_string()),
        acceptance_id: action.acceptance,
        bid_offer_pair_id: action.pair,
        kind: action.kind.name(),
        so_flag: action.flags.so,
        cadl_flag: action.flags.cadl,
        emergency_flag: action.flags.emergency,
        stor_provider_flag: action.stor != Stor::No,
        reserve_scarcity_price: outcome.scarcity.map(|scarcity| scarcity.reserve_scarcity_price),
        original_price: action.price,
        volume: action.volume,
        dmat_adjusted_volume: outcome.after(Tagging::DeMinimis),
        arbitrage_adjusted_volume: outcome.after(Tagging::Arbitrage),
        niv_adjusted_volume: outcome.after(Tagging::Niv),
        par_adjusted_volume: outcome.after(Tagging::Par),
        repriced_indicator: outcome.repriced,
        final_price: outcome.final_price,
        transmission_loss_multiplier: action.loss_weight().normalize(),
    });
    rows.collect()
}
