//! An invoice table with one row for each day and quantity, and a column for each half-hour.

use std::collections::BTreeSet;

use jiff::SignedDuration;
use jiff::civil::Date;
use jiff::tz::{AmbiguousOffset, Offset};

use super::entry::{ACCOUNT, Entries, ROLE};
use super::measure::{METERED, or_in_kwh};
use super::{Invoice, Measure};
use crate::calendar::{LONDON, SettlementPeriod, periods_in};
use crate::error::Problem;
use crate::read::heading::{scale, squash};
use crate::read::records::RUN;
use crate::read::records::fields::{BM_UNIT, VOLUME};
use crate::read::{Clock, Column, DATE, Field, Heading, Layout, Row, Table, Unit};

static QUANTITY: Field =
    Field::new("quantity", "what the row holds", "measure item type series data description");
static UNITS: Field = Field::new("units", "unit of the row's figures", "unit uom unitofmeasure");
static HALF_HOUR: Field = Field::new("halfHour", "one half-hour of the day", "");
// Two of the half-hours' headings are enough to know the layout by. `7.0` is matched as `70`.
static EARLY: Field = Field::new(
    "period7",
    "an early half-hour",
    "7 07 70 hh7 hh07 sp7 sp07 p7 p07 period07 0330 033000 03300400",
);
static LATE: Field = Field::new("period46", "a late half-hour", "46 460 hh46 sp46 p46 2230 223000 22302300");

pub static LAYOUT: Layout = Layout {
    name: "invoice lines, one row a day",
    fields: &[&DATE, &QUANTITY, &UNITS, &ACCOUNT, &BM_UNIT, &RUN, &ROLE, &EARLY, &LATE],
    needs: &[&[&DATE], &[&EARLY], &[&LATE]],
    unused: "total dailytotal daytotal",
};

/// A column of figures, and which half-hour of the day it is for, counted from 1.
struct Slot {
    column: Column,
    number: u8,
    /// The unit in its heading, if any.
    unit: String,
}

pub fn read(table: &mut Table, in_kwh: bool, invoice: &mut Invoice) {
    let (slots, by_time) = match slots(table) {
        Ok(found) => found,
        Err(problem) => return table.refuse(problem),
    };
    let [date, quantity, units] = [&DATE, &QUANTITY, &UNITS].map(|field| table.column(field));
    if !quantity.is_present() {
        table.note("No column says what the rows hold, so they were taken to be metered energy. To give anything else, add a column headed \"quantity\".");
    }
    let clock = table.options.clock;
    if by_time && clock.is_none() {
        table.note("The headings were read as London time. If they are UTC, say so (--clock utc).");
    }

    let mut entries = Entries::new(table, invoice);
    let mut days_seen = BTreeSet::new();
    table.each_uneven_row(|row| {
        entries.start(row)?;
        let day = row.need(date, Row::date)?;
        if !quantity.is_present() && !days_seen.insert((day, row.section, entries.holder.clone())) {
            let cure = "Head a column \"quantity\" or \"account\" to tell them apart, or delete one.";
            return Err(row.problem(
                date,
                "This day has a row already, and nothing says how the two differ.",
                cure,
            ));
        }
        let (measure, field) =
            if quantity.is_present() { named(row, quantity)? } else { (Measure::Metered, &METERED) };
        let row_unit =
            row.filled(units).map_or_else(|| Heading::new(row.text(quantity)).qualifier().to_owned(), squash);
        let periods = periods_in(day);
        for slot in &slots {
            if slot.number <= periods && slot.column.index >= Some(row.cells.len()) {
                return Err(row.problem(
                    slot.column,
                    "The row is cut short here.",
                    "Complete it, or delete it.",
                ));
            }
            let written = if row_unit.is_empty() { &slot.unit } else { &row_unit };
            let factor = scale(field.unit, written).ok_or_else(|| {
                row.problem(
                    quantity,
                    format!("The unit does not suit the {}.", field.label),
                    "Use MWh, kWh, £/MWh or £.",
                )
            })?;
            let column = Column { unit: field.unit, scale: Some(factor), ..slot.column };
            let column = or_in_kwh(column, written, in_kwh);
            let Some(value) = measure.read(row, column)? else { continue };
            let when = match clock {
                Some(Clock::Utc) => Some(in_utc(day, slot.number)),
                _ if by_time => by_the_clock(row, day, slot, value.is_zero())?,
                // Zeros pad a day out to the width of the table.
                _ => (slot.number <= periods || !value.is_zero()).then_some((day, slot.number)),
            };
            when.map_or(Ok(()), |when| entries.add(row, when, vec![(measure, value)]))?;
        }
        Ok(())
    });
}

/// The columns of figures, and whether they are headed by times of day rather than numbers.
fn slots(table: &mut Table) -> Result<(Vec<Slot>, bool), Problem> {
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
    ["00", "30"]
        .iter()
        .zip(0..)
        .find_map(|(minutes, half)| rest.starts_with(minutes).then_some(hour * 2 + half))
}

fn named(row: &Row, column: Column) -> Result<(Measure, &'static Field), Problem> {
    let label = Heading::new(row.text(column));
    let mut known = Measure::FIELDS.into_iter().chain([(Measure::Metered, &VOLUME)]);
    known
        .find(|(_, field)| {
            label.is_one_of(field.aliases) || label.is_one_of(&field.name.to_ascii_lowercase())
        })
        .ok_or_else(|| {
            let cure = "Write one such as metered volume, credited energy, contract volume or billed amount.";
            row.refuse(column, "is not a quantity that can be checked", cure)
        })
}

fn start_of(day: Date, number: u8) -> jiff::civil::DateTime {
    day.at(0, 0, 0, 0).saturating_add(SignedDuration::from_mins(30 * (i64::from(number) - 1)))
}

fn in_utc(day: Date, number: u8) -> (Date, u8) {
    let period =
        SettlementPeriod::containing(Offset::UTC.to_timestamp(start_of(day, number)).unwrap_or_default());
    (period.date(), period.number())
}

/// `None` for a zero in the hour that the clocks skip.
fn by_the_clock(row: &Row, day: Date, slot: &Slot, is_zero: bool) -> Result<Option<(Date, u8)>, Problem> {
    let start = start_of(day, slot.number);
    let what_happened = match LONDON.to_ambiguous_timestamp(start).offset() {
        AmbiguousOffset::Unambiguous { offset } => {
            let period = SettlementPeriod::containing(offset.to_timestamp(start).unwrap_or_default());
            return Ok(Some((period.date(), period.number())));
        }
        AmbiguousOffset::Gap { .. } if is_zero => return Ok(None),
        AmbiguousOffset::Gap { .. } => "never happened",
        AmbiguousOffset::Fold { .. } => "happened twice",
    };
    Err(row.problem(
        slot.column,
        format!("This half-hour {what_happened} in London on {day}, as the clocks changed."),
        "If the times are in UTC, say so (--clock utc). Otherwise head the columns with period numbers.",
    ))
}
