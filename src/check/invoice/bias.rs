//! Tells the rounding of volumes from a small fault on every line. Rounding errors mostly cancel; a fault adds up.

use rust_decimal::{Decimal, dec};

use super::Ledger;
use super::join::latest;
use crate::check::{LineReport, Status};
use crate::model::Money;

/// The sum may be this many times the root of the sum of the allowances' squares. An error is spread evenly
/// over its allowance, so that is about five standard deviations.
const MOST_LEAN: Decimal = dec!(3);

/// Whether so many lines are a penny out in one direction that no rule of rounding could be the cause. Rounding up or
/// down moves only half of them.
pub fn leans_by_pennies(ledger: &Ledger, lines: &[LineReport]) -> bool {
    let matching =
        || lines.iter().filter(|line| line.status == Status::Matches && line.billed != Some(Money::ZERO));
    let lean = |sign: Decimal| {
        matching()
            .filter(|line| {
                line.difference.is_some_and(|it| (dec!(0.01)..dec!(0.02)).contains(&(it.value() * sign)))
            })
            .count()
    };
    let (all, most) = (matching().count(), lean(dec!(1)).max(lean(dec!(-1))));
    ledger.options.tolerance.is_none()
        && ledger.options.volume_places.is_none()
        && all >= 40
        && most * 5 > all * 4
}

/// Whether the lines that match are too far out in one direction for their volumes' rounding to be the cause.
pub fn exceeds_rounding(ledger: &Ledger, lines: &[LineReport]) -> bool {
    let tolerance = ledger.options.allowed();
    let leans_on_rounding = |line: &LineReport| {
        line.status == Status::Matches && line.difference.is_some_and(|it| it.abs() > tolerance)
    };
    if ledger.options.volume_places.is_some() || !lines.iter().any(leans_on_rounding) {
        return false;
    }
    let calculator = ledger.calculator();
    // A fee leans towards the biller. A share of the price leans with the sign of each amount.
    let (mut towards_biller, mut with_amount) = (Money::ZERO, Money::ZERO);
    let (mut squares, mut tolerated) = (Decimal::ZERO, Money::ZERO);
    for (rows, line) in ledger.accounts().zip(lines).filter(|(_, line)| line.status == Status::Matches) {
        let (Some(difference), Some(price)) = (line.difference, line.contract_price.or(line.price)) else {
            continue;
        };
        let allowance = calculator.rounding_allowance(latest(rows), price).value();
        squares = squares.saturating_add(allowance.saturating_mul(allowance));
        towards_biller += difference;
        with_amount += if line.recomputed.is_some_and(Money::is_negative) { -difference } else { difference };
        // Cutting amounts to the penny leans too, by half a penny a line on average.
        tolerated += difference.abs().min(tolerance) * dec!(0.5);
    }
    let lean =
        (towards_biller.abs().max(with_amount.abs()) - tolerated).value().max(Decimal::ZERO) / MOST_LEAN;
    lean.saturating_mul(lean) > squares
}
