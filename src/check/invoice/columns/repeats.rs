//! Finds the columns that repeat a volume or a price which the check already has.

use rust_decimal::{Decimal, dec};

use super::Cells;
use crate::check::invoice::{Energy, Volumes};
use crate::check::read::Entry;
use crate::input::{Dimension, Hints, Word};
use crate::model::Prices;

/// A share of the lines can be judged from this many.
const SAMPLE: usize = 200;

impl<'a> Cells<'a> {
    fn hints(&self) -> &Hints {
        &self.ledger.column(self.number).hints
    }

    /// Cells from all through the column. The step is odd, so as not to keep to one of two accounts or one time of day.
    fn sample(&self) -> impl Iterator<Item = &(&'a Entry, Decimal)> {
        self.cells.iter().step_by((self.cells.len() / SAMPLE) | 1)
    }

    /// An unused volume or price changes no amount, so nine lines in ten are enough.
    pub(super) fn repeat_another(&self) -> bool {
        let dimension = self.hints().dimension();
        let could_be = |wanted: Dimension| [wanted, Dimension::Unknown].contains(&dimension);
        could_be(Dimension::Energy) && (self.repeat_a_volume() || self.are_a_register())
            || (could_be(Dimension::Price) || self.hints().stated().is_none()) && self.repeat_the_price()
            || !self.cells.is_empty() && self.cells.iter().all(|(entry, value)| *value == entry.period.into())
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
        let is_power = self.hints().has(Word::Power);
        let scales = if is_power { [dec!(2), dec!(2000)] } else { [dec!(1), dec!(1000)] };
        // A column for one side is blank or zero on the lines of the other.
        let is_one_side = self.hints().has(Word::Long | Word::Short | Word::Spill | Word::Shortfall);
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
