//! Step 5: remove volumes strictly below DMAT (Annex T-1 6).

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ranked_set::RankedSet;
use super::{Action, Kind, Outcome, Tagging};
use crate::quantity::Volume;

pub fn tag(set: &mut RankedSet, actions: &[Action], dmat: Volume, outcomes: &mut [Outcome]) {
    let mut totals = FxHashMap::with_capacity_and_hasher(set.members.len(), FxBuildHasher);
    for member in &set.members {
        if let Some(key) = unit_and_pair(&actions[member.index]) {
            *totals.entry(key).or_insert(Volume::ZERO) += member.left;
        }
    }
    for member in &mut set.members {
        let action = &actions[member.index];
        if action.kind == Kind::DemandControl {
            continue;
        }
        let tested = unit_and_pair(action).and_then(|key| totals.get(&key).copied()).unwrap_or(member.left);
        outcomes[member.index].tested_volume = Some(tested);
        if tested < dmat {
            member.left = Volume::ZERO;
        }
    }
    set.record(Tagging::DeMinimis, outcomes);
}

/// A unit's acceptances on one pair are tested together (6.2, 6.3); anything else, alone.
fn unit_and_pair(action: &Action) -> Option<(&str, i8)> {
    let pair = action.pair.filter(|_| action.kind.is_from_bm_unit() && !action.id.is_empty())?;
    Some((&action.id, pair))
}
