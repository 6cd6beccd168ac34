//! Tests whether the figures of an unused column follow from the rest of their rows.

use rust_decimal::{Decimal, dec};

use super::{ColumnRole, Rule, holds_figures, may_be_money};
use crate::check::invoice::other_amounts::{side_named, stated_rate};
use crate::check::invoice::{Energy, JoinedRow, Ledger, Volumes, vat_rates};
use crate::check::read::{Entry, Figures, InvoiceColumn, Measure};
use crate::input::{Dimension, Payer, Word};
use crate::model::Prices;

pub const PENNY: Decimal = dec!(0.01);
/// A column may be the sum of the amount and another that is no further away than this.
const REACH: usize = 8;

/// A share of the lines can be judged from this many.
const SAMPLE: usize = 1_000;

/// The figures of one column, each with its row.
pub struct Cells<'a> {
    ledger: &'a Ledger,
    /// The rates of VAT that the bill states.
    pub(super) stated_vat: &'a [Decimal],
    number: u32,
    pub(super) column: &'a InvoiceColumn,
    pub(super) cells: Vec<(&'a Entry, Decimal)>,
}

fn value_in(entry: &Entry, column: u32) -> Option<Decimal> {
    entry
        .unused_in(column)
        .filter(|figure| figure.measure == Measure::UnusedNumber)
        .map(|figure| figure.value)
}

impl<'a> Cells<'a> {
    /// Gathers the cells of each of the ledger's columns.
    pub fn of_each(ledger: &'a Ledger, stated_vat: &'a [Decimal]) -> Vec<Self> {
        let empty = |(number, column)| Self { ledger, stated_vat, number, column, cells: Vec::new() };
        let mut columns: Vec<Self> = (0..).zip(&ledger.columns).map(empty).collect();
        for JoinedRow { entry, .. } in &ledger.rows {
            for figure in entry.parts(Measure::UnusedNumber) {
                columns[figure.column as usize].cells.push((entry, figure.value));
            }
        }
        columns
    }

    fn all(&self, test: impl Fn(&Entry, Decimal) -> Option<bool>) -> bool {
        !self.cells.is_empty() && self.cells.iter().all(|&(entry, value)| test(entry, value) == Some(true))
    }

    /// Cells from all through the column. The step is odd, so as not to keep to one of two accounts or one time of day.
    fn sample(&self) -> impl Iterator<Item = &(&'a Entry, Decimal)> {
        self.cells.iter().step_by((self.cells.len() / SAMPLE) | 1)
    }

    pub fn as_money(&self) -> Option<ColumnRole> {
        // Money on a row that is no line of the bill would otherwise go unseen.
        let seen: Decimal = self.cells.iter().map(|cell| cell.1).sum();
        if !may_be_money(self.column) || seen != self.column.profile.sum {
            return None;
        }
        let gives = |expected: &dyn Fn(&Entry) -> Option<Decimal>| {
            self.all(|entry, value| Some((value - expected(entry)?).abs() <= PENNY))
        };
        let copies = [Decimal::ONE, Decimal::NEGATIVE_ONE].into_iter();
        let mut factors = copies.filter(|_| !self.column.hints.has(Word::Fee)).chain(self.vat_factors());
        let nearby = (0..).zip(&self.ledger.columns).skip((self.number as usize).saturating_sub(REACH));
        let mut neighbours = nearby.take(REACH * 2).filter(|&(number, other)| {
            other.table == self.column.table && holds_figures(other) && number != self.number
        });
        if let Some(factor) = factors.find(|&factor| gives(&|entry| Some(entry.amount()? * factor))) {
            Some(ColumnRole::AmountTimes(factor))
        } else if self.is_the_fee() {
            Some(ColumnRole::Fee)
        } else if self.is_a_running_total()
            || neighbours.clone().any(|(number, other)| self.nets_with(number, other))
        {
            Some(ColumnRole::Repeats)
        } else {
            let plus =
                |other| gives(&|entry| Some(entry.amount()? + value_in(entry, other).unwrap_or_default()));
            neighbours.find(|&(other, _)| plus(other)).map(|(other, _)| ColumnRole::AmountPlus(other))
        }
    }

