//! A share or a spread that many lines have in common, and that is not the contract's.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, dec};

use super::words::percent;
use crate::check::{Cause, LineReport, Status};
use crate::model::{Money, Price, round};
use crate::output::figures;

/// Fewer lines than this could agree by chance.
const SEVERAL: usize = 4;

/// Gives the cause to the lines that are billed on other terms, though a small one may pass for rounding.
/// Short and long lines may have their own.
pub fn name_other_terms(lines: &mut [LineReport]) {
    for is_long in [false, true] {
        let is_open = |line: &&mut LineReport| {
            line.status == Status::Differs
                && matches!(line.cause, Some(Cause::Unexplained | Cause::Rounding))
                && line.imbalance_volume.is_some_and(|it| it.is_positive() == is_long)
        };
        let mut open: Vec<&mut LineReport> = lines.iter_mut().filter(is_open).collect();
        let due =
            |line: &LineReport| (line.recomputed.unwrap_or_default() - line.fee.unwrap_or_default()).value();
        explain(&mut open, &due, 3, &|extra| {
            format!("It is billed at {} of the amount due.", percent(Decimal::ONE + extra))
        });
        let volume = |line: &LineReport| line.imbalance_volume.unwrap_or_default().abs().value();
        explain(&mut open, &volume, 2, &|spread| {
            let side = if spread.is_sign_positive() { "against you" } else { "in your favour" };
            format!("It is billed at {} a MWh {side}.", figures::price(Price::from(spread.abs())))
        });
    }
}

/// Finds the one rate, to so many places, at which most of the lines' differences are a multiple of their `base`.
fn explain(
    lines: &mut Vec<&mut LineReport>,
    base: &dyn Fn(&LineReport) -> Decimal,
    places: u32,
    words: &dyn Fn(Decimal) -> String,
) {
    let gap = |line: &LineReport| line.difference.unwrap_or(Money::ZERO).value();
    let mut rates = BTreeMap::<Decimal, usize>::new();
    for rate in lines.iter().filter_map(|line| gap(line).checked_div(base(line))) {
        *rates.entry(round(rate, places)).or_default() += 1;
    }
    let Some((rate, _)) = rates.into_iter().max_by_key(|it| it.1) else { return };
    let fits = |line: &LineReport| {
        base(line).checked_mul(rate).is_some_and(|it| (it - gap(line)).abs() <= dec!(0.015))
    };
    // Lines that are all alike would fit any kind of term.
    let mut bases: Vec<Decimal> = lines.iter().filter(|line| fits(line)).map(|line| base(line)).collect();
    let is_most = bases.len() * 2 > lines.len();
    bases.sort();
    bases.dedup();
    if is_most && bases.len() >= SEVERAL {
        for line in lines.extract_if(.., |line| fits(line)) {
            (line.cause, line.explanation) = (Some(Cause::OtherTerms), Some(words(rate.normalize())));
        }
    }
}
