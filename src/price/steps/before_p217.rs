//! What differed before 5 November 2009 (P194 legal text, T4.4.4A and Annex T-1 3 and 4).
//!
//! There were no flags and no replacement price. Short acceptances and system adjustments counted
//! towards NIV without a price, and adjustments skipped de minimis and arbitrage tagging.

use rustc_hash::FxHashSet;

use super::ranked_set::{Dearness, RankedSet};
use super::{Action, Admission, Outcome, Side, Tagging};
use crate::model::{Money, Price, Volume, round};

/// Sorts each action into priced BM volume, unpriced BM volume, or an energy or system adjustment.
pub fn sort_out(actions: &[Action], outcomes: &mut [Outcome]) {
    let is_short = |action: &Action| action.kind.is_from_bm_unit() && action.flags.cadl;
    let short_units: FxHashSet<&str> = actions
        .iter()
        .filter(|action| is_short(action) && !action.id.is_empty())
        .map(|action| &*action.id)
        .collect();

    for (action, outcome) in actions.iter().zip(outcomes.iter_mut()) {
        if outcome.admitted.is_zero() {
            continue;
        }
        outcome.admission = match (action.kind.is_from_bm_unit(), action.price) {
            (true, Some(_)) if !is_short(action) && !short_units.contains(&*action.id) => continue,
            (true, _) => Admission::UnpricedAcceptance,
            (false, Some(_)) if !action.flags.so => Admission::EnergyAdjustment,
            (false, _) => Admission::SystemAdjustment,
        };
        if outcome.admission != Admission::EnergyAdjustment {
            outcome.unpriced = true;
            outcome.price = None;
        }
    }
    for side in Side::BOTH {
        pool_energy_adjustments(side, outcomes);
    }
}

/// Each side had one energy adjustment, priced at its total cost over its total volume.
fn pool_energy_adjustments(side: Side, outcomes: &mut [Outcome]) {
    let mut pool: Vec<&mut Outcome> = outcomes
        .iter_mut()
        .filter(|outcome| {
            outcome.admission == Admission::EnergyAdjustment && Side::of(outcome.admitted) == Some(side)
        })
        .collect();
    pool.sort_by_key(|outcome| (outcome.price, outcome.admitted));
    let price = Price::weighted_mean(
        pool.iter().filter_map(|outcome| Some((outcome.admitted.value(), outcome.price?))),
    );
    for outcome in pool {
        outcome.price = price;
    }
}

/// Whether an action waits outside the ranked sets until NIV tagging.
pub fn joins_late(outcome: &Outcome) -> bool {
    use Admission::{EnergyAdjustment, SystemAdjustment, UnpricedAcceptance};
    matches!(outcome.admission, EnergyAdjustment | SystemAdjustment | UnpricedAcceptance)
}

pub fn join(set: &mut RankedSet, outcomes: &[Outcome]) {
    let side = set.side;
    set.admit(outcomes, |outcome| match outcome.admission {
        Admission::SystemAdjustment => Some(Dearness::SYSTEM_ADJUSTMENT),
        _ => joins_late(outcome).then(|| Dearness::of(outcome.price, side)),
    });
}

/// Unpriced volume that outlasts NIV tagging plays no part in the price.
pub fn drop_unpriced(set: &mut RankedSet, outcomes: &[Outcome]) {
    for member in set.members.iter_mut().filter(|member| outcomes[member.index].unpriced) {
        member.left = Volume::ZERO;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Netted {
    pub whole: Volume,
    /// The part that NIV tagging took.
    pub tagged: Volume,
}

/// What P194 names on one side, with that side's sign. The comments give the buys' names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NamedQuantities {
    /// TQUAO and TTQUAO.
    pub unpriced: Netted,
    /// SBVA and TSBVA.
    pub system: Netted,
    /// EBVA and NTEBVA.
    pub energy: Netted,
    /// NUEBVA.
    pub energy_after_niv: Volume,
    /// UEBVA.
    pub energy_after_par: Volume,
    /// EBCA.
    pub cost: Money,
    /// UEBCA.
    pub cost_after_par: Money,
}

impl NamedQuantities {
    /// A price is a rounded quotient, so a cost that is worked back from it is kept to this many places.
    const COST_PLACES: u32 = 8;

    pub fn new(outcomes: &[Outcome], side: Side) -> Self {
        let of = |admission: Admission| {
            outcomes
                .iter()
                .filter(move |each| each.admission == admission && Side::of(each.admitted) == Some(side))
        };
        let left = |admission, step| of(admission).map(|each| each.after(step)).sum::<Volume>();
        let with_tagged = |admission| {
            let whole = left(admission, Tagging::Arbitrage);
            Netted { whole, tagged: whole - left(admission, Tagging::Niv) }
        };
        let price = of(Admission::EnergyAdjustment).find_map(|each| each.price).unwrap_or_default();
        let cost =
            |volume: Volume| Money::from(round((volume * price).value(), Self::COST_PLACES).normalize());
        let energy = with_tagged(Admission::EnergyAdjustment);
        let energy_after_par = left(Admission::EnergyAdjustment, Tagging::Par);
        Self {
            unpriced: with_tagged(Admission::UnpricedAcceptance),
            system: with_tagged(Admission::SystemAdjustment),
            energy,
            energy_after_niv: energy.whole - energy.tagged,
            energy_after_par,
            cost: cost(energy.whole),
            cost_after_par: cost(energy_after_par),
        }
    }
}