    /// What each amount could be multiplied by to give the column, if its heading speaks of VAT.
    pub(super) fn vat_factors(&self) -> Vec<Decimal> {
        let InvoiceColumn { name, hints, .. } = self.column;
        let rates: Vec<Decimal> = match (stated_rate(&name.heading), self.stated_vat) {
            _ if !hints.has(Word::Vat | Word::Gross) => Vec::new(),
            (Some(own), _) => vec![own],
            (None, []) => vat_rates(&self.ledger.options).collect(),
            (None, stated) => self
                .ledger
                .options
                .vat
                .map(|percent| percent / Decimal::ONE_HUNDRED)
                .into_iter()
                .chain(stated.iter().copied())
                .collect(),
        };
        let may_be_gross = !hints.has_only(Word::Vat | Word::Filler | Word::Percent | Word::Currency)
            || name.heading.contains('+');
        let gross = rates.iter().map(|rate| rate + Decimal::ONE).filter(|_| may_be_gross);
        rates.iter().copied().chain(gross).collect()
    }

    /// Whether it and `other` are the charges and the credits that net to each line's amount.
    fn nets_with(&self, number: u32, other: &InvoiceColumn) -> bool {
        let you_pay =
            |column: &InvoiceColumn| side_named(&column.name.heading).map(|payer| payer == Payer::You);
        let (charges, credits) = match (you_pay(self.column), you_pay(other)) {
            _ if self.column.hints.has(Word::Fee) || other.hints.has(Word::Fee) => return false,
            (Some(true), Some(false)) => (self.number, number),
            (Some(false), Some(true)) => (number, self.number),
            _ => return false,
        };
        let sign = |is_negative: bool| if is_negative { Decimal::NEGATIVE_ONE } else { Decimal::ONE };
        let credit_sign = sign(self.ledger.column(credits).profile.sum.is_sign_negative());
        let nets = |entry: &Entry| {
            let [charge, credit] = [charges, credits].map(|it| value_in(entry, it).unwrap_or_default());
            let you_pay = entry.amount().unwrap_or_default() * sign(self.ledger.options.paid_is_positive);
            (charge.is_zero() || credit.is_zero()) && charge - credit * credit_sign == you_pay
        };
        let mut entries = self.ledger.entries().filter(|entry| entry.table == self.column.table);
        self.ledger.column(charges).profile.sum.is_sign_positive() && entries.all(nets)
    }

    /// An account's balance may count a charge either way.
    fn is_a_running_total(&self) -> bool {
        // The first line rules most columns out, which spares sorting them.
        let first = self.cells.iter().min_by_key(|(entry, _)| entry.line);
        let opens = |sign: Decimal| {
            first.is_some_and(|(entry, value)| {
                entry.amount().is_some_and(|it| (value - it * sign).abs() <= PENNY)
            })
        };
        let mut signs = [Decimal::ONE, Decimal::NEGATIVE_ONE].into_iter();
        self.cells.len() > 1
            && signs.any(|sign| opens(sign) && self.against(Rule::RunningTotal(sign)).is_none())
    }

    fn is_the_fee(&self) -> bool {
        let calculator = self.ledger.calculator();
        let agrees = |row: &JoinedRow| {
            let (fee, rows) = (value_in(&row.entry, self.number), std::slice::from_ref(row));
            fee.is_none_or(|fee| (fee.abs() - calculator.fee(rows).value().abs()).abs() <= PENNY)
        };
        let has_fee = self.ledger.options.fee.is_some() || self.ledger.shape.has_any(&[Measure::FeeRate]);
        has_fee && self.ledger.rows.iter().all(agrees)
    }

