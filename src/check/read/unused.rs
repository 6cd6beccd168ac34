//! What a column that was not understood holds, so that a check can ask about it.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::{Figure, Measure};
use crate::input::shape::is_blank;
use crate::input::{DateOrder, DecimalMark, is_unsaved_formula, moment, number};

/// A column with more different words than this is free text.
const MOST_WORDS: usize = 1_000;

/// A column's cells, counted.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub numbers: usize,
    pub non_zero: usize,
    pub negatives: usize,
    pub sum: Decimal,
    /// The least number and the greatest.
    pub range: Option<(Decimal, Decimal)>,
    pub has_fractions: bool,
    pub has_pound_signs: bool,
    pub dates: usize,
    /// Cells that differ from the one above.
    pub changes: usize,
    /// Cells that hold neither a number nor a date.
    pub others: usize,
    /// Formulas with no saved value.
    pub formulas: usize,
    /// Each different word, which a figure gives by its position here.
    pub words: Vec<Box<str>>,
    /// The last number, and how far it is from the one before.
    step: (Decimal, Decimal),
    /// Numbers that are as far from the one above as that is from its own, as 10, 20, 30 are.
    pub in_step: usize,
    /// Caches the last cell and its parsed value, since neighbouring rows usually repeat it.
    last: (String, Option<(Measure, Decimal)>),
}

impl Profile {
    /// Counts a cell, and gives it as a figure.
    pub(super) fn add(
        &mut self,
        text: &str,
        mark: DecimalMark,
        order: DateOrder,
    ) -> Option<(Measure, Decimal)> {
        if text != self.last.0 {
            self.changes += 1;
            self.last.1 = self.classify(text, mark, order);
            text.clone_into(&mut self.last.0);
        }
        match self.last.1 {
            Some((Measure::UnusedNumber, value)) => {
                self.numbers += 1;
                self.non_zero += usize::from(!value.is_zero());
                self.negatives += usize::from(value < Decimal::ZERO);
                self.sum += value;
                self.range = Some(self.range.map_or((value, value), |it| (it.0.min(value), it.1.max(value))));
                let step = value.saturating_sub(self.step.0);
                self.in_step += usize::from(!step.is_zero() && step == self.step.1);
                self.step = (value, step);
                self.has_fractions |= !value.is_integer();
                self.has_pound_signs |= text.contains('£');
            }
            Some((Measure::UnusedDate, _)) => self.dates += 1,
            _ if is_unsaved_formula(text) => self.formulas += 1,
            _ => self.others += usize::from(!is_blank(text)),
        }
        self.last.1
    }

    /// The word that a figure stands for, if it stands for one.
    pub fn word(&self, figure: &Figure) -> Option<&str> {
        let position =
            usize::try_from(figure.value).ok().filter(|_| figure.measure == Measure::UnusedWord)?;
        Some(self.words.get(position)?)
    }

    /// Whether it holds figures, as opposed to words with a stray number among them.
    pub fn has_figures(&self) -> bool {
        self.formulas > 0 || self.non_zero > 0 && (self.numbers >= self.others || self.has_fractions)
    }

    fn classify(&mut self, text: &str, mark: DecimalMark, order: DateOrder) -> Option<(Measure, Decimal)> {
        if text.contains(|c: char| c.is_ascii_digit()) {
            if let Some(value) = number::parse_loose(text, mark) {
                return Some((Measure::UnusedNumber, value));
            } else if let Some(moment) = moment::parse(text, order) {
                return Some((Measure::UnusedDate, date_as_figure(moment.date)));
            }
        }
        // Money in a note must be found even in free text.
        let most = if text.contains('£') || text.contains("GBP") { MOST_WORDS * 2 } else { MOST_WORDS };
        if self.words.len() > most || !text.contains(char::is_alphanumeric) {
            return None;
        }
        let position = self.words.iter().position(|word| **word == *text).unwrap_or_else(|| {
            self.words.push(text.into());
            self.words.len() - 1
        });
        Some((Measure::UnusedWord, position.into()))
    }
}

/// 15 January 2024 is 20240115.
fn date_as_figure(date: Date) -> Decimal {
    (i32::from(date.year()) * 10_000 + i32::from(date.month()) * 100 + i32::from(date.day())).into()
}

pub fn figure_as_date(figure: Decimal) -> Option<Date> {
    moment::parse(&figure.to_string(), DateOrder::DayFirst).map(|moment| moment.date)
}
