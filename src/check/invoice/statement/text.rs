//! Finds the sums of money in text that was not read as half-hours, such as a cover sheet or a footer.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};

use super::cell::{LooseCell, is_a_unit};
use super::label::Label;
use super::lines::REACH;
use crate::input::{
    DecimalMark, Dimension, Hints, Payer, TableName, Word, is_unsaved_formula, number, said, typed_date,
};
use crate::model::{Problem, printable};

pub type TextRows = [(u32, Vec<String>)];

/// What a quantity times a rate may be multiplied by to give pounds.
pub const SCALES: [Decimal; 5] = [dec!(1), dec!(0.01), dec!(0.001), dec!(10), dec!(1000)];

/// An amount that a file states, outside its half-hours.
#[derive(Clone, Default)]
pub struct Stated {
    pub name: Arc<TableName>,
    pub line: u32,
    pub column: usize,
    /// The words to its left, or else above it.
    pub text: String,
    pub label: Label,
    /// The heading of its column.
    pub heading: String,
    /// Each cell of text to its left, which may name a site or a day.
    pub names: Vec<String>,
    /// `None` for a formula with no saved value.
    pub value: Option<Decimal>,
    pub quantity: Option<Decimal>,
    pub rate: Option<Decimal>,
    pub units: Units,
    pub is_in_prose: bool,
    /// Its row has another amount before it, as VAT or a gross amount has.
    pub is_beside: bool,
    /// It has no pound sign, so it may be the total of some volumes.
    pub may_be_a_volume: bool,
    pub among_lines: Option<AmongLines>,
}

impl Stated {
    pub fn is_negative(&self) -> bool {
        self.value.is_some_and(|it| it < Decimal::ZERO)
    }
}

/// What the units of a quantity and a rate are, where they are written.
#[derive(Clone, Copy, Default)]
pub struct Units {
    /// The quantity's, in MWh.
    pub energy: Option<Decimal>,
    /// The rate's: so many pounds, for so many MWh.
    pub pounds: Option<Decimal>,
    pub per: Option<Decimal>,
}

impl Units {
    fn new(quantity: &Hints, rate: &Hints) -> Self {
        let in_mwh = |hints: &Hints| {
            let units = [(Word::Mwh, dec!(1)), (Word::Kwh, dec!(0.001))];
            units.into_iter().find(|it| hints.has(it.0)).map(|it| it.1)
        };
        let pounds = rate.is_in_pence().then_some(dec!(0.01)).or(rate.has(Word::Currency).then_some(dec!(1)));
        Self { energy: in_mwh(quantity), pounds, per: in_mwh(rate) }
    }

    /// The one of `SCALES` that they give.
    pub fn scale(self) -> Option<Decimal> {
        Some(self.energy? / self.per? * self.pounds?)
    }
}

/// Where an amount stands in a table of half-hours.
#[derive(Clone)]
pub struct AmongLines {
    pub table: u32,
    /// How many breaks in the table's lines come before its own.
    pub block: u32,
    /// It is above the first line or below the last.
    pub is_at_an_end: bool,
    /// The charge whose column it is in.
    pub charge: Option<usize>,
    pub date: Option<Date>,
    pub period: Option<u8>,
    /// A note above it, such as of a credit applied, may account for it.
    pub follows_a_note: bool,
    /// Why its row is no half-hour. That is an error unless it turns out to be a sum of some.
    pub fault: Option<Problem>,
}

