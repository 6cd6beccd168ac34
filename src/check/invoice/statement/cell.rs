//! Tells a sum of money on a cover sheet from a reference, a volume or a rate.

use rust_decimal::{Decimal, dec};

use crate::input::Word::*;
use crate::input::{Dimension, Hints, WordSet};

/// A figure as large as this is seldom a price. If it is whole, it may well be a reference or a year.
const LARGE: Decimal = dec!(1000);
const UNITS: WordSet = WordSet::of(&[EnergyUnit, OtherQuantity, Percent]);
const MONEY: WordSet =
    WordSet::of(&[Total, Due, Pays, Paid, Amount, Charge, Debit, Billed, Vat, Net, Gross, Balance, Currency]);

/// A number or a formula, with what stands around it.
pub struct LooseCell<'a> {
    pub text: &'a str,
    pub value: Option<Decimal>,
    pub left: &'a str,
    pub above: &'a str,
    /// The next cell is a unit such as kWh.
    pub has_a_unit: bool,
    pub is_under_money: bool,
    /// Its row has a quantity, or its column has a total further down.
    pub is_a_line: bool,
}

impl LooseCell<'_> {
    /// Whether nothing makes it a quantity, though it may have neither pence nor a label that says money.
    pub fn may_be_money(&self) -> bool {
        let has_units = [self.text, self.left, self.above].iter().any(|text| Hints::new(text).has(UNITS));
        !has_units && !self.has_a_unit && self.value.is_some_and(|it| !it.is_zero())
    }

    /// Where other figures have pound signs, one without needs a label that calls it money.
    pub fn is_money(&self, others_have_pound_signs: bool) -> bool {
        let [own, above, left] = [self.text, self.above, self.left].map(Hints::new);
        let is_a_rate = |hints: &Hints| {
            hints.has(UNITS) && (hints.has(Currency) || hints.is_in_pence() || hints.has_pair(Per, UNITS))
                || hints.ends_with(Price)
        };
        let is_a_vat_rate = left.has(Vat)
            && self.value.is_some_and(|it| [dec!(0.2), dec!(0.05)].contains(&it))
            || left.has(Vat)
                && left.has(Price)
                && left.has_only(Vat | Price | Percent)
                && !self.left.contains(char::is_numeric);
        let has_pence = self.value.is_none_or(|value| (1..=2).contains(&value.scale()));
        let is_large = self.value.is_some_and(|value| value.abs() >= LARGE);
        let says_money = left.has(Fee) || left.ends_with(MONEY) || has_pence && left.has(MONEY);
        let is_a_count = !has_pence
            && left.has(Counted)
            && left.has_only(Counted | Reference | Filler | Period | Settlement | Billed | Debit | Total);
        // Such a label as "Export at the system price" does not make its amount a price or a volume.
        let names_a_figure = left.dimension() == Dimension::Identifier && !is_large
            || left.has(UNITS) && !self.left.contains(char::is_numeric)
            || is_a_rate(&left) && !is_large;
        // A workbook holds £5,000.00 as a whole number.
        let is_among_money =
            self.is_under_money && self.may_be_money() && left.dimension() != Dimension::Identifier;
        let is_plainly_a_line = self.is_a_line && (has_pence || is_among_money) && !names_a_figure;
        match above.dimension() {
            _ if is_a_vat_rate || is_a_rate(&own) => false,
            _ if own.has(Currency) => left.has(MONEY) || is_large || !is_a_rate(&left) && !is_a_rate(&above),
            _ if self.has_a_unit
                || own.has(UNITS)
                || is_a_count
                || left.has_plainly(Unrelated) && !self.is_a_line =>
            {
                false
            }
            Dimension::Money => !is_a_rate(&left) || left.has(MONEY) || self.is_a_line || is_large,
            Dimension::Unknown if is_plainly_a_line => true,
            Dimension::Unknown if left.has(UNITS) && !left.has(Vat) && !left.has(Fee) => false,
            Dimension::Unknown if says_money => true,
            Dimension::Unknown if !others_have_pound_signs => {
                let is_round = self.is_under_money && !is_large;
                match left.dimension() {
                    Dimension::Money => has_pence,
                    Dimension::Unknown => has_pence || is_round,
                    _ => has_pence && (self.is_under_money || left.has(Volume)),
                }
            }
            _ => false,
        }
    }
}

pub fn is_a_unit(text: &str) -> bool {
    text.len() < 8 && Hints::new(text).has(UNITS) && Hints::new(text).has_only(UNITS | Per | Currency)
}
