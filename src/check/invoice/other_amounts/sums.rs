//! What the lines of a bill add up to, whole and in parts, with the bill's own signs.

use std::iter::once;
use std::ops::{Add, Range, Sub};
use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashMap;

use super::claim::{Claim, Kind};
use super::vat_rates;
use crate::check::CheckOptions;
use crate::check::invoice::unused::may_be_money;
use crate::check::words::percent;
use crate::read::billing::{Figures, Invoice, Measure};

/// A total is tried with each of this many unused columns added to it.
const MOST_COLUMNS: usize = 16;
const ITS_LINES: &str = "is the sum of its lines";

/// Some lines' amounts, added up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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

/// The lines that a total may be of, besides those next to it. The numbers are those of tables.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Part {
    Table(u32),
    Day(u32, Date),
    Period(u32, Date, u8),
    WholeDay(Date),
    Month(i16, i8),
    Account(Arc<str>),
    /// The charges alone, or the payments alone.
    Side(bool),
}

pub struct Sums {
    /// For each entry, the sum of those before it, and then the sum of them all.
    running: Vec<Sum>,
    pub tables: Vec<Range<usize>>,
    parts: FxHashMap<Part, Sum>,
    /// The sizes of the parts, smallest first.
    sizes: Vec<Sum>,
    /// The other charges met so far, which a later total may include.
    charges: Decimal,
    /// The columns of money that were not used, which a total may include too.
    columns: Vec<Decimal>,
    /// The sum of the columns that were read as fees.
    fees: Sum,
    /// The options or the files speak of VAT, so a total may include it without saying so.
    expects_vat: bool,
    options: CheckOptions,
}

