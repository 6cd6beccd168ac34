//! Compares the totals among a table's rows with their lines, and sets its other charges apart.

use std::ops::Range;

use rust_decimal::Decimal;
use rustc_hash::FxHashSet;

use super::claim::{Claim, ClaimKind};
use super::sums::{LineGroup, Subtotal, Subtotals};
use super::{Derivation, Deriver, Judgement, Location, Reconciler, columns};
use crate::check::read::{Aside, Figures, Invoice, names_the_lines};
use crate::input::{Hints, Word};
use crate::model::{Error, Money, merge_alike};

/// A total may gather up this many subtotals before it.
const NESTED_TOTALS: usize = 64;

pub fn compare(invoice: &Invoice, reconciler: &mut Reconciler) -> Result<(), Error> {
    let (sums, mut problems, mut counted) = (reconciler.deriver.sums, Vec::new(), FxHashSet::default());
    for asides in invoice.asides.chunk_by(|a, b| a.table == b.table) {
        let table =
            TableRows { invoice, sums, asides, entries: sums.tables[asides[0].table as usize].clone() };
        let (whole, mut excess) = (sums.of(table.entries.clone()), Excess::default());
        for (index, aside) in asides.iter().enumerate() {
            let Some(value) = aside.figures.amount() else { continue };
            let (mut judgement, lines) = table.judge(index, value, &reconciler.deriver);
            let claim = table.claim(index);
            if table.repeats_the_vat(index) {
                judgement = Judgement::Unexplained;
            }
            let is_whole = lines == Some(whole);
            match (judgement, &aside.fault) {
                (Judgement::Follows(_), _) if is_whole => excess.whole = excess.whole.or(Some(Decimal::ZERO)),
                (Judgement::Follows(_), _) => {}
                (_, Some(fault)) => problems.push(fault.clone()),
                _ if aside.is_about_energy() && sums.is_a_volume(value) => continue,
                (Judgement::IsOut(expected), _) if is_whole => excess.whole = Some(value - expected),
                (Judgement::IsOut(expected), _) => *excess.parts.get_or_insert_default() += value - expected,
                // Below a right sum and its VAT, a total can only be of those two.
                _ if excess.whole == Some(Decimal::ZERO)
                    && whole == sums.whole()
                    && claim.is_whole
                    && !table.follows_a_note(index)
                    && reconciler.deriver.is_after_vat(claim) =>
                {
                    judgement = reconciler.out_after_the_sum(value, claim)
                }
                _ => {}
            }
            reconciler.add(Location::of(invoice, aside), &aside.label, value, claim, judgement);
        }
        columns::compare_totals(&table, reconciler);
        // The same table given twice is counted once.
        if let Some(gap) = excess.overall().filter(|&gap| counted.insert((whole, gap))) {
            let gap = if reconciler.options.paid_is_positive { -gap } else { gap };
            *reconciler.found.total_gap.get_or_insert_default() += Money::from(gap);
        }
    }
    Error::unless_empty(merge_alike(problems))
}

/// How far a table's totals are above their lines.
#[derive(Default)]
struct Excess {
    /// Known if the whole table has a total.
    whole: Option<Decimal>,
    /// Known if any subtotal is out.
    parts: Option<Decimal>,
}

impl Excess {
    /// The total of the whole table is what is asked for, so it outranks any subtotal.
    fn overall(&self) -> Option<Decimal> {
        let is_out = self.parts.is_some() || self.whole.is_some_and(|gap| !gap.is_zero());
        self.whole.or(self.parts).filter(|_| is_out)
    }
}

pub struct TableRows<'a> {
    pub invoice: &'a Invoice,
    sums: &'a Subtotals,
    pub asides: &'a [Aside],
    entries: Range<usize>,
}

