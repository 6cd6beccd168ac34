//! Options as they are typed into a form, an attribute or a command line.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::{DateOrder, DecimalMark, moment, number};
use crate::model::error::{Problem, quote};

/// A number typed into an option or a form.
pub fn typed_number(text: &str) -> Result<Decimal, Problem> {
    number::parse(text, DecimalMark::Point).ok_or_else(|| {
        Problem::new(
            format!("{} is not a number that can be read.", quote(text)),
            "Write it in digits, such as -12.5.",
        )
    })
}

/// A date typed into an option or a form; day first.
pub fn typed_date(text: &str) -> Result<Date, Problem> {
    moment::parse(text.trim(), DateOrder::DayFirst).map(|moment| moment.date).ok_or_else(|| {
        Problem::new(
            format!("{} is not a date.", quote(text)),
            "Write a real date, such as 2024-01-15 or 15/01/2024.",
        )
    })
}
