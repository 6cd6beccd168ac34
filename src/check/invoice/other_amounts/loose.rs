//! Finds the sums of money in rows that were not read as a table, such as a cover sheet's.

use rust_decimal::{Decimal, dec};

use crate::error::printable;
use crate::read::billing::{Dimension, Hints, loose_number};
use crate::read::{DecimalMark, typed_date};

type Rows = [(u32, Vec<String>)];

pub struct LooseFigure {
    pub line: u32,
    pub column: usize,
    /// The words to its left, or else above it.
    pub label: String,
    pub value: Decimal,
}

pub fn figures(rows: &Rows) -> Vec<LooseFigure> {
    let (mut figures, mut headings): (_, &[String]) = (Vec::new(), &[]);
    for (line, cells) in rows {
        let mut left = "";
        for (column, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let above = headings.get(column).map_or("", String::as_str);
            let mut add = |label: &str, value: Decimal| {
                figures.extend((!value.is_zero()).then(|| LooseFigure {
                    line: *line,
                    column,
                    label: printable(label),
                    value,
                }));
            };
            match number(cell) {
                Some(value) if is_money(cell, value, left, above) => {
                    add(if left.is_empty() { above } else { left }, value)
                }
                Some(_) => {}
                // A merged cell repeats its text.
                None if cell == left => {}
                None => {
                    in_prose(cell).for_each(|value| add(cell, value));
                    left = cell;
                }
            }
        }
        if are_headings(cells) {
            headings = cells;
        }
    }
    figures
}

/// Whether the rows look like lines of data, as opposed to a letterhead or a few totals.
pub fn is_a_table(rows: &Rows) -> bool {
    let data = || rows.iter().map(|(_, cells)| cells.iter().filter(|cell| is_data(cell)).count());
    data().filter(|&cells| cells >= 2).count() >= 4 || data().any(|cells| cells >= 5)
}

pub fn has_numbers(rows: &Rows) -> bool {
    rows.iter()
        .flat_map(|(_, cells)| cells)
        .any(|cell| number(cell).is_some() || in_prose(cell).next().is_some())
}

/// A table's amounts are usually in its last column of money.
pub fn last_column_total(figures: &[LooseFigure]) -> Option<Decimal> {
    let last = figures.iter().map(|figure| figure.column).max()?;
    Some(figures.iter().filter(|figure| figure.column == last).map(|figure| figure.value).sum())
}

fn number(cell: &str) -> Option<Decimal> {
    loose_number(cell, DecimalMark::Point)
}

fn is_data(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && (number(cell).is_some() || typed_date(cell).is_ok())
}

/// Text alone may be a label and its value, so a row of headings must also promise figures.
fn are_headings(cells: &[String]) -> bool {
    let filled: Vec<&String> = cells.iter().filter(|cell| !cell.is_empty()).collect();
    let is_a_merged_title = filled.iter().all(|cell| *cell == filled[0]);
    let says_a_unit =
        |cell: &&String| matches!(Hints::new(cell).dimension(), Dimension::Money | Dimension::Energy);
    !is_a_merged_title && !filled.iter().any(|cell| is_data(cell)) && filled.iter().skip(1).any(says_a_unit)
}

fn is_money(cell: &str, value: Decimal, left: &str, above: &str) -> bool {
    let left = Hints::new(left);
    if left.has("vat tax") && [dec!(0.2), dec!(0.05)].contains(&value) {
        return false;
    }
    // A pound sign may be a rate's. Otherwise the cell says most, then its heading, then its row's label.
    let [own, above, left] = [Hints::new(cell).dimension(), Hints::new(above).dimension(), left.dimension()];
    match [own, above, left].into_iter().find(|dimension| *dimension != Dimension::Unknown) {
        Some(Dimension::Money) => left != Dimension::Price && above != Dimension::Price,
        Some(_) => false,
        None => (1..=2).contains(&value.scale()),
    }
}

/// Each amount in text such as `Total due: £1,234.56`. A rate, such as `£2/MWh`, is none.
fn in_prose(text: &str) -> impl Iterator<Item = Decimal> {
    text.split('£').skip(1).filter_map(|after| {
        let after = after.trim_start();
        let end = after.find(|c: char| !c.is_ascii_digit() && !".,-".contains(c)).unwrap_or(after.len());
        let (digits, rest) = after.split_at(end);
        let is_a_rate = rest.trim_start().starts_with('/') || rest.starts_with(" per ");
        number(digits.trim_end_matches(['.', ',', '-'])).filter(|_| !is_a_rate)
    })
}