impl TableRows<'_> {
    /// What the amount on a row turns out to be, and which of the table's lines it is about.
    fn judge(&self, index: usize, value: Decimal, deriver: &Deriver) -> (Judgement, Option<Subtotal>) {
        let (aside, claim) = (&self.asides[index], self.claim(index));
        // Between two pages of lines, what is brought forward is their sum so far, and no earlier bill's.
        if self.entries.contains(&aside.position) && Hints::new(&aside.label).has(Word::Fee) {
            let mut pages =
                [self.entries.start, 0].into_iter().map(|start| self.sums.of(start..aside.position));
            if let Some(so_far) = pages.find(|&so_far| so_far.lines > 1 && self.sums.agrees(value, so_far)) {
                return (Judgement::Follows(Derivation::LINES), Some(so_far));
            }
        }
        let is_a_total = claim.is_a_total() || aside.is_total();
        if is_a_total && !claim.is_whole && self.sums_one_side(index, value, deriver) {
            return (Judgement::Follows(Derivation::LINES), None);
        }
        let may_sum_up = is_a_total
            || claim.kind == ClaimKind::Vat
            || claim.kind == ClaimKind::Unknown
                && (names_the_lines(&aside.label)
                    || !Hints::new(&aside.label).has(Word::Further) && self.sums_some_lines(index, value));
        let mut candidates = if may_sum_up { self.candidates(index, claim) } else { Vec::new() };
        // A plain sum is likelier than one that needs VAT or other charges.
        candidates.sort_by_key(|&sum| !self.sums.agrees(value, sum));
        // In its own column a total has the sign of its lines, unless its label says who pays.
        let is_reversed =
            aside.is_plain_total() && candidates.iter().any(|&sum| self.sums.agrees(-value, sum));
        let mut own = candidates.into_iter().filter(|_| claim.you_pay.is_none());
        if let Some((how, sum)) = own.find_map(|sum| Some((deriver.derive(value, sum, claim)?, sum))) {
            return (Judgement::Follows(how), Some(sum));
        }
        let elsewhere = match is_a_total && !is_reversed {
            true => deriver.explain(value, claim, Some(aside.table)),
            false => deriver.follows_a_total(value, claim).filter(|_| may_sum_up),
        };
        match (elsewhere, self.meant_by(index, value).filter(|_| !deriver.could_follow(value))) {
            (Some(how), _) => (Judgement::Follows(how), None),
            (None, Some(sum)) => (Judgement::IsOut(deriver.expected(sum, claim)), Some(sum)),
            (None, None) => (Judgement::Unexplained, None),
        }
    }

    /// The rows that stand between this one and the last line, nearest first.
    fn just_above(&self, index: usize) -> impl Iterator<Item = &Aside> {
        let above = self.asides[..index].iter().rev().take(NESTED_TOTALS);
        above.take_while(move |other| other.position == self.asides[index].position)
    }

    /// Words such as "a credit of 500 has been applied" may account for a total that is out.
    fn follows_a_note(&self, index: usize) -> bool {
        let adjusts = |label: &str| {
            let hints = Hints::new(label);
            let is_a_payment =
                hints.has(Word::Paid | Word::Receives) && !hints.has(Word::Counted | Word::Due | Word::Date);
            hints.has(Word::Fee | Word::Credit | Word::Adjusted | Word::Further)
                || is_a_payment && label.contains(char::is_numeric)
        };
        self.just_above(index).any(|other| other.figures.is_empty() && adjusts(&other.label))
    }

    fn repeats_the_vat(&self, index: usize) -> bool {
        let is_vat = |aside: &Aside| Claim::new(&aside.label).kind == ClaimKind::Vat;
        let aside = &self.asides[index];
        let is_the_same = |above: &Aside| is_vat(above) && above.figures.amount() == aside.figures.amount();
        is_vat(aside)
            && !Hints::new(&aside.label).has(Word::Total | Word::Due)
            && self.just_above(index).next().is_some_and(is_the_same)
    }

    /// Whether the row sums the charges or the credits, and another beside it sums the rest.
    fn sums_one_side(&self, index: usize, value: Decimal, deriver: &Deriver) -> bool {
        let sums = |value: Decimal, side| {
            self.sums.part(&LineGroup::Sign(side)).is_some_and(|sum| self.sums.agrees_in_size(value, sum))
        };
        let beside = [index.wrapping_sub(1), index + 1].map(|index| self.asides.get(index)?.figures.amount());
        [true, false]
            .into_iter()
            .filter(|&side| deriver.may_name_the_side(&self.asides[index].label, side))
            .any(|side| sums(value, side) && beside.iter().flatten().any(|&other| sums(other, !side)))
    }

    /// A row that equals the sum of the lines above it, or of its own day, is their subtotal, however it is labelled.
    fn sums_some_lines(&self, index: usize, value: Decimal) -> bool {
        let Aside { position, table, date, .. } = self.asides[index];
        let starts = self.asides[..index].iter().rev().take(NESTED_TOTALS).map(|other| other.position);
        let above = starts.chain([self.entries.start]).map(|start| self.sums.of(start..position));
        above
            .chain(date.and_then(|date| self.sums.part(&LineGroup::Day(table, date))))
            .any(|sum| sum.lines > 1 && self.sums.agrees(value, sum))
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

    /// Returns the sums that the row's position or date suggests it is the total of.
    fn likely(&self, index: usize) -> Vec<Subtotal> {
        let aside = &self.asides[index];
        let part = aside.date.map(|date| match aside.period {
            Some(period) => LineGroup::Period(aside.table, date, period),
            None => LineGroup::Day(aside.table, date),
        });
        let spans = self.spans(index).map(|span| self.sums.of(span));
        let dated = part.and_then(|part| self.sums.part(&part));
        spans.into_iter().chain(dated).filter(|sum| sum.lines > 0).collect()
    }

    fn candidates(&self, index: usize, claim: Claim) -> Vec<Subtotal> {
        if claim.is_whole {
            return vec![self.sums.of(self.entries.clone())];
        }
        let position = self.asides[index].position;
        let starts = self.asides[..index].iter().rev().take(NESTED_TOTALS).map(|other| other.position);
        let nested = starts.chain([self.entries.start]).map(|start| self.sums.of(start..position));
        self.likely(index).into_iter().chain(nested).collect()
    }

    /// Returns the lines that a wrong total should add up, or `None` if its label is ambiguous.
    fn meant_by(&self, index: usize, value: Decimal) -> Option<Subtotal> {
        let (aside, whole) = (&self.asides[index], self.sums.of(self.entries.clone()));
        let is_daily = self.invoice.tables[aside.table as usize].when.is_daily();
        let above = aside.position.checked_sub(1).and_then(|position| self.invoice.entries.get(position));
        let site = above.and_then(|entry| entry.holder.account.as_deref()).unwrap_or_default();
        let is_clear = (aside.is_plain_total() || aside.is_total_of(site)) && !self.follows_a_note(index);
        let likely = if self.claim(index).is_whole { vec![whole] } else { self.likely(index) };
        let nearest = likely.into_iter().min_by_key(|sum| (value - sum.amount).abs())?;
        (is_clear && nearest.lines > 0 && (is_daily || whole.lines == self.entries.len())).then_some(nearest)
    }
}
