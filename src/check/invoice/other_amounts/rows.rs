//! Compares the totals among a table's rows with their lines, and sets its other charges apart.

use std::ops::Range;

use rust_decimal::Decimal;

use super::sums::{Part, Sum, Sums};
use super::{OtherAmounts, Place};
use crate::check::{CheckOptions, Status, words};
use crate::error::{Error, Problem, quote};
use crate::explain::figures::{money, number};
use crate::limits;
use crate::quantity::Money;
use crate::read::billing::{Aside, Figure, Figures, Hints, Invoice};

/// A total may gather up this many subtotals before it.
const NESTED_TOTALS: usize = 64;

pub fn compare(
    invoice: &Invoice,
    sums: &mut Sums,
    options: &CheckOptions,
    others: &mut OtherAmounts,
) -> Result<(), Error> {
    let (mut problems, mut counted) = (Vec::new(), Vec::new());
    for asides in invoice.asides.chunk_by(|a, b| a.table == b.table) {
        let entries = sums.tables[asides[0].table as usize].clone();
        let mut table = Table { invoice, asides, entries, options, whole_gap: None, part_gaps: None };
        problems.extend((0..asides.len()).filter_map(|index| table.compare(index, sums, others).err()));
        table.compare_volumes(others);
        // The same table given twice is counted once.
        let claim = (sums.of(table.entries.clone()), table.gap());
        if let Some(gap) = claim.1.filter(|_| !counted.contains(&claim)) {
            *others.total_gap.get_or_insert_default() +=
                Money::from(if options.paid_is_positive { -gap } else { gap });
            counted.push(claim);
        }
    }
    problems.truncate(limits::PROBLEMS);
    Error::unless_empty(problems)
}

struct Table<'a> {
    invoice: &'a Invoice,
    asides: &'a [Aside],
    entries: Range<usize>,
    options: &'a CheckOptions,
    /// How far out the total of the whole table is, if it has one.
    whole_gap: Option<Decimal>,
    /// How far out its subtotals are, if any is.
    part_gaps: Option<Decimal>,
}

impl<'a> Table<'a> {
    /// The total of the whole table is what is asked for, so it outranks any subtotal.
    fn gap(&self) -> Option<Decimal> {
        let is_out = self.part_gaps.is_some() || self.whole_gap.is_some_and(|gap| !gap.is_zero());
        self.whole_gap.or(self.part_gaps).filter(|_| is_out)
    }

    fn compare(&mut self, index: usize, sums: &mut Sums, others: &mut OtherAmounts) -> Result<(), Problem> {
        let aside = &self.asides[index];
        let Some(value) = aside.figures.amount() else {
            let Place { file, sheet, line } = self.place(aside);
            let source = words::source(file, sheet, line);
            let is_first = !self.asides[..index].iter().any(|other| other.has_unsaved_formula);
            let remark = || {
                format!(
                    "A total ({source}) is a formula with no saved value, so there was nothing to compare."
                )
            };
            others.details.extend((aside.has_unsaved_formula && is_first).then(remark));
            return Ok(());
        };
        let (place, label, whole) = (self.place(aside), &aside.label, sums.of(self.entries.clone()));
        let may_sum_up =
            aside.is_total() || label.is_empty() || Hints::new(label).has("vat tax net gross due payable");
        let candidates = if may_sum_up { self.candidates(index, sums) } else { Vec::new() };
        let is_exact = |sum: &&Sum| sums.agrees(value, **sum);
        let exact = candidates.iter().find(is_exact).into_iter();
        if let Some((sum, how)) =
            exact.chain(&candidates).find_map(|&sum| Some((sum, sums.derive(value, sum)?)))
        {
            self.whole_gap = self.whole_gap.or((sum == whole).then_some(Decimal::ZERO));
            others.add(place, label, value, Status::Matches, &how);
        } else if let Some(fault) = &aside.fault {
            return Err(fault.clone());
        } else if !aside.is_total() {
            if !value.is_zero() {
                sums.add_charge(value);
                others.add_unchecked(place, label, value, self.options);
            }
        } else if let Some(sum) = self.meant_by(index, value, sums) {
            let gap = value - sum.amount;
            if sum == whole {
                self.whole_gap = Some(gap);
            } else {
                *self.part_gaps.get_or_insert_default() += gap;
            }
            let finding = format!("is not the sum of its lines, which come to {}", money(sum.amount.into()));
            others.add(place, label, value, Status::Differs, &finding);
        } else if let Some(how) =
            sums.explain(value).filter(|_| !aside.is_plain_total() || !is_reversed(value, &candidates, sums))
        {
            others.add(place, label, value, Status::Matches, &how);
        } else if !value.is_zero() {
            others.add_possible_total(place, label, value, self.options);
        }
        Ok(())
    }

