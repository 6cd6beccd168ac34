//! What the words of a heading say about its column, whether or not the whole heading is a known one.

use super::text::lists;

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

const ENERGY_UNITS: &str = "mwh kwh gwh wh mw kw gw kvarh kvah mvarh kvar kva";
const CURRENCIES: &str = "£ gbp pounds pence eur euros usd";

/// Words for a place that has a meter of its own.
pub const SITE: &str = "site sitename mpan mpxn msid mpancore premises location";

/// Words that make the one before them part of a place's name.
const PLACES: &str = "road rd street lane avenue way park farm mill house hall court works yard quarry depot wharf \
                      bridge hill town barn school";

/// Money that is charged beside the energy.
const CHARGES: &str = "fee fees levy penalty interest admin administration management standing commission rebate \
                       discount arrears brought deposit";

/// Words that add nothing to what a heading says about the direction of its energy.
const FILLER: &str = "volume volumes vol energy quantity qty net gross total site metered meter actual hh half hourly hour \
                      period position you were was of in the by when per electricity power active system imbalance \
                      wind solar pv chp hydro battery plant turbine farm mwh kwh gwh mw kw";

/// Ways of writing a unit, each with the usual one. A longer one comes before any that it starts with.
const SPELLINGS: [(&str, &str); 24] = [
    // On a British bill, a unit that is priced in pence is a kWh.
    ("pence per unit", "pence kwh"),
    ("p per unit", "p kwh"),
    ("pence a unit", "pence kwh"),
    ("p/unit", "p kwh"),
    ("ppkwh", "p kwh"),
    ("pounds and pence", "pounds"),
    ("kilowatt hour", "kwh"),
    ("kilowatt-hour", "kwh"),
    ("kvarh", "kvarh"),
    ("kvar", "kvar"),
    ("kvah", "kvah"),
    ("kva", "kva"),
    ("kwhr", "kwh"),
    ("kwh", "kwh"),
    ("kw/h", "kwh"),
    ("kw h", "kwh"),
    ("kw-h", "kwh"),
    ("kw", "kw"),
    ("mwhr", "mwh"),
    ("mwh", "mwh"),
    ("mw/h", "mwh"),
    ("mw h", "mwh"),
    ("mw-h", "mwh"),
    ("gwh", "gwh"),
];

/// The text with each unit as a word in lower case, so that its capitals do not split it.
fn with_plain_units(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let unit = SPELLINGS.iter().find_map(|&(spelling, unit)| {
            let (written, after) = rest.split_at_checked(spelling.len())?;
            let is_mixed = written.contains(char::is_uppercase) && written.contains(char::is_lowercase);
            let starts = is_mixed || !plain.ends_with(char::is_alphabetic);
            let runs_on = |c: char| {
                c.is_lowercase() || c.is_alphabetic() && (!is_mixed || spelling.contains([' ', '/', '-']))
            };
            let after = after.strip_prefix('s').unwrap_or(after);
            (written.eq_ignore_ascii_case(spelling) && starts && !after.starts_with(runs_on))
                .then_some((unit, after))
        });
        match unit {
            Some((unit, after)) => (plain, rest) = (format!("{plain} {unit} "), after),
            None => {
                plain.push(first);
                rest = &rest[first.len_utf8()..];
            }
        }
    }
    plain
}

/// The sign in `-ve` would be lost with the rest of the punctuation.
fn with_signs_in_words(text: &str) -> String {
    fn word(word: &str) -> &str {
        let signs = [("-ve", "negative"), ("+ve", "positive")];
        signs.into_iter().find(|sign| word.eq_ignore_ascii_case(sign.0)).map_or(word, |sign| sign.1)
    }
    let is_a_gap = |c: char| !c.is_alphanumeric() && !matches!(c, '-' | '+');
    let parts =
        text.split_inclusive(is_a_gap).map(|part| part.split_at(part.trim_end_matches(is_a_gap).len()));
    parts.flat_map(|(written, gap)| [word(written), gap]).collect()
}

