//! What an invoice says about one half-hour.

use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::{Aside, InvoiceColumn, InvoiceTable, Measure, TimeLayout, in_utc};
use crate::input::{Flow, Hints, Said};
use crate::model::{LONDON, Problem, Run, SettlementPeriod};

/// Whose figures a row holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Holder {
    pub account: Option<Arc<str>>,
    pub unit: Option<Arc<str>>,
    pub run: Option<Run>,
    /// The party receives the unit's reallocation, and does not lead it.
    pub is_subsidiary: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Figure {
    pub measure: Measure,
    pub value: Decimal,
    /// The position of its column in the invoice's list.
    pub column: u32,
}

/// Puts the figures that are used first, and the rest by column, so that a wide table costs no more to look through.
pub fn put_in_order(figures: &mut [Figure]) {
    figures.sort_by_key(|figure| figure.measure.is_unused().then_some(figure.column));
}

/// A row's figures, as `put_in_order` leaves them. Where several columns give one measure, they add up.
pub trait Figures {
    fn figures(&self) -> &[Figure];

    fn parts(&self, measure: Measure) -> impl Iterator<Item = &Figure> {
        let (used, unused) = self.used_and_unused();
        (if measure.is_unused() { unused } else { used })
            .iter()
            .filter(move |figure| figure.measure == measure)
    }

    fn used_and_unused(&self) -> (&[Figure], &[Figure]) {
        self.figures().split_at(self.figures().partition_point(|figure| !figure.measure.is_unused()))
    }

    /// The figure in a column that was not used.
    fn unused_in(&self, column: u32) -> Option<&Figure> {
        let unused = self.used_and_unused().1;
        unused.get(unused.binary_search_by_key(&column, |figure| figure.column).ok()?)
    }

    fn get(&self, measure: Measure) -> Option<Decimal> {
        self.parts(measure).map(|figure| figure.value).reduce(|a, b| a + b)
    }

    fn has_any(&self, measures: &[Measure]) -> bool {
        self.used_and_unused().0.iter().any(|figure| measures.contains(&figure.measure))
    }

    /// All that is billed, with the table's own sign.
    fn amount(&self) -> Option<Decimal> {
        let part = |figure: &Figure| match figure.measure {
            Measure::Amount | Measure::Part | Measure::Fee => figure.value,
            Measure::Credit => -figure.value,
            _ => Decimal::ZERO,
        };
        self.has_any(&Measure::AMOUNTS).then(|| self.used_and_unused().0.iter().map(part).sum())
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub date: Date,
    /// As written: the day may have no such period.
    pub period: u8,
    pub holder: Holder,
    pub figures: Vec<Figure>,
    /// The table that has the line, by its position in the invoice's list.
    pub table: u32,
    /// The section of that table. Each repeat of the headings starts a new one.
    pub section: u32,
    pub line: u32,
}

impl Figures for Entry {
    fn figures(&self) -> &[Figure] {
        &self.figures
    }
}

impl Figures for [Figure] {
    fn figures(&self) -> &[Figure] {
        self
    }
}

impl Entry {
    /// The number in a column, whether or not it is used.
    pub fn number_in(&self, column: u32) -> Option<Decimal> {
        let unused = self.unused_in(column).filter(|figure| figure.measure == Measure::UnusedNumber);
        unused
            .or_else(|| self.used_and_unused().0.iter().find(|figure| figure.column == column))
            .map(|it| it.value)
    }

    /// The same as the bill shows it, whatever the user's meter data says.
    pub fn shown_in(&self, column: u32) -> Option<Decimal> {
        self.unused_in(column).map(|figure| figure.value).or_else(|| self.number_in(column))
    }

    /// Its half-hour, if its time marked the end and not the start.
    pub fn as_an_end(&self) -> Option<(Date, u8)> {
        let period = self.settlement_period().ok()?.offset(-1);
        Some((period.date(), period.number()))
    }

    /// Its half-hour, if its table is in UTC.
    pub fn as_utc(&self, layout: TimeLayout) -> Option<(Date, u8)> {
        if matches!(layout, TimeLayout::Periods | TimeLayout::NumberedDays) {
            return Some(in_utc(self.date, self.period));
        }
        let clock = LONDON.to_datetime(self.settlement_period().ok()?.start());
        Some(in_utc(clock.date(), u8::try_from(clock.hour() * 2 + clock.minute() / 30 + 1).ok()?))
    }

    /// The position of the entry's word among those of an unused column.
    pub fn word_in(&self, column: u32) -> Option<usize> {
        self.unused_in(column).filter(|figure| figure.measure == Measure::UnusedWord)?.value.try_into().ok()
    }

    pub fn settlement_period(&self) -> Result<SettlementPeriod, Problem> {
        SettlementPeriod::new(self.date, self.period.into())
    }
}

/// Every invoice table read so far, in the order given.
#[derive(Debug, Default)]
pub struct Invoice {
    pub entries: Vec<Entry>,
    pub asides: Vec<Aside>,
    pub tables: Vec<InvoiceTable>,
    pub columns: Vec<InvoiceColumn>,
}

impl Invoice {
    /// Beside import, a heading that says export has its own sign, whatever is said of energy that names no direction.
    pub fn fix_signs_of_exports(&mut self) {
        let says_export = |hints: &Hints| hints.flow() == Said::Plainly(Flow::Generated);
        let has_import = self.columns.iter().any(|column| column.measure == Some(Measure::Consumption));
        for (number, column) in
            (0..).zip(&mut self.columns).filter(|(_, it)| it.measure == Some(Measure::Metered))
        {
            let by_sheet = || {
                self.tables[column.table as usize]
                    .name
                    .sheet
                    .as_deref()
                    .is_some_and(|name| says_export(&Hints::new(name)))
            };
            let is_stated = match has_import {
                true => says_export(&column.hints) || by_sheet(),
                false => says_export(&column.hints) && column.is_inferred && !column.name.is_chosen,
            };
            let is_its_own = |figure: &&Figure| figure.column == number;
            if is_stated
                && self
                    .entries
                    .iter()
                    .flat_map(|entry| &entry.figures)
                    .filter(is_its_own)
                    .all(|it| it.value >= Decimal::ZERO)
            {
                let lines = self.entries.iter_mut().flat_map(|entry| &mut entry.figures);
                let all = lines.chain(self.asides.iter_mut().flat_map(|aside| &mut aside.figures));
                all.filter(|it| it.column == number && it.measure == Measure::Metered)
                    .for_each(|it| it.measure = Measure::Export);
                column.measure = Some(Measure::Export);
            }
        }
    }

    pub fn append(&mut self, mut other: Self) {
        if self.tables.is_empty() {
            return *self = other;
        }
        let (tables, columns) = (self.tables.len() as u32, self.columns.len() as u32);
        let renumber = |table: &mut u32, figures: &mut [Figure]| {
            *table += tables;
            figures.iter_mut().for_each(|figure| figure.column += columns);
        };
        other.entries.iter_mut().for_each(|entry| renumber(&mut entry.table, &mut entry.figures));
        other.columns.iter_mut().for_each(|column| column.table += tables);
        for aside in &mut other.asides {
            renumber(&mut aside.table, &mut aside.figures);
            aside.position += self.entries.len();
        }
        self.entries.append(&mut other.entries);
        self.asides.append(&mut other.asides);
        self.tables.append(&mut other.tables);
        self.columns.append(&mut other.columns);
    }
}
