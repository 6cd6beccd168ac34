//! What kind of figure a heading promises.

use rust_decimal::Decimal;

use crate::input::words::Word::*;
use crate::input::words::{Hints, WordSet};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dimension {
    Money,
    Energy,
    Price,
    /// A multiplier or a percentage.
    Factor,
    /// A number that names or counts something, such as a meter or a week.
    Identifier,
    #[default]
    Unknown,
}

/// The least ambiguous words come first.
const BY_WORD: [(WordSet, Dimension); 10] = [
    (WordSet::of(&[Price]), Dimension::Price),
    (WordSet::of(&[EnergyUnit]), Dimension::Energy),
    (WordSet::of(&[Currency]), Dimension::Money),
    (WordSet::of(&[Reference]), Dimension::Identifier),
    (WordSet::of(&[Amount, Charge, Income, Vat]), Dimension::Money),
    (WordSet::of(&[Volume, DayAhead, Intraday]), Dimension::Energy),
    (WordSet::of(&[Fee]), Dimension::Money),
    (WordSet::of(&[Percent, Factor, Transmission, Losses]), Dimension::Factor),
    (WordSet::of(&[Value, Total, Net, Gross, Due, Pays, Balance, Debit, Credit, Further]), Dimension::Money),
    (WordSet::of(&[Label, Meter, Flag]), Dimension::Identifier),
];

/// The fraction in text such as `VAT @ 20%`.
pub fn percentage(text: &str) -> Option<Decimal> {
    let before = text.split_once('%')?.0.trim_end();
    let digits = before.rsplit(|c: char| !c.is_ascii_digit() && c != '.').next()?;
    let percent: Decimal = digits.parse().ok()?;
    (percent <= Decimal::ONE_HUNDRED).then(|| percent / Decimal::ONE_HUNDRED)
}

impl Hints {
    /// The kind of figure that its unit shows, if it has one.
    pub fn stated(&self) -> Option<Dimension> {
        match (self.has(Currency) || self.is_in_pence(), self.has(EnergyUnit)) {
            (true, true) => Some(Dimension::Price),
            (true, false) => Some(Dimension::Money),
            (false, true) => Some(Dimension::Energy),
            (false, false) => None,
        }
    }

    /// Infers the kind of figure from the heading's unit, or else from its least ambiguous word.
    pub fn dimension(&self) -> Dimension {
        let by_word = || BY_WORD.iter().find(|(words, _)| self.has(*words)).map(|found| found.1);
        self.stated()
            .filter(|it| *it == Dimension::Price || self.has(AtThePrice))
            .or_else(by_word)
            .unwrap_or_default()
    }

    /// Whether it has only words such as "total" or "line", which may head any kind of figure.
    pub fn is_vague(&self) -> bool {
        let is_plainer = |(words, dimension): &(WordSet, Dimension)| {
            *dimension != Dimension::Identifier && !words.has(Total) && self.has(*words)
        };
        self.stated().is_none() && !BY_WORD.iter().any(is_plainer)
    }

    /// Whether it is about reactive or apparent power, which is not energy that is billed for imbalance.
    pub fn is_reactive(&self) -> bool {
        self.has(Reactive) || self.without_unit() == "lead"
    }

    pub fn names_a_vat_rate(&self) -> bool {
        self.has(Vat) && self.ends_with(Price | Percent)
    }

    /// Whether it names a price that is not the system's, or one that is not yet known.
    pub fn names_another_price(&self) -> bool {
        self.has(DayAhead | Exchange | OtherPrice | Forecast)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_outranks_the_words_beside_it() {
        for (heading, dimension) in [
            ("Charge (MWh)", Dimension::Energy),
            ("Imbalance (£)", Dimension::Money),
            ("imb_cost_gbp", Dimension::Money),
            ("Fee p/kWh", Dimension::Price),
            ("totalkWh", Dimension::Energy),
            ("Reactive kVArh", Dimension::Energy),
            ("netVolume", Dimension::Energy),
            ("Energy charge", Dimension::Money),
            ("VAT Reg No", Dimension::Identifier),
            ("Loss adjustment", Dimension::Factor),
            ("BSADCost", Dimension::Money),
            ("Top-up kWh", Dimension::Energy),
            ("Outturn", Dimension::Unknown),
            ("Used (kWH)", Dimension::Energy),
        ] {
            assert_eq!(Hints::new(heading).dimension(), dimension, "{heading}");
        }
    }
}
