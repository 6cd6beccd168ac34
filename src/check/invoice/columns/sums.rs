//! Finds the columns of money that restate others: copies, totals of a row, and VAT.

use rust_decimal::{Decimal, dec};

use super::formula::{PENNY, Term};
use super::{Cells, ColumnRole, Formula, UnusedColumn};
use crate::check::read::{Figures, Measure};
use crate::input::{Word, said};

/// A total is of columns among this many on each side.
const REACH: u32 = 48;
const AMOUNT: Term = (None, Decimal::ONE);

impl Cells<'_> {
    /// Tries the line's amount, with any of the `others` that hold money.
    pub(super) fn as_a_sum(&self, others: &[UnusedColumn], vat_rates: &[Decimal]) -> Option<Formula> {
        let column = self.ledger.column(self.number);
        let is_vat = column.hints.has(Word::Vat | Word::Gross);
        let own_rate = said::percentage(&column.name.heading).filter(|_| self.ledger.options.vat.is_none());
        let due = own_rate.map_or(vat_rates.to_vec(), |rate| vec![rate]);
        let is_vat_alone = column.hints.has_only(Word::Vat | Word::Filler | Word::Percent | Word::Currency)
            && !column.name.heading.contains('+');
        // Each factor that may have been billed, with the one that is due. At a usual rate other than the one stated, VAT is wrong.
        let usual = [dec!(0.2), dec!(0.05)].map(|rate| (rate, due[0])).into_iter().filter(|_| due.len() == 1);
        let rates = due.iter().map(|&rate| (rate, rate)).chain(usual).filter(|_| is_vat);
        let taxed = rates
            .flat_map(|it| [Some(it), (!is_vat_alone).then_some((it.0 + dec!(1), it.1 + dec!(1)))])
            .flatten();
        let plain =
            [dec!(1), dec!(-1)].map(|it| (it, it)).into_iter().filter(|_| !column.hints.has(Word::Fee));
        let factors: Vec<(Decimal, Decimal)> = plain.chain(taxed).collect();

        // Only a heading can show that a column which is sometimes out is the bill's own, and so at fault.
        let may_be_out = |terms: &[Term], factor: Decimal| {
            (terms.len() > 1
                || self.ledger.has_any(column.table, &[Measure::Fee])
                || factor.abs() != Decimal::ONE)
                && (is_vat || column.hints.has(Word::Total | Word::Net | Word::Due))
        };
        let all = self.terms(others);
        let ways = all.iter().flat_map(|terms| factors.iter().map(move |&factor| (terms, factor)));
        let fits = ways.map(|(terms, factor)| {
            (self.fit(&Formula::Sum { terms: terms.clone(), factor: factor.0 }), terms, factor)
        });
        let good = fits.filter(|(fit, terms, factor)| {
            fit.is_good() && (fit.differing == 0 || may_be_out(terms, factor.0))
        });
        // A gross amount is the net and the VAT beside it, if that is there.
        let is_gross = |factor: Decimal| factor > Decimal::ONE;
        let good = good.filter(|it| !others.is_empty() || !is_gross(it.2.0));
        good.min_by_key(|it| (is_gross(it.2.0), it.0.differing))
            .map(|(_, terms, factor)| Formula::Sum { terms: terms.clone(), factor: factor.1 })
    }

    fn terms(&self, others: &[UnusedColumn]) -> Vec<Vec<Term>> {
        let (ledger, number) = (self.ledger, self.number);
        let near = &others[others.partition_point(|it| it.column + REACH < number)..];
        let is_money = |it: &&UnusedColumn| match it.role {
            ColumnRole::Open | ColumnRole::Ignored => ledger.column(it.column).may_be_money(),
            ref role => matches!(role, ColumnRole::Follows(_)),
        };
        let is_beside = |it: &&UnusedColumn| {
            it.column != number && ledger.column(it.column).table == ledger.column(number).table
        };
        let money: Vec<&UnusedColumn> = near
            .iter()
            .take_while(|it| it.column <= number + REACH)
            .filter(is_beside)
            .filter(is_money)
            .collect();
        let is_derived =
            |it: &&&UnusedColumn| matches!(&it.role, ColumnRole::Follows(formula) if formula.is_derived());
        let term = |sign: Decimal| move |it: &&UnusedColumn| (Some(it.column), sign);

        let mut all = vec![vec![AMOUNT]];
        let left = &money[..money.partition_point(|it| it.column < number)];
        for sign in [dec!(1), dec!(-1)] {
            all.extend(money.iter().map(term(sign)).map(|other| vec![AMOUNT, other]));
            all.extend([left, &money].map(|some| {
                some.iter().filter(|it| !is_derived(it)).map(term(sign)).chain([AMOUNT]).collect()
            }));
        }
        let by_headings =
            |it: &&UnusedColumn| (Some(it.column), ledger.sign_of(it.column) * ledger.table_sign());
        all.push(left.iter().filter(|it| !is_derived(it)).map(by_headings).chain([AMOUNT]).collect());
        all.extend((0..left.len()).rev().map(|from| left[from..].iter().map(term(dec!(1))).collect()));
        all
    }

    pub(super) fn are_nearly_the_amounts(&self) -> bool {
        [dec!(1), dec!(-1)].into_iter().any(|factor| {
            let fit = self.fit(&Formula::Sum { terms: vec![AMOUNT], factor });
            fit.agreeing > fit.differing
        })
    }

    /// Whether the column is the charges alone, the credits alone, or the running total of the amounts.
    pub(super) fn are_one_side(&self) -> bool {
        let pairs = || {
            self.rows
                .iter()
                .map(|row| (row.amount().unwrap_or_default(), row.number_in(self.number).unwrap_or_default()))
        };
        let payer =
            self.ledger.column(self.number).payer.plainly().map(|payer| self.ledger.sign_when_paid_by(payer));
        let is_a_side = |sign: Decimal| {
            payer.is_none_or(|own| {
                own == sign
                    || self.ledger.column(self.number).hints.has(Word::Spill | Word::Export | Word::Long)
            }) && pairs().all(|(amount, own)| (own.abs() - (amount * sign).max(Decimal::ZERO)).abs() <= PENNY)
        };
        let is_a_fee = self.ledger.column(self.number).hints.has(Word::Fee);
        [dec!(1), dec!(-1)].into_iter().any(|sign| !is_a_fee && is_a_side(sign) || self.run_on(sign))
    }

    /// An account's balance may count a charge either way, and may start again each day.
    fn run_on(&self, sign: Decimal) -> bool {
        // The first line rules most columns out, which spares sorting them.
        let first = self.cells.iter().min_by_key(|(entry, _)| entry.line);
        if first
            .is_none_or(|(entry, found)| entry.amount().is_none_or(|it| (found - it * sign).abs() > PENNY))
        {
            return false;
        }
        let mut cells = self.cells.clone();
        cells.sort_by_key(|(entry, _)| entry.line);
        let mut before = (Decimal::ZERO, None);
        cells.len() > 1
            && cells.into_iter().all(|(entry, found)| {
                let (so_far, day) = std::mem::replace(&mut before, (found, Some(entry.date)));
                let step = entry.amount().unwrap_or_default() * sign;
                (found - so_far - step).abs() <= PENNY || day != Some(entry.date) && found == step
            })
    }
}
