//! Gathers the stated amounts into lists, each with the half-hours that it may be about.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::backing::{Backing, Place};
use super::label::{Kind, Label};
use super::text::{self, AmongLines, Stated};
use super::wording::Wording;
use crate::check::invoice::Ledger;
use crate::check::load::Unread;
use crate::check::read::{Aside, Entry, Figures, Measure};
use crate::input::{Hints, LeftOutReason, Word};

/// An invoice, a summary, or the totals in a table, in the order written.
#[derive(Clone)]
pub struct List<'a> {
    pub rows: Vec<Stated>,
    /// The table among whose lines it stands. A cover has none.
    pub table: Option<u32>,
    pub wording: &'a Wording,
    /// The tables that it may be about, and any days to which it is limited.
    pub tables: BTreeSet<u32>,
    pub days: &'a [RangeInclusive<Date>],
}

impl<'a> List<'a> {
    /// A sheet, a file or some titles. `limits_days` is set where the half-hours may be of other invoices too.
    pub fn of_cover(
        ledger: &Ledger,
        unread: &Unread,
        wording: &'a Wording,
        tables: BTreeSet<u32>,
        limits_days: bool,
    ) -> Self {
        let has_blocks = unread.part.sheet.is_some()
            || unread.part.reason == LeftOutReason::AboveHeadings
            || unread.is_a_cover;
        let rows = text::amounts(&Arc::new(unread.name()), &unread.part.rows, has_blocks);
        let own = ledger.tables.iter().position(|table| *table.name == unread.name());
        // Titles with no sum of their own are items that the table's total may include.
        let table = own.filter(|_| rows.iter().all(|row| row.label.kind == Kind::Item)).map(|it| it as u32);
        Self { rows, table, wording, tables, days: if limits_days { &wording.periods } else { &[] } }
    }

    pub fn of_table(
        ledger: &Ledger,
        backing: &Backing,
        asides: &[Aside],
        table: u32,
        wording: &'a Wording,
    ) -> Self {
        let (name, breaks) = (&ledger.table(table).name, &backing.breaks[table as usize]);
        let lines = || ledger.entries().filter(|entry| entry.table == table).map(|entry| entry.line);
        let span = lines().min().unwrap_or_default()..lines().max().unwrap_or_default();
        let (mut rows, mut note) = (Vec::new(), None);
        for aside in asides {
            let label = Label::new(&aside.label);
            let before = rows.len();
            for figure in aside.figures.iter().filter(|it| !it.value.is_zero() || label.kind == Kind::Vat) {
                let (charge, column) =
                    (backing.charge_of[figure.column as usize], ledger.column(figure.column));
                let is_misplaced =
                    column.measure.is_some() && aside.figures.amount().is_none() && !aside.is_about_energy();
                if charge.is_none()
                    && !(is_misplaced
                        && is_no_total_of_its_column(ledger, figure.column, figure.value, aside))
                {
                    continue;
                }
                let among_lines = AmongLines {
                    table,
                    block: breaks.partition_point(|line| *line <= aside.line).saturating_sub(1) as u32,
                    is_at_an_end: !span.contains(&aside.line),
                    charge,
                    date: aside.date,
                    period: aside.period,
                    follows_a_note: note == Some(aside.position),
                    fault: aside.fault.clone(),
                };
                let formula = charge.and_then(|charge| backing.charges[charge].formula.as_ref());
                let sign = charge.map_or(Decimal::ONE, |_| {
                    ledger.sign_of_money(figure.column, formula) * ledger.table_sign()
                });
                rows.push(Stated {
                    name: Arc::clone(name),
                    line: aside.line,
                    column: figure.column as usize,
                    text: aside.label.clone(),
                    label: Label { is_whole: label.is_whole && aside.date.is_none(), ..label },
                    names: vec![aside.label.clone()],
                    value: Some(figure.value * sign),
                    may_be_a_volume: aside.is_about_energy(),
                    among_lines: Some(among_lines),
                    ..Stated::default()
                });
            }
            rows.extend(text::amounts(name, &[(aside.line, aside.cells.clone())], false));
            let adjusts =
                Hints::new(&aside.label).has(Word::Fee | Word::Credit | Word::Adjusted | Word::Further);
            note = note
                .filter(|it| *it == aside.position)
                .or((adjusts && rows.len() == before).then_some(aside.position));
        }
        rows.splice(..0, in_notes(ledger, table));
        Self { rows, table: Some(table), wording, tables: BTreeSet::from([table]), days: &[] }
    }

