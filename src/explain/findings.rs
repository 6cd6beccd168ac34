//! What each stage did to the period, in words and sums with the period's own numbers.

use rust_decimal::Decimal;

use super::effects::name;
use super::figures::{count, headline, list, mwh, number, price, volume};
use super::{Stage, Working};
use crate::price::{
    Action, Average, Code, MarketPrice, Outcome, Reading, Side, Stor, Tagging, reserve_scarcity_price,
};
use crate::pricing::Priced;
use crate::quantity::{Price, Volume};
use crate::rules::Method;

/// A sum with more terms than this shows its totals.
const TERMS_SHOWN: usize = 6;

pub fn working(priced: &Priced, stage: Stage) -> Working {
    let mut working = Working::default();
    let tell: fn(&Priced, &mut Working) = match stage {
        _ if !stage.exists_under(&priced.rules) => {
            |_, working| working.say("The rules in use did not yet have this stage, so nothing changes.")
        }
        Stage::Actions => actions,
        Stage::Stor => stor,
        Stage::Ranking => ranking,
        Stage::Tagging => tagging,
        Stage::Classification => classification,
        Stage::Niv => niv,
        Stage::Replacement => replacement,
        Stage::Par => par,
        Stage::Adjuster => adjuster,
        Stage::Price => final_price,
    };
    tell(priced, &mut working);
    working
}

fn rows(priced: &Priced, wanted: impl Fn(&Action, &Outcome) -> bool) -> Vec<usize> {
    priced.actions().filter(|(_, action, outcome)| wanted(action, outcome)).map(|(row, ..)| row).collect()
}

fn names(priced: &Priced, rows: &[usize]) -> String {
    let mut seen = std::collections::BTreeSet::new();
    list(rows.iter().map(|&row| name(priced, row)).filter(|name| seen.insert(name.clone())))
}

fn total(priced: &Priced, rows: &[usize], amount: impl Fn(&Outcome) -> Volume) -> Volume {
    rows.iter().map(|&row| amount(&priced.result.outcomes[row]).abs()).sum()
}

fn plural(side: Side) -> &'static str {
    if side == Side::Buy { "buys" } else { "sells" }
}

/// A negative term goes in brackets, so that its sign is not taken for an operator.
fn term(value: Price) -> String {
    if value.is_negative() { format!("({})", price(value)) } else { price(value) }
}

