//! From BM start-up instructions to the cost and volume of each hour (guidance, appendix 3).

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use crate::adjusters::{Hour, Instruction};
use crate::input::record::Record;
use crate::model::{Money, Problem, Volume, limits, round};

/// Each hour looks at every instruction, so their number is bounded.
const MOST_INSTRUCTIONS: usize = 500;
/// Twenty minutes is not an exact number of hours, so what follows from one is kept to this many places.
const PLACES: u32 = 10;

/// The length of the one window that the instructions are for.
pub fn window(instructions: &[Record<Instruction>]) -> Result<Option<Decimal>, Problem> {
    let (mut length, mut opens) = (None, None);
    for each in instructions {
        let is_another = each.window.is_some_and(|own| *length.get_or_insert(own) != own)
            || each.opens.is_some_and(|own| *opens.get_or_insert(own) != own);
        if is_another {
            let cause = "This instruction is for another window than those above it.";
            return Err(each
                .place
                .problem(cause, "Each window has its own adjuster, so give one at a time."));
        }
    }
    match instructions.first() {
        Some(first) if length.is_none() => Err(first
            .place
            .problem("No row gives the length of the window.", "Give it in hours.")
            .in_column("window")),
        _ => Ok(length),
    }
}

/// The time before the window is cut at each whole hour, and wherever an instruction starts or is cancelled.
pub fn hours(instructions: &[Record<Instruction>], window: Decimal) -> Result<Vec<Hour>, Problem> {
    if let Some(extra) = instructions.get(MOST_INSTRUCTIONS) {
        let cause = format!("There are more than {MOST_INSTRUCTIONS} instructions, which is past the limit.");
        return Err(extra.place.problem(cause, "Give those of one window."));
    }
    let end = |each: &Instruction| each.cancelled.unwrap_or_default();
    let earliest = instructions.iter().map(|each| each.start).max().unwrap_or_default();
    let whole_hours = (0..=earliest.to_u32().unwrap_or_default()).map(Decimal::from);
    let mut cuts: Vec<Decimal> =
        whole_hours.chain(instructions.iter().flat_map(|each| [each.start, end(each)])).collect();
    cuts.sort();
    cuts.dedup();

    let mut hours = Vec::new();
    for span in cuts.windows(2).rev() {
        let (to, from) = (span[0], span[1]);
        let running = || instructions.iter().filter(|each| each.start >= from && end(each) <= to);
        let Some(first) = running().next() else { continue };
        let fees: Money = running().map(|each| each.hourly_fee).sum();
        let cost = Money::from(round(fees.value() * (from - to), PLACES).normalize());
        let volume = running().map(|each| each.capacity).sum::<Decimal>() * window;
        let volume = Volume::from(round(volume, PLACES).normalize());
        let rate = cost.per(volume).filter(|rate| rate.value() <= limits::PRICE).ok_or_else(|| {
            let cause =
                format!("The fees come to more than £{} a MWh, which is past the limit.", limits::PRICE);
            first.place.problem(cause, "Check the fees, the MW and the window.")
        })?;
        hours.push(Hour { lead_time: format!("{} to {}", mark(from), mark(to)), cost, volume, rate });
    }
    Ok(hours)
}

/// `T-8` for eight hours before the window.
pub fn mark(hours_ahead: Decimal) -> String {
    if hours_ahead.is_zero() { "T".into() } else { format!("T-{}", round(hours_ahead, 2).normalize()) }
}
