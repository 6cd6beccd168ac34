//! Which issue of the data a row comes from, and the one rule for which of two rows wins.

use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::datasets::SENT;
use super::{Column, Field, Remembered, Row, Table, TableName};
use crate::model::{Problem, Run};

pub static RUN: Field = Field::new("run", "settlement run", "runtype settlementrun settlementruntype");
pub static CREATED: Field =
    Field::new("createdDateTime", "time of publication", "publishtime notificationtime created");

/// Which issue of the data a record comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Version {
    pub run: Option<Run>,
    /// Seconds since 1970 began.
    pub created: Option<i64>,
    /// The number that its publisher gave to this issue.
    pub revision: Option<i64>,
    /// Whether the record is a message in a feed.
    pub is_message: bool,
    /// Whether the table's columns show that it was published before any run, though it may give no time.
    pub is_indicative: bool,
    /// Whether it is headed just "price", so that nothing shows it to be Elexon's.
    pub is_unnamed: bool,
}

/// How far settlement had gone when a price was published. A later stage outranks an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finality {
    /// Before any run, as by Insights or the BMRS.
    Indicative,
    /// At the II run, which is for information and bills nothing.
    Interim,
    Settled,
}

impl Version {
    pub fn finality(self) -> Finality {
        match self.run {
            Some(Run::Ii) => Finality::Interim,
            None if self.is_indicative || self.created.is_some() => Finality::Indicative,
            _ => Finality::Settled,
        }
    }

    /// Later issues compare greater: by run, then by time of publication, and then by revision.
    pub fn rank(self) -> (Option<Run>, Option<i64>, Option<i64>) {
        (self.run, self.created, self.revision)
    }
}

/// Reads each row's version.
pub struct Versions {
    run: Column,
    created: Column,
    is_feed: bool,
    last: Remembered<Version>,
}

impl Versions {
    pub fn new(table: &Table) -> Self {
        let (run, created) = (table.column(&RUN), table.column(&CREATED));
        Self { run, created, is_feed: table.heading(created) == SENT, last: Remembered::new(&[run, created]) }
    }

    #[inline]
    pub fn read(&mut self, row: &Row) -> Result<Version, Problem> {
        self.last.or_read(row, || {
            Ok(Version {
                created: row.instant(self.created)?,
                run: row.run(self.run)?,
                is_message: self.is_feed,
                ..Version::default()
            })
        })
    }
}

/// A row's version and its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin<'a> {
    pub version: Version,
    pub table: &'a Arc<TableName>,
    pub line: u32,
}

impl Origin<'_> {
    /// A later issue supersedes an earlier one. Of the same issue, only the messages of one feed have
    /// an order: neither the order of a table's rows nor that of the files says which is later.
    pub fn supersedes(self, other: Self) -> bool {
        let in_one_feed = || self.version.is_message && other.version.is_message && self.table == other.table;
        match self.version.rank().cmp(&other.version.rank()) {
            Ordering::Equal => in_one_feed() && self.line > other.line,
            order => order.is_gt(),
        }
    }

    /// The error for two rows that differ about `what`, where neither supersedes the other.
    pub fn conflict(self, other: Self, what: &str) -> Problem {
        let cause = format!(
            "This row and {} differ about {what}, and nothing says which is later.",
            other.table.at(other.line)
        );
        let cure = "Remove one of the two, or tell them apart by their period, run or time of publication.";
        self.table.place(Problem::new(cause, cure), self.line)
    }
}

/// The rows that no other supersedes, in the order given.
pub fn standing<'a, R>(rows: impl IntoIterator<Item = (Origin<'a>, R)>) -> Vec<(Origin<'a>, R)> {
    let mut rows: Vec<_> = rows.into_iter().collect();
    let top = rows.iter().map(|(origin, _)| origin.version.rank()).max();
    rows.retain(|(origin, _)| Some(origin.version.rank()) == top);
    let mut last_in_feed = FxHashMap::<&Arc<TableName>, Origin>::default();
    for &(origin, _) in rows.iter().filter(|(origin, _)| origin.version.is_message) {
        let last = last_in_feed.entry(origin.table).or_insert(origin);
        if origin.supersedes(*last) {
            *last = origin;
        }
    }
    rows.retain(|(origin, _)| !last_in_feed.get(origin.table).is_some_and(|last| last.supersedes(*origin)));
    rows
}

/// The row that wins among `rows`, which all give the same thing. Those left standing must `agree`, or
/// it is an error that calls the thing `what`.
pub fn winner<'a, R>(
    rows: impl IntoIterator<Item = (Origin<'a>, R)>,
    agree: impl Fn(&R, &R) -> bool,
    what: impl FnOnce(&R) -> String,
) -> Result<Option<R>, Problem> {
    let mut rows = standing(rows).into_iter();
    let Some((origin, first)) = rows.next() else { return Ok(None) };
    match rows.find(|(_, other)| !agree(&first, other)) {
        Some((other, _)) => Err(other.conflict(origin, &what(&first))),
        None => Ok(Some(first)),
    }
}
