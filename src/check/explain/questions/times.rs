//! Dates and times whose shape suggests another reading, whether or not there are amounts to confirm it.

use std::collections::{BTreeMap, BTreeSet};

use jiff::SignedDuration;
use jiff::civil::{Date, Time};
use jiff::tz::Offset;

use super::{Context, wording};
use crate::check::invoice::{Change, JoinedRow};
use crate::check::load::with_day_and_month_swapped;
use crate::check::read::TimeLayout;
use crate::check::{Answer, Question, Topic};
use crate::input::{Clock, DateOrder, Word, said};
use crate::model::{LONDON, periods_in, quote};
use crate::output::figures::date;

const BOTH: &[Change] = &[Change::EndTimes, Change::Utc];

/// Asked if more lines match with the month first, or if only then do the days run on from one another.
pub fn date_order(context: &Context) -> Option<Question> {
    let (ledger, change) = (context.ledger, Change::MonthFirst);
    let table = ledger.tables.iter().position(|table| table.has_ambiguous_dates);
    let table = table.filter(|_| change.is_open(ledger))?;
    let entries = ledger.entries().filter(|entry| ledger.table(entry.table).has_ambiguous_dates);
    let days: BTreeSet<Date> = entries.map(|entry| entry.date).collect();
    let swapped: BTreeSet<Date> = days.iter().copied().filter_map(with_day_and_month_swapped).collect();
    let span = |days: &BTreeSet<Date>| Some(days.first()?.duration_until(*days.last()?));
    let (as_read, other) = (context.trials.as_read, context.trials.score(&[change]));
    let is_likelier = other.adds_up() && other.non_zero_matches > as_read.non_zero_matches
        || !as_read.adds_up() && (span(&swapped) < span(&days) || as_read.priced == 0 && other.priced > 0);
    let mut both_ways = days.iter().filter_map(|&day| Some((day, with_day_and_month_swapped(day)?)));
    let (day_first, month_first) = both_ways.find(|(day, swapped)| day != swapped)?;
    is_likelier.then(|| {
        let mut as_it_is = context.setting(format!("Day first: {}", date(day_first)), |options| {
            options.read.date_order = Some(DateOrder::DayFirst)
        });
        as_it_is.consequence = context.answer("", &[], &[]).consequence;
        let answers =
            vec![context.answer(format!("Month first: {}", date(month_first)), &[change], &[]), as_it_is];
        let written = format!("{}/{}/{}", day_first.day(), day_first.month(), day_first.year());
        let text =
            format!("The dates could be read either way round. Is {written} day first or month first?");
        context.in_table(Question::new(Topic::Dates, text, answers), table as u32)
    })
}

/// Asked of times that were read as UTC for want of another reading, unless a title or every amount agrees.
pub fn clock(context: &Context) -> Option<Question> {
    let is_said =
        |table| context.facts.remarks_in_file(table, Word::Utc).next().is_some_and(said::utc_in_a_title);
    let (table, _) = (0..)
        .zip(&context.ledger.tables)
        .find(|&(number, table)| table.is_utc_assumed && !is_said(number))?;
    let score = context.trials.as_read;
    if score.non_zero_matches > 0 && score.differing == 0 || context.options().confirms(Topic::Times) {
        return None;
    }
    let answers = vec![
        context.setting("Yes: the times are in UTC", |options| options.read.clock = Some(Clock::Utc)),
        Answer::by_hand("No, they are London's: I will give each half-hour's settlement period"),
    ];
    let text = "The times do not follow London's clock in summer, so they were read as UTC. Is that right?";
    Some(context.in_table(Question::new(Topic::Times, text.into(), answers), table))
}