/// `has_blocks` is false for JSON, whose lists have the same headings however far apart their rows are.
pub fn amounts(name: &Arc<TableName>, rows: &TextRows, has_blocks: bool) -> Vec<Stated> {
    let has_pound_signs =
        rows.iter().flat_map(|(_, cells)| cells).any(|cell| cell.contains('£') && number(cell).is_some());
    let total_in = |(line, cells): &(u32, Vec<String>)| {
        let column = cells.iter().rposition(|cell| number(cell).is_some())?;
        Label::new(&cells[..column].join(" ")).is_whole.then_some((column, *line))
    };
    let totals: BTreeMap<usize, u32> = rows.iter().filter_map(total_in).collect();
    let product = rows.iter().find_map(|(_, cells)| product_columns(cells));
    let (mut found, mut last_headings, mut last_line): (Vec<Stated>, &[String], u32) = (Vec::new(), &[], 0);
    let (last_total, mut is_past_a_gap) = (totals.values().max(), false);
    for (at, &(line, ref cells)) in rows.iter().enumerate() {
        is_past_a_gap |= std::mem::replace(&mut last_line, line).saturating_add(1) < line && has_blocks;
        let is_past_the_end = is_past_a_gap && last_total.is_some_and(|last| *last < line);
        let is_apart = is_past_the_end || is_past_a_gap && !fits(cells, last_headings);
        let (headings, product) =
            (if is_apart { &[] } else { last_headings }, product.filter(|_| !is_past_the_end));
        let above = |column: usize| headings.get(column).map_or("", String::as_str);
        let [quantity, rate] = factor_columns(cells, headings, product);
        let (mut names, mut is_first): (Vec<String>, bool) = (Vec::new(), true);
        for (column, text) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let (value, place) =
                (number(text), Stated { name: Arc::clone(name), line, column, ..Stated::default() });
            if value.is_none() && !is_unsaved_formula(text) {
                // A merged cell repeats its text.
                let follows_a_factor =
                    !names.is_empty() && [quantity, rate].contains(&Some(column.wrapping_sub(1)));
                if names.last() != Some(text) && !is_a_unit(text) && !follows_a_factor {
                    found.extend(in_text(text, &place).into_iter().filter(|_| rate.is_none()));
                    names.push(text.clone());
                }
                continue;
            }
            let left = &names.join(" ");
            let is_under_money =
                found.last().is_some_and(|last| (last.line + 1, last.column) == (line, column));
            let has_a_unit = cells.get(column + 1).is_some_and(|next| is_a_unit(next));
            let cell = LooseCell {
                text,
                value,
                left,
                above: above(column),
                has_a_unit,
                is_under_money,
                is_a_line: quantity.is_some() || totals.get(&column) > Some(&line),
            };
            let is_a_product = quantity.zip(rate).is_some() && product.is_some_and(|it| it[2] == column);
            let is_added = || totals.get(&column) > Some(&line) && starts_a_sum(&rows[at..], column);
            if [quantity, rate].contains(&Some(column))
                || !(is_a_product || cell.is_money(has_pound_signs) || cell.may_be_money() && is_added())
            {
                continue;
            }
            // A column headed "Total" or "Net" does not make each of its items a sum.
            let both = Label::new(&format!("{left} {}", cell.above));
            let mut label = if is_first && !names.is_empty() { Label::new(left) } else { both };
            label.payer = label.payer.or(both.payer);
            label.is_whole &= !names.is_empty() || !is_under_money;
            label.vat_rate = label.vat_rate.or(cells.iter().find_map(|cell| said::percentage(cell)));
            if number::without_debit_or_credit(text).1 == Some(false) {
                (label.payer, label.names_the_payer) = (Some(Payer::You), true);
            }
            let [quantity, rate] = [quantity, rate].map(|column| column.filter(|_| is_first));
            let unit = |column: usize| {
                let next = cells.get(column + 1).filter(|next| is_a_unit(next)).map_or("", String::as_str);
                Hints::new(&format!("{} {} {next}", above(column), cells[column]))
            };
            found.push(Stated {
                text: printable(&match (names.is_empty(), is_first) {
                    (true, _) => cell.above.to_owned(),
                    (false, true) => left.clone(),
                    (false, false) => format!("{left} {}", cell.above).trim_end().to_owned(),
                }),
                label,
                heading: printable(cell.above),
                names: names.clone(),
                value,
                quantity: quantity.and_then(|column| factor(&cells[column])),
                rate: rate.and_then(|column| factor(&cells[column])),
                units: quantity
                    .zip(rate)
                    .map(|(quantity, rate)| Units::new(&unit(quantity), &unit(rate)))
                    .unwrap_or_default(),
                is_beside: !is_first,
                may_be_a_volume: !text.contains('£')
                    && Hints::new(cell.above).dimension() != Dimension::Money,
                ..place
            });
            is_first = false;
        }
        if are_headings(cells) {
            (last_headings, is_past_a_gap) = (cells, false);
        }
    }
    found
}

/// Whether a row has several figures, each under a heading and the last under the last, and so is still of their table.
fn fits(cells: &[String], headings: &[String]) -> bool {
    let figures = Vec::from_iter((0..cells.len()).filter(|&column| number(&cells[column]).is_some()));
    figures.len() > 1
        && figures.last().copied() == headings.iter().rposition(|it| !it.is_empty())
        && figures.iter().all(|&column| !headings[column].is_empty())
}