    pub fn is_about(&self, table: u32, date: Date) -> bool {
        self.tables.contains(&table)
            && (self.days.is_empty() || self.days.iter().any(|days| days.contains(&date)))
    }

    pub fn parts(&self, backing: &Backing) -> Vec<usize> {
        let is_its_own = |place: &Place| self.is_about(place.table, place.date);
        (0..backing.parts.len()).filter(|&part| is_its_own(&backing.parts[part].place)).collect()
    }
}

/// A figure under a volume or a price, on a row with no amount, may be money in the wrong column.
fn is_no_total_of_its_column(ledger: &Ledger, column: u32, value: Decimal, aside: &Aside) -> bool {
    let is_a_bill = ledger.shape.has_any(&Measure::AMOUNTS) || ledger.shape.has_any(&[Measure::Price]);
    is_a_bill && aside.date.is_none() && !totals_its_column(ledger, column, value, aside)
}

/// Whether a figure is the sum of its column down to its row or in all or, for a price or a factor, could be an average.
pub fn totals_its_column(ledger: &Ledger, column: u32, value: Decimal, aside: &Aside) -> bool {
    let mut cells: Vec<(u32, Decimal)> =
        ledger.entries().filter_map(|it| Some((it.line, it.shown_in(column)?))).collect();
    cells.sort_by_key(|cell| std::cmp::Reverse(cell.0));
    if !ledger.column(column).measure.is_some_and(Measure::is_a_volume) {
        return cells.iter().any(|cell| cell.1 <= value) && cells.iter().any(|cell| cell.1 >= value);
    }
    let allowed =
        Decimal::new(1, value.normalize().scale().min(3)) + Decimal::new(cells.len().isqrt() as i64, 3);
    let above = cells.iter().filter(|cell| cell.0 <= aside.line).scan(Decimal::ZERO, |sum, cell| {
        *sum += cell.1;
        Some(*sum)
    });
    above.chain([cells.iter().map(|cell| cell.1).sum()]).any(|sum: Decimal| (sum - value).abs() <= allowed)
}

/// The amounts in a table's columns of words. A note that only repeats its line's figures has none.
fn in_notes(ledger: &Ledger, table: u32) -> Vec<Stated> {
    let is_money = |word: &str| word.contains('£') || word.contains("GBP");
    if !ledger.columns_of(table).any(|column| column.profile.words.iter().any(|word| is_money(word))) {
        return Vec::new();
    }
    // A row for each day gives all its half-hours the same note.
    let mut seen = BTreeSet::new();
    let of_line = |entry: &Entry| {
        let notes = entry.parts(Measure::UnusedWord).filter_map(|figure| {
            let column = ledger.column(figure.column);
            column.profile.word(figure).filter(|word| !column.name.is_chosen && is_money(word))
        });
        let is_new = |note: &Stated| {
            entry.figures.iter().all(|it| note.value.map(|value| value.abs()) != Some(it.value.abs()))
        };
        let place =
            Stated { name: Arc::clone(&ledger.table(table).name), line: entry.line, ..Stated::default() };
        notes.flat_map(|note| text::in_text(note, &place)).filter(is_new).collect::<Vec<_>>()
    };
    ledger
        .entries()
        .filter(|entry| entry.table == table && seen.insert(entry.line))
        .flat_map(of_line)
        .collect()
}
