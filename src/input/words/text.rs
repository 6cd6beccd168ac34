//! A text as words and their concepts. No other code compares words.

use std::cmp::Ordering;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::lexicon::{FILLER, LEXICON, Word, WordSet};
use super::spelling;
use crate::input::text::lists;
use crate::input::{Clock, DateOrder, Dimension};

/// The lexicon's entries, by their first bytes.
static ENTRIES: LazyLock<FxHashMap<u8, Vec<(&str, Word)>>> = LazyLock::new(|| {
    let mut entries = FxHashMap::<u8, Vec<_>>::default();
    for &(concept, words) in LEXICON {
        words
            .split(' ')
            .for_each(|entry| entries.entry(entry.as_bytes()[0]).or_default().push((entry, concept)));
    }
    entries
});

/// A heading, a title or a label, as lower-case words.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    words: Vec<String>,
    /// The concepts of each word.
    concepts: Vec<WordSet>,
}

impl Hints {
    pub fn new(text: &str) -> Self {
        let (words, mut concepts) = (spelling::split(text), Vec::new());
        while concepts.len() < words.len() {
            let (length, found) = longest_entry(&words[concepts.len()..]);
            concepts.extend(std::iter::repeat_n(found, length));
        }
        Self { words, concepts }
    }

    pub fn has(&self, any: impl Into<WordSet>) -> bool {
        let any = any.into();
        self.concepts.iter().any(|word| word.has(any))
    }

    /// Whether every word is one of these, or is a number.
    pub fn has_only(&self, any: impl Into<WordSet>) -> bool {
        let any = any.into();
        self.words.iter().zip(&self.concepts).all(|(word, concepts)| concepts.has(any) || is_a_number(word))
    }

    /// Whether it has such a word with little beside it. In "Long Lane Depot", "long" is part of a name.
    pub fn has_plainly(&self, any: impl Into<WordSet>) -> bool {
        let any = any.into();
        self.has(any) && self.has_only(any | FILLER)
    }

    /// Whether such a word is directly followed by one of `second`.
    pub fn has_pair(&self, first: impl Into<WordSet>, second: impl Into<WordSet>) -> bool {
        let (first, second) = (first.into(), second.into());
        self.concepts.windows(2).any(|pair| pair[0].has(first) && pair[1].has(second))
    }

    /// Whether its last word, apart from numbers, is one of these.
    pub fn ends_with(&self, any: impl Into<WordSet>) -> bool {
        self.words.iter().rposition(|word| !is_a_number(word)).is_some_and(|at| self.concepts[at].has(any))
    }

    /// The concepts of each word in turn. A number counts as a date, as in "due by 14 March".
    pub(super) fn concepts(&self) -> impl Iterator<Item = WordSet> {
        let of =
            |(word, &concepts): (&String, _)| if is_a_number(word) { Word::Date.into() } else { concepts };
        self.words.iter().zip(&self.concepts).map(of)
    }

    /// Whether it has a word from each group of a pattern, such as `buy|sbp price !volume`, and none from a
    /// group marked `!`. A unit such as £/MWh counts as the word `price`.
    pub fn fits(&self, pattern: &str) -> bool {
        let has = |word: &str| {
            let is_in_it = self.words.iter().any(|own| own == word);
            // "Payment at system price (£)" is no price.
            let is_a_price =
                || self.dimension() == Dimension::Price || is_in_it && !self.has(Word::AtThePrice);
            if word == "price" { is_a_price() } else { is_in_it }
        };
        pattern.split_whitespace().all(|group| {
            group.strip_prefix('!').map_or(group.split('|').any(has), |words| !words.split('|').any(has))
        })
    }

    /// The unit of energy or power among its words.
    pub fn energy_unit(&self) -> Option<&str> {
        Some(&self.words[self.concepts.iter().position(|word| word.has(Word::EnergyUnit))?])
    }