/// Whether a column's first figure and some that follow it come to the next.
fn starts_a_sum(rows: &TextRows, column: usize) -> bool {
    let figures = rows.iter().take(REACH).filter_map(|(_, cells)| number(cells.get(column)?));
    let mut sum = Decimal::ZERO;
    figures.enumerate().any(|(at, figure)| {
        let is_their_sum = at > 1 && figure == sum;
        sum += figure;
        is_their_sum
    })
}

/// A quantity or a rate, whatever unit follows it.
fn factor(cell: &str) -> Option<Decimal> {
    number(cell).or_else(|| number(number::split_unit(cell).0).filter(|_| typed_date(cell).is_err()))
}

/// The columns of a quantity, a rate and their product, if the row ends with such.
fn product_columns(cells: &[String]) -> Option<[usize; 3]> {
    let numbers: Vec<(usize, Decimal)> =
        cells.iter().enumerate().filter_map(|(at, cell)| Some((at, factor(cell)?))).collect();
    let is_a_product = |three: &&[(usize, Decimal)]| {
        let [quantity, rate, amount] = [0, 1, 2].map(|at| three[at].1.abs());
        !amount.is_zero() && SCALES.iter().any(|scale| (quantity * scale * rate - amount).abs() <= dec!(0.01))
    };
    numbers.windows(3).find(is_a_product).map(|three| [0, 1, 2].map(|at| three[at].0))
}

/// Where a row has its quantity and its rate. Its headings say, or else a row that multiplies out.
fn factor_columns(cells: &[String], headings: &[String], product: Option<[usize; 3]>) -> [Option<usize>; 2] {
    let last = cells.iter().rposition(|cell| number(cell).is_some()).unwrap_or_default();
    let is_filled = |column: &usize| *column < last && factor(&cells[*column]).is_some();
    let headed = |wanted: Dimension| {
        let is_it =
            |column: &usize| headings.get(*column).is_some_and(|it| Hints::new(it).dimension() == wanted);
        (0..last).filter(is_filled).rfind(is_it)
    };
    let by_product = product_columns(cells).or(product.filter(|it| it[2] == last));
    match [
        headed(Dimension::Energy),
        headed(Dimension::Price),
        by_product.map(|it| it[0]),
        by_product.map(|it| it[1]),
    ] {
        [Some(quantity), Some(rate), ..] => [Some(quantity), Some(rate)],
        [quantity, rate, first, second] => {
            [first.filter(is_filled).or(quantity), second.filter(is_filled).or(rate)]
        }
    }
}

/// The amounts in a sentence. Each is labelled with the whole text, but only the words before it say what it is.
pub fn in_text(text: &str, place: &Stated) -> Vec<Stated> {
    let plain = with_pound_signs(text);
    let is_alone = plain.matches('£').count() == 1;
    // Conditional wording, as in small print, names no actual charge.
    let amounts = in_prose(&plain).filter(|(before, _)| !Hints::new(before).has(Word::Conditional));
    let stated = |(before, value): (&str, Decimal)| {
        // In "VAT on £100", the figure is what the VAT is on.
        let is_a_base = Hints::new(before).has(Word::Vat) && Hints::new(before).ends_with(Word::On);
        let label = Label::new(if is_a_base {
            "net"
        } else if is_alone {
            &plain
        } else {
            before
        });
        Stated { text: printable(text), label, value: Some(value), is_in_prose: true, ..place.clone() }
    };
    amounts.map(stated).collect()
}

/// Turns `GBP 100`, `100 GBP` and `Total: 100.00` into `£100`.
fn with_pound_signs(text: &str) -> String {
    let mut words: Vec<&str> = text.split(' ').collect();
    for index in 1..words.len() {
        if words[index].starts_with("GBP") && words[index - 1].starts_with(|c: char| c.is_ascii_digit()) {
            words.swap(index - 1, index);
        }
    }
    let text = words.join(" ").replace("GBP", "£");
    let Some((left, last)) = text.rsplit_once([' ', ':']).filter(|_| !text.contains('£')) else {
        return text;
    };
    let cell = LooseCell {
        text: last,
        value: number(last),
        left: left.trim_end_matches([' ', ':']),
        above: "",
        has_a_unit: false,
        is_under_money: false,
        is_a_line: false,
    };
    let is_money =
        cell.value.is_some_and(|it| it.scale() == 2 || Label::new(left).is_whole) && cell.is_money(true);
    if is_money { format!("{left} £{last}") } else { text }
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
