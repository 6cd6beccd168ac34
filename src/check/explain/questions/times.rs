//! Dates and times whose shape suggests another reading, whether or not there are amounts to confirm it.

use std::collections::{BTreeMap, BTreeSet};

use jiff::SignedDuration;
use jiff::civil::{Date, Time};
use jiff::tz::Offset;

use super::answers::Asker;
use super::wording;
use crate::check::invoice::join::Row;
use crate::check::invoice::trial::Change;
use crate::check::load::with_day_and_month_swapped;
use crate::check::read::TimeLayout;
use crate::check::{Question, Topic};
use crate::input::DateOrder;
use crate::model::calendar::{LONDON, periods_in};
use crate::model::error::quote;
use crate::output::figures::date;

const BOTH: &[Change] = &[Change::EndTimes, Change::Utc];

/// Asked if more lines match with the month first, or if only then do the days run on from one another.
pub fn date_order(asker: &Asker) -> Option<Question> {
    let (ledger, change) = (asker.ledger, Change::MonthFirst);
    let table = ledger.tables.iter().position(|table| table.has_ambiguous_dates);
    let table = table.filter(|_| !change.is_ruled_out(ledger))?;
    let entries = ledger.entries().filter(|entry| ledger.table(entry.table).has_ambiguous_dates);
    let days: BTreeSet<Date> = entries.map(|entry| entry.date).collect();
    let swapped: BTreeSet<Date> = days.iter().copied().filter_map(with_day_and_month_swapped).collect();
    let span = |days: &BTreeSet<Date>| Some(days.first()?.duration_until(*days.last()?));
    let (as_read, other) = (asker.trials.as_read, asker.trials.score(&[change]));
    let is_likelier = other.adds_up() && other.telling > as_read.telling
        || !as_read.adds_up() && (span(&swapped) < span(&days) || as_read.priced == 0 && other.priced > 0);
    let mut both_ways = days.iter().filter_map(|&day| Some((day, with_day_and_month_swapped(day)?)));
    let (day_first, month_first) = both_ways.find(|(day, swapped)| day != swapped)?;
    is_likelier.then(|| {
        let mut as_it_is = asker.setting(format!("Day first: {}", date(day_first)), |options| {
            options.read.date_order = Some(DateOrder::DayFirst)
        });
        as_it_is.consequence = asker.answer("", &[], &[]).consequence;
        let answers =
            vec![asker.answer(format!("Month first: {}", date(month_first)), &[change], &[]), as_it_is];
        let written = format!("{}/{}/{}", day_first.day(), day_first.month(), day_first.year());
        let text =
            format!("The dates could be read either way round. Is {written} day first or month first?");
        asker.in_table(Question::new(Topic::Dates, text, answers), table as u32)
    })
}

pub fn of_day(asker: &Asker) -> Option<Question> {
    let (ledger, tables) = (asker.ledger, || 0..asker.ledger.tables.len() as u32);
    let by_table = |table| Some((table, by_remark(asker, table).or_else(|| by_span(asker, table))?));
    let (table, (cause, changes)) = tables().find_map(by_table).or_else(|| by_clock_change(asker))?;
    let other = wording::reading(ledger, changes);
    let mut answers = vec![asker.alternative(changes)];
    // Meter data that has one of the two often has both.
    if changes != BOTH && is_open(asker, table, BOTH) {
        answers.push(asker.alternative(BOTH));
    }
    answers.push(asker.answer("No: they were read correctly", &[], &[Topic::Times]));
    let text = format!("{cause}. Does that mean that {other}?");
    Some(asker.in_table(Question::new(Topic::Times, text, answers), table))
}

/// What was seen, and the changes that it suggests.
type Clue = (String, &'static [Change]);

fn is_open(asker: &Asker, table: u32, changes: &[Change]) -> bool {
    changes.iter().all(|change| !change.is_ruled_out(asker.ledger) && change.moves(asker.ledger.table(table)))
}

fn by_remark(asker: &Asker, table: u32) -> Option<Clue> {
    // In winter the two clocks agree.
    let is_in_summer = |row: &Row| {
        row.entry.settlement_period().is_ok_and(|period| LONDON.to_offset(period.start()) != Offset::UTC)
    };
    let utc =
        || asker.remark_in_file(table, "utc gmt").filter(|_| asker.ledger.rows.iter().any(is_in_summer));
    let clue = |changes: &'static [Change], remark: Option<&str>| {
        let remark = remark.filter(|_| is_open(asker, table, changes))?;
        Some((format!("The file says {}", quote(remark)), changes))
    };
    clue(&[Change::Utc], utc()).or_else(|| clue(&[Change::EndTimes], asker.remark(table, "ending ends")))
}

fn by_span(asker: &Asker, table: u32) -> Option<Clue> {
    let TimeLayout::Starts(first, last) = asker.ledger.table(table).when else { return None };
    let changes: &[Change] = match (first.hour(), first.minute()) {
        (0, 30) => &[Change::EndTimes],
        (23, 0) => &[Change::Utc],
        (23, 30) if asker.ledger.table(table).is_clock_assumed => BOTH,
        (23, 30) => &[Change::EndTimes],
        _ => return None,
    };
    // The last half-hour of a run of whole days is often cut off.
    let short_by = [30, 60].map(|minutes| first.wrapping_sub(SignedDuration::from_mins(minutes)));
    let text = |time: Time| format!("{:02}:{:02}", time.hour(), time.minute());
    (short_by.contains(&last) && is_open(asker, table, changes))
        .then(|| (format!("The times run from {} to {}", text(first), text(last)), changes))
}

fn by_clock_change(asker: &Asker) -> Option<(u32, Clue)> {
    let is_a_utc_day =
        |&((table, _), last): &((u32, Date), u8)| last == 48 && is_open(asker, table, &[Change::Utc]);
    let ((table, day), _) = last_periods(asker).into_iter().find(is_a_utc_day)?;
    let (day, periods) = (date(day), periods_in(day));
    let cause =
        format!("There are 48 half-hours on {day}, when the clocks changed and the day had {periods}");
    Some((table, (cause, &[Change::Utc])))
}

/// Each table's last numbered half-hour on each day on which the clocks changed.
fn last_periods(asker: &Asker) -> BTreeMap<(u32, Date), u8> {
    let (ledger, mut last) = (asker.ledger, BTreeMap::new());
    let is_numbered =
        |&table: &u32| matches!(ledger.table(table).when, TimeLayout::Periods | TimeLayout::NumberedDays);
    let days = ledger.rows.chunk_by(|a, b| a.entry.date == b.entry.date);
    for Row { entry, .. } in days.filter(|day| periods_in(day[0].entry.date) != 48).flatten() {
        let tables = entry.figures.iter().map(|figure| ledger.column(figure.column).table);
        last.extend(tables.filter(is_numbered).map(|table| ((table, entry.date), entry.period)));
    }
    last
}
