//! A heading as a name, a unit and words, whatever its case and spacing.

use rust_decimal::{Decimal, dec};

use super::text::{lists, squash};
use super::{Dimension, Field, Hints, Unit, Word};

/// For a unit that is run on to the name. Longest first, so that `gbpmwh` is not taken for `mwh`.
const UNIT_ENDINGS: &str = "gbppermwh pencekwh perkwh permwh gbpmwh gbpkwh eurmwh pkwh mwh kwh gwh gbp mw kw utc gmt local percent pct";

#[derive(Clone, Debug, Default)]
pub struct Heading {
    /// All that it says, with any upper heading or unit that stood in another row.
    pub text: String,
    pub hints: Hints,
    whole: String,
    name: String,
    qualifier: String,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let (before, bracketed) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let (hints, mut whole) = (Hints::new(text), squash(before));
        // A sign may be all that tells the price of a surplus from that of a shortfall.
        if let Some(sign @ ("+" | "-")) = before.get(..1).filter(|_| whole == "imbalanceprice") {
            whole.insert_str(0, if sign == "+" { "positive" } else { "negative" });
        }
        let (mut name, mut qualifier) = (whole.clone(), squash(bracketed));
        let ending = UNIT_ENDINGS.split(' ').find(|ending| qualifier.is_empty() && name.ends_with(ending));
        // A multiple, as in "000 kWh", is kept in the qualifier, which then converts to nothing.
        if hints.has(Word::Multiple) {
            qualifier = "000".to_owned();
        } else if let Some(unit) = hints.energy_unit().filter(|_| !qualifier.contains("000")) {
            name = Hints::new(before).without_unit();
            qualifier = format!("{}{unit}", if hints.is_in_pence() { "p" } else { "" });
        } else if let Some(ending) = ending {
            name.truncate(name.len() - ending.len());
            qualifier = ending.to_owned();
        } else if hints.is_in_pence() {
            qualifier = "p".to_owned();
        }
        // In "VAT 20%", the sign belongs to a figure.
        let has_a_sign = text.split('%').rev().skip(1).any(|part| !part.ends_with(char::is_numeric));
        let has_no_other_unit = hints.stated().is_none() || hints.has_pair(Word::Percent, Word::Filler);
        if has_no_other_unit
            && (has_a_sign
                || hints.has(Word::Percent) && !text.contains('%')
                || Hints::new(&qualifier).has(Word::Percent))
        {
            qualifier = "%".to_owned();
        }
        if (text.contains(['€', '$']) || hints.has(Word::Foreign)) && !qualifier.starts_with("eur") {
            qualifier.insert_str(0, "eur");
        }
        Self { text: text.to_owned(), hints, whole, name, qualifier }
    }

    /// The heading `own`, with the words and the unit of another row of headings. Its name stays its own.
    pub fn with_context(own: &str, context: &str) -> Self {
        let (own, beside) = (Self::new(own), Self::new(context));
        let is_figure = |dimension| !matches!(dimension, Dimension::Unknown | Dimension::Identifier);
        let (mine, theirs) = (own.hints.dimension(), beside.hints.dimension());
        // An upper heading is taken to reach to the next one, which may be further than it was meant to.
        let is_another_kind = mine != Dimension::Unknown && is_figure(theirs) && mine != theirs;
        if context.is_empty() || is_another_kind && !beside.hints.is_a_unit() {
            return own;
        }
        let text = format!("{} {context}", own.text);
        let qualifier = match beside.hints.is_a_unit() && beside.qualifier.is_empty() {
            _ if own.hints.stated().is_some() || !own.qualifier.is_empty() && beside.qualifier.is_empty() => {
                own.qualifier
            }
            true => squash(context),
            false => beside.qualifier,
        };
        Self { hints: Hints::new(&text), text, qualifier, whole: own.whole, name: own.name }
    }

    /// Gives it the unit that its cells show. Its text and its name stay as they were written.
    pub fn assume_unit(&mut self, unit: &str) {
        (self.hints, self.qualifier) = (Hints::new(&format!("{} {unit}", self.text)), squash(unit));
    }

    /// Its unit, or else what stood in brackets or at the end, in lower case: `mwh`, `utc`.
    pub fn qualifier(&self) -> &str {
        &self.qualifier
    }

    pub fn is_one_of(&self, names: &str) -> bool {
        lists(names, &self.whole) || self.name.len() < self.whole.len() && lists(names, &self.name)
    }

    /// Whether its unit shows another kind of figure, as in "Charge (MWh)" and "Imbalance (£)".
    pub fn contradicts(&self, unit: Unit) -> bool {
        match (unit, self.hints.stated()) {
            (_, None) | (Unit::None | Unit::Price | Unit::Fraction | Unit::Percentage, _) => false,
            (Unit::Money, Some(stated)) => stated != Dimension::Money,
            (_, Some(stated)) => stated != Dimension::Energy || self.hints.is_reactive(),
        }
    }

    /// Lower is better: a field's own name beats an alias, and energy beats a level of power.
    pub fn closeness(&self, field: &Field) -> Option<u8> {
        let is_own =
            field.name.eq_ignore_ascii_case(&self.whole) || field.name.eq_ignore_ascii_case(&self.name);
        let is_power = field.unit == Unit::PeriodEnergy && self.is_power();
        let closeness = if is_own { 1 } else { self.is_one_of(field.aliases).then_some(2)? };
        // A bill may have "Imbalance (%)" beside its volumes, and its unused columns are asked about.
        let is_a_ratio = field.allows_ties && self.qualifier == "%";
        (!self.contradicts(field.unit) && !is_a_ratio).then_some(closeness + 2 * u8::from(is_power))
    }

    pub fn is_power(&self) -> bool {
        lists("mw kw", &self.qualifier)
    }
}