/// A heading or a label as lower-case words. `£` and `%` are words too.
#[derive(Clone, Debug, Default)]
pub struct Hints(Vec<String>);

impl Hints {
    pub fn new(text: &str) -> Self {
        let mut spaced = String::new();
        let mut previous = ' ';
        let text = with_plain_units(&with_signs_in_words(text));
        for (at, c) in text.char_indices() {
            // `BSADCost` is two words, but `MWh` and `MPANs` are one.
            let follows_initials = || {
                previous.is_uppercase()
                    && text[at..].chars().skip(1).take_while(|c| c.is_lowercase()).count() > 1
            };
            let starts_a_word = c.is_uppercase() && (previous.is_lowercase() || follows_initials());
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

    /// Whether any of its words starts with one of `stems`, as `consumed` and `CNSMPTN` do with `consum`.
    pub fn has_stem(&self, stems: &str) -> bool {
        let is_vowel = |c: char| "aeiou".contains(c);
        let abbreviates = |word: &str, stem: &str| {
            !word.contains(is_vowel) && !stem.starts_with(is_vowel) && {
                let consonants = stem.replace(is_vowel, "");
                consonants.len() > 2 && word.starts_with(&consonants)
            }
        };
        stems
            .split_whitespace()
            .any(|stem| self.0.iter().any(|word| word.starts_with(stem) || abbreviates(word, stem)))
    }

    /// Whether it has one of `words` with little beside it. In "Long Lane Depot", such a word is part of a name.
    pub fn has_plainly(&self, words: &str) -> bool {
        self.has(words) && self.has_only(&format!("{words} {FILLER}"))
    }

    /// Whether it has a word from each group of a pattern such as `buy|sbp price !volume`, and none from a
    /// group marked `!`. A unit such as £/MWh counts as the word `price`.
    pub fn fits(&self, pattern: &str) -> bool {
        let has = |word: &str| self.has(word) || word == "price" && self.dimension() == Dimension::Price;
        pattern.split_whitespace().all(|group| match group.strip_prefix('!') {
            Some(words) => !words.split('|').any(has),
            None => group.split('|').any(has),
        })
    }

    /// The unit of energy or power among its words.
    pub fn energy_unit(&self) -> Option<&str> {
        self.0.iter().map(String::as_str).find(|word| lists(ENERGY_UNITS, word))
    }

    pub fn is_in_pence(&self) -> bool {
        let is_a_rate =
            |pair: &[String]| pair[0] == "p" && (pair[1] == "per" || lists(ENERGY_UNITS, &pair[1]));
        self.has("pence") || self.0.windows(2).any(is_a_rate)
    }

    /// The kind of figure that its unit shows, if it has one.
    pub fn stated(&self) -> Option<Dimension> {
        match (self.has(CURRENCIES) || self.is_in_pence(), self.has(ENERGY_UNITS)) {
            (true, true) => Some(Dimension::Price),
            (true, false) => Some(Dimension::Money),
            (false, true) => Some(Dimension::Energy),
            (false, false) => None,
        }
    }

    /// Whether it is a unit and nothing more.
    pub fn is_a_unit(&self) -> bool {
        let is_part =
            |word: &String| [ENERGY_UNITS, CURRENCIES, "p per in %"].iter().any(|words| lists(words, word));
        !self.0.is_empty() && self.0.iter().all(is_part)
    }

    /// Its words joined up, less any unit.
    pub fn without_unit(&self) -> String {
        let is_kept =
            |word: &&str| ![ENERGY_UNITS, CURRENCIES, "p per in"].iter().any(|words| lists(words, word));
        self.0.iter().map(String::as_str).filter(is_kept).collect()
    }

    /// Whether it is about reactive or apparent power, which is not energy that is billed for imbalance.
    pub fn is_reactive(&self) -> bool {
        self.has("kvarh kvah mvarh kvar kva reactive apparent ri re lag lagging leading")
            || self.has("lead") && self.has_only("lead")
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
            ("price prices prc rate tariff sbp ssp", Dimension::Price),
            (ENERGY_UNITS, Dimension::Energy),
            (CURRENCIES, Dimension::Money),
            (
                "no number num id ref reference reg registration code tel phone date terms count periods days rows",
                Dimension::Identifier,
            ),
            (
                "amount amt charge charges chg cost costs fee fees payment cashflow revenue income vat tax",
                Dimension::Money,
            ),
            ("volume volumes vol energy quantity qty units ahead intraday", Dimension::Energy),
            (CHARGES, Dimension::Money),
            ("% percent factor multiplier loss losses share tlm llf dlf laf", Dimension::Factor),
            (
                "value total subtotal net gross due payable pay owe owed balance debit credit adjustment",
                Dimension::Money,
            ),
            (
                "mpan mpxn msid serial account year month week wk day hour period hh sp line lines \
                 row page version run zone flag status type class quality efa block llfc mtc ssc tpr \
                 nominal ledger voucher document order duration",
                Dimension::Identifier,
            ),
        ];
        if self.stated() == Some(Dimension::Price) {
            return Dimension::Price;
        }
        match by_word.into_iter().find(|(words, _)| self.has(words)).map(|found| found.1) {
            // These name a market, as "intraday" does, and not a day or a block.
            Some(Dimension::Identifier) if self.has_phrase("within day") || self.has("baseload") => {
                Dimension::Energy
            }
            found => found.unwrap_or(Dimension::Unknown),
        }
    }

    /// Whether it says which way the energy went.
    pub fn states_direction(&self) -> bool {
        self.says_export() || self.says_import() || self.has("sold sale sales bought purchased purchases")
    }

    pub fn says_export(&self) -> bool {
        self.has_stem("export generati generated produced inject")
            || self.has("output gen exp ae")
            || self.has_plainly("production generator")
            || self.names_the_grid("to")
    }

    pub fn says_import(&self) -> bool {
        self.has_stem("import consum offtak")
            || self.has("demand usage used load imp cons ai")
            || self.names_the_grid("from")
    }

    fn names_the_grid(&self, way: &str) -> bool {
        self.has("grid")
            && (self.has_phrase(&format!("{way} grid")) || self.has_phrase(&format!("{way} the grid")))
    }

    pub fn names_a_charge(&self) -> bool {
        self.has(CHARGES)
    }

    pub fn names_a_vat_rate(&self) -> bool {
        self.has("vat") && self.ends_with("rate %")
    }

    pub fn names_a_register(&self) -> bool {
        self.has_stem("read register index")
    }

    /// Whether it could tell one issue of some figures from another.
    pub fn names_a_version(&self) -> bool {
        self.has_stem("origin revis correct amend previous prior estimat expect version draft invoic bill rebill revers calc recalc duplic")
            || self.has("old new final initial copy check our ours mine theirs supplier run ii sf r1 r2 r3 rf df v1 v2 v3")
    }

    /// Whether it names a version of a site's figures, a part of them or another kind of figure, and not a site.
    pub fn names_another_series(&self) -> bool {
        // "Old Mill" and "Water Lane" are places, but "Mill Lane (old)" and "Mill Lane gas" are not.
        let is_in_the_name = |&(at, word): &(usize, &String)| {
            lists("old new gas water steam", word)
                && self.0.get(at + 1).is_some_and(|next| lists(PLACES, next))
        };
        let rest = self.0.iter().enumerate().filter(|word| !is_in_the_name(word));
        let rest = Self(rest.map(|(_, word)| word.clone()).collect());
        rest.names_a_version() || rest.is_reactive() || rest.has("actual gas water steam sub submeter")
    }

    /// Whether it names a price that is not the system's, or one that is not yet known.
    pub fn names_another_price(&self) -> bool {
        self.has("ahead dayahead da intraday auction n2ex epex nordpool wholesale ppa strike tariff")
            || self.has_stem("forecast predict estimat expect")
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
            ("BSADCost", Dimension::Money),
            ("Top-up kWh", Dimension::Energy),
            ("Outturn", Dimension::Unknown),
            ("Used (kWH)", Dimension::Energy),
        ] {
            assert_eq!(Hints::new(heading).dimension(), dimension, "{heading}");
        }
    }
}
