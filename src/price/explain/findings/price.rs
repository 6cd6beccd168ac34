//! Stages 7 to 10: from the imbalance to its price.

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::{names, rows};
use crate::model::{Method, Price, Volume};
use crate::output::figures::{count, headline, list, money, mwh, number, price, volume};
use crate::output::{Working, operand};
use crate::price::calculate::Priced;
use crate::price::explain::{name, replacement_sources};
use crate::price::steps::{Average, Code, MarketPrice, Side, Tagging};

/// A sum with more terms than this shows its totals.
const TERMS_SHOWN: usize = 6;

fn term(value: Price) -> String {
    operand(price(value))
}

pub fn replacement(priced: &Priced, working: &mut Working) {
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
    working.say(format!("That price comes from {}.", names(priced, &replacement_sources(priced))));
    let reference: Volume = replacement.basis.iter().map(|&(volume, _)| volume).sum();
    let cost = if replacement.basis.len() > TERMS_SHOWN {
        money(replacement.basis.iter().map(|&(volume, price)| volume * price).sum())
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

pub fn market_stands_in(priced: &Priced) -> String {
    match priced.case.period.market {
        MarketPrice::Known(market) => format!("the Market Price of {} is used", price(market)),
        MarketPrice::NoIndexVolume => "£0 is used, as too little was traded to give a Market Price".into(),
        MarketPrice::NotGiven => {
            "£0 stands in for the Market Price, which is needed and was not given".into()
        }
    }
}

/// What PAR kept, dearest first. A unit's slivers at one price count as one, under the row of the first.
fn kept(priced: &Priced, average: &Average) -> Vec<(usize, Volume, Price)> {
    let actions = &priced.case.period.actions;
    let (mut groups, mut places) = (Vec::<(usize, Volume, Price)>::new(), FxHashMap::default());
    for &row in &average.rows {
        let (action, outcome) = (&actions[row], &priced.result.outcomes[row]);
        let at = outcome.final_price.unwrap_or_default();
        let place = *places.entry((name(priced, row), at, action.loss_weight())).or_insert(groups.len());
        if place == groups.len() {
            groups.push((row, Volume::ZERO, at));
        }
        groups[place].1 += outcome.after(Tagging::Par).abs();
    }
    groups
}

pub fn par(priced: &Priced, working: &mut Working) {
    let (Some(average), Some(par)) = (&priced.result.average, priced.rules.par) else {
        return working.say("No priced volume is left, so there is nothing to keep.");
    };
    let kept = kept(priced, average);
    let amount: Volume = kept.iter().map(|&(_, volume, _)| volume).sum();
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
    let parts = kept
        .into_iter()
        .map(|(row, amount, at)| format!("{} at {} ({})", mwh(amount), price(at), name(priced, row)));
    working.say(format!("Kept: {}.", list(parts)));
    working.sum(
        "Volume kept = volume left - volume tagged",
        format!("{} - {}", volume(left), volume(left - amount)),
        mwh(amount),
    );
}

pub fn adjuster(priced: &Priced, working: &mut Working) {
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

pub fn final_price(priced: &Priced, working: &mut Working) {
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
    let meaning = match prices.code {
        Code::P => "the price came from the buys",
        Code::N => "the price came from the sells",
        _ => "the prices were reached in this way",
    };
    working.say(format!(
        "Elexon's reports show the derivation code {} to say that {meaning}.",
        prices.code.letter()
    ));
}

fn average_sum(priced: &Priced, average: &Average) -> String {
    let weight = |row: usize| priced.case.period.actions[row].loss_weight();
    let groups = kept(priced, average);
    let kept = || groups.iter().copied();
    if groups.len() > TERMS_SHOWN {
        let scaled = || kept().map(|(row, amount, at)| (amount * weight(row), at));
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
    let costs: Vec<String> =
        kept().map(|(row, amount, at)| format!("{} × {}", scaled(row, amount), term(at))).collect();
    let volumes: Vec<String> = kept().map(|(row, amount, _)| scaled(row, amount)).collect();
    format!("({}) ÷ ({})", costs.join(" + "), volumes.join(" + "))
}