impl Sums {
    pub fn new(invoice: &Invoice, mentions_vat: bool, options: &CheckOptions) -> Self {
        let (mut running, mut parts) = (vec![Sum::default()], FxHashMap::<Part, Sum>::default());
        let has_period_totals = invoice.asides.iter().any(|aside| aside.period.is_some());
        let (mut so_far, mut fees) = (Sum::default(), Sum::default());
        for entry in &invoice.entries {
            if let Some(line) = entry.amount().map(|amount| Sum { amount, lines: 1 }) {
                so_far = so_far + line;
                fees = entry.get(Measure::Fee).map_or(fees, |amount| fees + Sum { amount, lines: 1 });
                let own = [
                    Some(Part::Table(entry.table)),
                    Some(Part::Day(entry.table, entry.date)),
                    has_period_totals.then_some(Part::Period(entry.table, entry.date, entry.period)),
                    Some(Part::WholeDay(entry.date)),
                    Some(Part::Month(entry.date.year(), entry.date.month())),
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
        let wide = parts.iter().filter(|(part, _)| !matches!(part, Part::Period(..)));
        let mut sizes: Vec<Sum> = wide.map(|(_, &sum)| Sum { amount: sum.amount.abs(), ..sum }).collect();
        sizes.sort_by_key(|sum| (sum.amount, sum.lines));
        let columns = invoice.columns.iter().filter(|column| may_be_money(column));
        let columns = columns.map(|column| column.profile.sum).filter(|sum| !sum.is_zero());
        let start_of = |table: usize| invoice.entries.partition_point(|entry| (entry.table as usize) < table);
        Self {
            running,
            tables: (0..invoice.tables.len()).map(|table| start_of(table)..start_of(table + 1)).collect(),
            parts,
            sizes,
            charges: Decimal::ZERO,
            columns: columns.take(MOST_COLUMNS).collect(),
            fees,
            expects_vat: mentions_vat || options.vat.is_some(),
            options: options.clone(),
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
        let allowed = self.options.allowed().value() + dec!(0.01) * Decimal::from(sum.lines.isqrt());
        sum.lines > 0 && (value - sum.amount).abs() <= allowed
    }

    /// How `value` follows from `sum`, if it does, to complete a sentence.
    pub fn derive(&self, value: Decimal, sum: Sum, claim: Claim) -> Option<String> {
        let extras = [self.charges, -self.charges].into_iter().chain(self.columns.iter().copied());
        once(Decimal::ZERO).chain(extras.filter(|extra| !extra.is_zero())).find_map(|extra| {
            let is =
                |vat: &Vat| self.agrees(value, Sum { amount: (sum.amount + extra) * vat.factor(), ..sum });
            Some(self.kinds_of_vat(claim).find(is)?.in_words(!extra.is_zero()))
        })
    }

    /// How a figure follows from the whole bill, from the `table` that it stands by, or from any part that
    /// its label allows. Unless the label says who pays, it need not have the table's sign.
    pub fn explain(&self, value: Decimal, claim: Claim, table: Option<u32>) -> Option<String> {
        if claim.kind == Kind::Charge {
            let mut columns = self.columns.iter().map(|&amount| Sum { amount, lines: 1 }).chain([self.fees]);
            return columns.any(|sum| self.agrees(value, sum)).then(|| "is the sum of its column".into());
        }
        let signed = |you_pay: bool| if you_pay == self.options.paid_is_positive { -value } else { value };
        let values = claim.you_pay.map_or([value, -value], |you_pay| [signed(you_pay); 2]);
        let own = table.and_then(|table| self.part(&Part::Table(table)));
        let mut wholes = once(self.of(0..self.running.len() - 1)).chain(own);
        let as_typed = || {
            let typed = Sum { amount: self.options.total?.abs(), lines: 1 };
            self.derive(value.abs(), typed, claim).map(|_| "follows from the total entered".into())
        };
        wholes
            .find_map(|sum| values.into_iter().find_map(|value| self.derive(value, sum, claim)))
            .or_else(|| self.as_a_part(value.abs(), claim))
            .or_else(as_typed)
    }

    /// The rate at which a total that does not mention VAT would include it.
    pub fn unstated_vat(&self, value: Decimal) -> Option<Decimal> {
        let whole = self.of(0..self.running.len() - 1);
        let gross = |rate: Decimal| Sum { amount: whole.amount.abs() * (Decimal::ONE + rate), ..whole };
        vat_rates(&self.options).find(|&rate| self.agrees(value.abs(), gross(rate)))
    }

    fn as_a_part(&self, size: Decimal, claim: Claim) -> Option<String> {
        let fits = |vat: &Vat| {
            let scaled = |sum: &Sum| Sum { amount: sum.amount * vat.factor(), ..*sum };
            let next = self.sizes.partition_point(|sum| scaled(sum).amount < size);
            self.sizes.iter().skip(next.saturating_sub(1)).take(2).any(|sum| self.agrees(size, scaled(sum)))
        };
        Some(self.kinds_of_vat(claim).filter(|_| !claim.is_whole).find(fits)?.in_words(false))
    }

    fn kinds_of_vat(&self, claim: Claim) -> impl Iterator<Item = Vat> {
        let rates = vat_rates(&self.options).filter(move |_| claim.rate.is_none()).chain(claim.rate);
        let may_include = claim.kind == Kind::Gross || claim.kind == Kind::Total && self.expects_vat;
        let taxed = rates.filter_map(move |rate| match claim.kind {
            Kind::Vat => Some(Vat::Alone(rate)),
            _ => may_include.then_some(Vat::Included(rate)),
        });
        (!matches!(claim.kind, Kind::Vat | Kind::Charge)).then_some(Vat::None).into_iter().chain(taxed)
    }
}

/// How much of a figure is VAT, and at what rate.
#[derive(Clone, Copy)]
enum Vat {
    None,
    Alone(Decimal),
    Included(Decimal),
}

impl Vat {
    fn factor(self) -> Decimal {
        match self {
            Self::None => Decimal::ONE,
            Self::Alone(rate) => rate,
            Self::Included(rate) => Decimal::ONE + rate,
        }
    }

    fn in_words(self, has_other_charges: bool) -> String {
        let of = if has_other_charges { "the lines and the other charges" } else { "the lines" };
        match self {
            Self::None if !has_other_charges => ITS_LINES.into(),
            Self::None => format!("is the sum of {of}"),
            Self::Alone(rate) => format!("is VAT at {} on {of}", percent(rate)),
            Self::Included(rate) => format!("is the sum of {of}, with VAT at {}", percent(rate)),
        }
    }
}
