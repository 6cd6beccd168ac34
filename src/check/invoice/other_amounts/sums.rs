//! What the lines of a bill add up to, whole and in parts, with the bill's own signs.

use std::ops::{Add, Range};
use std::sync::Arc;

use jiff::ToSpan;
use jiff::civil::Date;
use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashMap;

use crate::check::CheckOptions;
use crate::check::invoice::unused::may_be_money;
use crate::check::read::{Figures, Invoice, Measure};
use crate::input::typed_date;

/// A total is tried with each of this many unused columns added to it.
const MOST_COLUMNS: usize = 16;
/// A figure beside a date is tried against that day in each of this many tables.
const MOST_TABLES: usize = 64;

/// Some lines' amounts, added up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Subtotal {
    pub amount: Decimal,
    pub lines: usize,
}

impl Subtotal {
    pub fn plus(self, amount: Decimal) -> Self {
        Self { amount: self.amount + amount, ..self }
    }

    pub fn times(self, factor: Decimal) -> Self {
        Self { amount: self.amount * factor, ..self }
    }
}

impl Add for Subtotal {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { amount: self.amount + other.amount, lines: self.lines + other.lines }
    }
}

/// The lines that a total may be of, besides those next to it. The numbers are those of tables.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum LineGroup {
    Table(u32),
    Day(u32, Date),
    Period(u32, Date, u8),
    WholeDay(Date),
    Month(i16, i8),
    Account(Arc<str>),
    /// The lines with positive amounts if `true`, or those with negative ones.
    Sign(bool),
}

pub struct Subtotals {
    /// For each entry, the sum of those before it, and then the sum of them all.
    running: Vec<Subtotal>,
    pub tables: Vec<Range<usize>>,
    parts: FxHashMap<LineGroup, Subtotal>,
    /// The sizes of the parts, smallest first.
    sizes: Vec<Subtotal>,
    /// Each account's and each sheet's sum, by its name in lower case.
    names: FxHashMap<String, Subtotal>,
    /// The columns of money that were not used, which a total may include.
    pub columns: Vec<Decimal>,
    /// The sum of the columns that were read as fees.
    fees: Subtotal,
    volumes: FxHashMap<Measure, Decimal>,
    tolerance: Decimal,
}

impl Subtotals {
    pub fn new(invoice: &Invoice, options: &CheckOptions) -> Self {
        let (mut running, mut parts) =
            (vec![Subtotal::default()], FxHashMap::<LineGroup, Subtotal>::default());
        let has_period_totals = invoice.asides.iter().any(|aside| aside.period.is_some());
        let (mut so_far, mut fees) = (Subtotal::default(), Subtotal::default());
        let mut volumes = FxHashMap::<Measure, Decimal>::default();
        for entry in &invoice.entries {
            for figure in entry.figures.iter().filter(|figure| figure.measure.is_a_volume()) {
                *volumes.entry(figure.measure).or_default() += figure.value;
            }
            if let Some(line) = entry.amount().map(|amount| Subtotal { amount, lines: 1 }) {
                so_far = so_far + line;
                fees = entry.get(Measure::Fee).map_or(fees, |amount| fees + Subtotal { amount, lines: 1 });
                let own = [
                    Some(LineGroup::Table(entry.table)),
                    Some(LineGroup::Day(entry.table, entry.date)),
                    has_period_totals.then_some(LineGroup::Period(entry.table, entry.date, entry.period)),
                    Some(LineGroup::WholeDay(entry.date)),
                    Some(LineGroup::Month(entry.date.year(), entry.date.month())),
                    entry.holder.account.clone().map(LineGroup::Account),
                    Some(LineGroup::Sign(line.amount.is_sign_positive())),
                ];
                for part in own.into_iter().flatten() {
                    let sum = parts.entry(part).or_default();
                    *sum = *sum + line;
                }
            }
            running.push(so_far);
        }
        let wide =
            parts.iter().filter(|(part, _)| !matches!(part, LineGroup::Period(..) | LineGroup::Sign(_)));
        let mut sizes: Vec<Subtotal> =
            wide.map(|(_, &sum)| Subtotal { amount: sum.amount.abs(), ..sum }).collect();
        sizes.sort_by_key(|sum| (sum.amount, sum.lines));
        let name = |(part, &sum): (&LineGroup, &Subtotal)| match part {
            LineGroup::Account(name) => Some((name.to_lowercase(), sum)),
            LineGroup::Table(table) => {
                Some((invoice.tables[*table as usize].name.sheet.as_ref()?.to_lowercase(), sum))
            }
            _ => None,
        };
        let names = parts.iter().filter_map(name).collect();
        let columns = invoice.columns.iter().filter(|column| may_be_money(column));
        let columns = columns.map(|column| column.profile.sum).filter(|sum| !sum.is_zero());
        let start_of = |table: usize| invoice.entries.partition_point(|entry| (entry.table as usize) < table);
        Self {
            running,
            tables: (0..invoice.tables.len()).map(|table| start_of(table)..start_of(table + 1)).collect(),
            parts,
            sizes,
            names,
            columns: columns.take(MOST_COLUMNS).collect(),
            fees,
            volumes,
            tolerance: options.allowed().value(),
        }
    }

