//! The columns of a day's half-hours, and the settlement period that each stands for.

use jiff::SignedDuration;
use jiff::civil::Date;
use jiff::tz::{AmbiguousOffset, Offset};

use crate::input::text::squash;
use crate::input::{Column, Field, Heading, Row, Table, Unit};
use crate::model::{LONDON, Problem, SettlementPeriod};

static HALF_HOUR: Field = Field::new("halfHour", "one half-hour of the day", "");

/// A column of figures, and which half-hour of the day it is for, counted from 1.
pub struct Slot {
    pub column: Column,
    pub number: u8,
    /// The unit in its heading, if any.
    pub unit: String,
}

/// The columns of figures, and whether they are headed by times of day rather than numbers.
pub fn slots(table: &mut Table) -> Result<(Vec<Slot>, bool), Problem> {
    let headings = table.headings().to_vec();
    let found = |read: fn(&str) -> Option<u8>| -> Vec<(usize, u8)> {
        headings.iter().enumerate().filter_map(|(index, text)| Some((index, read(text)?))).collect()
    };
    let times = found(half_hours_since_midnight);
    let by_time = !times.is_empty();
    // Times that open with 00:30 are the ends of their half-hours.
    let first = times.first().map_or(0, |&(_, time)| time);
    let numbered: Vec<(usize, u8)> = if by_time {
        times.iter().map(|&(index, time)| (index, (time + 48 - first) % 48 + 1)).collect()
    } else {
        found(period_number)
    };
    let in_order = numbered.iter().zip(1..).all(|(&(_, number), expected)| number == expected);
    if !in_order || first > 1 || !(46..=50).contains(&numbered.len()) {
        return Err(Problem::new(
            "The columns for the half-hours do not run through the day in order.",
            "Head them 1, 2, 3 and so on, up to 46, 48 or 50.",
        ));
    }
    let slot = |(index, number): (usize, u8)| {
        let unit = Heading::new(&headings[index]).qualifier().to_owned();
        Slot { column: Column { unit: Unit::None, ..table.claim(index, &HALF_HOUR) }, number, unit }
    };
    Ok((numbered.into_iter().map(slot).collect(), by_time))
}

/// From `7`, `HH07`, `SP 7` or `Period 7 (kWh)`.
fn period_number(heading: &str) -> Option<u8> {
    let name = squash(heading.split(['(', '[']).next()?.trim_end_matches(".0"));
    let name = name.trim_end_matches("kwh").trim_end_matches("mwh");
    ["period", "hh", "sp", "p", ""].iter().find_map(|prefix| name.strip_prefix(prefix)?.parse().ok())
}

/// From `03:30`, `03:30:00` or `03:30-04:00`.
fn half_hours_since_midnight(heading: &str) -> Option<u8> {
    let (hour, rest) = heading.split_once(':')?;
    let hour = hour.parse::<u8>().ok().filter(|hour| *hour <= 24)?;
    let half = ["00", "30"].iter().position(|minutes| rest.starts_with(minutes))?;
    Some(hour * 2 + half as u8)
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
