//! Dates and times whose shape suggests another reading, whether or not there are amounts to confirm it.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::{Date, Time, time};

use super::answers::Asker;
use super::wording::{self, capitalised};
use crate::calendar::periods_in;
use crate::check::invoice::trial::Change;
use crate::check::load::with_day_and_month_swapped;
use crate::check::{Question, Topic};
use crate::explain::figures::date;
use crate::read::DateOrder;
use crate::read::billing::TimeLayout;

/// Asked if more lines match with the month first, or if only then do the days run on from one another.
pub fn date_order(asker: &Asker) -> Option<Question> {
    let (ledger, change) = (asker.ledger, Change::MonthFirst);
    let table = ledger
        .tables
        .iter()
        .position(|table| table.has_ambiguous_dates)
        .filter(|_| !change.is_ruled_out(ledger))?;
    let entries = ledger
        .rows
        .iter()
        .map(|row| &row.entry)
        .filter(|entry| ledger.table(entry.table).has_ambiguous_dates);
    let days: BTreeSet<Date> = entries.map(|entry| entry.date).collect();
    let swapped: BTreeSet<Date> = days.iter().copied().filter_map(with_day_and_month_swapped).collect();
    let span = |days: &BTreeSet<Date>| Some(days.first()?.duration_until(*days.last()?));
    let (as_read, other) = (asker.trials.as_read, asker.trials.score(&[change]));
    let is_likelier = other.adds_up() && other.telling > as_read.telling
        || !as_read.adds_up() && (span(&swapped) < span(&days) || as_read.priced == 0 && other.priced > 0);
    let (day_first, month_first) = days
        .iter()
        .find_map(|&day| Some(day).zip(with_day_and_month_swapped(day)).filter(|(a, b)| a != b))?;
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
    let ledger = asker.ledger;
    let spans: [(Time, Time, &[Change]); 3] = [
        (time(0, 30, 0, 0), time(0, 0, 0, 0), &[Change::EndTimes]),
        (time(23, 0, 0, 0), time(22, 30, 0, 0), &[Change::Utc]),
        (time(23, 30, 0, 0), time(23, 0, 0, 0), &[Change::EndTimes, Change::Utc]),
    ];
    let is_open = |table: u32, changes: &[Change]| {
        changes.iter().all(|change| !change.is_ruled_out(ledger) && change.moves(ledger.table(table)))
    };
    let by_span = (0..).zip(&ledger.tables).find_map(|(number, table)| {
        let (first, last, changes) =
            spans.into_iter().find(|&(first, last, _)| table.when == TimeLayout::Starts(first, last))?;
        let [first, last] = [first, last].map(|time| format!("{:02}:{:02}", time.hour(), time.minute()));
        // In UTC, a summer day's times end an hour early whether they are starts or ends.
        let changes = if ledger.table(number).is_clock_assumed { changes } else { &changes[..1] };
        is_open(number, changes).then(|| (number, format!("The times run from {first} to {last}"), changes))
    });
    let (table, cause, changes) = by_span.or_else(|| {
        let ((table, day), _) = last_periods(asker)
            .into_iter()
            .find(|&((table, _), last)| last == 48 && is_open(table, &[Change::Utc]))?;
        let cause = format!(
            "There are 48 half-hours on {}, when the clocks changed and the day had {}",
            date(day),
            periods_in(day)
        );
        Some((table, cause, &[Change::Utc][..]))
    })?;
    let other = wording::reading(ledger, changes);
    let answers = vec![
        asker.answer(capitalised(&other), changes, &[]),
        asker.answer("No: they were read correctly", &[], &[Topic::Times]),
    ];
    Some(asker.in_table(
        Question::new(Topic::Times, format!("{cause}. Does that mean that {other}?"), answers),
        table,
    ))
}

/// Each table's last numbered half-hour on each day on which the clocks changed.
fn last_periods(asker: &Asker) -> BTreeMap<(u32, Date), u8> {
    let mut last = BTreeMap::new();
    for day in asker
        .ledger
        .rows
        .chunk_by(|a, b| a.entry.date == b.entry.date)
        .filter(|day| periods_in(day[0].entry.date) != 48)
    {
        for entry in day.iter().map(|row| &row.entry) {
            let tables = entry.figures.iter().map(|figure| asker.ledger.column(figure.column).table);
            let numbered = tables.filter(|&table| {
                matches!(asker.ledger.table(table).when, TimeLayout::Periods | TimeLayout::NumberedDays)
            });
            last.extend(numbered.map(|table| ((table, entry.date), entry.period)));
        }
    }
    last
}
