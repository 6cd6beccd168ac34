//! Gathers a sheet's cells as text, in the same way whatever kind of workbook they come from.

use std::collections::{BTreeMap, BTreeSet};

use jiff::ToSpan;
use jiff::civil::{DateTime, date};

use super::{Extent, Kind, Range, Room, Worksheet};
use crate::model::Problem;

const DAY_SECONDS: i64 = 86_400;
/// Formats matter only on a cover sheet or in a title, which are short.
#[cfg(feature = "spreadsheets")]
pub const FORMATTED_LINES: u32 = 250;

/// Lines count from 1 and columns from 0.
#[derive(Default)]
pub struct Appearance {
    pub hidden_lines: BTreeSet<u32>,
    pub hidden_columns: BTreeSet<usize>,
    pub pound_cells: BTreeSet<(u32, usize)>,
}

#[derive(Clone)]
pub enum Value {
    Text(String),
    /// A date with no time of day.
    Day(String),
    /// A time of day, with or without a date.
    Time(String),
}

impl Value {
    /// A spreadsheet shows 15 digits; the rest are the float's, not the user's.
    pub fn number(value: f64) -> Self {
        Self::Text(format!("{value:.14e}").parse::<f64>().unwrap_or(value).to_string())
    }

    /// From a spreadsheet's count of days. A time is rounded to the second before its day is found, since a
    /// series of half-hours that was made by addition drifts by a few milliseconds.
    pub fn moment(days: f64, is_1904: bool) -> Self {
        let seconds = (days * DAY_SECONDS as f64).round();
        if !(0.0..2.9e6 * DAY_SECONDS as f64).contains(&seconds) {
            return Self::Text(days.to_string());
        }
        let seconds = seconds as i64;
        let time =
            |seconds: i64| format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        // A time of day runs up to 24:00, which is stored as one whole day.
        if seconds <= DAY_SECONDS {
            return Self::Time(time(seconds));
        }
        let epoch = if is_1904 { date(1904, 1, 1) } else { EPOCH.date() };
        let day = epoch.saturating_add((seconds / DAY_SECONDS).days());
        match seconds % DAY_SECONDS {
            0 => Self::Day(day.to_string()),
            seconds => Self::Time(format!("{day} {}", time(seconds))),
        }
    }

    pub fn text(&self) -> &str {
        let (Self::Text(text) | Self::Day(text) | Self::Time(text)) = self;
        text
    }
}

/// Day 0 of a spreadsheet's calendar.
const EPOCH: DateTime = date(1899, 12, 30).at(0, 0, 0, 0);

/// A spreadsheet's count of days, from an ISO date with or without a time.
pub fn days_at(iso: &str) -> Option<f64> {
    Some(iso.parse::<DateTime>().ok()?.duration_since(EPOCH).as_secs_f64() / DAY_SECONDS as f64)
}

/// A sheet's cells that hold something, by line.
#[derive(Default)]
pub struct Grid {
    rows: BTreeMap<u32, Vec<String>>,
    extent: Extent,
    days: Vec<(u32, usize)>,
    timed_columns: BTreeSet<usize>,
    pub merged: Vec<Range>,
    pub appearance: Appearance,
}

impl Grid {
    /// An empty value is passed over.
    pub fn set(&mut self, line: u32, column: usize, value: Value, room: &mut Room) -> Result<(), Problem> {
        if value.text().is_empty() {
            return Ok(());
        }
        let rows = self.rows.len() + usize::from(!self.rows.contains_key(&line));
        self.extent.grow(rows, line, column.saturating_add(1), value.text().len(), room)?;
        match value {
            Value::Day(_) => self.days.push((line, column)),
            Value::Time(_) => self.timed_columns.extend([column]),
            Value::Text(_) => {}
        }
        let cells = self.rows.entry(line).or_default();
        cells.resize(cells.len().max(column + 1), String::new());
        let (Value::Text(text) | Value::Day(text) | Value::Time(text)) = value;
        cells[column] = text;
        Ok(())
    }

    /// Merges a cell with those below it and to its right, `height` by `width` in all.
    pub fn span(&mut self, line: u32, column: usize, height: u32, width: usize) {
        if height > 1 || width > 1 {
            let (bottom, right) =
                (line.saturating_add(height.max(1) - 1), column.saturating_add(width.max(1) - 1));
            self.merged.push(Range { top: line, bottom, left: column, right });
        }
    }

    #[cfg(feature = "spreadsheets")]
    pub fn show_in_pounds(&mut self, line: u32, column: usize) {
        self.appearance.pound_cells.extend((line <= FORMATTED_LINES).then_some((line, column)));
    }

    /// `None` if the sheet is empty.
    pub fn into_sheet(mut self, kind: Kind, name: &str, is_hidden: bool) -> Option<Worksheet> {
        // Among times, a date with no time is midnight.
        for (line, column) in self.days.iter().filter(|(_, column)| self.timed_columns.contains(column)) {
            let cell = self.rows.get_mut(line).and_then(|cells| cells.get_mut(*column));
            cell.filter(|text| days_at(text).is_some()).into_iter().for_each(|text| *text += " 00:00");
        }
        let Appearance { hidden_lines, hidden_columns, pound_cells } = self.appearance;
        let has_column = |&&column: &&usize| {
            column < self.extent.width
                && self.rows.values().any(|cells| cells.get(column).is_some_and(|text| !text.is_empty()))
        };
        let sheet = Worksheet {
            kind,
            name: name.to_owned(),
            is_hidden,
            hidden_rows: hidden_lines.iter().filter(|line| self.rows.contains_key(line)).count(),
            hidden_columns: hidden_columns.iter().filter(has_column).count(),
            pound_cells,
            rows: self.rows.into_iter().map(|(line, cells)| (line, cells.into())).collect(),
            merged: self.merged,
        };
        (!sheet.rows.is_empty()).then_some(sheet)
    }
}
