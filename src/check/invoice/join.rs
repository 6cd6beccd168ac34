//! Joins what several tables say about a half-hour, and tells a file given twice from a line billed twice.

use std::ops::Range;
use std::sync::Arc;

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use crate::check::CheckOptions;
use crate::check::read::{Entry, Figures, InvoiceTable, Measure, put_in_order};

/// How many of a period's rows an entry is compared with, so that a table with one date stays quick.
const RIVALS: usize = 8;

#[derive(Clone)]
pub struct JoinedRow {
    pub entry: Entry,
    pub repeat: Option<Repeat>,
    /// Another table that gives the same amount, which was counted once. It may be another section of this one.
    pub copied_in: Option<u32>,
    /// The table, and the section of it, whose figures were last merged into this row.
    last_section: (u32, u32),
}

/// An earlier row for the same period.
#[derive(Clone, Copy)]
pub struct Repeat {
    /// The earlier row has the same figures as this one.
    pub is_same: bool,
    pub table: u32,
    pub line: u32,
}

/// How many rows the join dropped.
#[derive(Default)]
pub struct Dropped {
    /// Lines that were reversed and billed again.
    pub reversals: usize,
    /// Rows that only repeated another table's.
    pub copies: usize,
}

/// Spells each site's name as it was first written, since letter case and spaces do not make two sites.
pub fn unify_names(entries: &mut [Entry]) {
    let mut first = FxHashMap::<String, Arc<str>>::default();
    for alike in entries.chunk_by_mut(|a, b| a.holder.account == b.holder.account) {
        let Some(name) = alike[0].holder.account.clone() else { continue };
        let name = first.entry(name.to_lowercase().replace(char::is_whitespace, "")).or_insert(name);
        alike.iter_mut().for_each(|entry| entry.holder.account = Some(Arc::clone(name)));
    }
}

/// Gives accounts to the entries that name none, where the options or the other tables say what they are.
pub fn name_sites(entries: &mut [Entry], tables: &[InvoiceTable], options: &CheckOptions) {
    if options.site_per_table {
        name_sites_by_table(entries, tables);
    } else if let Some(account) = only_account(entries).filter(|_| tables.len() > 1) {
        entries.iter_mut().for_each(|entry| entry.holder.account = Some(Arc::clone(&account)));
    }
}

/// The one account that is named, if only the volumes have it or only the amounts. A meter's export often
/// gives its number where the bill does not.
fn only_account(entries: &[Entry]) -> Option<Arc<str>> {
    let account = entries.iter().find_map(|entry| entry.holder.account.as_ref())?;
    let has = |is_named: bool, measures: &[Measure]| {
        entries.iter().any(|entry| entry.holder.account.is_some() == is_named && entry.has_any(measures))
    };
    let is_only =
        entries.iter().filter_map(|entry| entry.holder.account.as_ref()).all(|other| other == account);
    let is_joined = |is_named: bool| {
        has(is_named, &Measure::AMOUNTS)
            && !has(is_named, &Measure::ENERGY)
            && !has(!is_named, &Measure::AMOUNTS)
    };
    (is_only && (is_joined(true) || is_joined(false))).then(|| Arc::clone(account))
}

fn name_sites_by_table(entries: &mut [Entry], tables: &[InvoiceTable]) {
    let is_one_file = tables.iter().all(|table| table.name.file == tables[0].name.file);
    let name = |table: &InvoiceTable| match &table.name.sheet {
        Some(sheet) if is_one_file => sheet.as_str().into(),
        Some(sheet) => format!("{} ({sheet})", table.name.file).into(),
        None => table.name.file.as_str().into(),
    };
    let names: Vec<Arc<str>> = tables.iter().map(name).collect();
    for entry in entries {
        entry.holder.account.get_or_insert_with(|| Arc::clone(&names[entry.table as usize]));
    }
}

/// In time order; within a period, by account, then run, then BM unit, with repeats last.
pub fn rows(mut entries: Vec<Entry>, options: &CheckOptions) -> (Vec<JoinedRow>, Dropped) {
    fn key(entry: &Entry) -> impl Ord {
        (entry.date, entry.period, &entry.holder.account, entry.holder.run, &entry.holder.unit)
    }
    entries.sort_by(|a, b| key(a).cmp(&key(b)));

    let mut rows: Vec<JoinedRow> = Vec::with_capacity(entries.len());
    let (mut first, mut dropped) = (0, Dropped::default());
    for entry in entries {
        if rows.get(first).is_none_or(|row| key(&row.entry) != key(&entry)) {
            dropped.reversals += cancel_reversals(&mut rows, first);
            first = rows.len();
        }
        let is_billed_again =
            |row: &JoinedRow| options.repeats_are_billed && are_both_billed(&row.entry, &entry);
        let mut rivals = rows[first..].iter_mut().take(RIVALS);
        match rivals.find(|row| belong_together(row, &entry) && !is_billed_again(row)) {
            Some(row) => dropped.copies += usize::from(!merge(row, entry)),
            None => rows.push(JoinedRow {
                last_section: (entry.table, entry.section),
                entry,
                repeat: None,
                copied_in: None,
            }),
        }
    }
    dropped.reversals += cancel_reversals(&mut rows, first);

    for rivals in rows.chunk_by_mut(|a, b| key(&a.entry) == key(&b.entry)) {
        let Some((JoinedRow { entry: first, .. }, others)) = rivals.split_first_mut() else { continue };
        for JoinedRow { entry, repeat, .. } in others {
            *repeat = Some(Repeat { is_same: agree(first, entry), table: first.table, line: first.line });
        }
    }
    rows.chunk_by_mut(share_an_account).for_each(|rows| rows.sort_by_key(|row| row.repeat.is_some()));
    (rows, dropped)
}

