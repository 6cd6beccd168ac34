//! Tells a sum of money on a cover sheet from a reference, a volume or a rate.

use rust_decimal::{Decimal, dec};

use crate::input::Dimension;
use crate::input::Hints;

/// A figure as large as this is seldom a price. If it is whole, it may well be a reference or a year.
const LARGE: Decimal = dec!(1000);
const UNITS: &str = "mwh kwh gwh mw kw kva kvah kvarh co2e tco2e kgco2e tonnes %";
const MONEY: &str = "total subtotal due payable pay owe amount charge charges cost costs vat net gross balance £ gbp debit collected owed paid payment billed invoiced";

const COUNTED: &str = "days periods hours lines rows sites meters";
const COUNTING: &str = "number no of half settlement billed invoiced charged total";

/// A number or a formula, with what stands around it.
pub struct LooseCell<'a> {
    pub text: &'a str,
    pub value: Option<Decimal>,
    pub left: &'a str,
    pub above: &'a str,
    /// The next cell is a unit such as kWh.
    pub has_a_unit: bool,
    pub is_under_money: bool,
}

impl LooseCell<'_> {
    /// Where other figures have pound signs, one without needs a label that calls it money.
    pub fn is_money(&self, others_have_pound_signs: bool) -> bool {
        let [own, above, left] = [self.text, self.above, self.left].map(Hints::new);
        let is_a_rate = |hints: &Hints| {
            hints.has(UNITS) && hints.has("£ gbp p pence per") || hints.ends_with("price rate")
        };
        let is_a_vat_rate = left.has("vat tax")
            && self.value.is_some_and(|it| [dec!(0.2), dec!(0.05)].contains(&it))
            || left.has("vat")
                && left.has_only("vat rate %")
                && left.has("rate")
                && !self.left.contains(char::is_numeric);
        let has_pence = self.value.is_none_or(|value| (1..=2).contains(&value.scale()));
        let is_large = self.value.is_some_and(|value| value.abs() >= LARGE);
        let says_money = left.names_a_charge() || left.ends_with(MONEY) || has_pence && left.has(MONEY);
        let is_a_count = !has_pence && left.has(COUNTED) && left.has_only(&format!("{COUNTED} {COUNTING}"));
        match above.dimension() {
            _ if is_a_vat_rate || is_a_rate(&own) => false,
            _ if own.has("£ gbp") => left.has(MONEY) || is_large || !is_a_rate(&left) && !is_a_rate(&above),
            _ if self.has_a_unit || own.has(UNITS) || is_a_count || left.has("latitude longitude") => false,
            Dimension::Money => !is_a_rate(&left) || left.has(MONEY),
            Dimension::Unknown if left.has(UNITS) && !left.has("vat tax") && !left.names_a_charge() => false,
            Dimension::Unknown if says_money => true,
            Dimension::Unknown if !others_have_pound_signs => {
                let is_round = self.is_under_money && !is_large;
                match left.dimension() {
                    Dimension::Money => has_pence,
                    Dimension::Unknown => has_pence || is_round,
                    _ => has_pence && (self.is_under_money || left.has("energy")),
                }
            }
            _ => false,
        }
    }
}

pub fn is_a_unit(text: &str) -> bool {
    text.len() < 8 && Hints::new(text).has(UNITS) && Hints::new(text).has_only(&format!("{UNITS} p £ per"))
}
