//! A column that gives the date and the period together, as `20240115-07` or `Imbalance 15/01/2024 SP07` does.

use csv::StringRecord;

use super::{Lookahead, RawTable, Rows, Sheet};
use crate::input::shape::{SAMPLE_ROWS, is_a_date};
use crate::input::text::trim;
use crate::input::{DateOrder, Kind, Shape, moment, number};
use crate::model::{Problem, quote};

/// Adds a column for each of the two, if no other column says which half-hour a row is for.
pub fn apply(table: &mut RawTable) {
    let width = table.headings.len();
    let sample = table.rows.peek(SAMPLE_ROWS);
    let is_compound = |&index: &usize| {
        let parts = || sample.iter().map(|(_, cells)| split(cells.get(index)?));
        parts().take(3).any(|it| it.is_some()) && parts().flatten().count() * 10 >= sample.len() * 8 && {
            let periods: Vec<_> = parts().flatten().map(|(_, period)| (0, vec![period].into())).collect();
            Shape::of(&periods, 0).counts_periods()
        }
    };
    let Some(column) = (0..width).find(is_compound) else { return };
    let says_when = |index: usize| {
        let shape = Shape::of(sample, index);
        shape.counts_periods() || matches!(shape.kind, Kind::Times | Kind::Moments)
    };
    if (0..width).any(says_when) {
        return;
    }
    let rows = std::mem::replace(&mut table.rows, Lookahead::new(Sheet::default()));
    table.rows = Lookahead::new(WithParts { rows, column, width, current: StringRecord::new() });
    table.notes.push(format!("The date and the period were taken from {}.", quote(&table.headings[column])));
    table.add_column("Settlement date");
    table.add_column("Settlement period");
}

/// The date and the period in a cell.
fn split(cell: &str) -> Option<(&str, String)> {
    let cell = trim(cell);
    joined(cell).map(|(date, period)| (date, period.to_owned())).or_else(|| among_words(cell))
}

/// `2024011507`, `20240115-07` or `15/01/2024 7`.
fn joined(cell: &str) -> Option<(&str, &str)> {
    let is_all_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (date, period) = match cell.len() == 10 && is_all_digits(cell) {
        true => cell.split_at(8),
        false => cell.rsplit_once(['-', '_', '/', ' ', '#', '.'])?,
    };
    let is_a_day = is_a_date(date)
        || date.len() == 8 && is_all_digits(date) && moment::parse(date, DateOrder::DayFirst).is_some();
    (is_a_day && !date.contains(':') && number::period(period).is_some()).then_some((date, period))
}

/// A date, and a number that is marked as a period.
fn among_words(cell: &str) -> Option<(&str, String)> {
    let words: Vec<&str> = cell.split([' ', ',', '(', ')', '_']).filter(|word| !word.is_empty()).collect();
    let is_marked = |text: &String| text.starts_with(char::is_alphabetic) && number::period(text).is_some();
    let mut phrases =
        words.iter().map(|&word| word.to_owned()).chain(words.windows(2).map(|pair| pair.join(" ")));
    let [date] = words.iter().copied().filter(|word| is_a_date(word)).collect::<Vec<_>>()[..] else {
        return None;
    };
    Some((date, phrases.find(is_marked)?))
}

struct WithParts {
    rows: Lookahead,
    column: usize,
    /// How many columns the table had.
    width: usize,
    current: StringRecord,
}

impl Rows for WithParts {
    fn next_row(&mut self) -> Result<Option<(u32, &StringRecord)>, Problem> {
        let Some((line, cells)) = self.rows.next_row()? else { return Ok(None) };
        let (date, period) = cells.get(self.column).and_then(split).unwrap_or_default();
        // A row that is cut short must still be seen to be.
        let parts = [date, &period].into_iter().filter(|_| cells.len() >= self.width);
        self.current =
            cells.iter().take(self.width).chain(parts).chain(cells.iter().skip(self.width)).collect();
        Ok(Some((line, &self.current)))
    }
}
