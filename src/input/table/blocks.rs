//! A date or a site that is given once for a block of rows, and carried down to the rest.

use csv::StringRecord;

use super::Table;

use crate::input::container::{RawTable, with_copies};
use crate::input::fields::{ACCOUNT, DATE, END, HALF_HOUR, PERIOD, START};
use crate::input::shape::{is_a_date, is_a_day, is_a_value};
use crate::input::text::{is_total, trim};
use crate::input::{Hints, Kind, Shape, Word, number};

pub struct Blocks {
    /// Each column to fill, with its latest value.
    carried: Vec<(usize, String)>,
    /// The date's place among those.
    date: Option<usize>,
    /// The columns that a line of data has a value in, and a subtotal does not.
    marks: Vec<usize>,
}

impl Blocks {
    /// `None` unless such a column starts with a value and is then blank more often than not.
    pub fn of(table: &Table) -> Option<Self> {
        let (sample, binding) = (table.raw.rows.held(), &table.binding);
        let is_sparse = |index: usize| {
            let mut cells = sample.iter().map(|(_, cells)| cells.get(index).map_or("", trim));
            cells.next().is_some_and(|first| !first.is_empty())
                && cells.filter(|cell| cell.is_empty()).count() * 2 >= sample.len()
        };
        let first_mark =
            [&PERIOD, &START, &END].into_iter().find_map(|field| binding.indexes_of(field).next());
        // Under any heading, a name that stands only beside each block's first half-hour is the block's.
        let opens_blocks = |index: usize| {
            let named = sample
                .iter()
                .map(|(_, cells)| cells)
                .filter(|cells| cells.get(index).is_some_and(|cell| !trim(cell).is_empty()));
            let mut marks =
                named.filter_map(|cells| cells.get(first_mark?)).filter(|mark| !trim(mark).is_empty());
            let first = marks.next();
            let has_no_money = || !table.shape(index).texts.iter().any(|text| text.contains('£'));
            first.is_some()
                && has_no_money()
                && marks.all(|mark| Some(mark) == first)
                && table.shape(index).kind == Kind::Words
        };
        let names_sites = |index: usize| match binding.field_at(index) {
            Some(field) => *field == ACCOUNT,
            None => {
                binding.layout.has(&ACCOUNT)
                    && !table.headings()[index].is_empty()
                    && (table.full_heading(index).hints.has(Word::Site) || opens_blocks(index))
            }
        };
        let title_date = &table.raw.title_date;
        let date = binding.indexes_of(&DATE).find(|&index| title_date.is_some() || is_sparse(index));
        let date = date.map(|index| (index, title_date.clone().unwrap_or_default()));
        let sites = (0..table.headings().len()).filter(|&index| is_sparse(index) && names_sites(index));
        let marks =
            [&PERIOD, &START, &END, &HALF_HOUR].into_iter().flat_map(|field| binding.indexes_of(field));
        let marks = marks
            .chain(binding.indexes_of(&DATE).filter(|_| date.is_none() && !binding.has_half_hours()))
            .collect();
        let blocks = Self {
            date: date.as_ref().map(|_| 0),
            carried: date.into_iter().chain(sites.map(|index| (index, String::new()))).collect(),
            marks,
        };
        (!blocks.carried.is_empty() && !blocks.marks.is_empty()).then_some(blocks)
    }

    /// The row with its blanks filled in, or `None` if it only opens a block.
    pub fn fill(&mut self, cells: &StringRecord) -> Option<StringRecord> {
        let cell = |index: usize| cells.get(index).map_or("", trim);
        let filled: Vec<&str> = cells.iter().map(trim).filter(|cell| !cell.is_empty()).collect();
        if filled.first().is_some_and(|first| is_total(first)) {
            return Some(cells.clone());
        }
        let is_a_line = self.marks.iter().any(|&index| {
            is_a_value(cell(index)) && !is_a_date(cell(index))
                || number::period(cell(index)).is_some()
                || cell(index).contains(':') && is_a_date(cell(index))
        });
        let is_bare =
            filled.len() == self.carried.iter().filter(|(index, _)| !cell(*index).is_empty()).count();
        if let Some((place, date)) = self.date.zip(opening_date(&filled).filter(|_| !is_a_line)) {
            self.carried[place].1 = date.to_owned();
            return None;
        }
        if let Some(subtotal) = self.days_subtotal(cells) {
            return Some(subtotal);
        }
        if !is_a_line && !is_bare {
            // A date from a title has a column of its own, which such a row must not seem to lack.
            let added = self.carried.iter().filter(|(index, _)| *index == cells.len());
            return Some(with_copies(cells, added.map(|(index, _)| (*index, ""))));
        }
        for (index, value) in self.carried.iter_mut().filter(|(index, _)| !cell(*index).is_empty()) {
            cell(*index).clone_into(value);
        }
        is_a_line
            .then(|| with_copies(cells, self.carried.iter().map(|(index, value)| (*index, value.as_str()))))
    }

    /// A pivot table opens each day with its subtotals, and has the date where the periods stand.
    fn days_subtotal(&mut self, cells: &StringRecord) -> Option<StringRecord> {
        let (&mark, (column, date)) = self.marks.first().zip(self.carried.get_mut(self.date?))?;
        let day = cells.get(mark).map(trim).filter(|cell| is_a_day(cell))?;
        day.clone_into(date);
        let labelled =
            cells.iter().enumerate().map(|(index, cell)| if index == mark { "Total" } else { cell });
        Some(with_copies(&labelled.collect(), [(*column, day)]))
    }
}

/// The date that opens a table's first column, if the periods of that day follow beneath it.
pub fn date_in_first_row(table: &RawTable) -> Option<String> {
    let ((_, first), rest) = table.rows.held().split_first()?;
    let date = first.get(0).map(trim).filter(|cell| is_a_day(cell))?;
    Shape::of(rest, 0).counts_periods().then(|| date.to_owned())
}

/// The date in a row that has nothing else but a label for it, as `Date: 15/01/2024` does.
fn opening_date<'a>(filled: &[&'a str]) -> Option<&'a str> {
    let (label, date) = match *filled {
        [label, date] => (label, date),
        [whole] if is_a_date(whole) => ("", whole),
        [whole] => whole.split_once(':').or(whole.rsplit_once(' '))?,
        _ => return None,
    };
    let hints = Hints::new(label);
    Some(date.trim()).filter(|date| {
        is_a_date(date)
            && !is_a_value(label)
            && !hints.has(Word::Paperwork | Word::Total | Word::End | Word::From)
    })
}

/// The one date that a table's titles give, or else its sheet's name.
pub fn date_in_titles(table: &RawTable) -> Option<String> {
    let in_title = |(_, cells): &(u32, StringRecord)| {
        opening_date(&cells.iter().map(trim).filter(|cell| !cell.is_empty()).collect::<Vec<_>>())
            .map(str::to_owned)
    };
    match &table.titles.iter().filter_map(in_title).collect::<Vec<_>>()[..] {
        [] => table.sheet.clone().filter(|name| is_a_date(name)),
        [only] => Some(only.clone()),
        _ => None,
    }
}
