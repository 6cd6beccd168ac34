//! Joins what several tables say about a half-hour, and tells a file given twice from a line billed twice.

use std::ops::Range;

use crate::explain::figures;
use crate::read::billing::{Entry, Measure};

/// How many of a period's rows an entry is compared with, so that a table with one date stays quick.
const RIVALS: usize = 8;

pub struct Row {
    pub entry: Entry,
    pub repeat: Option<Repeat>,
}

/// How a row stands to an earlier one for the same period, and where that one is.
pub enum Repeat {
    Same(Box<str>),
    Different(Box<str>),
}

/// In time order; within a period, by account, then run, then BM unit, with repeats last.
pub fn rows(mut entries: Vec<Entry>, warnings: &mut Vec<String>) -> Vec<Row> {
    fn key(entry: &Entry) -> impl Ord {
        (entry.date, entry.period, &entry.holder.account, entry.holder.run, &entry.holder.unit)
    }
    entries.sort_by(|a, b| key(a).cmp(&key(b)));

    let mut rows: Vec<Row> = Vec::with_capacity(entries.len());
    let (mut first, mut copies) = (0, 0);
    for entry in entries {
        if rows.get(first).is_none_or(|row| key(&row.entry) != key(&entry)) {
            first = rows.len();
        }
        match rows[first..].iter_mut().take(RIVALS).find(|row| belong_together(&row.entry, &entry)) {
            Some(row) => copies += usize::from(!merge(&mut row.entry, entry)),
            None => rows.push(Row { entry, repeat: None }),
        }
    }
    if copies > 0 {
        let rows = figures::count(copies, "row");
        warnings.push(format!("{rows} only repeated what another table says, so nothing was counted twice."));
    }

    for rivals in rows.chunk_by_mut(|a, b| key(&a.entry) == key(&b.entry)) {
        let Some((Row { entry: first, .. }, others)) = rivals.split_first_mut() else { continue };
        for Row { entry, repeat } in others {
            let place = format!("{}, line {}", first.file, first.line).into();
            *repeat = Some(if agree(first, entry) { Repeat::Same(place) } else { Repeat::Different(place) });
        }
    }
    rows.chunk_by_mut(share_an_account).for_each(|rows| rows.sort_by_key(|row| row.repeat.is_some()));
    rows
}

/// The rows of each line. An account is settled as a whole, but a repeat is a line of its own.
pub fn spans(rows: &[Row]) -> Vec<Range<usize>> {
    let mut start = 0;
    let span = |line: &[Row]| {
        start += line.len();
        start - line.len()..start
    };
    rows.chunk_by(|a, b| b.repeat.is_none() && share_an_account(a, b)).map(span).collect()
}

fn share_an_account(Row { entry: a, .. }: &Row, Row { entry: b, .. }: &Row) -> bool {
    (a.date, a.period, &a.holder.account) == (b.date, b.period, &b.holder.account)
}

fn agree(a: &Entry, b: &Entry) -> bool {
    b.figures.iter().all(|&(measure, value)| a.get(measure).is_none_or(|other| other == value))
}

/// Within one table, a figure given again is a second line, even if it is the same.
fn belong_together(a: &Entry, b: &Entry) -> bool {
    let overlap = || b.figures.iter().any(|&(measure, _)| a.get(measure).is_some());
    agree(a, b) && (a.table != b.table || !overlap())
}

/// Says whether `other` added anything.
fn merge(entry: &mut Entry, mut other: Entry) -> bool {
    other.figures.retain(|&(measure, _)| entry.get(measure).is_none());
    let is_new = !other.figures.is_empty();
    // A line is disputed where it was billed.
    if other.has_any(&[Measure::Amount]) {
        (entry.file, entry.line) = (other.file, other.line);
    }
    entry.figures.append(&mut other.figures);
    entry.holder.is_subsidiary |= other.holder.is_subsidiary;
    entry.table = other.table;
    is_new
}
