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
        f.write_str(&self.table.at(self.line))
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
    /// Values that came from no file, numbered from 1.
    pub fn numbered(values: Vec<T>) -> Vec<Self> {
        let table = Arc::new(TableName { file: "The rows".into(), sheet: None });
        (1..)
            .zip(values)
            .map(|(line, it)| Self::new(When::default(), Version::default(), &table, line, it))
            .collect()
    }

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

/// Records in groups, such as those of each period. A long file is gathered like this from the start, since
/// sorting it into groups afterwards would hold it twice.
#[derive(Debug)]
pub struct Groups<K, T>(pub BTreeMap<K, Vec<Record<T>>>);

impl<K, T> Default for Groups<K, T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<K: Ord, T> Groups<K, T> {
    pub fn push(&mut self, key: K, record: Record<T>) {
        let records = self.0.entry(key).or_default();
        if records.len() == records.capacity() {
            // Doubling would leave up to half of every group unused.
            records.reserve_exact(records.len() / 8 + 1);
        }
        records.push(record);
    }

    pub fn append(&mut self, other: Self) {
        for (key, records) in other.0 {
            match self.0.get_mut(&key) {
                Some(own) => own.extend(records),
                None => drop(self.0.insert(key, records)),
            }
        }
    }

    pub fn records(&self) -> impl Iterator<Item = &Record<T>> {
        self.0.values().flatten()
    }

    /// Applies `latest` to each group, with one warning for them all.
    pub fn keep_latest<H: Hash + Eq>(
        &mut self,
        key: impl Fn(&T) -> H,
        what: impl Fn(&T) -> String,
        warnings: &mut Vec<String>,
    ) -> Result<(), Error>
    where
        T: PartialEq,
    {
        let (mut losers, mut problems) = (Losers::default(), Vec::new());
        for records in self.0.values_mut() {
            problems.extend(
                losers.remove(records, &key, &what).err().into_iter().flat_map(|error| error.problems),
            );
            records.shrink_to_fit();
        }
        losers.warn(warnings);
        all(problems.into_iter().map(Err::<(), _>)).map(drop)
    }
}

impl<T> Groups<When, T> {
    /// Leaves the `wanted` periods. It is an error if there were some, and none is wanted.
    pub fn select(self, wanted: When) -> Result<BTreeMap<When, Vec<Record<T>>>, Problem> {
        let mut periods = self.0;
        let held = periods.keys().next().copied().zip(periods.keys().next_back().copied());
        periods.retain(|when, _| wanted.selects(*when));
        held.filter(|_| periods.is_empty())
            .map_or(Ok(periods), |(first, last)| Err(wanted.not_among(first, last)))
    }
}

/// A record for each row. `given` dates the rows of a table that has no dates.
pub fn gather<T>(
    table: &mut Table,
    given: When,
    read: impl FnMut(When, &Row) -> Result<T, Problem>,
) -> Vec<Record<T>> {
    let mut records = Vec::new();
    each_record(table, given, read, |record| records.push(record));
    records
}

/// As `gather`, handing each record to `keep`.
pub fn each_record<T>(
    table: &mut Table,
    given: When,
    mut read: impl FnMut(When, &Row) -> Result<T, Problem>,
    mut keep: impl FnMut(Record<T>),
) {
    let (name, mut versions) = (table.name(), Versions::new(table));
    table.each_period(given, |when, row| {
        keep(Record::new(when, versions.read(row)?, &name, row.line, read(when, row)?));
        Ok(())
    });
}

/// One record for each period and `key`, the one that wins, in the order given. Two that differ,
/// with nothing to say which is later, are an error that calls them `what`.
pub fn latest<T: PartialEq, K: Hash + Eq>(
    mut records: Vec<Record<T>>,
    key: impl Fn(&T) -> K,
    what: impl Fn(&T) -> String,
    warnings: &mut Vec<String>,
) -> Result<Vec<Record<T>>, Error> {
    let mut losers = Losers::default();
    losers.remove(&mut records, &key, &what)?;
    losers.warn(warnings);
    Ok(records)
}

/// Counts the records that another has won over.
#[derive(Default)]
struct Losers {
    superseded: usize,
    repeated: usize,
}

impl Losers {
    fn remove<T: PartialEq, K: Hash + Eq>(
        &mut self,
        records: &mut Vec<Record<T>>,
        key: &impl Fn(&T) -> K,
        what: &impl Fn(&T) -> String,
    ) -> Result<(), Error> {
        let mut places = FxHashMap::default();
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (index, record) in records.iter().enumerate() {
            let place = *places.entry((record.when, key(record))).or_insert(groups.len());
            groups.resize_with(places.len(), Vec::new);
            groups[place].push(index);
        }
        let mut is_lost = vec![false; records.len()];
        all(groups.iter().filter(|group| group.len() > 1).map(|group| {
            let rivals = group.iter().map(|&index| (records[index].origin(), index));
            let agree = |&one: &usize, &other: &usize| records[one].value == records[other].value;
            let Some(winning) = winner(rivals, agree, |&row| what(&records[row]))? else { return Ok(()) };
            for &index in group.iter().filter(|&&index| index != winning) {
                let is_repeat = records[index].version.rank() == records[winning].version.rank()
                    && agree(&index, &winning);
                *if is_repeat { &mut self.repeated } else { &mut self.superseded } += 1;
                is_lost[index] = true;
            }
            Ok(())
        }))?;
        let mut is_lost = is_lost.into_iter();
        records.retain(|_| is_lost.next() == Some(false));
        Ok(())
    }

    fn warn(self, warnings: &mut Vec<String>) {
        let Self { superseded, repeated } = self;
        if superseded > 0 {
            warnings
                .push(format!("Rows that a later issue of the data supersedes were left out: {superseded}."));
        }
        if repeated > 0 {
            warnings.push(format!("Rows that were given twice were counted once: {repeated}."));
        }
    }
}

/// The records of each `wanted` period, in time order.
pub fn by_period<T>(
    records: Vec<Record<T>>,
    wanted: When,
) -> Result<BTreeMap<When, Vec<Record<T>>>, Problem> {
    let mut periods = Groups::default();
    records.into_iter().for_each(|record| periods.push(record.when, record));
    periods.select(wanted)
}
