//! Stage 8: keep only the dearest PAR MWh (Annex T-1 11 and 16).

use super::ranked_set::{End, RankedSet};
use super::{Outcome, Tagging};
use crate::model::Volume;

pub fn tag(set: &mut RankedSet, par: Option<Volume>, outcomes: &mut [Outcome]) {
    if let Some(par) = par {
        set.take(End::Cheap, set.total() - par);
    }
    set.record(Tagging::Par, outcomes);
}
