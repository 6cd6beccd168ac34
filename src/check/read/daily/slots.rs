//! The columns of a day's half-hours, and the settlement period that each stands for.

use jiff::SignedDuration;
use jiff::civil::Date;
use jiff::tz::{AmbiguousOffset, Offset};

use crate::input::{Column, Row};
use crate::model::{LONDON, Problem, SettlementPeriod};

/// A column of figures, and which half-hour of the day it is for, counted from 1.
pub struct Slot {
    pub column: Column,
    pub number: u8,
}

fn start_of(day: Date, number: u8) -> jiff::civil::DateTime {
    day.at(0, 0, 0, 0).saturating_add(SignedDuration::from_mins(30 * (i64::from(number) - 1)))
}

/// The settlement date and period of a half-hour of the UTC day, counted from 1.
pub fn in_utc(day: Date, number: u8) -> (Date, u8) {
    let period = SettlementPeriod::at(Offset::UTC.to_timestamp(start_of(day, number)).unwrap_or_default());
    (period.date(), period.number())
}

/// `None` for a zero in the hour that the clocks skip.
pub fn by_the_clock(row: &Row, day: Date, slot: &Slot, is_zero: bool) -> Result<Option<(Date, u8)>, Problem> {
    let start = start_of(day, slot.number);
    let what_happened = match LONDON.to_ambiguous_timestamp(start).offset() {
        AmbiguousOffset::Unambiguous { offset } => {
            let period = SettlementPeriod::at(offset.to_timestamp(start).unwrap_or_default());
            return Ok(Some((period.date(), period.number())));
        }
        AmbiguousOffset::Gap { .. } if is_zero => return Ok(None),
        AmbiguousOffset::Gap { .. } => "never happened",
        AmbiguousOffset::Fold { .. } => "happened twice",
    };
    Err(row
        .problem(
            slot.column,
            format!("This half-hour {what_happened} in London on {day}, as the clocks changed."),
            "If the times are in UTC, say so. Otherwise head the columns with period numbers.",
        )
        .cured_by("clock"))
}
