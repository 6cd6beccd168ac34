//! A row's value with where it came from, and the choice among rows that give the same thing.

use std::collections::BTreeMap;
use std::fmt;
use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::load::all;
use super::version::{Origin, Version, Versions, winner};
use super::{Row, Table, TableName};
use crate::model::{Error, Problem, When};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub table: Arc<TableName>,
    pub line: u32,
}

impl Place {
    pub fn problem(&self, cause: impl Into<String>, cure: impl Into<String>) -> Problem {
        self.table.place(Problem::new(cause, cure), self.line)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}", self.table, self.line)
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
    pub fn new(when: When, version: Version, table: &Arc<TableName>, line: u32, value: T) -> Self {
        Self { when, version, place: Place { table: Arc::clone(table), line }, value }
    }

    /// A record that belongs to no settlement period or run.
    pub fn plain(table: &Arc<TableName>, line: u32, value: T) -> Self {
        Self::new(When::default(), Version::default(), table, line, value)
    }

    pub fn origin(&self) -> Origin<'_> {
        Origin { version: self.version, table: &self.place.table, line: self.place.line }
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
    let (name, mut versions, mut records) = (table.name(), Versions::new(table), Vec::new());
    table.each_period(given, |when, row| {
        records.push(Record::new(when, versions.read(row)?, &name, row.line, read(when, row)?));
        Ok(())
    });
    records
}

/// One record for each period and `key`, the one that wins, in the order given. Two that differ,
/// with nothing to say which is later, are an error that calls them `what`.
pub fn latest<T: PartialEq, K: Hash + Eq>(
    records: Vec<Record<T>>,
    key: impl Fn(&T) -> K,
    what: impl Fn(&T) -> String,
    warnings: &mut Vec<String>,
) -> Result<Vec<Record<T>>, Error> {
    let mut places = FxHashMap::default();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (index, record) in records.iter().enumerate() {
        let place = *places.entry((record.when, key(record))).or_insert(groups.len());
        groups.resize_with(places.len(), Vec::new);
        groups[place].push(index);
    }
    let winners = all(groups.iter().map(|group| {
        let rivals = group.iter().map(|&index| (records[index].origin(), index));
        winner(rivals, |&one, &other| records[one].value == records[other].value, |&row| what(&records[row]))
    }))?;
    let mut kept = vec![false; records.len()];
    let (mut superseded, mut repeated) = (0, 0);
    for (group, winning) in groups.iter().zip(winners.into_iter().flatten()) {
        kept[winning] = true;
        let winner = &records[winning];
        for loser in group.iter().filter(|&&index| index != winning).map(|&index| &records[index]) {
            let is_repeat = loser.version.rank() == winner.version.rank() && loser.value == winner.value;
            *if is_repeat { &mut repeated } else { &mut superseded } += 1;
        }
    }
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
    held.filter(|_| periods.is_empty())
        .map_or(Ok(periods), |(first, last)| Err(wanted.not_among(first, last)))
}
