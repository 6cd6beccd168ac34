//! One thing to try at each stage that has a lesson, chosen from the period's own actions.

use cashout::internal::model::{Method, Rules};
use cashout::internal::output::figures::{mwh, price};
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::explain::{name, replacement_sources};
use cashout::internal::price::steps::{Flags, Side};
use cashout::internal::price::what_if::Changes;
use cashout::{Decimal, Stage, Volume};
use rust_decimal::dec;

use super::readout::is_current;

/// Makes one change to the period as it was given or, with `false`, takes it back. Other changes stay.
pub type Make = Box<dyn Fn(&mut Changes, &Priced, bool) + Send + Sync>;

/// `priced` is the period as it was given, and `rules` are those that it is now under.
pub fn suggestion(priced: &Priced, rules: &Rules, stage: Stage) -> Option<(String, Make)> {
    let (result, side) = (&priced.result, Side::of(priced.result.niv)?);
    Some(match stage {
        _ if !stage.exists_under(rules) => return None,
        Stage::Stor => {
            let has_reserve = result.outcomes.iter().any(|outcome| outcome.scarcity.is_some());
            let lolp = priced
                .case
                .period
                .lolp
                .filter(|lolp| has_reserve && !lolp.is_zero() && *lolp <= dec!(0.5))?;
            let make: Make =
                Box::new(move |changes, _, is_on| changes.lolp = is_on.then_some(lolp * Decimal::TWO));
            ("Double the chance of a shortage".into(), make)
        }
        Stage::Classification if rules.method != Method::DualUnflagged => {
            let lost = priced.actions().filter(|(_, action, outcome)| {
                action.side() == Some(side) && action.flags.any() && outcome.unpriced
            });
            let (_, row) =
                lost.filter_map(|(row, _, outcome)| Some((side.dearest_first(outcome.price?), row))).min()?;
            let flags = priced.case.period.actions[row].flags;
            let make: Make = Box::new(move |changes, priced, is_on| {
                changes
                    .edit(priced, row, |action| action.flags = if is_on { Flags::default() } else { flags });
            });
            (format!("Take the flag off {}", name(priced, row)), make)
        }
        Stage::Niv => {
            let shift = -(result.niv * dec!(0.5)).rounded(3);
            let make: Make = Box::new(move |changes, _, is_on| {
                changes.niv_shift = if is_on { shift } else { Volume::ZERO }
            });
            ("Halve the imbalance".into(), make)
        }
        Stage::Replacement => {
            let row = *replacement_sources(priced).first()?;
            let own = priced.case.period.actions[row].price;
            let dearer = result.outcomes[row].price? - side.dearest_first(dec!(20).into());
            let make: Make = Box::new(move |changes, priced, is_on| {
                changes.edit(priced, row, |action| action.price = if is_on { Some(dearer) } else { own });
            });
            (format!("Move {} to {}", name(priced, row), price(dearer)), make)
        }
        // Two slices that both hold the whole imbalance give the same price.
        Stage::Par if result.niv.abs().value() > dec!(1) => {
            let par = Volume::from(if rules.par?.value() > dec!(1) { dec!(1) } else { dec!(500) });
            let make: Make = Box::new(move |changes, _, is_on| changes.par = is_on.then_some(par));
            (format!("Keep the last {} instead", mwh(par)), make)
        }
        Stage::Price => {
            let today = Rules::on(None).ok().filter(|_| !is_current(&priced.rules))?;
            (
                "Use today's rules".into(),
                Box::new(move |changes, _, is_on| changes.rules = is_on.then_some(today)),
            )
        }
        _ => return None,
    })
}
