//! Stage 5: a flagged action dearer than every unflagged one loses its price (Annex T-1 8).

use super::Outcome;
use super::ranked_set::RankedSet;
use crate::model::Price;

/// Returns the price of the dearest unflagged action.
pub fn classify(set: &RankedSet, outcomes: &mut [Outcome]) -> Option<Price> {
    let dearest_unflagged = set.members.iter().rfind(|member| {
        let outcome = &outcomes[member.index];
        !outcome.first_stage_flagged && outcome.price.is_some()
    });
    let is_dearer = |dearness| dearest_unflagged.is_none_or(|limit| dearness > limit.dearness);
    for member in set.members.iter().rev().take_while(|member| is_dearer(member.dearness)) {
        outcomes[member.index].unpriced = true;
        outcomes[member.index].final_price = None;
    }
    outcomes[dearest_unflagged?.index].price
}
