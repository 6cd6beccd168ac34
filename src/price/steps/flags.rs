//! Stage 1: first-stage flags (Annex T-1 3 to 5).

use super::{Action, Outcome, Reading};

pub fn flag(actions: &[Action], reading: Reading, outcomes: &mut [Outcome]) {
    for (action, outcome) in actions.iter().zip(outcomes) {
        // The Code flags accepted offers, and a STOR action is not one. Published stacks keep the flag.
        let cleared = reading == Reading::Text && outcome.scarcity.is_some();
        outcome.first_stage_flagged = action.flags.any() && !cleared;
    }
}