fn actions(priced: &Priced, working: &mut Working) {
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

fn stor(priced: &Priced, working: &mut Working) {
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

fn ranking(priced: &Priced, working: &mut Working) {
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

fn tagging(priced: &Priced, working: &mut Working) {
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

fn classification(priced: &Priced, working: &mut Working) {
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

fn niv(priced: &Priced, working: &mut Working) {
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

fn replacement(priced: &Priced, working: &mut Working) {
    let Some(replacement) = &priced.result.replacement else {
        return working.say("No unpriced volume is left, so nothing needs a Replacement Price.");
    };
    let repriced = rows(priced, |_, outcome| outcome.repriced);
    working.say(format!(
        "{} is left without a price, and takes {}: {}.",
        mwh(replacement.volume),
        price(replacement.price),
        names(priced, &repriced)
    ));
    if replacement.basis.is_empty() {
        return working
            .say(format!("No priced volume is left to take a price from, so {}.", market_stands_in(priced)));
    }
    let reference: Volume = replacement.basis.iter().map(|&(volume, _)| volume).sum();
    let cost = if replacement.basis.len() > TERMS_SHOWN {
        super::figures::money(replacement.basis.iter().map(|&(volume, price)| volume * price).sum())
    } else {
        let terms: Vec<String> = replacement
            .basis
            .iter()
            .map(|&(amount, price)| format!("{} × {}", volume(amount), term(price)))
            .collect();
        format!("({})", terms.join(" + "))
    };
    let label = format!("Replacement Price = average of the dearest {} still priced", mwh(reference));
    working.sum(label, format!("{cost} ÷ {}", volume(reference)), price(replacement.price));
}

fn market_stands_in(priced: &Priced) -> String {
    match priced.case.period.market {
        MarketPrice::Known(market) => format!("the Market Price of {} is used", price(market)),
        MarketPrice::NoIndexVolume => "£0 is used, as too little was traded to give a Market Price".into(),
        MarketPrice::NotGiven => "the Market Price is needed. None was given, and £0 stands in for it".into(),
    }
}

/// What PAR kept, dearest first.
fn kept<'a>(priced: &'a Priced, average: &'a Average) -> impl Iterator<Item = (usize, Volume, Price)> + 'a {
    average.rows.iter().map(|&row| {
        let outcome = &priced.result.outcomes[row];
        (row, outcome.after(Tagging::Par).abs(), outcome.final_price.unwrap_or_default())
    })
}

fn par(priced: &Priced, working: &mut Working) {
    let (Some(average), Some(par)) = (&priced.result.average, priced.rules.par) else {
        return working.say("No priced volume is left, so there is nothing to keep.");
    };
    let amount: Volume = kept(priced, average).map(|(_, volume, _)| volume).sum();
    let left = priced.result.niv.abs();
    working.say(if amount < par {
        format!(
            "PAR is {}, and only {} of priced volume is left, so all of it is kept.",
            mwh(par),
            mwh(amount)
        )
    } else {
        format!("PAR is {}, so that much of the remaining {} is kept.", mwh(par), mwh(left))
    });
    let parts = kept(priced, average)
        .map(|(row, amount, at)| format!("{} at {} ({})", mwh(amount), price(at), name(priced, row)));
    working.say(format!("Kept: {}.", list(parts)));
    working.sum(
        "Volume kept = volume left - volume tagged",
        format!("{} - {}", volume(left), volume(left - amount)),
        mwh(amount),
    );
}

fn adjuster(priced: &Priced, working: &mut Working) {
    let (Some(side), Some(average)) = (Side::of(priced.result.niv), &priced.result.average) else {
        return working.say("The price does not come from the stack, so no adjuster is added.");
    };
    let (state, name) = if side == Side::Buy { ("short", "BPA") } else { ("long", "SPA") };
    working.say(match priced.case.period.adjusters.side(side) {
        Some(adjuster) => {
            format!("The system was {state}, so the {name} applies. It is {} a MWh.", price(*adjuster))
        }
        None => {
            format!("The system was {state}, so the {name} applies. None was given, and £0 stands in for it.")
        }
    });
    if let Some(sbr) = average.sbr_adjustment {
        working.say(format!("Pricing the period again with its Supplemental Balancing Reserve at VoLL adds {}, which joins the BPA.", price(sbr)));
        working.sum(
            "BPA with SBR",
            format!("{} + {}", price(average.adjuster), term(sbr)),
            price(average.adjuster + sbr),
        );
    }
}

fn final_price(priced: &Priced, working: &mut Working) {
    let prices = priced.result.prices;
    if let Some(average) = &priced.result.average {
        working.sum(
            "Average = Σ(volume × TLM × price) ÷ Σ(volume × TLM)",
            average_sum(priced, average),
            price(average.price),
        );
        let label = if priced.rules.method == Method::Single { "Imbalance price" } else { "Main price" };
        let adjuster = average.main_price() - average.price;
        working.sum(
            format!("{label} = average + adjuster"),
            format!("{} + {}", price(average.price), term(adjuster)),
            price(average.main_price()),
        );
    }
    let (buy, sell) = (headline(prices.buy), headline(prices.sell));
    working.say(match prices.code {
        Code::P | Code::N => {
            format!("The imbalance price is {buy} a MWh, whether a party was short or long.")
        }
        Code::K | Code::L => format!("NIV is zero, so {}.", market_stands_in(priced)),
        Code::D | Code::E | Code::I | Code::J => {
            format!("No priced volume is left, so for both prices {}.", market_stands_in(priced))
        }
        Code::A => format!(
            "Short parties pay the main price, {buy} (SBP). Long parties get the Market Price, {sell} (SSP)."
        ),
        Code::F => format!(
            "Long parties get the main price, {sell} (SSP). Short parties pay the Market Price, {buy} (SBP)."
        ),
        Code::B | Code::G => format!(
            "Using the Market Price would put SSP above SBP, which is not allowed. So both are {buy}."
        ),
        Code::C | Code::H => {
            format!("There is no Market Price for the other side, so SBP and SSP are both {buy}.")
        }
    });
    if priced.result.main_price().is_negative() {
        working.say(
            "A negative price turns the payments round: parties with energy to spare pay to be rid of it.",
        );
    }
    working.say(format!("Elexon's code for a price derived this way is {}.", prices.code.letter()));
}

fn average_sum(priced: &Priced, average: &Average) -> String {
    let weight = |row: usize| priced.case.period.actions[row].loss_weight();
    if average.rows.len() > TERMS_SHOWN {
        let scaled = || kept(priced, average).map(|(row, amount, at)| (amount * weight(row), at));
        let cost: Decimal = scaled().map(|(amount, at)| (amount * at).value()).sum();
        let total: Volume = scaled().map(|(amount, _)| amount).sum();
        return format!(
            "{} ÷ {}, over {}",
            price(cost.into()),
            number(total.value(), 0, 5),
            count(average.rows.len(), "action")
        );
    }
    let scaled = |row: usize, amount: Volume| match weight(row) {
        tlm if tlm == Decimal::ONE => number(amount.value(), 0, 5),
        tlm => format!("{} × {}", number(amount.value(), 0, 5), tlm.normalize()),
    };
    let costs: Vec<String> = kept(priced, average)
        .map(|(row, amount, at)| format!("{} × {}", scaled(row, amount), term(at)))
        .collect();
    let volumes: Vec<String> = kept(priced, average).map(|(row, amount, _)| scaled(row, amount)).collect();
    format!("({}) ÷ ({})", costs.join(" + "), volumes.join(" + "))
}