/// The rows of each line. An account is settled as a whole, but a repeat is a line of its own.
pub fn spans(rows: &[JoinedRow]) -> Vec<Range<usize>> {
    let mut start = 0;
    let span = |line: &[JoinedRow]| {
        start += line.len();
        start - line.len()..start
    };
    rows.chunk_by(|a, b| b.repeat.is_none() && share_an_account(a, b)).map(span).collect()
}

fn share_an_account(JoinedRow { entry: a, .. }: &JoinedRow, JoinedRow { entry: b, .. }: &JoinedRow) -> bool {
    (a.date, a.period, &a.holder.account) == (b.date, b.period, &b.holder.account)
}

/// An account's rows, run by run.
pub fn by_run(rows: &[JoinedRow]) -> impl DoubleEndedIterator<Item = &[JoinedRow]> {
    rows.chunk_by(|a, b| a.entry.holder.run == b.entry.holder.run)
}

pub fn latest(rows: &[JoinedRow]) -> &[JoinedRow] {
    by_run(rows).next_back().unwrap_or(rows)
}

fn used(entry: &Entry) -> impl Iterator<Item = Measure> {
    entry.used_and_unused().0.iter().map(|figure| figure.measure)
}

fn agree(a: &Entry, b: &Entry) -> bool {
    used(b).all(|measure| a.get(measure).is_none_or(|value| b.get(measure) == Some(value)))
}

fn are_both_billed(a: &Entry, b: &Entry) -> bool {
    a.has_any(&Measure::AMOUNTS) && b.has_any(&Measure::AMOUNTS)
}

/// Within one table, a figure given again is a second line, even if it is the same.
fn belong_together(JoinedRow { entry: a, last_section, .. }: &JoinedRow, b: &Entry) -> bool {
    let overlap = || used(b).any(|measure| a.has_any(&[measure]));
    (*last_section != (b.table, b.section) || !overlap()) && agree(a, b)
}

/// Merges `other` into the row, and returns whether it added a figure that is used.
fn merge(JoinedRow { entry, last_section, copied_in, .. }: &mut JoinedRow, mut other: Entry) -> bool {
    if are_both_billed(entry, &other) {
        *copied_in = Some(other.table);
    }
    *last_section = (other.table, other.section);
    other.figures.retain(|figure| figure.measure.is_unused() || !entry.has_any(&[figure.measure]));
    let is_new = used(&other).next().is_some();
    // The report must point to the row that has the amount, since that is the one to dispute.
    if other.has_any(&Measure::AMOUNTS) {
        (entry.table, entry.line) = (other.table, other.line);
    }
    entry.figures.append(&mut other.figures);
    put_in_order(&mut entry.figures);
    entry.holder.is_subsidiary |= other.holder.is_subsidiary;
    is_new
}

/// Drops each row from `first` on that a later one reverses, with its reversal, as long as a rebill is left.
/// Gives the number of pairs.
fn cancel_reversals(rows: &mut Vec<JoinedRow>, first: usize) -> usize {
    let mut pairs = 0;
    while (3..=RIVALS).contains(&(rows.len() - first)) {
        let mut candidates =
            (first..rows.len()).flat_map(|later| (first..later).map(move |earlier| (earlier, later)));
        let Some((earlier, later)) = candidates.find(|&(a, b)| reverses(&rows[a].entry, &rows[b].entry))
        else {
            break;
        };
        rows.remove(later);
        rows.remove(earlier);
        pairs += 1;
    }
    pairs
}

/// A reversal has the opposite amount, and its volumes are either the opposite or the same.
fn reverses(a: &Entry, b: &Entry) -> bool {
    let volumes = |sign: Decimal| {
        let mut volumes = used(b).filter(|measure| measure.is_a_volume());
        volumes.all(|measure| a.get(measure).map(|value| value * sign) == b.get(measure))
    };
    a.amount().is_some_and(|amount| {
        b.amount() == Some(-amount)
            && (volumes(Decimal::NEGATIVE_ONE) || !amount.is_zero() && volumes(Decimal::ONE))
    })
}
