//! Compares the totals among a table's rows with their lines, and sets its other charges apart.

use std::ops::Range;

use rust_decimal::Decimal;
use rustc_hash::FxHashSet;

use super::claim::{Claim, Kind};
use super::sums::{Part, Sum, Sums};
use super::{OtherAmounts, Place, columns};
use crate::check::{CheckOptions, Status};
use crate::error::{Error, Problem};
use crate::explain::figures::money;
use crate::limits;
use crate::quantity::Money;
use crate::read::billing::{Aside, Figures, Invoice};

/// A total may gather up this many subtotals before it.
const NESTED_TOTALS: usize = 64;

pub fn compare(
    invoice: &Invoice,
    sums: &mut Sums,
    options: &CheckOptions,
    others: &mut OtherAmounts,
) -> Result<(), Error> {
    let (mut problems, mut counted) = (Vec::new(), FxHashSet::default());
    for asides in invoice.asides.chunk_by(|a, b| a.table == b.table) {
        let table = Table { invoice, asides, entries: sums.tables[asides[0].table as usize].clone() };
        let (whole, mut gaps) = (sums.of(table.entries.clone()), Gaps::default());
        for (index, aside) in asides.iter().enumerate() {
            let Some(value) = aside.figures.amount() else { continue };
            let (place, label) = (Place::of(invoice, aside), &aside.label);
            match table.judge(index, value, sums) {
                Ok(Finding::Follows(how, sum)) => {
                    gaps.whole = gaps.whole.or((sum == Some(whole)).then_some(Decimal::ZERO));
                    others.add(place, label, value, Status::Matches, &how);
                }
                Ok(Finding::IsOut(sum)) => {
                    gaps.add(value - sum.amount, sum == whole);
                    let lines = money(sum.amount.into());
                    let finding = format!("is not the sum of its lines, which come to {lines}");
                    others.add(place, label, value, Status::Differs, &finding);
                }
                Ok(Finding::Unexplained) => others.add_unexplained(place, label, value, sums, options),
                Err(problem) => problems.push(problem),
            }
        }
        columns::compare_totals(&table, sums, options, others);
        // The same table given twice is counted once.
        if let Some(gap) = gaps.overall().filter(|&gap| counted.insert((whole, gap))) {
            let gap = if options.paid_is_positive { -gap } else { gap };
            *others.total_gap.get_or_insert_default() += Money::from(gap);
        }
    }
    problems.truncate(limits::PROBLEMS);
    Error::unless_empty(problems)
}

/// What the amount on a row that is no half-hour turns out to be.
enum Finding {
    /// How, and from which lines if they are the table's own.
    Follows(String, Option<Sum>),
    /// It can only be the total of these lines.
    IsOut(Sum),
    Unexplained,
}

/// How far a table's totals are above their lines.
#[derive(Default)]
struct Gaps {
    /// Known if the whole table has a total.
    whole: Option<Decimal>,
    /// Known if any subtotal is out.
    parts: Option<Decimal>,
}

impl Gaps {
    fn add(&mut self, gap: Decimal, is_whole: bool) {
        if is_whole {
            self.whole = Some(gap);
        } else {
            *self.parts.get_or_insert_default() += gap;
        }
    }

    /// The total of the whole table is what is asked for, so it outranks any subtotal.
    fn overall(&self) -> Option<Decimal> {
        let is_out = self.parts.is_some() || self.whole.is_some_and(|gap| !gap.is_zero());
        self.whole.or(self.parts).filter(|_| is_out)
    }
}

pub struct Table<'a> {
    pub invoice: &'a Invoice,
    pub asides: &'a [Aside],
    pub entries: Range<usize>,
}

impl Table<'_> {
    fn judge(&self, index: usize, value: Decimal, sums: &Sums) -> Result<Finding, Problem> {
        let (aside, claim) = (&self.asides[index], self.claim(index));
        let may_sum_up = claim.is_a_total() || claim.kind == Kind::Vat || aside.label.is_empty();
        let candidates = if may_sum_up { self.candidates(index, claim, sums) } else { Vec::new() };
        // In its own column a total has the sign of its lines, unless its label says who pays.
        let exact = candidates.iter().find(|&&sum| sums.agrees(value, sum));
        let mut derived = exact.into_iter().chain(&candidates).filter(|_| claim.you_pay.is_none());
        if let Some(found) = derived.find_map(|&sum| Some((sums.derive(value, sum, claim)?, sum))) {
            return Ok(Finding::Follows(found.0, Some(found.1)));
        } else if let Some(fault) = &aside.fault {
            return Err(fault.clone());
        }
        let is_reversed = aside.is_plain_total() && candidates.iter().any(|&sum| sums.agrees(-value, sum));
        let explained = sums.explain(value, claim, Some(aside.table));
        Ok(match explained.filter(|_| !is_reversed && (claim.is_a_total() || aside.is_total())) {
            Some(how) => Finding::Follows(how, None),
            None => self.meant_by(index, value, sums).map_or(Finding::Unexplained, Finding::IsOut),
        })
    }

    /// A label such as "Total" that comes again, or stands among the lines, is that of a subtotal.
    fn claim(&self, index: usize) -> Claim {
        let (aside, claim) = (&self.asides[index], Claim::new(&self.asides[index].label));
        let is_alone = || {
            let near = self.asides.iter().skip(index.saturating_sub(NESTED_TOTALS)).take(NESTED_TOTALS * 2);
            near.filter(|other| other.label == aside.label).count() == 1
        };
        let is_at_an_end = [self.entries.start, self.entries.end].contains(&aside.position);
        Claim { is_whole: claim.is_whole && aside.date.is_none() && is_at_an_end && is_alone(), ..claim }
    }

    /// The entries that a total may be of: since the total before, until the next, or all of the table's.
    pub fn spans(&self, index: usize) -> [Range<usize>; 3] {
        let position = self.asides[index].position;
        let is_another = |other: &&Aside| {
            other.position != position
                && !other.figures.is_empty()
                && (other.is_total() || other.label.is_empty())
        };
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

    fn candidates(&self, index: usize, claim: Claim, sums: &Sums) -> Vec<Sum> {
        if claim.is_whole {
            return vec![sums.of(self.entries.clone())];
        }
        let position = self.asides[index].position;
        let starts = self.asides[..index].iter().rev().take(NESTED_TOTALS).map(|other| other.position);
        let nested = starts.chain([self.entries.start]).map(|start| sums.of(start..position));
        self.likely(index, sums).into_iter().chain(nested).collect()
    }

    /// The lines that a total which is out must be of. `None` unless it can be of nothing else.
    fn meant_by(&self, index: usize, value: Decimal, sums: &Sums) -> Option<Sum> {
        let (aside, whole) = (&self.asides[index], sums.of(self.entries.clone()));
        let is_daily = self.invoice.tables[aside.table as usize].when.is_daily();
        let has_every_amount = is_daily || whole.lines == self.entries.len();
        let is_clear = aside.is_plain_total()
            && has_every_amount
            && sums.explain(value, Claim::ANY, Some(aside.table)).is_none();
        let likely = if self.claim(index).is_whole { vec![whole] } else { self.likely(index, sums) };
        likely
            .into_iter()
            .min_by_key(|sum| (value - sum.amount).abs())
            .filter(|sum| is_clear && sum.lines > 0)
    }
}
