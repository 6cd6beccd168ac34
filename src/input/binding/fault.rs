//! Why a table cannot be read, in terms of the job in hand.

use super::Binding;
use crate::input::fields::HALF_HOUR;
use crate::input::shape::{is_a_day, is_a_value};
use crate::input::{Field, Heading, Unit, Word, scale, slots};
use crate::model::{Problem, quote};

const HEADINGS_NAMED: usize = 12;

impl Binding {
    /// `texts` are the headings as they were written.
    pub fn fault(&self, headings: &[Heading], texts: &[String]) -> Option<Problem> {
        self.lacks_headings(texts)
            .or_else(|| self.lacks_columns(headings, texts))
            .or_else(|| self.has_rivals(texts))
            .or_else(|| self.has_a_wrong_unit(headings, texts))
    }

    fn lacks_headings(&self, texts: &[String]) -> Option<Problem> {
        let values = texts.iter().filter(|text| is_a_value(text)).count();
        let is_data = match self.has(&HALF_HOUR) || texts.len() > 24 {
            true => texts.iter().any(|text| is_a_day(text)),
            false => self.is_by_position && values > 0,
        };
        (is_data && self.is_by_position)
            .then(|| Problem::new("This row holds data, not headings.", "Put a row of headings above it."))
    }

    fn lacks_columns(&self, headings: &[Heading], texts: &[String]) -> Option<Problem> {
        let missing: Vec<&Field> = self.missing().collect();
        let first = missing.first()?;
        let has_days = !slots::find(headings).is_empty();
        if !has_days && slots::are_attempted(headings) {
            return Some(Problem::new(
                "This looks like a table with a day to a row, but its columns do not run through the day from midnight, a half-hour at a time.",
                "Head them 1, 2, 3 and so on, up to 46, 48 or 50.",
            ));
        }
        let likeness = match has_days {
            true => "This looks like a meter's export or a bill, with a day to a row. ",
            false if headings.iter().any(|heading| heading.hints.has(Word::Meter)) => {
                "This looks like a meter's export or a bill. "
            }
            false => "",
        };
        let wanted: Vec<String> = missing.iter().map(|field| field.described()).collect();
        let found: Vec<String> =
            texts.iter().filter(|text| !text.is_empty()).map(|text| quote(text)).collect();
        let more = if found.len() > HEADINGS_NAMED { " and others" } else { "" };
        let cause = format!(
            "{likeness}To be read as {}, it needs a column for {}. Its headings are {}{more}.",
            self.layout.name,
            wanted.join(" and one for "),
            found[..found.len().min(HEADINGS_NAMED)].join(", ")
        );
        let cure = match plain_name(first) {
            Some(name) => format!("If it has such a column, head it {} or say which it is.", quote(name)),
            None => "If it has such a column, say which it is.".to_owned(),
        };
        Some(Problem::new(cause, cure).cured_by("columns"))
    }

    fn has_rivals(&self, texts: &[String]) -> Option<Problem> {
        let (first, second, field) = self
            .rivals
            .iter()
            .find_map(|&(rival, field)| Some((self.indexes_of(field).next()?, rival, field)))?;
        let cause = format!(
            "{} and {} could both be {}.",
            quote(&texts[first]),
            quote(&texts[second]),
            field.described()
        );
        let cure = "Remove one of them, or say which to leave out.";
        Some(Problem::new(cause, cure).in_column(&texts[second]).cured_by("columns"))
    }

    fn has_a_wrong_unit(&self, headings: &[Heading], texts: &[String]) -> Option<Problem> {
        let is_wrong = |(index, heading): (usize, &Heading)| {
            Some((
                index,
                self.field_at(index).filter(|field| scale(field.unit, heading.qualifier()).is_none())?,
            ))
        };
        let (index, field) = headings.iter().enumerate().find_map(is_wrong)?;
        let cure = match field.unit {
            Unit::Energy | Unit::MeterEnergy => {
                "Give it in MWh or kWh. A level of 1 MW held for half an hour is 0.5 MWh."
            }
            Unit::PeriodEnergy => "Give it in MWh or kWh.",
            Unit::Power => "Give it in MW.",
            Unit::Price => "Give it in £/MWh or p/kWh.",
            Unit::Money => "Give it in £.",
            Unit::None | Unit::Fraction | Unit::Percentage => "Give it without a unit.",
        };
        Some(
            Problem::new(format!("The unit in this heading does not suit {}.", field.described()), cure)
                .in_column(&texts[index]),
        )
    }
}

/// A heading for the field that is an ordinary word of its label.
fn plain_name(field: &'static Field) -> Option<&'static str> {
    field.label.split([' ', ',', '(', ')']).find(|word| Heading::new(word).closeness(field).is_some())
}