    pub fn of(&self, entries: Range<usize>) -> Subtotal {
        let (before, through) = (self.running[entries.start], self.running[entries.end]);
        Subtotal { amount: through.amount - before.amount, lines: through.lines - before.lines }
    }

    pub fn part(&self, part: &LineGroup) -> Option<Subtotal> {
        self.parts.get(part).copied()
    }

    pub fn whole(&self) -> Subtotal {
        self.of(0..self.running.len() - 1)
    }

    /// The sums that a site's or a sheet's name stands for. A date may be that of a day, a week or a month.
    pub fn named(&self, name: &str) -> Vec<Subtotal> {
        let Ok(date) = typed_date(name) else {
            return self.names.get(&name.to_lowercase()).copied().into_iter().collect();
        };
        let day = |offset: i64| self.part(&LineGroup::WholeDay(date.checked_add(offset.days()).ok()?));
        let week = |first: i64| (first..first + 7).filter_map(day).reduce(Add::add);
        let month = self.part(&LineGroup::Month(date.year(), date.month()));
        let tables = 0..self.tables.len().min(MOST_TABLES) as u32;
        let own_days = tables.map(|table| self.part(&LineGroup::Day(table, date)));
        [day(0), week(0), week(-6), month].into_iter().chain(own_days).flatten().collect()
    }

    /// A total may be of amounts before they were rounded. Their errors mostly cancel, so they grow as the
    /// square root of the number of lines.
    pub fn agrees(&self, value: Decimal, sum: Subtotal) -> bool {
        sum.lines > 0
            && (value - sum.amount).abs() <= self.tolerance + dec!(0.01) * Decimal::from(sum.lines.isqrt())
    }

    pub fn agrees_in_size(&self, value: Decimal, sum: Subtotal) -> bool {
        self.agrees(value, sum) || self.agrees(-value, sum)
    }

    /// Whether the size of `value` is `factor` times that of a table, a day, a month or an account.
    pub fn is_a_part(&self, value: Decimal, factor: Decimal) -> bool {
        let next = self.sizes.partition_point(|sum| sum.amount * factor < value.abs());
        let neighbours = self.sizes.iter().skip(next.saturating_sub(1)).take(2);
        neighbours.map(|sum| sum.times(factor)).any(|sum| self.agrees_in_size(value, sum))
    }

    /// Like `is_a_part`, but also tries the sum of the charges alone, and that of the payments.
    pub fn is_any_part(&self, value: Decimal, factor: Decimal) -> bool {
        let mut sides = [true, false].into_iter().filter_map(|side| self.part(&LineGroup::Sign(side)));
        self.is_a_part(value, factor) || sides.any(|side| self.agrees_in_size(value, side.times(factor)))
    }

    pub fn is_a_column(&self, value: Decimal) -> bool {
        let mut columns = self.columns.iter().map(|&amount| Subtotal { amount, lines: 1 }).chain([self.fees]);
        columns.any(|sum| self.agrees(value, sum))
    }

    /// Whether `value` is the total of some kind of volume, in MWh or kWh, to as many places as it shows.
    pub fn is_a_volume(&self, value: Decimal) -> bool {
        let is_near = |total: Decimal| (total.abs() - value.abs()).abs() < Decimal::new(1, value.scale());
        self.volumes.values().any(|&total| is_near(total) || is_near(total * dec!(1000)))
    }
}
