//! Finds the quantity and the rate that give a column of money. Their headings play no part.

use rust_decimal::{Decimal, dec};

use super::formula::PENNY;
use super::{Cells, Formula, Rate};
use crate::check::read::{Entry, Figure, Measure};
use crate::input::Dimension;
use crate::model::round;

/// MWh or MW against £/MWh or p/kWh; then kWh or kW against those; then MWh against £/kWh.
const SCALES: [Decimal; 9] =
    [dec!(1), dec!(0.5), dec!(10), dec!(5), dec!(0.001), dec!(0.01), dec!(0.0005), dec!(0.005), dec!(1000)];
/// A quantity or a rate is sought this many columns to each side, which keeps the time linear in the columns.
const REACH: u32 = 48;
/// This many rows suggest formulas, so that a fault on one does not hide them.
const PROBES: usize = 3;
const SAMPLE: usize = 400;
/// Any few amounts are some rate times their quantities.
const FEWEST_AT_A_FIXED_RATE: usize = 5;

impl Cells<'_> {
    pub(super) fn as_a_product(&self) -> Option<Formula> {
        // Rounding matters least in large amounts, but the largest may be a fault.
        let mut largest = self.non_zero(SAMPLE);
        largest.sort_by_cached_key(|cell| -cell.1.abs());
        let probes = largest.iter().step_by(largest.len() / 20 + 1).take(PROBES);
        let mut formulas = Vec::new();
        for &(entry, amount) in probes {
            for formula in
                self.at_a_price(entry, amount).into_iter().chain(self.at_a_fixed_rate(entry, amount))
            {
                if !formulas.contains(&formula) {
                    formulas.push(formula);
                }
            }
        }
        // A column of rates outranks a fixed one, and exact figures outrank rounded ones.
        formulas.sort_by_key(|it| matches!(it, Formula::Product { rate: Rate::Fixed(_), .. }));
        let best = |formulas: &[Formula]| {
            let mut fits = Vec::new();
            for formula in formulas {
                match self.fit(formula) {
                    fit if fit.is_good() && fit.differing == 0 => return Some(formula.clone()),
                    fit => fits.extend(fit.is_good().then_some((fit.differing, formula))),
                }
            }
            fits.into_iter().min_by_key(|it| it.0).map(|it| it.1.clone())
        };
        best(&formulas).or_else(|| best(&Vec::from_iter(formulas.into_iter().map(|it| self.rounded(it)))))
    }

    /// The row's other figures that could be of this kind.
    fn factors<'e>(&self, entry: &'e Entry, wanted: Dimension) -> Vec<&'e Figure> {
        let could_be = |figure: &&Figure| match figure.measure {
            Measure::UnusedNumber => {
                let column = self.ledger.column(figure.column);
                let is_money = column.profile.has_pound_signs && wanted == Dimension::Energy;
                // "£/MW/h" has a unit of power, and a bare "£" may head a price.
                let stated =
                    column.hints.stated().filter(|it| *it != Dimension::Money || wanted == Dimension::Energy);
                figure.column != self.number
                    && figure.column.abs_diff(self.number) <= REACH
                    && !is_money
                    && stated.is_none_or(|stated| stated == wanted)
                    && (column.hints.dimension() != Dimension::Price || wanted == Dimension::Price)
            }
            Measure::Price | Measure::FeeRate | Measure::Spread => wanted == Dimension::Price,
            measure => measure.is_a_volume() && wanted == Dimension::Energy,
        };
        entry.figures.iter().filter(|figure| !figure.value.is_zero()).filter(could_be).collect()
    }

    fn at_a_price(&self, entry: &Entry, amount: Decimal) -> Vec<Formula> {
        let mut prices = self.factors(entry, Dimension::Price);
        prices.sort_by_key(|price| price.value.abs());
        let mut formulas = Vec::new();
        for (quantity, scale) in
            self.factors(entry, Dimension::Energy).into_iter().flat_map(|it| SCALES.map(|scale| (it, scale)))
        {
            let price_for =
                |amount: Decimal| amount.checked_div(quantity.value.abs() * scale).unwrap_or(Decimal::MAX);
            let slack = PENNY + amount.abs() * dec!(0.002);
            let (least, most) = (price_for(amount.abs() - slack), price_for(amount.abs() + slack));
            let near = prices[prices.partition_point(|it| it.value.abs() < least)..].iter();
            for price in
                near.take_while(|it| it.value.abs() <= most).filter(|it| it.column != quantity.column)
            {
                let is_reversed = amount.is_sign_negative() != price.value.is_sign_negative();
                formulas.extend(both_ways(
                    quantity,
                    Rate::Column(price.column),
                    if is_reversed { -scale } else { scale },
                ));
            }
        }
        formulas
    }

    /// A multiple of a volume may be another volume, so the heading must say that this is money.
    fn at_a_fixed_rate(&self, entry: &Entry, amount: Decimal) -> Vec<Formula> {
        let column = self.ledger.column(self.number);
        let varies = column.profile.changes >= FEWEST_AT_A_FIXED_RATE;
        if !varies || !column.holds_money() {
            return Vec::new();
        }
        let mut formulas = Vec::new();
        for quantity in self.factors(entry, Dimension::Energy) {
            let other = self.ledger.column(quantity.column);
            let rate = amount
                .checked_div(quantity.value.abs())
                .filter(|_| other.measure.is_some() || !other.holds_money());
            let rates =
                rate.into_iter().flat_map(|rate| (0..=6).map(move |places| round(rate, places).normalize()));
            let gives = |rate: &Decimal| {
                (rate * quantity.value.abs() - amount).abs() <= PENNY + amount.abs() * dec!(0.002)
            };
            for rate in rates.filter(gives).take(4) {
                let sign = if rate.is_sign_negative() { dec!(-1) } else { dec!(1) };
                formulas.extend(both_ways(quantity, Rate::Fixed(rate.abs()), sign));
            }
        }
        formulas
    }

    /// The same product, allowing half the last digit of any figure that is shown to three places or more.
    fn rounded(&self, mut formula: Formula) -> Formula {
        let error = |column: u32| {
            let places = self
                .cells
                .iter()
                .take(100)
                .filter_map(|cell| cell.0.number_in(column))
                .map(|it| it.scale())
                .max();
            places
                .filter(|places| (3..20).contains(places))
                .map_or(Decimal::ZERO, |places| Decimal::new(5, places + 1))
        };
        if let Formula::Product { quantity, rate, errors, .. } = &mut formula {
            *errors = [
                error(*quantity),
                if let Rate::Column(column) = rate { error(*column) } else { Decimal::ZERO },
            ];
        }
        formula
    }
}

/// The product on the quantity with its sign, and on its size. `scale` is right for its size.
fn both_ways(quantity: &Figure, rate: Rate, scale: Decimal) -> [Formula; 2] {
    let signed = if quantity.value.is_sign_negative() { -scale } else { scale };
    [(signed, false), (scale, true)].map(|(scale, is_on_size)| Formula::Product {
        quantity: quantity.column,
        rate,
        scale,
        is_on_size,
        errors: [Decimal::ZERO; 2],
    })
}
