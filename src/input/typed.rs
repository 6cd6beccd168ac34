//! Options as they are typed into a form, an attribute or a command line.

use std::str::FromStr;

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::{DateOrder, DecimalMark, moment, number};
use crate::model::{Error, Problem, quote};

/// The text typed for each option, by its name. Blank text leaves an option unset. Reading one that is wrong
/// gives `None` and records why, so that every fault is reported at once.
pub struct Typed<'a> {
    texts: Vec<(&'a str, &'a str)>,
    problems: Vec<Problem>,
}

impl<'a> Typed<'a> {
    /// Gives what `read` makes of the options, unless any is wrong or is one that `read` does not know.
    pub fn read<T>(
        texts: impl IntoIterator<Item = (&'a str, &'a str)>,
        read: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Error> {
        let texts =
            texts.into_iter().map(|(name, text)| (name, text.trim())).filter(|(_, text)| !text.is_empty());
        let mut typed = Self { texts: texts.collect(), problems: Vec::new() };
        let value = read(&mut typed);
        let unknown =
            |(name, _)| Problem::new("There is no such option.", "Check its spelling.").in_option(name);
        typed.problems.extend(typed.texts.into_iter().map(unknown));
        Error::unless_empty(typed.problems).map(|()| value)
    }

    pub fn take<T>(&mut self, name: &str, parse: impl FnOnce(&'a str) -> Result<T, Problem>) -> Option<T> {
        let (_, text) = self.texts.extract_if(.., |(given, _)| *given == name).last()?;
        parse(text).map_err(|problem| self.problems.push(problem.in_option(name))).ok()
    }

    pub fn number(&mut self, name: &str) -> Option<Decimal> {
        self.take(name, typed_number)
    }

    pub fn date(&mut self, name: &str) -> Option<Date> {
        self.take(name, typed_date)
    }

    pub fn whole<T: FromStr>(&mut self, name: &str) -> Option<T> {
        self.take(name, |text| text.parse().map_err(|_| not_understood(text, "Give a small whole number.")))
    }
}

pub fn not_understood(text: &str, cure: &str) -> Problem {
    Problem::new(format!("{} is not understood.", quote(text)), cure)
}

/// A number typed into an option or a form.
pub fn typed_number(text: &str) -> Result<Decimal, Problem> {
    number::parse(text, DecimalMark::Point).ok_or_else(|| {
        Problem::new(format!("{} is not a number that can be read.", quote(text)), number::cure(text))
    })
}

/// A date typed into an option or a form; day first.
pub fn typed_date(text: &str) -> Result<Date, Problem> {
    moment::parse(text.trim(), DateOrder::DayFirst).map(|moment| moment.date).ok_or_else(|| {
        Problem::new(format!("{} is not a date.", quote(text)), moment::cure("2024-01-15 or 15/01/2024"))
    })
}
