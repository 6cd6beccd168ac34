//! Merged cells. A workbook keeps the value in the top left cell, but it stands for the whole range.

use csv::StringRecord;
use serde::{Deserialize, Serialize};

use crate::input::container::Room;
use crate::model::Problem;

/// Lines count from 1 and columns from 0. Both ends are included.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Range {
    pub top: u32,
    pub bottom: u32,
    pub left: usize,
    pub right: usize,
}

/// A sheet's merged ranges, each with its value.
#[derive(Default)]
pub struct Merged {
    /// Those not yet reached, with the highest last.
    ahead: Vec<(Range, String)>,
    /// Those that cover the current line.
    current: Vec<(Range, String)>,
}

impl Merged {
    /// Cuts the ranges down to the rows and columns in use, and counts their copies against the limits.
    pub(super) fn new(
        ranges: &[Range],
        rows: &[(u32, StringRecord)],
        room: &mut Room,
    ) -> Result<Self, Problem> {
        let width = rows.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0);
        let mut ahead = Vec::new();
        for range in ranges {
            let Ok(first) = rows.binary_search_by_key(&range.top, |(line, _)| *line) else { continue };
            let Some(value) = rows[first].1.get(range.left).filter(|value| !value.is_empty()) else {
                continue;
            };
            let range = Range { right: range.right.clamp(range.left, width - 1), ..*range };
            let height = rows[first..].partition_point(|(line, _)| *line <= range.bottom).max(1);
            let cells = height.saturating_mul(range.right - range.left + 1);
            room.take(Room {
                cells,
                values: cells,
                bytes: cells.saturating_mul(value.len()),
                ..Room::default()
            })?;
            ahead.push((range, value.to_owned()));
        }
        ahead.sort_by_key(|(range, _)| std::cmp::Reverse(range.top));
        Ok(Self { ahead, current: Vec::new() })
    }

    pub(super) fn touches(&self, line: u32) -> bool {
        self.over(line).next().is_some()
    }

    /// A row as it would be read for headings. Words are carried down but not across, since a
    /// heading that was repeated would claim two columns.
    pub(super) fn with_words_from_above(&self, line: u32, cells: &StringRecord) -> StringRecord {
        let words = self.over(line).filter(|(_, value)| value.contains(char::is_alphabetic));
        with_copies(cells, words.map(|(range, value)| (range.left, value.as_str())))
    }

    /// Drops the ranges of titles and headings, which are not data.
    pub(super) fn keep_below(&mut self, line: u32) {
        self.ahead.retain(|(range, _)| range.top > line);
    }

    /// The empty cells of a row that a range covers: each one's column and value. Give rows in order.
    pub fn copies(&mut self, line: u32, cells: &StringRecord) -> Vec<(usize, &str)> {
        while let Some(next) = self.ahead.pop_if(|(range, _)| range.top <= line) {
            self.current.push(next);
        }
        self.current.retain(|(range, _)| line <= range.bottom);
        let covered = self
            .current
            .iter()
            .flat_map(|(range, value)| (range.left..=range.right).map(move |index| (index, value.as_str())));
        covered.filter(|&(index, _)| cells.get(index).is_none_or(str::is_empty)).collect()
    }

    fn over(&self, line: u32) -> impl Iterator<Item = &(Range, String)> {
        self.ahead.iter().filter(move |(range, _)| (range.top..=range.bottom).contains(&line))
    }
}

/// A row with values put into some of its empty cells.
pub fn with_copies<'a>(
    cells: &'a StringRecord,
    copies: impl IntoIterator<Item = (usize, &'a str)>,
) -> StringRecord {
    let mut cells: Vec<&str> = cells.iter().collect();
    for (index, value) in copies {
        cells.resize(cells.len().max(index + 1), "");
        if cells[index].is_empty() {
            cells[index] = value;
        }
    }
    cells.into()
}
