//! Gathers a sheet's cells as text, in the same way whatever kind of workbook they come from.

use std::collections::{BTreeMap, BTreeSet};

use csv::StringRecord;
use jiff::ToSpan;
use jiff::civil::{DateTime, date};

use super::format::Shows;
use super::{Extent, Kind, Range, Room, Worksheet};
use crate::model::{Problem, limits};

const DAY_SECONDS: i64 = 86_400;
const END_OF_DAY: &str = "24:00:00";

/// Lines count from 1 and columns from 0.
#[derive(Default)]
pub struct Appearance {
    pub hidden_lines: BTreeSet<u32>,
    pub hidden_columns: BTreeSet<usize>,
}

#[derive(Clone)]
pub enum Value {
    Text(String),
    /// A date with no time of day.
    Day(String),
    /// A time of day, with or without a date.
    Time(String),
    /// A time of day whose value has whole days that the cell does not show.
    Wrapped(String),
}

impl Value {
    /// From a spreadsheet's count of days. A time is rounded to the second before its day is found, since a
    /// series of half-hours that was made by addition drifts by a few milliseconds.
    pub fn moment(days: f64, shows: Shows, is_1904: bool) -> Self {
        let seconds = (days * DAY_SECONDS as f64).round();
        if !(0.0..2.9e6 * DAY_SECONDS as f64).contains(&seconds) {
            return Self::Text(days.to_string());
        }
        let seconds = seconds as i64;
        let time =
            |seconds: i64| format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        // A time of day runs up to 24:00, which is stored as one whole day.
        if seconds <= DAY_SECONDS || shows == Shows::Duration {
            return Self::Time(time(seconds));
        } else if shows == Shows::TimeOfDay {
            return Self::Wrapped(time(seconds % DAY_SECONDS));
        }
        let epoch = if is_1904 { date(1904, 1, 1) } else { EPOCH.date() };
        let day = epoch.saturating_add((seconds / DAY_SECONDS).days());
        match seconds % DAY_SECONDS {
            0 => Self::Day(day.to_string()),
            seconds => Self::Time(format!("{day} {}", time(seconds))),
        }
    }

    pub fn text(&self) -> &str {
        let (Self::Text(text) | Self::Day(text) | Self::Time(text) | Self::Wrapped(text)) = self;
        text
    }
}

/// Day 0 of a spreadsheet's calendar.
pub const EPOCH: DateTime = date(1899, 12, 30).at(0, 0, 0, 0);

/// A spreadsheet's count of days, from an ISO date with or without a time.
pub fn days_at(iso: &str) -> Option<f64> {
    Some(iso.parse::<DateTime>().ok()?.duration_since(EPOCH).as_secs_f64() / DAY_SECONDS as f64)
}

/// A sheet's cells that hold something, by line.
#[derive(Default)]
pub struct Grid {
    rows: BTreeMap<u32, StringRecord>,
    /// The row that is being written. The others are packed, since a string for each cell is far larger.
    open: (u32, Vec<String>),
    extent: Extent,
    /// The cells whose text depends on the rest of their column: dates with no time, and 24:00.
    midnights: Vec<(u32, usize)>,
    /// The columns that have times, and whether any of those is wrapped.
    timed_columns: BTreeMap<usize, bool>,
    merged: Vec<Range>,
    pub appearance: Appearance,
}

impl Grid {
    /// An empty value is passed over.
    pub fn set(&mut self, line: u32, column: usize, value: Value, room: &mut Room) -> Result<(), Problem> {
        if value.text().is_empty() {
            return Ok(());
        }
        self.open_row(line);
        self.extent.grow(
            self.rows.len() + 1,
            line,
            column.saturating_add(1),
            (1, value.text().len()),
            room,
        )?;
        if matches!(value, Value::Day(_)) || value.text() == END_OF_DAY {
            self.midnights.push((line, column));
        }
        if let Value::Time(_) | Value::Wrapped(_) = value {
            *self.timed_columns.entry(column).or_default() |= matches!(value, Value::Wrapped(_));
        }
        let cells = &mut self.open.1;
        cells.resize(cells.len().max(column + 1), String::new());
        value.text().clone_into(&mut cells[column]);
        Ok(())
    }

    fn open_row(&mut self, line: u32) -> &mut [String] {
        if self.open.0 != line {
            let next = self.rows.remove(&line).iter().flatten().map(str::to_owned).collect();
            let (last, cells) = std::mem::replace(&mut self.open, (line, next));
            let mut packed = StringRecord::with_capacity(cells.iter().map(String::len).sum(), cells.len());
            packed.extend(cells);
            self.rows.extend((!packed.is_empty()).then_some((last, packed)));
        }
        &mut self.open.1
    }

    /// Merges a cell with those below it and to its right, to a height and width of `size`.
    pub fn span(
        &mut self,
        line: u32,
        column: usize,
        size: (u32, usize),
        room: &mut Room,
    ) -> Result<(), Problem> {
        let (bottom, right) =
            (line.saturating_add(size.0.max(1) - 1), column.saturating_add(size.1.max(1) - 1));
        self.merge(Range { top: line, bottom, left: column, right }, room)
    }

    pub fn merge(&mut self, range: Range, room: &mut Room) -> Result<(), Problem> {
        if range.bottom > range.top || range.right > range.left {
            room.take(Room { ranges: 1, ..Room::default() })?;
            self.merged.push(range);
        }
        Ok(())
    }

    pub fn hide_line(&mut self, line: u32, is_hidden: bool) {
        self.appearance
            .hidden_lines
            .extend((is_hidden && line as usize <= limits::HELD_ROWS).then_some(line));
    }

    /// `None` if the sheet is empty.
    pub fn into_sheet(mut self, kind: Kind, name: &str, is_hidden: bool) -> Option<Worksheet> {
        for (line, column) in std::mem::take(&mut self.midnights) {
            let Some(&is_wrapped) = self.timed_columns.get(&column) else { continue };
            match self.open_row(line).get_mut(column) {
                // In a series of times that runs on into later days, one whole day starts the second.
                Some(text) if is_wrapped && text == END_OF_DAY => *text = "00:00:00".into(),
                // Among times, a date with no time is midnight.
                Some(text) if days_at(text).is_some() => *text += " 00:00",
                _ => {}
            }
        }
        // No row has this number, so the last one is packed.
        self.open_row(0);
        let Appearance { hidden_lines, hidden_columns } = self.appearance;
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
            rows: self.rows.into_iter().collect(),
            merged: self.merged,
            notes: Vec::new(),
        };
        (!sheet.rows.is_empty()).then_some(sheet)
    }
}
