//! Each action's state at one stage.

use cashout::internal::model::Order;
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::steps::{Outcome, Side, Tagging};
use cashout::{Price, Stage, Volume};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Look {
    pub flagged: bool,
    pub unpriced: bool,
    /// This stage changed its price, or took it away.
    pub changed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StagedAction {
    pub row: usize,
    pub side: Side,
    /// Its size going into the stage, and coming out.
    pub before: Volume,
    pub after: Volume,
    pub price: Option<Price>,
    pub look: Look,
}

/// Every action: the buys and then the sells, each dearest first once they have been ranked.
pub fn entries(priced: &Priced, stage: Stage) -> Vec<StagedAction> {
    let has_flags = priced.rules.method != cashout::internal::model::Method::DualUnflagged;
    let entry = |(row, action, outcome): (usize, &cashout::internal::price::steps::Action, &Outcome)| {
        let (before, after) = volumes(outcome, stage);
        let is_raised = outcome.scarcity.is_some_and(|scarcity| scarcity.raised_the_price);
        let (price, flagged) = match stage {
            Stage::Actions => {
                (if is_raised { action.price } else { outcome.price }, has_flags && action.flags.any())
            }
            Stage::Stor | Stage::Ranking | Stage::Tagging => (outcome.price, outcome.first_stage_flagged),
            Stage::Classification | Stage::Niv => {
                (outcome.price.filter(|_| !outcome.unpriced), outcome.unpriced && has_flags)
            }
            _ => (outcome.final_price, false),
        };
        let changed = match stage {
            Stage::Stor => is_raised,
            Stage::Classification => outcome.unpriced || outcome.first_stage_flagged,
            Stage::Replacement => outcome.repriced,
            _ => false,
        };
        let look = Look { flagged, unpriced: price.is_none(), changed };
        StagedAction {
            row,
            side: action.side().unwrap_or(Side::Buy),
            before: before.abs(),
            after: after.abs(),
            price,
            look,
        }
    };
    let mut entries: Vec<StagedAction> = priced.actions().map(entry).collect();
    entries.order_by_key(|entry| {
        let outcome = &priced.result.outcomes[entry.row];
        let ranked_at = if stage >= Stage::Replacement { outcome.final_price } else { outcome.price };
        let is_system_adjustment =
            outcome.admission == cashout::internal::price::steps::Admission::SystemAdjustment;
        (
            entry.side,
            (stage >= Stage::Ranking)
                .then(|| (ranked_at.map(|price| entry.side.dearest_first(price)), is_system_adjustment)),
        )
    });
    entries
}

fn volumes(outcome: &Outcome, stage: Stage) -> (Volume, Volume) {
    let unchanged = |volume| (volume, volume);
    match stage {
        Stage::Actions | Stage::Stor | Stage::Ranking => unchanged(outcome.admitted),
        Stage::Tagging => (outcome.admitted, outcome.after(Tagging::Arbitrage)),
        Stage::Classification => unchanged(outcome.after(Tagging::Arbitrage)),
        Stage::Niv => (outcome.before(Tagging::Niv), outcome.after(Tagging::Niv)),
        Stage::Replacement => unchanged(outcome.after(Tagging::Niv)),
        Stage::Par => (outcome.before(Tagging::Par), outcome.after(Tagging::Par)),
        _ => unchanged(outcome.after(Tagging::Par)),
    }
}
