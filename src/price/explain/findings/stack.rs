//! Stages 1 to 3: the actions, their prices and their order.

use super::{names, plural, rows, total};
use crate::model::Method;
use crate::output::Working;
use crate::output::figures::{count, mwh, price};
use crate::price::calculate::Priced;
use crate::price::steps::{Side, Stor, reserve_scarcity_price};

pub fn actions(priced: &Priced, working: &mut Working) {
    let [bought, sold] = Side::BOTH.map(|side| {
        let rows = rows(priced, |_, outcome| Side::of(outcome.admitted) == Some(side));
        if rows.is_empty() {
            "nothing".into()
        } else {
            format!(
                "{} in {}",
                mwh(total(priced, &rows, |outcome| outcome.admitted)),
                count(rows.len(), "action")
            )
        }
    });
    working.say(format!("In this half-hour the system bought {bought}, and sold {sold}."));
    if priced.rules.method != Method::DualUnflagged {
        let flagged = rows(priced, |action, outcome| action.flags.any() && !outcome.admitted.is_zero());
        working.say(if flagged.is_empty() {
            "None is flagged.".into()
        } else {
            format!("Flagged: {}.", names(priced, &flagged))
        });
    }
    let left_out = rows(priced, |_, outcome| outcome.admitted.is_zero());
    if !left_out.is_empty() {
        working.say(format!("Left out from the start: {}.", names(priced, &left_out)));
    }
}

pub fn stor(priced: &Priced, working: &mut Working) {
    let reserve = rows(priced, |action, outcome| action.stor != Stor::No && outcome.admitted.is_positive());
    if reserve.is_empty() {
        return working.say("There is no STOR buy in this period, so nothing changes.");
    }
    working.say(format!("STOR buys: {}.", names(priced, &reserve)));
    let Some(rsp) = priced
        .result
        .outcomes
        .iter()
        .find_map(|outcome| outcome.scarcity)
        .map(|scarcity| scarcity.reserve_scarcity_price)
    else {
        return working.say("No scarcity price applies to them, so they keep their own prices.");
    };
    match priced
        .case
        .period
        .lolp
        .zip(priced.rules.voll)
        .filter(|&(lolp, voll)| reserve_scarcity_price(lolp, voll) == rsp)
    {
        Some((lolp, voll)) => working.sum(
            "Reserve Scarcity Price = LoLP × VoLL",
            format!("{} × {}", lolp.normalize(), price(voll)),
            price(rsp),
        ),
        None => working.say(format!("The stack gives a Reserve Scarcity Price of {}.", price(rsp))),
    }
    let raised =
        rows(priced, |_, outcome| outcome.scarcity.is_some_and(|scarcity| scarcity.raised_the_price));
    working.say(if raised.is_empty() {
        format!("None is priced below {}, so none is raised.", price(rsp))
    } else {
        format!("Raised to {}: {}.", price(rsp), names(priced, &raised))
    });
}

pub fn ranking(priced: &Priced, working: &mut Working) {
    for side in Side::BOTH {
        let on_side =
            || priced.result.outcomes.iter().filter(move |outcome| Side::of(outcome.admitted) == Some(side));
        let prices = || on_side().filter_map(|outcome| outcome.price);
        let ends = prices()
            .max_by_key(|&price| side.dearest_first(price))
            .zip(prices().min_by_key(|&price| side.dearest_first(price)));
        working.say(match ends {
            Some((cheapest, dearest)) if cheapest == dearest => {
                format!("The {} have one price, {}.", plural(side), price(dearest))
            }
            Some((cheapest, dearest)) => format!(
                "The {} run from {}, the cheapest, to {}, the dearest.",
                plural(side),
                price(cheapest),
                price(dearest)
            ),
            None => format!("There are no priced {}.", plural(side)),
        });
        let unpriced = on_side().filter(|outcome| outcome.price.is_none()).count();
        if unpriced > 0 {
            working.say(format!(
                "Ranked last among the {}, for having no price: {}.",
                plural(side),
                count(unpriced, "action")
            ));
        }
    }
}
