//! Finds the sums of money in text that was not read as figures, such as a cover sheet or a column of notes.

use rust_decimal::{Decimal, dec};

use super::claim::Claim;
use crate::error::printable;
use crate::read::billing::{Dimension, Entry, Figures, Hints, Invoice, Measure, loose_number};
use crate::read::{DecimalMark, is_unsaved_formula, typed_date};

/// A larger whole number that nothing describes is likelier to be a reference.
const LARGEST_ROUND_SUM: Decimal = dec!(100_000);

type Rows = [(u32, Vec<String>)];

pub struct LooseFigure {
    pub line: u32,
    pub column: usize,
    /// The words to its left, or else above it.
    pub label: String,
    pub claim: Claim,
    /// `None` for a formula with no saved value.
    pub value: Option<Decimal>,
}

pub fn figures(rows: &Rows) -> Vec<LooseFigure> {
    let (mut figures, mut headings): (Vec<LooseFigure>, &[String]) = (Vec::new(), &[]);
    for (line, cells) in rows {
        let mut left = "";
        for (column, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let above = headings.get(column).map_or("", String::as_str);
            let is_under_money =
                figures.last().is_some_and(|last| (last.line + 1, last.column) == (*line, column));
            let in_cell = |value: Option<Decimal>| {
                let label = printable(if left.is_empty() { above } else { left });
                let mut claim = Claim::new(&format!("{left} {above}"));
                // Further down a column, the figures are a list of parts.
                claim.is_whole &= !left.is_empty() || !is_under_money;
                LooseFigure { line: *line, column, label, claim, value }
            };
            match number(cell) {
                Some(value) if is_money(cell, value, [left, above], is_under_money) => {
                    figures.push(in_cell(Some(value)))
                }
                Some(_) => {}
                None if is_unsaved_formula(cell) => figures
                    .extend(is_money("", dec!(0.01), [left, above], is_under_money).then(|| in_cell(None))),
                // A merged cell repeats its text.
                None if cell == left => {}
                None => {
                    figures.extend(in_text(cell, *line, column));
                    left = cell;
                }
            }
        }
        if are_headings(cells) {
            headings = cells;
        }
    }
    figures.retain(|figure| figure.value != Some(Decimal::ZERO));
    figures
}

/// The amounts in columns of words, each with its table. A note that only repeats its line's figures has none.
pub fn in_notes(invoice: &Invoice) -> Vec<(u32, LooseFigure)> {
    let has_money = |words: &[Box<str>]| words.iter().any(|word| word.contains('£'));
    if !invoice.columns.iter().any(|column| has_money(&column.profile.words)) {
        return Vec::new();
    }
    let of_line = |entry: &Entry| {
        let notes = entry.parts(Measure::UnusedWord).filter_map(|figure| {
            let column =
                Some(&invoice.columns[figure.column as usize]).filter(|column| !column.name.is_chosen)?;
            column.profile.words.get(usize::try_from(figure.value).ok()?)
        });
        let is_new = |note: &LooseFigure| {
            entry.figures.iter().all(|figure| note.value.map(|value| value.abs()) != Some(figure.value.abs()))
        };
        let figures = notes.flat_map(|note| in_text(note, entry.line, 0)).filter(is_new);
        figures.map(|figure| (entry.table, figure)).collect::<Vec<_>>()
    };
    // A row for each day gives all its half-hours the same note.
    let rows = invoice.entries.chunk_by(|a, b| (a.table, a.line) == (b.table, b.line));
    rows.flat_map(|row| of_line(&row[0])).collect()
}

/// Each amount is labelled with the whole text, but only the words before it say what it is.
fn in_text(text: &str, line: u32, column: usize) -> impl Iterator<Item = LooseFigure> {
    let is_alone = text.matches('£').count() == 1;
    in_prose(text).map(move |(before, value)| {
        let claim = Claim::new(if is_alone { text } else { before });
        LooseFigure { line, column, label: printable(text), claim, value: Some(value) }
    })
}

/// Whether the rows look like lines of data, as opposed to a letterhead or a few totals.
pub fn is_a_table(rows: &Rows) -> bool {
    let data = || rows.iter().map(|(_, cells)| cells.iter().filter(|cell| is_data(cell)).count());
    data().filter(|&cells| cells >= 2).count() >= 4 || data().any(|cells| cells >= 5)
}

pub fn has_numbers(rows: &Rows) -> bool {
    rows.iter()
        .flat_map(|(_, cells)| cells)
        .any(|cell| number(cell).is_some() || is_unsaved_formula(cell) || in_prose(cell).next().is_some())
}

/// A table's amounts are usually in its last column of money.
pub fn last_column_total(figures: &[LooseFigure]) -> Option<Decimal> {
    let last = figures.iter().map(|figure| figure.column).max()?;
    figures.iter().filter(|figure| figure.column == last).map(|figure| figure.value).sum()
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

fn is_money(cell: &str, value: Decimal, [left, above]: [&str; 2], is_under_money: bool) -> bool {
    let left = Hints::new(left);
    if left.has("vat tax") && [dec!(0.2), dec!(0.05)].contains(&value) {
        return false;
    }
    // A pound sign may be a rate's. Otherwise the cell says most, then its heading, then its row's label.
    let [own, above, left] = [Hints::new(cell).dimension(), Hints::new(above).dimension(), left.dimension()];
    let has_pence = (1..=2).contains(&value.scale());
    match [own, above, left].into_iter().find(|dimension| *dimension != Dimension::Unknown) {
        Some(Dimension::Money) => left != Dimension::Price && above != Dimension::Price,
        Some(Dimension::Identifier) => has_pence && is_under_money,
        Some(_) => false,
        None => has_pence || is_under_money && value.abs() < LARGEST_ROUND_SUM,
    }
}

/// Each amount in text such as `Total due: £1,234.56`, with the words before it. A rate, such as `£2/MWh`, is none.
fn in_prose(text: &str) -> impl Iterator<Item = (&str, Decimal)> {
    text.split('£').zip(text.split('£').skip(1)).filter_map(|(before, after)| {
        let after = after.trim_start();
        let end = after.find(|c: char| !c.is_ascii_digit() && !".,-".contains(c)).unwrap_or(after.len());
        let (digits, rest) = after.split_at(end);
        let is_a_rate = rest.trim_start().starts_with('/') || rest.starts_with(" per ");
        let value = number(digits.trim_end_matches(['.', ',', '-'])).filter(|_| !is_a_rate)?;
        Some((before, if before.ends_with('-') { -value } else { value }))
    })
}
