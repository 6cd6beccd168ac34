//! A row's cells as numbers, each within its bounds and in its field's own unit.

use std::ops::RangeInclusive;

use rust_decimal::{Decimal, dec};

use super::{Cell, Column, Row};
use crate::input::conventions::{Parsed, Punctuation};
use crate::input::heading::scale;
use crate::input::text::squash;
use crate::input::{DecimalMark, Unit, number};
use crate::model::{Money, Price, Problem, Volume, limits};

impl Row<'_> {
    /// A number in the field's own unit, within `range`.
    #[inline(always)]
    pub fn decimal_in(&self, column: Column, range: RangeInclusive<Decimal>) -> Cell<Decimal> {
        self.decimal(column)?.map(|value| self.within(column, value, &range)).transpose()
    }

    /// A number no further from zero than `limit`.
    #[inline(always)]
    pub fn bounded(&self, column: Column, limit: Decimal) -> Cell<Decimal> {
        let Some(value) = self.decimal(column)? else { return Ok(None) };
        // Most values have fewer digits than the limit, which spares them a slower comparison.
        let is_small = limit.scale() == 0 && value.mantissa().abs() <= limit.mantissa();
        if is_small { Ok(Some(value)) } else { self.within(column, value, &(-limit..=limit)).map(Some) }
    }

    #[inline(always)]
    pub fn volume(&self, column: Column) -> Cell<Volume> {
        Ok(self.bounded(column, limits::VOLUME)?.map(Volume::from))
    }

    #[inline(always)]
    pub fn price(&self, column: Column) -> Cell<Price> {
        Ok(self.bounded(column, limits::PRICE)?.map(Price::from))
    }

    pub fn money(&self, column: Column) -> Cell<Money> {
        Ok(self.bounded(column, limits::MONEY)?.map(Money::from))
    }

    /// MW.
    pub fn power(&self, column: Column) -> Cell<Decimal> {
        self.bounded(column, limits::POWER)
    }

    pub fn tlm(&self, column: Column) -> Cell<Decimal> {
        self.decimal_in(column, limits::LOWEST_TLM..=limits::HIGHEST_TLM)
    }

    pub fn probability(&self, column: Column) -> Cell<Decimal> {
        self.decimal_in(column, Decimal::ZERO..=Decimal::ONE)
    }

    pub fn percentage(&self, column: Column) -> Cell<Decimal> {
        self.decimal_in(column, Decimal::ZERO..=Decimal::ONE_HUNDRED)
    }

    #[inline(always)]
    pub fn integer(&self, column: Column) -> Cell<i64> {
        let Some(text) = self.filled(column) else { return Ok(None) };
        text.parse().map_or_else(|_| self.integer_in_any_form(column, text), |value| Ok(Some(value)))
    }

    /// A period's number, which may have a prefix such as `SP`.
    #[inline(always)]
    pub fn period(&self, column: Column) -> Cell<i64> {
        self.integer(column).or_else(|problem| number::period(self.text(column)).map(Some).ok_or(problem))
    }

    #[cold]
    fn integer_in_any_form(&self, column: Column, text: &str) -> Cell<i64> {
        // A whole number has no fraction, so its commas say nothing about the file's decimal mark.
        let marks = [self.conventions.mark.current, DecimalMark::Point, DecimalMark::Comma];
        let value = marks
            .iter()
            .find_map(|&mark| number::parse(text, mark).filter(Decimal::is_integer)?.try_into().ok());
        value
            .map(Some)
            .ok_or_else(|| self.refuse(column, "is not a whole number", "Write it in digits, such as 12."))
    }

    #[inline]
    pub(crate) fn within(
        &self,
        column: Column,
        value: Decimal,
        range: &RangeInclusive<Decimal>,
    ) -> Result<Decimal, Problem> {
        let cure = || {
            format!(
                "Check the figure and its unit: it must lie between {} and {}.",
                range.start(),
                range.end()
            )
        };
        if range.contains(&value) { Ok(value) } else { Err(self.refuse(column, "is out of range", cure())) }
    }

    #[inline(always)]
    fn decimal(&self, column: Column) -> Cell<Decimal> {
        let Some(text) = self.filled(column) else { return Ok(None) };
        match self.plain_number(text) {
            Some(value) if column.scale.is_none() => Ok(Some(value)),
            _ => self.decimal_in_any_form(column, text),
        }
    }

    /// Parses a plain number such as `-12.5`, once the file's decimal mark is known.
    #[inline(always)]
    fn plain_number(&self, text: &str) -> Option<Decimal> {
        let mark = &self.conventions.mark;
        number::parse_plain(text)
            .filter(|value| mark.current == DecimalMark::Point && (mark.settled.get() || value.scale() == 0))
    }

    #[cold]
    fn decimal_in_any_form(&self, column: Column, text: &str) -> Cell<Decimal> {
        // A column whose figures count the other way has a negative scale, whatever its cells' unit.
        let sign = if column.scale.is_some_and(|scale| scale.is_sign_negative()) {
            -Decimal::ONE
        } else {
            Decimal::ONE
        };
        let (digits, factor) = unit_in_cell(text, column)
            .map_or((text, column.scale), |(digits, factor)| (digits, Some(factor * sign)));
        let value = self.number(column, digits)?;
        Ok(Some(factor.map_or(value, |factor| value.saturating_mul(factor))))
    }

    pub(crate) fn number(&self, column: Column, text: &str) -> Result<Decimal, Problem> {
        if let Some(value) = self.plain_number(text) {
            return Ok(value);
        }
        let mark = &self.conventions.mark;
        // A spreadsheet's own numbers have a point, whatever the text in its other cells has.
        let is_stored_number = self.sheet.is_some()
            && number::parse_plain(&text.replace('£', "")).is_some_and(|value| value.scale() > 0);
        match mark.judge(|mark| {
            number::parse(text, mark).filter(|_| mark == DecimalMark::Point || !is_stored_number)
        }) {
            Parsed::Clear(value) => Ok(value),
            Parsed::Ambiguous(value) => {
                match (self.punctuation, text.contains('.')) {
                    // Where commas separate the cells, a point is seldom a thousands separator.
                    (Punctuation::British, true) if mark.current == DecimalMark::Comma => mark.contradicted.set(true),
                    (Punctuation::Unknown, true) if mark.current == DecimalMark::Comma => {}
                    (Punctuation::British | Punctuation::Unknown, true) => mark.settled.set(true),
                    (Punctuation::British, false) => {}
                    _ => drop(self.conventions.ambiguous_number.get_or_init(|| {
                        let cure = "Say whether the decimal mark is a point or a comma, or remove the thousands separators.";
                        self.refuse(column, "could have a decimal mark or a thousands separator, and nothing else in the file shows which", cure).cured_by("decimalMark")
                    })),
                }
                Ok(value)
            }
            Parsed::OnlyTheOtherWay => Err(self
                .refuse(
                    column,
                    "has a different decimal mark from the rest of the file",
                    "Use one decimal mark throughout, or say which it is.",
                )
                .cured_by("decimalMark")),
            Parsed::Unreadable if number::parse_loose(text, mark.current).is_some() && !number::split_unit(text).1.is_empty() => Err(self.refuse(
                column,
                "has a unit or currency that does not suit this column",
                "Convert the figures to the column's unit, with money in pounds. In a workbook, check the cell's number format.",
            )),
            Parsed::Unreadable => {
                Err(self.refuse(column, "is not a number that can be read", number::cure(text)))
            }
        }
    }
}

/// Splits `12 kWh` into its digits and the factor for its unit.
fn unit_in_cell(text: &str, column: Column) -> Option<(&str, Decimal)> {
    let (digits, unit) = Some(number::split_unit(text)).filter(|(_, unit)| !unit.is_empty())?;
    let written = squash(&unit.replace('€', "eur").replace('$', "usd"));
    let factor = match (column.unit, written.as_str()) {
        (Unit::Fraction | Unit::Percentage, _) => scale(column.unit, "%").filter(|_| unit.trim() == "%"),
        (Unit::None, _) => None,
        // Under a heading in p/kWh, a cell may repeat only half of the unit.
        (Unit::Price, "p" | "kwh") if column.scale == Some(Decimal::TEN) && !text.contains('£') => {
            column.scale
        }
        (Unit::Money, "p" | "pence") => Some(dec!(0.01)),
        _ if !written.ends_with(['h', 'w']) || scale(Unit::Money, &written).is_some() => None,
        _ => scale(column.unit, &written),
    };
    Some((digits, factor?))
}
