//! Each action's state at one stage, which the chart and the table both show.

use cashout::internal::model::Method;
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::steps::{Action, Admission, Outcome, Side, Tagging};
use cashout::{Price, Stage, Volume};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StagedAction {
    pub row: usize,
    pub side: Side,
    /// Its size going into the stage, and coming out.
    pub before: Volume,
    pub after: Volume,
    /// `None` while it is unpriced.
    pub price: Option<Price>,
    pub is_flagged: bool,
}

impl StagedAction {
    pub fn new(priced: &Priced, stage: Stage, (row, action, outcome): (usize, &Action, &Outcome)) -> Self {
        let has_flags = priced.rules.method != Method::DualUnflagged;
        let is_raised = outcome.scarcity.is_some_and(|scarcity| scarcity.raised_the_price);
        let (price, is_flagged) = match stage {
            Stage::Actions => {
                (if is_raised { action.price } else { outcome.price }, has_flags && action.flags.any())
            }
            Stage::Stor | Stage::Ranking | Stage::Tagging => (outcome.price, outcome.first_stage_flagged),
            Stage::Classification | Stage::Niv => {
                (outcome.price.filter(|_| !outcome.unpriced), outcome.first_stage_flagged)
            }
            _ => (outcome.final_price, outcome.first_stage_flagged),
        };
        let (before, after) = volumes(outcome, stage);
        let side = action.side().unwrap_or(Side::Buy);
        Self { row, side, before: before.abs(), after: after.abs(), price, is_flagged }
    }
}

/// Every action: the buys and then the sells, each dearest first once they have been ranked.
pub fn actions(priced: &Priced, stage: Stage) -> Vec<StagedAction> {
    let mut actions: Vec<_> =
        priced.actions().map(|action| StagedAction::new(priced, stage, action)).collect();
    actions.sort_by_key(|action| {
        let outcome = &priced.result.outcomes[action.row];
        let ranked_at = if stage >= Stage::Replacement { outcome.final_price } else { outcome.price };
        let is_system_adjustment = outcome.admission == Admission::SystemAdjustment;
        let rank = (ranked_at.map(|price| action.side.dearest_first(price)), is_system_adjustment);
        (action.side, (stage >= Stage::Ranking).then_some(rank))
    });
    actions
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
