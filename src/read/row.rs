//! One row of a table, and its cells as typed values. Every fault names its line and column.

use std::ops::RangeInclusive;

use csv::StringRecord;
use jiff::civil::Date;
use rust_decimal::Decimal;

use super::container::Punctuation;
use super::conventions::{Conventions, Verdict};
use super::heading::{lists, scale, squash};
use super::moment::{self, Moment};
use super::{DateOrder, DecimalMark, Unit, number};
use crate::calendar::{LONDON, Run};
use crate::error::{Problem, quote};
use crate::limits;
use crate::quantity::{Money, Price, Volume};

/// Where a field stands in a table. A column that the table lacks reads as blank in every row.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub(super) index: Option<usize>,
    pub(super) name: &'static str,
    pub(super) unit: Unit,
    /// The factor for the unit in its heading, unless that is 1.
    pub(super) scale: Option<Decimal>,
}

impl Column {
    pub fn is_present(self) -> bool {
        self.index.is_some()
    }
}

pub struct Row<'a> {
    pub line: u32,
    /// Counts the times that the headings have been repeated above this row.
    pub section: u32,
    pub(super) cells: &'a StringRecord,
    pub(super) file: &'a str,
    pub(super) headings: &'a [String],
    pub(super) conventions: &'a Conventions,
    pub(super) punctuation: Punctuation,
}

/// A cell's value; `None` where it is blank.
pub type Cell<T> = Result<Option<T>, Problem>;