    pub fn is_in_pence(&self) -> bool {
        let is_a_rate = |at: usize| {
            self.words[at - 1].trim_start_matches(char::is_numeric) == "p"
                && (self.words[at] == "per" || self.concepts[at].has(Word::EnergyUnit))
        };
        self.words.iter().any(|word| word == "pence") || (1..self.words.len()).any(is_a_rate)
    }

    /// Whether it says that a price is for each unit, or is in pence, without naming a unit of energy.
    pub fn is_per_unit(&self) -> bool {
        self.has_phrase("per unit") || self.words.last().is_some_and(|word| lists("p ppu", word))
    }

    /// Whether it speaks of VAT that the customer accounts for, and that is not billed.
    pub fn is_reverse_charged(&self) -> bool {
        self.has_phrase("reverse charge")
            && !self.has_phrase("not apply")
            && !self.has_phrase("not applicable")
    }

    /// Whether it says that a charge has no VAT on it.
    pub fn bears_no_vat(&self) -> bool {
        let phrases =
            ["no vat", "vat exempt", "exempt from vat", "vat free", "not subject to vat", "scope of vat"];
        phrases.iter().any(|phrase| self.has_phrase(phrase))
    }

    /// Whether it is a unit and nothing more.
    pub fn is_a_unit(&self) -> bool {
        !self.words.is_empty() && ["", "%"].contains(&self.without_unit().as_str())
    }

    /// Its words joined up, less any unit.
    pub fn without_unit(&self) -> String {
        let is_kept = |(word, concepts): &(&String, &WordSet)| {
            !concepts.has(Word::EnergyUnit | Word::Currency) && !lists("p per in", word)
        };
        self.words.iter().zip(&self.concepts).filter(is_kept).map(|(word, _)| word.as_str()).collect()
    }

    /// The order in a heading such as "Date (DD/MM/YYYY)".
    pub fn date_order(&self) -> Option<DateOrder> {
        let is_month_first = self.has_phrase("mm dd yy") || self.has_phrase("mm dd yyyy");
        self.has_phrase("dd mm")
            .then_some(DateOrder::DayFirst)
            .or(is_month_first.then_some(DateOrder::MonthFirst))
    }

    /// The clock that it names. That is often run on to other words, as in `gmtvaluedate`.
    pub fn clock(&self) -> Option<Clock> {
        let says =
            |parts: &[&str]| self.words.iter().any(|word| parts.iter().any(|part| word.contains(part)));
        let is_local =
            says(&["local", "london", "bst"]) || self.words.last().is_some_and(|word| word == "uk");
        is_local.then_some(Clock::Local).or(says(&["utc", "gmt"]).then_some(Clock::Utc))
    }

    fn has_phrase(&self, phrase: &str) -> bool {
        let words: Vec<&str> = phrase.split(' ').collect();
        self.words.windows(words.len()).any(|window| window == words)
    }
}

fn is_a_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

/// The length in words of the longest entry that `words` start with, and the concepts that list it.
fn longest_entry(words: &[String]) -> (usize, WordSet) {
    let (mut longest, mut concepts) = (1, WordSet::default());
    for &(entry, concept) in ENTRIES.get(&words[0].as_bytes()[0]).into_iter().flatten() {
        let mut rest = words.iter();
        if entry.split('_').all(|part| rest.next().is_some_and(|word| matches(part, word))) {
            match (words.len() - rest.len()).cmp(&longest) {
                Ordering::Greater => (longest, concepts) = (words.len() - rest.len(), concept.into()),
                Ordering::Equal => concepts = concepts | concept,
                Ordering::Less => {}
            }
        }
    }
    (longest, concepts)
}

fn matches(entry: &str, word: &str) -> bool {
    let Some(stem) = entry.strip_suffix('*') else { return entry == word };
    let is_vowel = |c: char| "aeiou".contains(c);
    let abbreviates = || {
        let consonants = stem.replace(is_vowel, "");
        consonants.len() > 2 && word.starts_with(&consonants)
    };
    word.starts_with(stem) || !word.contains(is_vowel) && abbreviates()
}
