//! A row's value with where it came from, and the choice among rows that speak of the same thing.

use std::collections::BTreeMap;
use std::fmt;
use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::all;
use crate::calendar::When;
use crate::error::{Error, Problem};
use crate::read::records::{Version, Versions};
use crate::read::{Row, Table};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: Arc<str>,
    pub line: u32,
}

impl Place {
    pub fn problem(&self, cause: impl Into<String>, cure: impl Into<String>) -> Problem {
        Problem::new(cause, cure).in_file(&self.file).on_line(self.line)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}", self.file, self.line)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record<T> {
    pub when: When,
    pub version: Version,
    pub place: Place,
    pub value: T,
}

impl<T> Record<T> {
    /// A record that belongs to no settlement period or run.
    pub fn plain(file: &Arc<str>, line: u32, value: T) -> Self {
        let place = Place { file: Arc::clone(file), line };
        Self { when: When::default(), version: Version::default(), place, value }
    }
}

impl<T> std::ops::Deref for Record<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// A record for each row. `given` dates the rows of a table that has no dates.
pub fn gather<T>(
    table: &mut Table,
    given: When,
    mut read: impl FnMut(When, &Row) -> Result<T, Problem>,
) -> Vec<Record<T>> {
    let (file, mut versions, mut records) = (table.file.into(), Versions::new(table), Vec::new());
    table.each_period(given, |when, row| {
        let version = versions.read(row)?;
        records.push(Record { when, version, ..Record::plain(&file, row.line, read(when, row)?) });
        Ok(())
    });
    records
}

/// One record for each period and `key`, from the latest run, in the order given. Two that differ,
/// with nothing to say which is later, are an error that calls them `what`.
pub fn latest<T: PartialEq, K: Hash + Eq>(
    records: Vec<Record<T>>,
    key: impl Fn(&T) -> K,
    what: impl Fn(&T) -> String,
    warnings: &mut Vec<String>,
) -> Result<Vec<Record<T>>, Error> {
    let mut winners = FxHashMap::default();
    for (index, record) in records.iter().enumerate() {
        let winner = winners.entry((record.when, key(record))).or_insert(index);
        if record.version > records[*winner].version {
            *winner = index;
        }
    }
    let (mut superseded, mut repeated) = (0, 0);
    let kept = all(records.iter().enumerate().map(|(index, record)| {
        let winning = winners[&(record.when, key(record))];
        let winner = &records[winning];
        if winner.version > record.version {
            superseded += 1;
        } else if winner.value != record.value {
            let cause = format!("This row and {} differ about {}.", winner.place, what(record));
            return Err(record.place.problem(cause, "Remove one, or give each its own date and period."));
        } else if winning != index {
            repeated += 1;
        }
        Ok(winning == index)
    }))?;
    if superseded > 0 {
        warnings.push(format!("Rows that a later issue of the data supersedes were left out: {superseded}."));
    }
    if repeated > 0 {
        warnings.push(format!("Rows that were given twice were counted once: {repeated}."));
    }
    Ok(records.into_iter().zip(kept).filter_map(|(record, is_kept)| is_kept.then_some(record)).collect())
}

/// The records of each `wanted` period, in time order.
pub fn by_period<T>(
    records: Vec<Record<T>>,
    wanted: When,
) -> Result<BTreeMap<When, Vec<Record<T>>>, Problem> {
    let mut periods = BTreeMap::<When, Vec<_>>::new();
    for record in records {
        periods.entry(record.when).or_default().push(record);
    }
    let held = periods.keys().next().copied().zip(periods.keys().next_back().copied());
    periods.retain(|when, _| wanted.selects(*when));
    let Some((first, last)) = held.filter(|_| periods.is_empty()) else { return Ok(periods) };
    let held = if first == last { first.to_string() } else { format!("{first} to {last}") };
    let problem = Problem::new(
        format!("The files have nothing for {wanted}. They cover {held}."),
        "Choose a period that they cover, or leave the date and period out.",
    );
    Err(problem.in_column(if wanted.period.is_some() { "period" } else { "date" }))
}
