//! Stages 9 and 10: the loss-weighted average of what is left, and its adjuster (T4.4).

use rust_decimal::Decimal;

use super::ranked_set::RankedSet;
use super::{Average, Outcome, Period};
use crate::model::Price;

pub fn average(set: &RankedSet, period: &Period, outcomes: &mut [Outcome]) -> Option<Average> {
    let weighted = |index: usize, left: Decimal| {
        Some((index, left * period.actions[index].loss_weight(), outcomes[index].final_price?))
    };
    let mut terms: Vec<_> =
        set.members.iter().filter_map(|member| weighted(member.index, member.left.value())).collect();
    // A fixed order of summing keeps even the last digit free of the order of the rows.
    terms.sort_by_key(|&(_, weight, price)| (set.side.dearest_first(price), -weight));

    let price = Price::weighted_mean(terms.iter().map(|&(_, weight, price)| (weight, price)))?;
    let total: Decimal = terms.iter().map(|&(_, weight, _)| weight).sum();
    for &(index, weight, _) in &terms {
        outcomes[index].share = weight / total;
    }
    Some(Average {
        price,
        rows: terms.iter().map(|&(index, ..)| index).collect(),
        adjuster: period.adjusters.side(set.side).unwrap_or_default(),
        sbr_adjustment: None,
    })
}
