//! What each stage did to one action, and why.

use super::Stage;
use crate::model::{Method, printable};
use crate::output::figures::{money, mwh, percent, price};
use crate::price::calculate::Priced;
use crate::price::steps::{Action, Admission, Flags, Kind, Outcome, Side, Stor, Tagging};

/// What to call an action. One with no name goes by its row.
pub fn name(priced: &Priced, row: usize) -> String {
    let action = &priced.case.period.actions[row];
    match &*action.id {
        "" => format!("Row {}", row + 1),
        id if is_numbered_adjustment(action) => ["BSAA ", id].concat(),
        id => printable(id),
    }
}

pub(super) fn is_numbered_adjustment(action: &Action) -> bool {
    action.kind == Kind::Adjustment && action.id.bytes().all(|byte| byte.is_ascii_digit())
}

/// `offer`, `bid`, `adjustment (buy)` and so on.
pub fn noun(action: &Action) -> &'static str {
    match (action.kind, action.side() == Some(Side::Sell)) {
        (Kind::Adjustment, false) => "adjustment (buy)",
        (Kind::Adjustment, true) => "adjustment (sell)",
        (Kind::DemandControl, _) => "demand control",
        (Kind::Dsbr, _) => "demand-side reserve",
        (Kind::Sbr, false) => "SBR offer",
        (_, false) => "offer",
        (_, true) => "bid",
    }
}

pub fn flag_names(action: &Action) -> Vec<&'static str> {
    let flags = [(action.flags.so, "SO"), (action.flags.cadl, "CADL"), (action.flags.emergency, "emergency")];
    flags.into_iter().filter_map(|(is_set, name)| is_set.then_some(name)).collect()
}

/// An action's whole story: every stage that touched it.
pub fn story(priced: &Priced, row: usize) -> Vec<(Stage, String)> {
    Stage::ALL.into_iter().filter_map(|stage| Some((stage, effect(priced, stage, row)?))).collect()
}

/// `None` if the stage left the action alone.
pub fn effect(priced: &Priced, stage: Stage, row: usize) -> Option<String> {
    let (action, outcome) = (priced.case.period.actions.get(row)?, &priced.result.outcomes[row]);
    match stage {
        Stage::Actions => Some(arrival(priced, action, outcome)),
        Stage::Stor => scarcity(action, outcome).filter(|_| stage.exists_under(&priced.rules)),
        Stage::Ranking | Stage::Adjuster => None,
        Stage::Tagging => de_minimis(priced, outcome)
            .or_else(|| Some(format!("{} cancelled as arbitrage.", part(outcome, Tagging::Arbitrage)?))),
        Stage::Classification => classification(priced, action, outcome),
        Stage::Niv => Some(format!("{} netted off.", part(outcome, Tagging::Niv)?)),
        Stage::Replacement => {
            let replacement = outcome.final_price.filter(|_| outcome.repriced)?;
            Some(format!("{} repriced to {}.", mwh(outcome.after(Tagging::Niv).abs()), price(replacement)))
        }
        Stage::Par => par(outcome),
        Stage::Price => {
            outcome.sets_price().then(|| format!("Sets {} of the price.", percent(outcome.share)))
        }
    }
}

/// `All 10 MWh` or `20 of 35 MWh`, if the step took any.
fn part(outcome: &Outcome, step: Tagging) -> Option<String> {
    let (removed, before) = (outcome.removed_by(step), outcome.before(step).abs());
    let some_of = || format!("{} of {}", crate::output::figures::volume(removed), mwh(before));
    (!removed.is_zero()).then(|| if removed == before { format!("All {}", mwh(before)) } else { some_of() })
}

fn arrival(priced: &Priced, action: &Action, outcome: &Outcome) -> String {
    let verb = if action.side() == Some(Side::Sell) { "sold" } else { "bought" };
    let volume = mwh(action.volume.abs());
    let mut text = match (outcome.admission, action.price) {
        (Admission::NoVolume, _) => return "Has no volume, so it is not an action.".into(),
        (Admission::LeftOutAsGasEmergency, _) => {
            return "Left out: bids in a gas emergency stay out of the price.".into();
        }
        (Admission::LeftOutWithoutVoll, _) => {
            return "Left out: these rules have no Value of Lost Load to price it at.".into();
        }
        (Admission::AtVoll, _) => format!("{volume} of demand was cut. It counts at the Value of Lost Load."),
        (_, None) => format!("The system {verb} {volume}, with no price given."),
        (_, Some(own)) => {
            let cost = action.volume * own;
            let party = if action.kind.is_from_bm_unit() { "the unit" } else { "the provider" };
            let direction = if cost.is_negative() { "pays" } else { "is paid" };
            format!(
                "The system {verb} {volume} at {}, so {party} {direction} {} before losses.",
                price(own),
                money(cost.abs())
            )
        }
    };
    if outcome.admission == Admission::AtWinterContingencyPrice {
        text += " As a Winter Contingency offer it counts at £99,999.";
    }
    if action.flags.any() && priced.rules.method != Method::DualUnflagged {
        let Flags { so, cadl, emergency } = action.flags;
        let flags = [
            (so, "SO (the system operator's mark for the network's needs)"),
            (cadl, "CADL (it was too brief)"),
            (emergency, "emergency"),
        ];
        let set: Vec<&str> =
            flags.into_iter().filter_map(|(is_set, words)| is_set.then_some(words)).collect();
        text += &format!(" Flagged: {}.", set.join(", "));
    }
    text
}