    /// An unused volume or price changes no amount, so nine lines in ten are enough.
    pub fn repeat_another(&self) -> bool {
        let dimension = self.column.hints.dimension();
        let could_be = |wanted: Dimension| [wanted, Dimension::Unknown].contains(&dimension);
        could_be(Dimension::Energy) && (self.repeat_a_volume() || self.are_a_register())
            || (could_be(Dimension::Price) || self.column.hints.stated().is_none()) && self.repeat_the_price()
            || self.all(|entry, value| Some(value == entry.period.into()))
    }

    fn repeat_a_volume(&self) -> bool {
        let calculator = self.ledger.calculator();
        let volumes: [fn(Volumes) -> Decimal; 5] = [
            |volumes| volumes.position().imbalance().value(),
            |volumes| volumes.position().credited.value(),
            |volumes| volumes.contracts.value(),
            |volumes| volumes.energy.as_given().value(),
            |volumes| match volumes.energy {
                Energy::Metered { volume, llf, .. } => volume.value() * llf,
                energy => energy.as_given().value(),
            },
        ];
        // In MWh or kWh, or as the average MW or kW.
        let is_power = self.column.hints.has(Word::Power);
        let scales = if is_power { [dec!(2), dec!(2000)] } else { [dec!(1), dec!(1000)] };
        // A column for one side is blank or zero on the lines of the other.
        let is_one_side = self.column.hints.has(Word::Long | Word::Short | Word::Spill | Word::Shortfall);
        volumes.into_iter().flat_map(|volume| scales.map(|scale| (volume, scale))).any(|(volume, scale)| {
            let (mut agreeing, mut all) = (0, 0);
            for &(entry, value) in self.sample() {
                let expected = calculator.volumes(entry).ok().map(|volumes| volume(volumes).abs() * scale);
                if !value.is_zero() || !is_one_side && expected != Some(Decimal::ZERO) {
                    all += 1;
                    agreeing += usize::from(
                        expected.is_some_and(|it| (value.abs() - it).abs() <= dec!(0.001) * scale),
                    );
                }
            }
            all > 0 && agreeing * 10 >= all * 9
        })
    }

    /// Whether each cell is a meter's reading, at the start or the end of its line's energy.
    fn are_a_register(&self) -> bool {
        let calculator = self.ledger.calculator();
        let energy = |entry| calculator.volumes(entry).ok().map(|it| it.energy.as_given().value().abs());
        let first = &self.cells[..self.cells.len().min(SAMPLE)];
        [dec!(1), dec!(1000)].into_iter().any(|scale| {
            let follows = |pair: &&[(&'a Entry, Decimal)]| {
                let advance = (pair[1].1 - pair[0].1) / scale;
                pair.iter().any(|cell| energy(cell.0) == Some(advance))
            };
            first.len() >= 10 && first.windows(2).filter(follows).count() * 10 >= first.len() * 9
        })
    }

    fn repeat_the_price(&self) -> bool {
        let calculator = self.ledger.calculator();
        let priced = self.sample().filter_map(|&(entry, value)| {
            let system = self.ledger.book.prices(entry.settlement_period().ok()?, entry.holder.run)?;
            Some((value, [system, calculator.stated_terms.prices(system)]))
        });
        let priced: Vec<_> = priced.collect();
        // In £/MWh, p/kWh and £/kWh. A ledger may give the price the sign of its line.
        [dec!(1), dec!(10), dec!(1000)].into_iter().any(|scale| {
            let agrees = |(value, prices): &&(Decimal, [Prices; 2])| {
                let mut prices = prices.iter().flat_map(|prices| [prices.buy, prices.sell]);
                prices.any(|price| (price.value().abs() - value.abs() * scale).abs() <= dec!(0.05))
            };
            !priced.is_empty() && priced.iter().filter(agrees).count() * 10 >= priced.len() * 9
        })
    }
}
