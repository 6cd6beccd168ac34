//! Why a period has its price, in one sentence that names whose price it was.

use super::effects::name;
use super::findings::{market_stands_in, names};
use crate::model::Method;
use crate::output::figures::{list, mwh, rough_mwh, rough_price};
use crate::price::calculate::Priced;
use crate::price::steps::{Admission, Side, Tagging};

/// The actions whose prices make the Replacement Price.
pub fn replacement_sources(priced: &Priced) -> Vec<usize> {
    let Some(replacement) = &priced.result.replacement else { return Vec::new() };
    let last = replacement.basis.last().map(|&(_, price)| price);
    let sources = priced.actions().filter(|(_, _, outcome)| {
        let side = Side::of(outcome.after(Tagging::Niv)).filter(|_| !outcome.unpriced);
        side.zip(outcome.price)
            .zip(last)
            .is_some_and(|((side, own), last)| side.dearest_first(own) <= side.dearest_first(last))
    });
    sources.map(|(row, ..)| row).collect()
}

/// The actions whose own prices make the period's, the dearest first. A repriced action is not one: its source is.
pub fn price_sources(priced: &Priced) -> Vec<usize> {
    let (outcomes, mut rows) = (&priced.result.outcomes, setting_rows(priced).to_vec());
    if rows.iter().any(|&row| outcomes[row].repriced) {
        rows.retain(|&row| !outcomes[row].repriced);
        rows.extend(replacement_sources(priced).into_iter().filter(|&row| !outcomes[row].sets_price()));
    }
    let side = Side::of(priced.result.niv).unwrap_or(Side::Buy);
    rows.sort_by_key(|&row| {
        (outcomes[row].price.map(|own| side.dearest_first(own)), &priced.case.period.actions[row].id)
    });
    rows
}

fn setting_rows(priced: &Priced) -> &[usize] {
    priced.result.average.as_ref().map_or(&[], |average| &average.rows)
}

pub fn reason(priced: &Priced) -> String {
    let result = &priced.result;
    let Some(side) = Side::of(result.niv) else {
        return format!("The buys and the sells cancelled out, so {}.", market_stands_in(priced));
    };
    let (state, verb) = if side == Side::Buy { ("short", "buy") } else { ("long", "sell") };
    let opening = format!("The system was {state} by {}", rough_mwh(result.niv.abs()));
    let Some(average) = &result.average else {
        return format!("{opening}, but none of that had a price, so {}.", market_stands_in(priced));
    };
    let adjuster = match average.main_price() - average.price {
        amount if amount.is_zero() => String::new(),
        amount => format!(", plus an adjuster of {}", rough_price(amount)),
    };
    let sources = price_sources(priced);
    if sources.is_empty() {
        return format!(
            "{opening}, and all of that had lost its price, so {}{adjuster}.",
            market_stands_in(priced)
        );
    }
    let slice = match priced.rules.par.filter(|&par| par < result.niv.abs()) {
        Some(par) => format!("the last {}", mwh(par)),
        None => "all".to_owned(),
    };
    let which = if priced.rules.method == Method::Single { "price" } else { "main price" };
    let parts = parts(priced, &sources);
    format!("{opening}, so the {which} comes from {slice} that it had to {verb}: {parts}{adjuster}.")
}

/// `Offer A's £120`.
fn whose(priced: &Priced, row: usize) -> String {
    let outcome = &priced.result.outcomes[row];
    let (name, own) = (name(priced, row), rough_price(outcome.price.unwrap_or_default()));
    match outcome.admission {
        _ if outcome.scarcity.is_some_and(|it| it.raised_the_price) => {
            format!("{name} at the scarcity price of {own}")
        }
        Admission::AsGiven => format!("{name}'s {own}"),
        Admission::AtVoll => format!("{name} at the Value of Lost Load of {own}"),
        _ => format!("{name}, counted at {own}"),
    }
}

/// What the slice holds. An action that only lent its price to another is named as the lender.
fn parts(priced: &Priced, sources: &[usize]) -> String {
    let outcomes = &priced.result.outcomes;
    let (within, lenders): (Vec<usize>, Vec<usize>) =
        sources.iter().partition(|&&row| outcomes[row].sets_price());
    let mut owners: Vec<String> = within.iter().map(|&row| whose(priced, row)).collect();
    owners.dedup();
    let repriced: Vec<usize> =
        setting_rows(priced).iter().copied().filter(|&row| outcomes[row].repriced).collect();
    let Some(replacement) = priced.result.replacement.as_ref().filter(|_| !repriced.is_empty()) else {
        return list(owners);
    };
    let mut repricing =
        format!("{} repriced to {}", names(priced, &repriced), rough_price(replacement.price));
    let id = |row: usize| &priced.case.period.actions[row].id;
    if lenders.iter().any(|&lender| id(lender).is_empty() || within.iter().all(|&row| id(row) != id(lender)))
    {
        repricing += &format!(", a price taken from {}", names(priced, &replacement_sources(priced)));
    }
    if owners.is_empty() { repricing } else { format!("{} (with {repricing})", list(owners)) }
}
