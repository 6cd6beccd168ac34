//! Stage 6: net the smaller side off the dear end of the larger (Annex T-1 9 and 14).

use super::ranked_set::{Dearness, End, RankedSet};
use super::{BySide, Outcome, Tagging};
use crate::model::Volume;

/// Elexon's system ties all unpriced actions together, where the Code keeps their price order.
pub fn tie_unpriced(set: &mut RankedSet, outcomes: &[Outcome]) {
    for member in set.members.iter_mut().filter(|member| outcomes[member.index].unpriced) {
        member.dearness = Dearness::UNPRICED;
    }
}

/// Returns the size that each side had.
pub fn tag(sets: &mut BySide<RankedSet>, outcomes: &mut [Outcome]) -> BySide<Volume> {
    let totals = BySide::from_fn(|side| sets.side(side).total());
    for set in [&mut sets.buys, &mut sets.sells] {
        set.take(End::Dear, totals.buys.min(totals.sells));
        set.record(Tagging::Niv, outcomes);
    }
    totals
}