fn scarcity(action: &Action, outcome: &Outcome) -> Option<String> {
    let Some(scarcity) = outcome.scarcity else {
        let why = if action.stor == Stor::OutsideWindow {
            "outside an availability window"
        } else {
            "with no scarcity price to compare"
        };
        return (action.stor != Stor::No && outcome.admitted.is_positive())
            .then(|| format!("Keeps its price: STOR, but {why}."));
    };
    let rsp = price(scarcity.reserve_scarcity_price);
    let mut text = match (scarcity.raised_the_price, outcome.price) {
        (true, _) => format!("Raised to the Reserve Scarcity Price of {rsp}."),
        (false, Some(_)) => {
            format!("Keeps its price, which is no lower than the Reserve Scarcity Price of {rsp}.")
        }
        (false, None) => "Has no price to raise.".into(),
    };
    if action.flags.any() && !outcome.first_stage_flagged {
        text += " As a STOR action, it loses its flag.";
    }
    Some(text)
}

fn de_minimis(priced: &Priced, outcome: &Outcome) -> Option<String> {
    let tested = outcome.tested_volume?;
    let (own, dmat) = (outcome.admitted.abs(), mwh(priced.rules.dmat));
    match (outcome.after(Tagging::DeMinimis).is_zero(), tested == own) {
        (true, true) => Some(format!("Removed: {} is below the threshold of {dmat}.", mwh(own))),
        (true, false) => Some(format!(
            "Removed: its unit's {} on this pair is below the threshold of {dmat}.",
            mwh(tested)
        )),
        (false, false) if outcome.removed_by(Tagging::Arbitrage).is_zero() => {
            Some(format!("Kept, though small: its unit has {} on this pair in all.", mwh(tested)))
        }
        (false, _) => None,
    }
}

fn classification(priced: &Priced, action: &Action, outcome: &Outcome) -> Option<String> {
    let side = Side::of(outcome.after(Tagging::Arbitrage))?;
    let limit = priced.result.dearest_unflagged.side(side).map(price);
    Some(match (outcome.admission, outcome.unpriced, limit) {
        (Admission::UnpricedAcceptance, ..) => {
            "Unpriced: its unit had an acceptance shorter than CADL, or gave no price.".into()
        }
        (Admission::SystemAdjustment, ..) => "Unpriced: a system adjustment.".into(),
        (Admission::EnergyAdjustment, ..) => {
            format!("Part of the energy adjustment, priced at {}.", price(outcome.price?))
        }
        (_, true, _) if action.price.is_none() && outcome.price.is_none() => {
            "Unpriced: it never had a price.".into()
        }
        (_, true, Some(limit)) => {
            format!("Loses its price: flagged, and dearer than the dearest unflagged action, at {limit}.")
        }
        (_, true, None) => "Loses its price: flagged, with no unflagged action on its side.".into(),
        (_, false, Some(limit)) if outcome.first_stage_flagged => {
            format!("Keeps its price: flagged, but no dearer than an unflagged action at {limit}.")
        }
        _ => return None,
    })
}

fn par(outcome: &Outcome) -> Option<String> {
    let (before, kept) = (outcome.before(Tagging::Par).abs(), outcome.after(Tagging::Par).abs());
    Some(match (before.is_zero(), kept.is_zero()) {
        (true, _) => return None,
        (_, true) if outcome.final_price.is_none() => format!("{} left out, having no price.", mwh(before)),
        (_, true) => format!("All {} left out: dearer volume fills PAR.", mwh(before)),
        _ if kept == before => format!("All {} kept.", mwh(kept)),
        _ => format!("{} of {} kept.", crate::output::figures::volume(kept), mwh(before)),
    })
}