/// What to multiply by to turn `written` units into the field's own; `None` if they do not convert.
pub fn scale(unit: Unit, written: &str) -> Option<Decimal> {
    let written =
        written.trim_start_matches("in").replace("gbp", "").replace("per", "").replace("pence", "p");
    let is_a_unit = ["mw", "kw", "gw", "kva", "mva", "eur", "usd"].iter().any(|part| written.contains(part))
        || ["wh", "w", "p", "k", "m", "000", "000s"].contains(&written.as_str());
    match (unit, written.as_str()) {
        (Unit::Fraction, "%") => Some(dec!(0.01)),
        (Unit::Fraction | Unit::Percentage, _) => Some(Decimal::ONE),
        (_, "%") => None,
        (Unit::PeriodEnergy, "mw") => Some(dec!(0.5)),
        (Unit::PeriodEnergy, "kw") => Some(dec!(0.0005)),
        (Unit::PeriodEnergy, "wh") => Some(dec!(0.000001)),
        (Unit::PeriodEnergy, _) => scale(Unit::Energy, &written),
        (Unit::Energy | Unit::Price, "mwh") | (Unit::MeterEnergy, "kwh") | (Unit::Power, "mw") => {
            Some(Decimal::ONE)
        }
        (Unit::Energy, "kwh") | (Unit::MeterEnergy, "wh") | (Unit::Power, "kw") => Some(dec!(0.001)),
        (Unit::Energy, "gwh") | (Unit::MeterEnergy, "mwh") | (Unit::Power, "gw") | (Unit::Price, "kwh") => {
            Some(dec!(1000))
        }
        (Unit::Price, "pkwh") => Some(dec!(10)),
        (Unit::Money, "p") | (Unit::Price, "pmwh") => Some(dec!(0.01)),
        _ => (unit == Unit::None || !is_a_unit).then_some(Decimal::ONE),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_found_wherever_it_stands() {
        for (text, unit) in [
            ("Volume (kWh)", "kwh"),
            ("kWh imported", "kwh"),
            ("Top-up kWh", "kwh"),
            ("Metered (net) (kWh)", "kwh"),
            ("volumekwh", "kwh"),
            ("Volume (kWH)", "kwh"),
            ("Volume mWh", "mwh"),
            ("Volume (MW h)", "mwh"),
            ("Volume MWhrs", "mwh"),
            ("kW half-hourly", "kw"),
            ("RATEPENCEKWH", "pencekwh"),
            ("Volume, thousand kWh", "000"),
            ("Rate, pence per kWh", "pkwh"),
            ("Price €/MWh", "eurmwh"),
            ("Time (UTC)", "utc"),
        ] {
            assert_eq!(Heading::new(text).qualifier(), unit, "{text}");
        }
    }

    #[test]
    fn an_upper_heading_gives_its_unit_only_to_figures_of_its_kind() {
        assert_eq!(Heading::with_context("Metered", "Volume (kWh)").qualifier(), "kwh");
        assert_eq!(Heading::with_context("Metered (MWh)", "Volume (kWh)").qualifier(), "mwh");
        assert_eq!(Heading::with_context("Price", "Volume (kWh)").qualifier(), "");
        assert_eq!(Heading::with_context("Amount", "p").qualifier(), "p");
    }
}
