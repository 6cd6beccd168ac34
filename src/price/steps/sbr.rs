//! Supplemental Balancing Reserve: the period is priced again with SBR at VoLL, and the difference
//! joins the BPA (P323; guidance, appendix 3).

use super::{Action, Calculation, Kind, Period, Reading, Side, as_dispatched};
use crate::model::{Price, Provision, Rules};

/// `None` when the period has no SBR, or the BPA does not apply.
pub fn adjustment(
    period: &Period,
    rules: &Rules,
    reading: Reading,
    dispatched: &Calculation,
) -> Option<Price> {
    let is_sbr = |action: &Action| action.kind == Kind::Sbr && action.side() == Some(Side::Buy);
    let applies = Provision::SbrAtVoll.applies_on(period.when.date) && dispatched.niv.is_positive();
    let voll = rules.voll.filter(|_| applies && period.actions.iter().any(is_sbr))?;

    let mut at_voll = period.clone();
    // An SO flag marks an offer that only ramped the unit up, and that keeps its own price.
    for action in at_voll.actions.iter_mut().filter(|action| is_sbr(action) && !action.flags.so) {
        action.price = Some(voll);
    }
    Some(as_dispatched(&at_voll, rules, reading).main_price() - dispatched.main_price())
}
