//! One thing to try at each stage that has a lesson, chosen from the period's own actions.

use cashout::internal::model::Rules;
use cashout::internal::output::figures::{mwh, price};
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::explain::{name, replacement_sources};
use cashout::internal::price::steps::{Flags, Side};
use cashout::internal::price::what_if::Changes;
use cashout::{Decimal, Stage, Volume};
use rust_decimal::dec;

use super::readout::is_current;

/// The words for it, and the changes that it makes to the period as it was given.
pub fn suggestion(priced: &Priced, stage: Stage) -> Option<(String, Changes)> {
    let (result, mut changes) = (&priced.result, Changes::default());
    let side = Side::of(result.niv)?;
    let words = match stage {
        Stage::Stor => {
            let has_reserve = result.outcomes.iter().any(|outcome| outcome.scarcity.is_some());
            let lolp = priced
                .case
                .period
                .lolp
                .filter(|lolp| has_reserve && !lolp.is_zero() && *lolp <= dec!(0.5))?;
            changes.lolp = Some(lolp * Decimal::TWO);
            "Double the chance of a shortage".to_owned()
        }
        Stage::Classification => {
            let lost = priced.actions().filter(|(_, action, outcome)| {
                action.side() == Some(side) && action.flags.any() && outcome.unpriced
            });
            let (_, row) =
                lost.filter_map(|(row, _, outcome)| Some((side.dearest_first(outcome.price?), row))).min()?;
            changes.edit(priced, row, |action| action.flags = Flags::default());
            format!("Take the flag off {}", name(priced, row))
        }
        Stage::Niv => {
            changes.niv_shift = -(result.niv * dec!(0.5)).rounded(3);
            "Halve the imbalance".to_owned()
        }
        Stage::Replacement => {
            let row = *replacement_sources(priced).first()?;
            let dearer = result.outcomes[row].price? - side.dearest_first(dec!(20).into());
            changes.edit(priced, row, |action| action.price = Some(dearer));
            format!("Move {} to {}", name(priced, row), price(dearer))
        }
        // Two slices that both hold the whole imbalance give the same price.
        Stage::Par if result.niv.abs().value() > dec!(1) => {
            let par = Volume::from(if priced.rules.par?.value() > dec!(1) { dec!(1) } else { dec!(500) });
            changes.par = Some(par);
            format!("Keep the last {} instead", mwh(par))
        }
        Stage::Price => {
            changes.rules = Some(Rules::on(None).ok().filter(|_| !is_current(&priced.rules))?);
            "Use today's rules".to_owned()
        }
        _ => return None,
    };
    Some((words, changes))
}
