//! Stages 4 to 6: from the ranked sets to the Net Imbalance Volume.

use super::{names, plural, rows, total};
use crate::model::Method;
use crate::output::Working;
use crate::output::figures::{mwh, price, volume};
use crate::price::calculate::Priced;
use crate::price::steps::{Outcome, Reading, Side, Tagging};

pub fn tagging(priced: &Priced, working: &mut Working) {
    let removed_by = |step, side: Option<Side>| {
        rows(priced, |action, outcome| {
            !outcome.removed_by(step).is_zero() && side.is_none_or(|side| action.side() == Some(side))
        })
    };
    let (tiny, dmat) = (removed_by(Tagging::DeMinimis, None), mwh(priced.rules.dmat));
    working.say(if tiny.is_empty() {
        format!("Nothing is below the de minimis threshold of {dmat}.")
    } else {
        format!(
            "{} goes for being below the threshold of {dmat}: {}.",
            mwh(total(priced, &tiny, |outcome| outcome.admitted)),
            names(priced, &tiny)
        )
    });

    let [buys, sells] = Side::BOTH.map(|side| removed_by(Tagging::Arbitrage, Some(side)));
    let price_of = |row: &usize| priced.result.outcomes[*row].price;
    match buys.iter().filter_map(price_of).max().zip(sells.iter().filter_map(price_of).min()) {
        None => working.say("No buy is priced at or below a sell, so there is no arbitrage."),
        Some((highest, lowest)) => working.say(format!(
            "{} goes from each side as arbitrage: bought at up to {} ({}) and sold at {} or more ({}).",
            mwh(priced.result.arbitrage),
            price(highest),
            names(priced, &buys),
            price(lowest),
            names(priced, &sells),
        )),
    }
    if priced.rules.method == Method::DualUnflagged {
        let each = volume(priced.result.arbitrage);
        working.say("Under these rules, both tests apply to priced acceptances only.");
        working.sum(
            "Total Arbitrage Volume (TAQ)",
            format!("(-{each} - {each}) ÷ 2"),
            mwh(priced.result.total_arbitrage_volume()),
        );
    }
}

pub fn classification(priced: &Priced, working: &mut Working) {
    for side in Side::BOTH {
        let on_side = |outcome: &Outcome| Side::of(outcome.after(Tagging::Arbitrage)) == Some(side);
        let unpriced = rows(priced, |_, outcome| on_side(outcome) && outcome.unpriced);
        let cleared =
            rows(priced, |_, outcome| on_side(outcome) && outcome.first_stage_flagged && !outcome.unpriced);
        let mut text =
            match (priced.result.dearest_unflagged.side(side), unpriced.is_empty() && cleared.is_empty()) {
                (_, true) => format!("Among the {}, nothing is flagged or unpriced.", plural(side)),
                (Some(limit), _) => {
                    format!("Among the {}, the dearest unflagged price is {}.", plural(side), price(*limit))
                }
                (None, _) if priced.rules.method == Method::DualUnflagged => {
                    format!("Some of the {} have no price.", plural(side))
                }
                (None, _) => format!("Among the {}, nothing is unflagged.", plural(side)),
            };
        if !unpriced.is_empty() {
            let amount = total(priced, &unpriced, |outcome| outcome.after(Tagging::Arbitrage));
            text += &format!(" Unpriced, {} in all: {}.", mwh(amount), names(priced, &unpriced));
        }
        if !cleared.is_empty() {
            text += &format!(" Flagged but still priced: {}.", names(priced, &cleared));
        }
        working.say(text);
    }
}

pub fn niv(priced: &Priced, working: &mut Working) {
    let result = &priced.result;
    working.sum(
        "Net Imbalance Volume = buys - sells",
        format!("{} - {}", volume(result.totals.buys), volume(result.totals.sells)),
        mwh(result.niv),
    );
    let Some(side) = Side::of(result.niv) else {
        return working.say("The two sides are equal, so both go and nothing is left to set a price.");
    };
    working.say(if side == Side::Buy {
        "NIV is positive: the system was short of energy, so the buys set the price."
    } else {
        "NIV is negative: the system was long, with energy to spare, so the sells set the price."
    });
    let netted = rows(priced, |action, outcome| {
        action.side() == Some(side) && !outcome.removed_by(Tagging::Niv).is_zero()
    });
    working.say(if netted.is_empty() {
        format!("There are no {} to net off.", plural(side.opposite()))
    } else {
        format!(
            "All {} of the {} go, with as much from the dearest {}: {}.",
            mwh(result.netted()),
            plural(side.opposite()),
            plural(side),
            names(priced, &netted)
        )
    });
    let shared = rows(priced, |_, outcome| outcome.repriced && !outcome.removed_by(Tagging::Niv).is_zero());
    if shared.len() > 1 && priced.reading == Reading::Live {
        working.say("As in Elexon's system, the unpriced actions count as a tie, and each gives up the same fraction.");
    }
    if priced.rules.method == Method::DualUnflagged {
        let each = volume(result.netted());
        working.say("Unpriced acceptances go first, then the system adjustment, then priced volume.");
        working.sum(
            "Total NIV Tagged Volume (TCQ)",
            format!("(-{each} - {each}) ÷ 2"),
            mwh(result.total_niv_tagged_volume()),
        );
    }
}
