//! What the words of a heading say about its column, whether or not the whole heading is a known one.

use crate::input::text::lists;

/// The kind of figure that a heading promises.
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

const ENERGY_UNITS: &str = "mwh kwh gwh wh mw kw kvarh kvah";

/// Money that is charged beside the energy.
const CHARGES: &str = "fee fees levy penalty interest admin administration management standing commission rebate \
                       discount arrears brought deposit";

/// A heading or a label as lower-case words. `£` and `%` are words too.
#[derive(Clone, Debug, Default)]
pub struct Hints(Vec<String>);

impl Hints {
    pub fn new(text: &str) -> Self {
        let mut spaced = String::new();
        let mut previous = ' ';
        // The capitals in a unit such as kWh must not split it into words.
        let units =
            ["kWh", "kW", "kVArh", "kVAr", "kVAh", "kVA"].into_iter().filter(|unit| text.contains(unit));
        let text = units
            .fold(text.to_owned(), |text, unit| text.replace(unit, &format!(" {} ", unit.to_lowercase())));
        for c in text.chars() {
            let starts_a_word = c.is_uppercase() && previous.is_lowercase();
            match c {
                '£' | '€' | '$' => spaced += " £ ",
                '%' => spaced += " % ",
                _ if starts_a_word => spaced.extend([' ', c]),
                _ => spaced.push(if c.is_alphanumeric() { c } else { ' ' }),
            }
            previous = c;
        }
        Self(spaced.split_whitespace().map(str::to_lowercase).collect())
    }

    /// Whether it has any of `words`, which have spaces between them.
    pub fn has(&self, words: &str) -> bool {
        self.0.iter().any(|word| lists(words, word))
    }

    /// Whether it has the words of `phrase`, next to each other and in order.
    pub fn has_phrase(&self, phrase: &str) -> bool {
        let words: Vec<&str> = phrase.split(' ').collect();
        self.0.windows(words.len()).any(|window| window == words)
    }

    /// Whether its last word, apart from numbers, is one of `words`.
    pub fn ends_with(&self, words: &str) -> bool {
        self.0
            .iter()
            .rfind(|word| !word.starts_with(|c: char| c.is_ascii_digit()))
            .is_some_and(|word| lists(words, word))
    }

    /// Whether every word is one of `words`, or is a number.
    pub fn has_only(&self, words: &str) -> bool {
        self.0.iter().all(|word| lists(words, word) || word.starts_with(|c: char| c.is_ascii_digit()))
    }

    /// Infers the kind of figure from the heading's unit, or else from its least ambiguous word.
    pub fn dimension(&self) -> Dimension {
        let by_word = [
            ("price prices rate tariff sbp ssp", Dimension::Price),
            (ENERGY_UNITS, Dimension::Energy),
            ("£ gbp pounds", Dimension::Money),
            (
                "no number num id ref reference reg registration code tel phone date terms count periods days rows",
                Dimension::Identifier,
            ),
            ("amount charge charges cost costs fee fees payment cashflow revenue vat tax", Dimension::Money),
            ("volume volumes vol energy quantity qty units ahead intraday", Dimension::Energy),
            (CHARGES, Dimension::Money),
            ("% percent factor multiplier loss losses share tlm llf", Dimension::Factor),
            (
                "value total subtotal net gross due payable pay owe owed balance debit credit adjustment",
                Dimension::Money,
            ),
            (
                "mpan mpxn msid serial account year month week day hour period hh sp line lines \
                 row page version run zone flag status type class quality",
                Dimension::Identifier,
            ),
        ];
        if self.has(ENERGY_UNITS) && self.has("£ gbp p pence") {
            return Dimension::Price;
        }
        by_word.into_iter().find(|(words, _)| self.has(words)).map_or(Dimension::Unknown, |found| found.1)
    }

    /// Whether it says which way the energy went.
    pub fn states_direction(&self) -> bool {
        self.has(
            "export exported generation generated output import imported consumption consumed demand usage \
             sold sales bought purchased purchases",
        )
    }

    pub fn names_a_charge(&self) -> bool {
        self.has(CHARGES)
    }

    pub fn names_a_meter(&self) -> bool {
        self.has("mpan mpancore mpxn msid serial") || self.has("meter") && self.has("no number id name ref")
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
            ("Outturn", Dimension::Unknown),
        ] {
            assert_eq!(Hints::new(heading).dimension(), dimension, "{heading}");
        }
    }
}
