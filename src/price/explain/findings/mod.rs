//! What each stage did to the period, in words and sums with the period's own numbers.

mod imbalance;
mod p194;
mod price;
mod stack;

use rustc_hash::FxHashSet;

pub(super) use self::price::market_stands_in;
use super::Stage;
use super::effects::{is_numbered_adjustment, name};
use crate::model::Volume;
use crate::output::Working;
use crate::output::figures::list;
use crate::price::calculate::Priced;
use crate::price::steps::{Action, Outcome, Side};

pub fn working(priced: &Priced, stage: Stage) -> Working {
    let mut working = Working::default();
    let tell: fn(&Priced, &mut Working) = match stage {
        _ if !stage.exists_under(&priced.rules) => {
            |_, working| working.say("These rules did not yet have this stage, so nothing changes.")
        }
        Stage::Actions => stack::actions,
        Stage::Stor => stack::stor,
        Stage::Ranking => stack::ranking,
        Stage::Tagging => imbalance::tagging,
        Stage::Classification => imbalance::classification,
        Stage::Niv => imbalance::niv,
        Stage::Replacement => price::replacement,
        Stage::Par => price::par,
        Stage::Adjuster => price::adjuster,
        Stage::Price => price::final_price,
    };
    tell(priced, &mut working);
    match stage {
        Stage::Niv => p194::after_niv(priced, &mut working),
        Stage::Par => p194::after_par(priced, &mut working),
        _ => {}
    }
    working
}

fn rows(priced: &Priced, wanted: impl Fn(&Action, &Outcome) -> bool) -> Vec<usize> {
    priced.actions().filter(|(_, action, outcome)| wanted(action, outcome)).map(|(row, ..)| row).collect()
}

pub(super) fn names(priced: &Priced, rows: &[usize]) -> String {
    // An unnamed action is called by its row, so it is never a duplicate.
    let mut seen = FxHashSet::with_capacity_and_hasher(rows.len(), Default::default());
    let is_new = |row: &&usize| {
        let action = &priced.case.period.actions[**row];
        action.id.is_empty() || seen.insert((&*action.id, is_numbered_adjustment(action)))
    };
    let distinct: Vec<usize> = rows.iter().filter(is_new).copied().collect();
    list(distinct.into_iter().map(|row| name(priced, row)))
}

fn total(priced: &Priced, rows: &[usize], amount: impl Fn(&Outcome) -> Volume) -> Volume {
    rows.iter().map(|&row| amount(&priced.result.outcomes[row]).abs()).sum()
}

fn plural(side: Side) -> &'static str {
    if side == Side::Buy { "buys" } else { "sells" }
}