pub fn of_day(context: &Context) -> Option<Question> {
    let (ledger, tables) = (context.ledger, || 0..context.ledger.tables.len() as u32);
    let by_table = |table| Some((table, by_remark(context, table).or_else(|| by_span(context, table))?));
    let (table, (cause, changes)) = tables().find_map(by_table).or_else(|| by_clock_change(context))?;
    let other = wording::reading(ledger, changes);
    let mut answers = vec![context.alternative(changes)];
    // Meter data that has one of the two often has both.
    if changes != BOTH && is_open(context, table, BOTH) {
        answers.push(context.alternative(BOTH));
    }
    answers.push(context.answer("No: they were read correctly", &[], &[Topic::Times]));
    let text = format!("{cause}. Does that mean that {other}?");
    Some(context.in_table(Question::new(Topic::Times, text, answers), table))
}

/// What was seen, and the changes that it suggests.
type Clue = (String, &'static [Change]);

fn is_open(context: &Context, table: u32, changes: &[Change]) -> bool {
    let ledger = context.ledger;
    changes.iter().all(|change| change.is_open(ledger) && change.moves(ledger.table(table)))
}

fn by_remark(context: &Context, table: u32) -> Option<Clue> {
    // In winter the two clocks agree.
    let is_in_summer = |row: &JoinedRow| {
        row.entry.settlement_period().is_ok_and(|period| LONDON.to_offset(period.start()) != Offset::UTC)
    };
    let has_summer = || context.ledger.rows.iter().any(is_in_summer);
    let info = context.ledger.table(table);
    if info.when == TimeLayout::Periods
        && info.is_clock_assumed
        && is_open(context, table, &[Change::Utc])
        && has_summer()
    {
        return Some(("The dates are headed as UTC".into(), &[Change::Utc]));
    }
    let utc = || context.facts.remarks_in_file(table, Word::Utc).next().filter(|_| has_summer());
    let clue = |changes: &'static [Change], remark: Option<&str>| {
        let remark = remark.filter(|_| is_open(context, table, changes))?;
        Some((format!("The file says {}", quote(remark)), changes))
    };
    clue(&[Change::Utc], utc())
        .or_else(|| clue(&[Change::EndTimes], context.facts.remark(table, Word::Ending)))
}

fn by_span(context: &Context, table: u32) -> Option<Clue> {
    let TimeLayout::Starts(first, last) = context.ledger.table(table).when else { return None };
    let changes: &[Change] = match (first.hour(), first.minute()) {
        (0, 30) => &[Change::EndTimes],
        (23, 0) => &[Change::Utc],
        (23, 30) if context.ledger.table(table).is_clock_assumed => BOTH,
        (23, 30) => &[Change::EndTimes],
        _ => return None,
    };
    // The last half-hour of a run of whole days is often cut off.
    let short_by = [30, 60].map(|minutes| first.wrapping_sub(SignedDuration::from_mins(minutes)));
    let text = |time: Time| format!("{:02}:{:02}", time.hour(), time.minute());
    (short_by.contains(&last) && is_open(context, table, changes))
        .then(|| (format!("The times run from {} to {}", text(first), text(last)), changes))
}

fn by_clock_change(context: &Context) -> Option<(u32, Clue)> {
    let is_a_utc_day =
        |&((table, _), last): &((u32, Date), u8)| last == 48 && is_open(context, table, &[Change::Utc]);
    let ((table, day), _) = last_periods(context).into_iter().find(is_a_utc_day)?;
    let (day, periods) = (date(day), periods_in(day));
    let cause =
        format!("There are 48 half-hours on {day}, when the clocks changed and the day had {periods}");
    Some((table, (cause, &[Change::Utc])))
}

/// Each table's last numbered half-hour on each day on which the clocks changed.
fn last_periods(context: &Context) -> BTreeMap<(u32, Date), u8> {
    let (ledger, mut last) = (context.ledger, BTreeMap::new());
    let is_numbered =
        |&table: &u32| matches!(ledger.table(table).when, TimeLayout::Periods | TimeLayout::NumberedDays);
    let days = ledger.rows.chunk_by(|a, b| a.entry.date == b.entry.date);
    for JoinedRow { entry, .. } in days.filter(|day| periods_in(day[0].entry.date) != 48).flatten() {
        let tables = entry.figures.iter().map(|figure| ledger.column(figure.column).table);
        last.extend(tables.filter(is_numbered).map(|table| ((table, entry.date), entry.period)));
    }
    last
}
