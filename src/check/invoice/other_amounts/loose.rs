//! Finds the sums of money in text that was not read as figures, such as a cover sheet or a column of notes.

use rust_decimal::Decimal;

use super::Claim;
use super::cell::{LooseCell, is_a_unit};
use crate::check::read::{Entry, Figures, Invoice, Measure};
use crate::input::{
    DecimalMark, Dimension, Hints, LeftOut, LeftOutReason, Word, is_unsaved_formula, number, typed_date,
};
use crate::model::printable;

pub type TextRows = [(u32, Vec<String>)];

pub struct LooseFigure {
    pub line: u32,
    pub column: usize,
    /// The words to its left, or else above it.
    pub label: String,
    /// Each cell of text to its left, which may name a site or a day.
    pub names: Vec<String>,
    pub claim: Claim,
    /// `None` for a formula with no saved value.
    pub value: Option<Decimal>,
    /// It has no pound sign, so it may be the total of some volumes.
    pub may_be_a_volume: bool,
}

/// A list in JSON has the same headings throughout, however far apart its rows are.
pub fn in_part(part: &LeftOut) -> Vec<LooseFigure> {
    in_rows(&part.rows, part.sheet.is_some() || part.reason == LeftOutReason::AboveHeadings)
}

pub fn in_row(line: u32, cells: &[String]) -> Vec<LooseFigure> {
    in_rows(&[(line, cells.to_vec())], false)
}

fn in_rows(rows: &TextRows, has_blocks: bool) -> Vec<LooseFigure> {
    let has_pound_signs =
        rows.iter().flat_map(|(_, cells)| cells).any(|cell| cell.contains('£') && number(cell).is_some());
    let (mut figures, mut headings, mut last_line): (Vec<LooseFigure>, &[String], u32) = (Vec::new(), &[], 0);
    for &(line, ref cells) in rows {
        // A blank row ends a block.
        if std::mem::replace(&mut last_line, line).saturating_add(1) < line && has_blocks {
            headings = &[];
        }
        let mut names: Vec<String> = Vec::new();
        for (column, text) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let value = number(text);
            if value.is_none() && !is_unsaved_formula(text) {
                // A merged cell repeats its text.
                if names.last() != Some(text) && !is_a_unit(text) {
                    figures.extend(in_text(text, line, column));
                    names.push(text.clone());
                }
                continue;
            }
            let is_under_money =
                figures.last().is_some_and(|last| (last.line + 1, last.column) == (line, column));
            let cell = LooseCell {
                text,
                value,
                left: &names.join(" "),
                above: headings.get(column).map_or("", String::as_str),
                has_a_unit: cells.get(column + 1).is_some_and(|next| is_a_unit(next)),
                is_under_money,
            };
            if cell.is_money(has_pound_signs) {
                let label = printable(if names.is_empty() { cell.above } else { cell.left });
                let mut claim = Claim::new(&format!("{} {}", cell.left, cell.above));
                // Further down a column, the figures are a list of parts.
                claim.is_whole &= !names.is_empty() || !cell.is_under_money;
                if number::without_debit_or_credit(text).1 == Some(false) {
                    claim.you_pay = Some(true);
                }
                let (names, may_be_a_volume) = (names.clone(), !text.contains('£'));
                figures.push(LooseFigure { line, column, label, names, claim, value, may_be_a_volume });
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
    let has_money = |words: &[Box<str>]| words.iter().any(|word| word.contains('£') || word.contains("GBP"));
    if !invoice.columns.iter().any(|column| has_money(&column.profile.words)) {
        return Vec::new();
    }
    let of_line = |entry: &Entry| {
        let notes = entry.parts(Measure::UnusedWord).filter_map(|figure| {
            let column = &invoice.columns[figure.column as usize];
            column.profile.word(figure).filter(|_| !column.name.is_chosen)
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
fn in_text(text: &str, line: u32, column: usize) -> Vec<LooseFigure> {
    let plain = with_pound_signs(text);
    let is_alone = plain.matches('£').count() == 1;
    // Conditional wording, as in small print, names no actual charge.
    let amounts = in_prose(&plain).filter(|(before, _)| !Hints::new(before).has(Word::Conditional));
    let figure = |(before, value): (&str, Decimal)| {
        // In "VAT on £100", the figure is what the VAT is on.
        let is_a_base = Hints::new(before).has(Word::Vat) && Hints::new(before).ends_with(Word::On);
        let words = if is_alone { text } else { before };
        let claim = Claim::new(if is_a_base { "net" } else { words });
        let (label, value) = (printable(text), Some(value));
        LooseFigure { line, column, label, names: Vec::new(), claim, value, may_be_a_volume: false }
    };
    amounts.map(figure).collect()
}

/// Turns both `GBP 100` and `100 GBP` into `£100`.
fn with_pound_signs(text: &str) -> String {
    let mut words: Vec<&str> = text.split(' ').collect();
    for index in 1..words.len() {
        if words[index].starts_with("GBP") && words[index - 1].starts_with(|c: char| c.is_ascii_digit()) {
            words.swap(index - 1, index);
        }
    }
    words.join(" ").replace("GBP", "£")
}

pub fn has_numbers(rows: &TextRows) -> bool {
    let mut cells = rows.iter().flat_map(|(_, cells)| cells);
    cells.any(|cell| number(cell).is_some() || is_unsaved_formula(cell) || in_prose(cell).next().is_some())
}

fn number(cell: &str) -> Option<Decimal> {
    number::parse_loose(cell, DecimalMark::Point)
}

pub fn is_data(cell: &str) -> bool {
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

/// Each amount in text such as `Total due: £1,234.56`, with the words before it. A rate, such as `£2/MWh`, is none.
fn in_prose(text: &str) -> impl Iterator<Item = (&str, Decimal)> {
    text.split('£').zip(text.split('£').skip(1)).filter_map(|(before, after)| {
        let after = after.trim_start_matches([' ', ')', ':']);
        let end = after.find(|c: char| !c.is_ascii_digit() && !".,-".contains(c)).unwrap_or(after.len());
        let (digits, rest) = after.split_at(end);
        let is_a_rate = rest.trim_start().starts_with('/') || rest.starts_with(" per ");
        let value = number(digits.trim_end_matches(['.', ',', '-'])).filter(|_| !is_a_rate)?;
        Some((before, if before.ends_with('-') { -value } else { value }))
    })
}
