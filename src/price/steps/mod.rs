//! The imbalance price of one settlement period: BSC Section T and its Annex T-1, a file to a step.

mod action;
mod admit;
mod arbitrage;
mod average;
mod before_p217;
mod classify;
mod de_minimis;
mod flags;
mod market;
mod niv;
mod outcome;
mod par;
mod ranked_set;
mod replacement;
mod sbr;
mod stor;
mod system_prices;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

pub use self::action::{Action, Flags, Kind, Side, Stor};
pub use self::before_p217::{NamedQuantities, Netted};
pub use self::market::MarketPrice;
pub use self::outcome::{
    Admission, Average, BySide, Calculation, Outcome, Replacement, Scarcity, SystemPrices, Tagging,
};
use self::ranked_set::{Dearness, RankedSet};
pub use self::stor::reserve_scarcity_price;
pub use self::system_prices::{Code, system_prices};
use crate::model::{Method, Price, Rules, When};

/// Which to follow in the two places where Elexon's system departs from its documents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Reading {
    /// As the published stacks show.
    #[default]
    Live,
    /// As the Code and the guidance say.
    Text,
}

#[doc(hidden)]
impl Reading {
    pub fn name(self) -> &'static str {
        ["live", "text"][self as usize]
    }

    pub fn other(self) -> Self {
        [Self::Text, Self::Live][self as usize]
    }
}

/// Everything about one half-hour that its price depends on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Period {
    pub when: When,
    pub actions: Vec<Action>,
    /// The BPA and SPA, where given.
    pub adjusters: BySide<Option<Price>>,
    pub market: MarketPrice,
    /// Loss of Load Probability.
    pub lolp: Option<Decimal>,
}

pub fn calculate(period: &Period, rules: &Rules, reading: Reading) -> Calculation {
    let mut result = as_dispatched(period, rules, reading);
    if let Some(adjustment) = sbr::adjustment(period, rules, reading, &result)
        && let Some(average) = &mut result.average
    {
        average.sbr_adjustment = Some(adjustment);
        result.prices = system_prices(rules.method, result.niv, Some(average.main_price()), period.market);
    }
    result
}

fn as_dispatched(period: &Period, rules: &Rules, reading: Reading) -> Calculation {
    let actions = &period.actions;
    let has_flags = rules.method != Method::DualUnflagged;

    let mut outcomes = admit::admit(period, rules);
    if has_flags {
        stor::reprice(period, rules, &mut outcomes);
        flags::flag(actions, reading, &mut outcomes);
    } else {
        before_p217::sort_out(actions, &mut outcomes);
    }
    for outcome in &mut outcomes {
        outcome.final_price = outcome.price;
    }

    let mut sets = BySide::from_fn(|side| {
        let mut set = RankedSet::new(side, actions);
        set.admit(&outcomes, |outcome| {
            (!before_p217::joins_late(outcome)).then(|| Dearness::of(outcome.price, side))
        });
        de_minimis::tag(&mut set, actions, rules.dmat, &mut outcomes);
        set
    });
    let arbitrage = arbitrage::tag(&mut sets, &mut outcomes);

    let dearest_unflagged = BySide::from_fn(|side| {
        let set = sets.side_mut(side);
        if !has_flags {
            before_p217::join(set, &outcomes);
            return None;
        }
        let dearest = classify::classify(set, &mut outcomes);
        if reading == Reading::Live {
            niv::tie_unpriced(set, &outcomes);
        }
        dearest
    });
    let totals = niv::tag(&mut sets, &mut outcomes);
    let niv = totals.buys - totals.sells;

    let set = sets.side_mut(Side::of(niv).unwrap_or(Side::Sell));
    let replacement = match rules.rpar.filter(|_| has_flags) {
        Some(rpar) => replacement::reprice(set, rpar, period.market, &mut outcomes),
        None => {
            before_p217::drop_unpriced(set, &outcomes);
            None
        }
    };
    par::tag(set, rules.par, &mut outcomes);

    let average = average::average(set, period, &mut outcomes);
    let prices = system_prices(rules.method, niv, average.as_ref().map(Average::main_price), period.market);
    Calculation { outcomes, arbitrage, dearest_unflagged, totals, niv, replacement, average, prices }
}

/// Whether the other reading could give another price. When not, there is no need to try it.
pub fn readings_may_differ(period: &Period, result: &Calculation) -> bool {
    let flagged_stor =
        |(action, outcome): (&Action, &Outcome)| outcome.scarcity.is_some() && action.flags.any();
    let has_sbr = result.average.as_ref().is_some_and(|average| average.sbr_adjustment.is_some());
    let repriced_in_par = result.outcomes.iter().any(|outcome| outcome.repriced && outcome.sets_price());
    repriced_in_par || has_sbr || period.actions.iter().zip(&result.outcomes).any(flagged_stor)
}
