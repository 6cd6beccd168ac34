//! Stage 4: remove volumes strictly below DMAT (Annex T-1 6).

use rustc_hash::FxHashMap;

use super::ranked_set::RankedSet;
use super::{Action, Kind, Outcome, Tagging};
use crate::model::Volume;

pub fn tag(set: &mut RankedSet, actions: &[Action], dmat: Volume, outcomes: &mut [Outcome]) {
    // A total can only matter where one of its parts is small, which spares most actions the look-up.
    let small = set.members.iter().filter(|member| member.left < dmat);
    let mut totals: FxHashMap<_, _> =
        small.filter_map(|member| Some((unit_and_pair(&actions[member.index])?, Volume::ZERO))).collect();
    if !totals.is_empty() {
        for member in &set.members {
            if let Some(total) = unit_and_pair(&actions[member.index]).and_then(|key| totals.get_mut(&key)) {
                *total += member.left;
            }
        }
    }
    for member in &mut set.members {
        let action = &actions[member.index];
        if member.left >= dmat || action.kind == Kind::DemandControl {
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
