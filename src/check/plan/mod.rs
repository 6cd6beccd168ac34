//! How a bill is to be read: what the user said, and what has been decided on other grounds.
//!
//! The reader, the trials and the answers to questions all work from a `Plan`. Under it, `files` reads each file:
//! `tables` says what a table is, `figures`, `labels` and `days` what its columns hold, and `read` carries that out.

mod days;
mod figures;
pub mod files;
mod labels;
mod outline;
mod tables;

use std::collections::{BTreeMap, BTreeSet};

use self::outline::Outline;
use super::read::{ColumnName, Direction, Measure, UTC_PERIOD};
use super::{CheckOptions, Topic};
use crate::input::fields::ACCOUNT;
use crate::input::{DATE, END, FileReport, IGNORE, ReadOptions};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Grounds {
    User,
    /// So many lines then add up, of so many tried. They may be only a sample.
    Arithmetic {
        matching: usize,
        tried: usize,
        is_whole: bool,
    },
    /// The times run from 00:30 to midnight.
    WholeDays,
    /// A heading, a title, a footer or a sheet's name.
    Words(String),
    /// Nothing yet: it is being tried, or stands only until a question is answered.
    Trial,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decided<T> {
    pub value: T,
    pub topic: Topic,
    pub grounds: Grounds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Figure(Measure),
    Direction(Direction),
    Account,
    Date,
    EndTime,
    UtcPeriod,
    Ignore,
}

impl Meaning {
    /// What `--column` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Figure(measure) => measure.field().map_or(IGNORE, |field| field.name),
            Self::Direction(direction) => direction.field().name,
            Self::Account => ACCOUNT.name,
            Self::Date => DATE.name,
            Self::EndTime => END.name,
            Self::UtcPeriod => UTC_PERIOD.name,
            Self::Ignore => IGNORE,
        }
    }
}

#[derive(Clone, Default)]
pub struct Plan {
    /// The user's own options.
    pub given: CheckOptions,
    /// The same, with all that has been decided apart from `columns`.
    pub options: CheckOptions,
    /// The meanings of columns, by their keys.
    pub columns: BTreeMap<String, Decided<Meaning>>,
    /// The topics of all that has been decided.
    pub topics: BTreeSet<Topic>,
}

impl Plan {
    pub fn new(given: &CheckOptions) -> Self {
        let runs_bill_changes = given.runs_bill_changes || given.runs_change_volumes;
        let given = CheckOptions { runs_bill_changes, ..given.clone() };
        Self { options: given.clone(), given, ..Self::default() }
    }

    /// What the table layer is to go by.
    pub fn read_options(&self) -> ReadOptions {
        let mut read = self.options.read.clone();
        read.columns.extend(self.columns.iter().map(|(key, it)| (key.clone(), it.value.name().to_owned())));
        read
    }

    /// Whether the column's meaning is settled, by the user or otherwise.
    pub fn has_decided(&self, column: &ColumnName) -> bool {
        column.is_chosen || self.columns.contains_key(&column.key)
    }

    /// The options with which the user would give this plan's answer. What was inferred is spelt out only if the
    /// answer could stop it being inferred again. Signs never are, unless they were asked about.
    pub fn as_options(&self, files: &[FileReport]) -> CheckOptions {
        let mut options = self.options.clone();
        let mut columns = self.columns.clone();
        if !options.confirms(Topic::Signs) {
            options.take_signs_from(&self.given);
            columns.retain(|_, it| it.topic != Topic::Signs || it.grounds == Grounds::User);
        }
        let is_new = |it: &Decided<Meaning>| it.grounds == Grounds::User && it.value != Meaning::Ignore;
        if !columns.values().any(is_new) && options.confirm.is_disjoint(&self.topics) {
            columns.retain(|_, it| it.grounds == Grounds::User);
        }
        for (key, Decided { value, .. }) in &columns {
            let is_alike = |other: &str| columns.get(other).is_some_and(|it| it.value == *value);
            let is_given = options.read.columns.contains_key(key);
            let key = heading_for(key, files, is_alike).filter(|_| !is_given).unwrap_or(key);
            options.read.columns.insert(key.to_owned(), value.name().to_owned());
        }
        options
    }
}

/// A column's heading, if that alone can stand for its key: every column with that heading must be `alike`.
fn heading_for<'a>(key: &str, files: &'a [FileReport], alike: impl Fn(&str) -> bool) -> Option<&'a str> {
    let all = || files.iter().flat_map(|file| &file.tables).flat_map(|table| &table.columns);
    let heading = &all().find(|column| column.key == key)?.heading;
    let is_plain = heading.starts_with(char::is_alphanumeric)
        && key.ends_with(heading)
        && files.iter().all(|file| file.sheets.len() <= file.tables.len())
        && all().filter(|other| other.heading.eq_ignore_ascii_case(heading)).all(|other| alike(&other.key));
    is_plain.then_some(heading)
}