    /// The entries that a total may be of: since the total before, until the next, or all of the table's.
    fn spans(&self, index: usize) -> [Range<usize>; 3] {
        let position = self.asides[index].position;
        let is_another =
            |other: &&Aside| other.position != position && (other.is_total() || other.label.is_empty());
        let before = self.asides[..index].iter().rev().take(NESTED_TOTALS).find(is_another);
        let after = self.asides[index..].iter().take(NESTED_TOTALS).find(is_another);
        [
            before.map_or(self.entries.start, |other| other.position)..position,
            position..after.map_or(self.entries.end, |other| other.position),
            self.entries.clone(),
        ]
    }

    /// The sums that its place or its date suggest.
    fn likely(&self, index: usize, sums: &Sums) -> Vec<Sum> {
        let aside = &self.asides[index];
        let part = aside.date.map(|date| match aside.period {
            Some(period) => Part::Period(aside.table, date, period),
            None => Part::Day(aside.table, date),
        });
        let spans = self.spans(index).map(|span| sums.of(span));
        spans.into_iter().chain(part.and_then(|part| sums.part(&part))).filter(|sum| sum.lines > 0).collect()
    }

    fn candidates(&self, index: usize, sums: &Sums) -> Vec<Sum> {
        let position = self.asides[index].position;
        let starts = self.asides[..index].iter().rev().take(NESTED_TOTALS).map(|other| other.position);
        let nested = starts.chain([self.entries.start]).map(|start| sums.of(start..position));
        self.likely(index, sums).into_iter().chain(nested).collect()
    }

    /// The lines that a total which is out must be of. `None` unless it can be of nothing else.
    fn meant_by(&self, index: usize, value: Decimal, sums: &Sums) -> Option<Sum> {
        let aside = &self.asides[index];
        let is_daily = self.invoice.tables[aside.table as usize].when.is_daily();
        let has_every_amount = is_daily || sums.of(self.entries.clone()).lines == self.entries.len();
        let is_clear = aside.is_plain_total() && has_every_amount && sums.explain(value).is_none();
        self.likely(index, sums).into_iter().min_by_key(|sum| (value - sum.amount).abs()).filter(|_| is_clear)
    }

    /// A total of volumes changes no amount, so the first that is out is only mentioned.
    fn compare_volumes(&self, others: &mut OtherAmounts) {
        let is_out = |index: usize, total: &Figure| {
            let agrees = |span: Range<usize>| {
                let figures = self.invoice.entries[span.clone()].iter().flat_map(|entry| &entry.figures);
                let sum: Decimal =
                    figures.filter(|figure| figure.column == total.column).map(|figure| figure.value).sum();
                let last_digit = Decimal::new(1, total.value.normalize().scale().min(3));
                (sum - total.value).abs() <= last_digit + Decimal::new(span.len().isqrt() as i64, 3)
            };
            total.measure.is_a_volume() && !self.spans(index).into_iter().any(agrees)
        };
        let plain_totals = self
            .asides
            .iter()
            .enumerate()
            .filter(|(_, aside)| aside.is_plain_total() && aside.period.is_none());
        let mut totals = plain_totals
            .flat_map(|(index, aside)| aside.figures.iter().map(move |total| (index, aside, total)));
        others.details.extend(totals.find(|&(index, _, total)| is_out(index, total)).map(
            |(_, aside, total)| {
                let Place { file, sheet, line } = self.place(aside);
                format!(
                    "The total of {}, {} MWh ({}), is not the sum of its lines.",
                    quote(&self.invoice.columns[total.column as usize].name.heading),
                    number(total.value, 0, 6),
                    words::source(file, sheet, line)
                )
            },
        ));
    }

    fn place(&self, aside: &Aside) -> Place<'a> {
        let table = &self.invoice.tables[aside.table as usize];
        Place { file: &table.file, sheet: table.sheet.as_deref(), line: Some(aside.line) }
    }
}

/// In its own column a total should have the sign of its lines.
fn is_reversed(value: Decimal, candidates: &[Sum], sums: &Sums) -> bool {
    candidates.iter().any(|&sum| sums.agrees(-value, sum))
}