impl<'a> Row<'a> {
    /// The cell's text, trimmed.
    #[inline]
    pub fn text(&self, column: Column) -> &'a str {
        column.index.and_then(|index| self.cells.get(index)).map_or("", trim)
    }

    /// The cell's text, unless it is empty or a word for nothing.
    #[inline]
    pub fn filled(&self, column: Column) -> Option<&'a str> {
        let text = self.text(column);
        let starts_with_n = matches!(text.as_bytes().first()?, b'n' | b'N');
        let is_null =
            starts_with_n && ["null", "none", "n/a"].iter().any(|word| text.eq_ignore_ascii_case(word));
        (!is_null).then_some(text)
    }

    /// Insists on a value: `row.need(column, Row::volume)`.
    pub fn need<T>(&self, column: Column, read: impl Fn(&Self, Column) -> Cell<T>) -> Result<T, Problem> {
        read(self, column)?
            .ok_or_else(|| self.problem(column, "This cell has no value.", "Fill it in, or delete the row."))
    }

    #[cold]
    pub fn problem(&self, column: Column, cause: impl Into<String>, cure: impl Into<String>) -> Problem {
        self.locate(column, Problem::new(cause, cure))
    }

    pub fn locate(&self, column: Column, problem: Problem) -> Problem {
        let heading =
            column.index.and_then(|index| self.headings.get(index)).map_or(column.name, String::as_str);
        problem.in_file(self.file).on_line(self.line).in_column(heading)
    }

    /// A fault that opens with the cell's own text: `"abc" is not a number.`
    #[cold]
    pub fn refuse(&self, column: Column, complaint: &str, cure: impl Into<String>) -> Problem {
        self.problem(column, format!("{} {complaint}.", quote(self.text(column))), cure)
    }

    /// A number in the field's own unit, within `range`.
    #[inline]
    pub fn decimal_in(&self, column: Column, range: RangeInclusive<Decimal>) -> Cell<Decimal> {
        self.decimal(column)?.map(|value| self.within(column, value, &range)).transpose()
    }

    /// A number no further from zero than `limit`.
    #[inline]
    pub fn bounded(&self, column: Column, limit: Decimal) -> Cell<Decimal> {
        let Some(value) = self.decimal(column)? else { return Ok(None) };
        // Most values have fewer digits than the limit, which spares them a slower comparison.
        let is_small = limit.scale() == 0 && value.mantissa().abs() <= limit.mantissa();
        if is_small { Ok(Some(value)) } else { self.within(column, value, &(-limit..=limit)).map(Some) }
    }

    #[inline]
    pub fn volume(&self, column: Column) -> Cell<Volume> {
        Ok(self.bounded(column, limits::VOLUME)?.map(Volume::from))
    }

    #[inline]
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

    /// A number from 0 to 1, which may be written as a percentage.
    pub fn probability(&self, column: Column) -> Cell<Decimal> {
        let value = match self.before_percent_sign(column)? {
            Some(percent) => Some(percent / Decimal::ONE_HUNDRED),
            None => self.decimal(column)?,
        };
        value.map(|value| self.within(column, value, &(Decimal::ZERO..=Decimal::ONE))).transpose()
    }

    /// A number from 0 to 100, with or without its `%`.
    pub fn percentage(&self, column: Column) -> Cell<Decimal> {
        let value = self
            .before_percent_sign(column)?
            .map_or_else(|| self.decimal(column), |value| Ok(Some(value)))?;
        value.map(|value| self.within(column, value, &(Decimal::ZERO..=Decimal::ONE_HUNDRED))).transpose()
    }

    fn before_percent_sign(&self, column: Column) -> Cell<Decimal> {
        self.text(column).strip_suffix('%').map(|digits| self.number(column, digits.trim_end())).transpose()
    }

    #[inline]
    pub fn integer(&self, column: Column) -> Cell<i64> {
        let Some(text) = self.filled(column) else { return Ok(None) };
        text.parse().map_or_else(|_| self.integer_in_any_form(column, text), |value| Ok(Some(value)))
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

    /// A blank cell is false.
    #[inline]
    pub fn flag(&self, column: Column) -> Result<bool, Problem> {
        match self.filled(column) {
            None | Some("false" | "F") => Ok(false),
            Some("true" | "T") => Ok(true),
            Some(text) => self.flag_in_any_form(column, text),
        }
    }

    #[cold]
    fn flag_in_any_form(&self, column: Column, text: &str) -> Result<bool, Problem> {
        match text.to_lowercase().as_str() {
            "true" | "t" | "yes" | "y" | "1" | "1.0" | "x" | "✓" => Ok(true),
            "false" | "f" | "no" | "n" | "0" | "0.0" | "-" => Ok(false),
            _ => Err(self.refuse(
                column,
                "is neither true nor false",
                "Write true or false, or leave it blank.",
            )),
        }
    }

    /// One of a set of words. Each choice lists its spellings as a field lists its aliases.
    #[inline]
    pub fn choice<T: Copy>(&self, column: Column, choices: &[(&str, T)], cure: &str) -> Cell<T> {
        let Some(word) = self.filled(column).map(squash) else { return Ok(None) };
        let chosen = choices.iter().find(|(spellings, _)| lists(spellings, &word));
        chosen
            .map(|&(_, value)| Some(value))
            .ok_or_else(|| self.refuse(column, "is not understood here", cure))
    }

    #[inline]
    pub fn run(&self, column: Column) -> Cell<Run> {
        let unknown =
            || self.refuse(column, "is not a settlement run", "Write II, SF, R1, R2, R3, RF or DF.");
        self.filled(column).map(|code| Run::from_code(code).ok_or_else(unknown)).transpose()
    }

    /// The day in London. A date at midnight is taken as written, whatever its offset.
    pub fn date(&self, column: Column) -> Cell<Date> {
        let day = |moment: Moment| match (moment.time, moment.offset) {
            (Some(time), Some(_)) if time != jiff::civil::Time::midnight() => {
                LONDON.to_datetime(moment.instant()).date()
            }
            _ => moment.date,
        };
        Ok(self.moment(column)?.map(day))
    }

    /// Seconds since 1970 began. With no offset the time is GMT, as in all of Elexon's files.
    pub fn instant(&self, column: Column) -> Cell<i64> {
        Ok(self.moment(column)?.map(|moment| moment.instant().as_second()))
    }

    pub(super) fn moment(&self, column: Column) -> Cell<Moment> {
        let Some(text) = self.filled(column) else { return Ok(None) };
        match self.conventions.order.judge(self.other_order(), |order| moment::parse(text, order)) {
            Verdict::Clear(moment) => Ok(Some(moment)),
            Verdict::Ambiguous(moment) => {
                self.conventions.doubtful_date.set(true);
                Ok(Some(moment))
            }
            Verdict::OnlyTheOtherWay => Err(self.refuse(
                column,
                "has its day and month in the opposite order to the rest of the file",
                "Write every date the same way, such as 2024-01-15.",
            )),
            Verdict::Unreadable => Err(self.refuse(
                column,
                "is not a date",
                "Write a real date, such as 2024-01-15 or 15/01/2024.",
            )),
        }
    }

    fn other_order(&self) -> DateOrder {
        if self.conventions.order.current == DateOrder::DayFirst {
            DateOrder::MonthFirst
        } else {
            DateOrder::DayFirst
        }
    }

    #[inline]
    fn within(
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

    #[inline]
    fn decimal(&self, column: Column) -> Cell<Decimal> {
        let Some(text) = self.filled(column) else { return Ok(None) };
        match self.plain_number(text) {
            Some(value) if column.scale.is_none() => Ok(Some(value)),
            _ => self.decimal_in_any_form(column, text),
        }
    }

    /// A number such as `-12.5`, once there is no doubt what its point means.
    #[inline]
    fn plain_number(&self, text: &str) -> Option<Decimal> {
        let mark = &self.conventions.mark;
        number::parse_plain(text)
            .filter(|value| mark.current == DecimalMark::Point && (mark.settled.get() || value.scale() == 0))
    }

    fn decimal_in_any_form(&self, column: Column, text: &str) -> Cell<Decimal> {
        let (digits, factor) = unit_in_cell(text, column.unit)
            .map_or((text, column.scale), |(digits, factor)| (digits, Some(factor)));
        let value = self.number(column, digits)?;
        Ok(Some(factor.map_or(value, |factor| value.saturating_mul(factor))))
    }

    fn number(&self, column: Column, text: &str) -> Result<Decimal, Problem> {
        if let Some(value) = self.plain_number(text) {
            return Ok(value);
        }
        let mark = &self.conventions.mark;
        let other = if mark.current == DecimalMark::Point { DecimalMark::Comma } else { DecimalMark::Point };
        match mark.judge(other, |mark| number::parse(text, mark)) {
            Verdict::Clear(value) => Ok(value),
            Verdict::Ambiguous(value) => {
                match (self.punctuation, text.contains('.')) {
                    (Punctuation::British | Punctuation::Unknown, true) => mark.settled.set(true),
                    (Punctuation::British, false) => {}
                    _ => drop(self.conventions.doubtful_number.get_or_init(|| {
                        let cure = "Say whether the decimal mark is a point or a comma (--decimal-mark), or remove the thousands separators.";
                        self.refuse(column, "could have a decimal mark or a thousands separator, and nothing else in the file shows which", cure)
                    })),
                }
                Ok(value)
            }
            Verdict::OnlyTheOtherWay => Err(self.refuse(
                column,
                "has a different decimal mark from the rest of the file",
                "Use one decimal mark throughout, or say which it is (--decimal-mark).",
            )),
            Verdict::Unreadable => Err(self.refuse(
                column,
                "is not a number that can be read",
                "Write it in digits, such as -12.5.",
            )),
        }
    }
}

/// Splits `12 kWh` into its digits and the factor for its unit.
fn unit_in_cell(text: &str, unit: Unit) -> Option<(&str, Decimal)> {
    if unit == Unit::None || !text.ends_with(['h', 'H', 'w', 'W']) {
        return None;
    }
    let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit() && c != ')');
    let written = squash(&text[digits.len()..].replace('€', "eur").replace('$', "usd"));
    let is_a_unit = scale(Unit::Money, &written).is_none();
    Some((digits, scale(unit, &written).filter(|_| is_a_unit)?))
}

/// Removes spaces, stray byte-order marks, and the `="…"` that keeps a cell as text in Excel.
#[inline]
pub fn trim(cell: &str) -> &str {
    let is_plain = |byte: Option<&u8>| byte.is_none_or(|byte| (b'#'..=b'z').contains(byte));
    if is_plain(cell.as_bytes().first()) && is_plain(cell.as_bytes().last()) {
        return cell;
    }
    trim_fully(cell)
}

#[cold]
fn trim_fully(cell: &str) -> &str {
    let cell =
        cell.trim_matches(|c: char| c.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{1a}'].contains(&c));
    let quoted =
        cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.unwrap_or(cell)
}
