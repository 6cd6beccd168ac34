//! What the lines of a bill add up to, whole and in parts, with the bill's own signs.

use std::ops::{Add, Range, Sub};

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashMap;

use super::vat_rates;
use crate::check::CheckOptions;
use crate::check::words::percent;
use crate::read::billing::{Figures, Invoice};

/// Some lines' amounts, added up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    pub amount: Decimal,
    pub lines: usize,
}

impl Add for Sum {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { amount: self.amount + other.amount, lines: self.lines + other.lines }
    }
}

impl Sub for Sum {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { amount: self.amount - other.amount, lines: self.lines - other.lines }
    }
}

/// The lines that a total may be of, besides those next to it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Part {
    Day(u32, Date),
    Period(u32, Date, u8),
    Account(std::sync::Arc<str>),
    /// The charges alone, or the payments alone.
    Side(bool),
}

pub struct Sums {
    /// For each entry, the sum of those before it, and then the sum of them all.
    running: Vec<Sum>,
    pub tables: Vec<Range<usize>>,
    parts: FxHashMap<Part, Sum>,
    /// The other charges met so far, which a later total may include.
    charges: Decimal,
    /// The columns that were not used, which a total may include too.
    columns: Vec<Decimal>,
    typed_total: Option<Decimal>,
    rates: Vec<Decimal>,
    tolerance: Decimal,
}

impl Sums {
    pub fn new(invoice: &Invoice, options: &CheckOptions) -> Self {
        let (mut running, mut parts) = (vec![Sum::default()], FxHashMap::<Part, Sum>::default());
        let has_period_totals = invoice.asides.iter().any(|aside| aside.period.is_some());
        let mut so_far = Sum::default();
        for entry in &invoice.entries {
            if let Some(line) = entry.amount().map(|amount| Sum { amount, lines: 1 }) {
                so_far = so_far + line;
                let own = [
                    Some(Part::Day(entry.table, entry.date)),
                    has_period_totals.then_some(Part::Period(entry.table, entry.date, entry.period)),
                    entry.holder.account.clone().map(Part::Account),
                    Some(Part::Side(line.amount.is_sign_positive())),
                ];
                for part in own.into_iter().flatten() {
                    let sum = parts.entry(part).or_default();
                    *sum = *sum + line;
                }
            }
            running.push(so_far);
        }
        let start_of = |table: usize| invoice.entries.partition_point(|entry| (entry.table as usize) < table);
        Self {
            running,
            tables: (0..invoice.tables.len()).map(|table| start_of(table)..start_of(table + 1)).collect(),
            parts,
            charges: Decimal::ZERO,
            columns: invoice
                .columns
                .iter()
                .map(|column| column.profile.sum)
                .filter(|sum| !sum.is_zero())
                .collect(),
            typed_total: options.total,
            rates: vat_rates(options).collect(),
            tolerance: options.allowed().value(),
        }
    }

    pub fn of(&self, entries: Range<usize>) -> Sum {
        self.running[entries.end] - self.running[entries.start]
    }

    pub fn part(&self, part: &Part) -> Option<Sum> {
        self.parts.get(part).copied()
    }

    pub fn add_charge(&mut self, amount: Decimal) {
        self.charges += amount;
    }

    /// A total may be of amounts before they were rounded. Their errors mostly cancel, so they grow as the
    /// square root of the number of lines.
    pub fn agrees(&self, value: Decimal, sum: Sum) -> bool {
        sum.lines > 0
            && (value - sum.amount).abs() <= self.tolerance + dec!(0.01) * Decimal::from(sum.lines.isqrt())
    }

    /// How `value` follows from `sum`, if it does, to complete a sentence.
    pub fn derive(&self, value: Decimal, sum: Sum) -> Option<String> {
        if self.agrees(value, sum) {
            return Some("is the sum of its lines".into());
        }
        let extras = [self.charges, -self.charges].into_iter().chain(self.columns.iter().copied());
        let mut nets = std::iter::once(Decimal::ZERO).chain(extras.filter(|extra| !extra.is_zero()));
        nets.find_map(|extra| {
            let is =
                |factor: Decimal| self.agrees(value, Sum { amount: (sum.amount + extra) * factor, ..sum });
            let of = if extra.is_zero() { "the lines" } else { "the lines and the other charges" };
            let vat = self.rates.iter().find_map(|&rate| match (is(rate), is(rate + Decimal::ONE)) {
                (true, _) => Some(format!("is VAT at {} on {of}", percent(rate))),
                (_, true) => Some(format!("is the sum of {of}, with VAT at {}", percent(rate))),
                _ => None,
            });
            is(Decimal::ONE).then(|| format!("is the sum of {of}")).or(vat)
        })
    }

    /// How `value` follows from the whole bill or a table of it, or which part it is the sum of. A figure
    /// outside the table need not have the table's sign.
    pub fn explain(&self, value: Decimal) -> Option<String> {
        let tables = self.tables.iter().map(|entries| self.of(entries.clone()));
        let accounts =
            self.parts.iter().filter(|(part, _)| matches!(part, Part::Account(_))).map(|(_, sum)| *sum);
        let mut wholes = std::iter::once(self.of(0..self.running.len() - 1)).chain(tables).chain(accounts);
        let either_way = |sum: Sum| self.derive(value, sum).or_else(|| self.derive(-value, sum));
        let is_a_part =
            || self.parts.values().any(|&sum| self.agrees(value, sum) || self.agrees(-value, sum));
        let as_typed = || either_way(Sum { amount: self.typed_total?, lines: 1 });
        wholes
            .find_map(either_way)
            .or_else(|| is_a_part().then(|| "is the sum of its lines".into()))
            .or_else(|| as_typed().map(|_| "follows from the total entered".into()))
    }
}
