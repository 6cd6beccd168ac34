//! Rows of an invoice that are not half-hours: totals, and charges of other kinds.

use jiff::civil::Date;

use super::Figure;

use crate::input::shape::is_a_value;
use crate::input::text::is_mpan;
use crate::input::{Hints, Row, Word, WordSet};
use crate::model::Problem;

/// What may stand beside "total" without changing what it is the total of.
const PLAIN: WordSet = {
    use Word::*;
    WordSet::of(&[Total, Filler, Date, Month, Net, Document, Amount, Currency, EnergyUnit])
};

#[derive(Clone, Debug, Default)]
pub struct Aside {
    pub table: u32,
    pub line: u32,
    /// How many of the invoice's entries come before it.
    pub position: usize,
    pub label: String,
    pub date: Option<Date>,
    /// Given by a total of several sites in one half-hour.
    pub period: Option<u8>,
    /// Its figures, in the columns that have them on other rows too.
    pub figures: Vec<Figure>,
    /// Its cells, less those figures.
    pub cells: Vec<String>,
    /// Why it is no line of the bill. This is an error unless the row turns out to be a total.
    pub fault: Option<Problem>,
}

impl Aside {
    /// Whether its label says that it is the sum of the lines, and nothing more.
    pub fn is_plain_total(&self) -> bool {
        is_plain_total(&self.label)
    }

    pub fn is_about_energy(&self) -> bool {
        Hints::new(&self.label).has(Word::EnergyUnit | Word::Volume | Word::Import | Word::Export)
    }
}

pub(super) fn is_total(label: &str) -> bool {
    Hints::new(label).has(Word::Total)
}

/// Whether the row opens with words, as a footer does. A line of data with the wrong separator is mostly digits.
pub(super) fn opens_with_words(row: &Row) -> bool {
    let first = filled(row).next().unwrap_or_default();
    // A meter's number would outweigh the words of a short title.
    let runs = first.split(|c: char| !c.is_ascii_digit());
    let digits: usize = runs.filter(|run| !is_mpan(run)).map(str::len).sum();
    first.trim_start_matches(|c: char| !c.is_alphanumeric()).starts_with(char::is_alphabetic)
        && first.chars().filter(char::is_ascii_alphabetic).count() > digits
}

/// Whether the row only says when a report was made, or counts its rows or pages.
pub(super) fn is_about_the_report(row: &Row) -> bool {
    let is_a_caption = |cell: &str| {
        let figures = cell.split([' ', ',', ';', '|', '\t']).filter(|word| is_a_value(word)).count();
        figures <= 2 && Hints::new(cell).has(Word::Paperwork | Word::Counted)
    };
    matches!(filled(row).collect::<Vec<_>>()[..], [only] if is_a_caption(only))
}

fn filled<'a>(row: &Row<'a>) -> impl Iterator<Item = &'a str> {
    row.cells.iter().map(str::trim).filter(|cell| !cell.is_empty())
}

/// Whether the row gives statistics of the lines, which bill nothing.
pub(super) fn is_a_statistic(label: &str) -> bool {
    Hints::new(label).has(Word::Average | Word::Statistic)
}

pub fn is_plain_total(label: &str) -> bool {
    is_total(label) && Hints::new(label).has_only(PLAIN)
}

/// The row's cells that have words in them.
pub(super) fn label(row: &Row) -> String {
    let has_a_word = |cell: &&str| {
        let is_word = |word: &str| word.chars().filter(|c| c.is_alphabetic()).count() >= 3;
        cell.split(|c: char| !c.is_alphabetic()).any(is_word)
    };
    row.cells.iter().map(str::trim).filter(has_a_word).collect::<Vec<_>>().join(" ")
}
