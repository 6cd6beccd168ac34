//! How a column of money follows from the rest of its row.

use rust_decimal::{Decimal, dec};

use super::Cells;
use crate::check::invoice::Ledger;
use crate::check::read::{Entry, Figures, Measure};
use crate::input::Word;

pub const PENNY: Decimal = dec!(0.01);
/// Most formulas are ruled out on this many rows.
pub const SCREEN: usize = 12;

#[derive(Clone, PartialEq, Eq)]
pub enum Formula {
    /// A charge of its own. `scale` allows for the units and the sign.
    Product {
        quantity: u32,
        rate: Rate,
        scale: Decimal,
        /// It is charged on the quantity's size, whichever way the energy went.
        is_on_size: bool,
        /// How far the quantity and the rate may be from those billed, through being shown rounded.
        errors: [Decimal; 2],
    },
    /// A copy, a total or VAT: `factor` times the sum of these terms.
    Sum { terms: Vec<Term>, factor: Decimal },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rate {
    Column(u32),
    Fixed(Decimal),
}

/// A column with its sign. `None` stands for the line's amount, however many columns give that.
pub type Term = (Option<u32>, Decimal);

impl Formula {
    /// What a row's figure should be, and by how much it may miss that. `None` if it is too large to work out.
    pub fn on(&self, entry: &Entry) -> Option<(Decimal, Decimal)> {
        let value = |column: u32| entry.number_in(column).unwrap_or_default();
        match *self {
            Self::Product { quantity, rate, scale, is_on_size, errors } => {
                let quantity = if is_on_size { value(quantity).abs() } else { value(quantity) };
                let rate = match rate {
                    Rate::Column(column) => value(column),
                    Rate::Fixed(rate) => rate,
                };
                let slack = (errors[0] * rate.abs() + errors[1] * quantity.abs()) * scale.abs();
                Some((quantity.checked_mul(rate)?.checked_mul(scale)?, PENNY + slack))
            }
            Self::Sum { ref terms, factor } => {
                let term = |&(column, sign): &Term| {
                    column.map_or_else(|| entry.amount().unwrap_or_default(), value) * sign
                };
                let roundings = Decimal::from(terms.len().div_ceil(2));
                Some((terms.iter().map(term).sum::<Decimal>() * factor, PENNY * roundings))
            }
        }
    }

    pub fn fixed_rate(&self) -> Option<Decimal> {
        if let Self::Product { rate: Rate::Fixed(rate), .. } = self { Some(*rate) } else { None }
    }

    /// The same formula at the contract's rate, if the user gave one.
    pub fn at_rate(&self, given: Option<Decimal>) -> Self {
        let mut formula = self.clone();
        if let (Self::Product { rate, .. }, Some(given)) = (&mut formula, given) {
            *rate = Rate::Fixed(given);
        }
        formula
    }

    /// Whether it restates other columns, and so bills nothing more.
    pub fn is_derived(&self) -> bool {
        matches!(self, Self::Sum { .. })
    }
}

impl Ledger {
    /// What makes a column's money positive when you pay. What it is worked from shows that better than its heading.
    pub fn sign_of_money(&self, column: u32, formula: Option<&Formula>) -> Decimal {
        let sign = |value: Decimal| if value.is_sign_negative() { dec!(-1) } else { dec!(1) };
        match formula {
            Some(Formula::Sum { terms, factor }) => {
                sign(*factor)
                    * terms
                        .iter()
                        .min()
                        .map_or(dec!(1), |it| it.0.map_or(self.table_sign(), |it| self.sign_of(it)))
            }
            // You are paid for what you sell.
            Some(&Formula::Product { quantity, rate: Rate::Column(_), scale, is_on_size: false, .. })
                if self.column(quantity).is_any(&Measure::CONTRACTS)
                    && !self.column(column).hints.has(Word::Fee) =>
            {
                let is_bought =
                    self.column(quantity).is_any(&[Measure::Purchases]) || self.options.bought_is_positive;
                if is_bought { sign(scale) } else { -sign(scale) }
            }
            _ => self.sign_of(column),
        }
    }
}

/// Of the rows on which a column or its formula is not zero, how many agree and how many do not.
#[derive(Clone, Copy, Default)]
pub struct Fit {
    pub agreeing: usize,
    pub differing: usize,
}

impl Fit {
    pub fn is_good(self) -> bool {
        self.agreeing > 0 && self.agreeing >= self.differing * 9
    }
}

impl Cells<'_> {
    /// How well the formula gives the column. It is nothing if most of a few rows already disagree.
    pub(super) fn fit(&self, formula: &Formula) -> Fit {
        let agrees = |entry: &Entry, found: Decimal| {
            formula.on(entry).is_some_and(|(due, allowed)| (found - due).abs() <= allowed)
        };
        if self.screen.iter().filter(|&&(entry, found)| !agrees(entry, found)).nth(SCREEN / 3).is_some() {
            return Fit::default();
        }
        let mut fit = Fit::default();
        for entry in self.rows {
            let found = entry.number_in(self.number).unwrap_or_default();
            match agrees(entry, found) {
                true => fit.agreeing += usize::from(!found.is_zero()),
                false => fit.differing += 1,
            }
        }
        fit
    }
}
