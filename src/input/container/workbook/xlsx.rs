//! Unpacks an xlsx file into sheets of text.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, Read};

use calamine::{
    DataRef, Dimensions, ExcelDateTime, ExcelDateTimeType, Reader, SheetVisible, Xlsx, XlsxError,
};

use super::formulas::Placeholders;
use super::markup::{Appearance, Archive, Markup};
use super::{Extent, Range, Room, UNSAVED_FORMULA, Worksheet};
use crate::model::{Problem, limits};

const DAY_SECONDS: u64 = 86_400;

/// The sheets that hold something.
pub fn unpack(bytes: &[u8]) -> Result<Vec<Worksheet>, Problem> {
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(not_a_workbook)?;
    check_unpacked_size(&mut archive)?;
    let workbook = Xlsx::new(Cursor::new(bytes)).map_err(not_a_workbook)?;
    let mut unpacker = Unpacker { workbook, markup: Markup::new(archive), room: Room::default() };
    let mut sheets = Vec::new();
    for tab in unpacker.workbook.sheets_metadata().to_vec() {
        sheets.extend(unpacker.sheet(&tab).map_err(|problem| problem.on_sheet(&tab.name))?);
    }
    Ok(sheets)
}

struct Unpacker<'a> {
    workbook: Xlsx<Cursor<&'a [u8]>>,
    markup: Markup<'a>,
    room: Room,
}

/// A sheet's cells that hold something, by line.
#[derive(Default)]
struct Grid {
    rows: BTreeMap<u32, Vec<String>>,
    extent: Extent,
}

impl Grid {
    fn set(&mut self, line: u32, column: usize, text: String, room: &mut Room) -> Result<(), Problem> {
        let rows = self.rows.len() + usize::from(!self.rows.contains_key(&line));
        self.extent.grow(rows, line, column.saturating_add(1), text.len(), room)?;
        let cells = self.rows.entry(line).or_default();
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
        Ok(())
    }

    fn has_column(&self, column: usize) -> bool {
        column < self.extent.width
            && self.rows.values().any(|cells| cells.get(column).is_some_and(|text| !text.is_empty()))
    }
}

impl Unpacker<'_> {
    fn sheet(&mut self, tab: &calamine::Sheet) -> Result<Option<Worksheet>, Problem> {
        let grid = self.cells(&tab.name)?;
        if grid.rows.is_empty() {
            return Ok(None);
        }
        let range = |Dimensions { start, end }| Range {
            top: start.0.saturating_add(1),
            bottom: end.0.saturating_add(1),
            left: start.1 as usize,
            right: end.1 as usize,
        };
        let merged = self.workbook.merge_cells_by_sheet_name(&tab.name).map_err(not_a_workbook)?;
        let Appearance { hidden_lines, hidden_columns, pound_cells } = self.markup.appearance(&tab.name);
        Ok(Some(Worksheet {
            name: tab.name.clone(),
            is_hidden: tab.visible != SheetVisible::Visible,
            hidden_rows: hidden_lines.iter().filter(|line| grid.rows.contains_key(line)).count(),
            hidden_columns: hidden_columns.iter().filter(|column| grid.has_column(**column)).count(),
            pound_cells,
            rows: grid.rows.into_iter().map(|(line, cells)| (line, cells.into())).collect(),
            merged: merged.into_iter().map(range).collect(),
        }))
    }

    fn cells(&mut self, sheet: &str) -> Result<Grid, Problem> {
        let (mut grid, is_1904) = (Grid::default(), self.workbook.has_1904_epoch());
        let mut reader = match self.workbook.worksheet_cells_reader(sheet) {
            Err(XlsxError::NotAWorksheet(_)) => return Ok(grid),
            other => other.map_err(not_a_workbook)?,
        };
        let (mut midnights, mut timed_columns, mut placeholders) =
            (Vec::new(), BTreeSet::new(), Placeholders::default());
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(not_a_workbook)? {
            let (line, column) = (cell.pos.0.saturating_add(1), cell.pos.1 as usize);
            if let Some(formula) = cell.formula.as_ref().filter(|_| self.markup.awaits_calculation) {
                placeholders.add(line, column, formula, &cell.value);
            }
            let text = match cell.value {
                DataRef::Empty if cell.formula.is_some() => UNSAVED_FORMULA.to_owned(),
                _ => text_of(&cell.value, is_1904),
            };
            match cell.value {
                DataRef::DateTime(_) if text.contains(':') => timed_columns.extend([column]),
                DataRef::DateTime(_) => midnights.push((line, column)),
                _ => {}
            }
            if !text.is_empty() {
                grid.set(line, column, text, &mut self.room)?;
            }
        }
        // Among times, a date with no time is midnight.
        for (line, column) in midnights.into_iter().filter(|(_, column)| timed_columns.contains(column)) {
            grid.rows.entry(line).and_modify(|cells| cells[column] += " 00:00");
        }
        for (line, column) in placeholders.cells() {
            grid.set(line, column, UNSAVED_FORMULA.to_owned(), &mut self.room)?;
        }
        Ok(grid)
    }
}

fn text_of(value: &DataRef, is_1904: bool) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::Int(value) => value.to_string(),
        // A spreadsheet shows 15 digits; the rest are the float's, not the user's.
        DataRef::Float(value) => format!("{value:.14e}").parse::<f64>().unwrap_or(*value).to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(moment) => date_and_time(moment, is_1904),
    }
}

/// A time is rounded to the second before its day is found, since a series of half-hours that was
/// made by addition drifts by a few milliseconds.
fn date_and_time(moment: &ExcelDateTime, is_1904: bool) -> String {
    let seconds = (moment.as_f64() * DAY_SECONDS as f64).round();
    if !(0.0..3e6 * DAY_SECONDS as f64).contains(&seconds) {
        return moment.as_f64().to_string();
    }
    let seconds = seconds as u64;
    let time = |seconds: u64| format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    // A time of day runs up to 24:00, which is stored as one whole day.
    if seconds <= DAY_SECONDS {
        return time(seconds);
    }
    let midnight = ExcelDateTime::new((seconds / DAY_SECONDS) as f64, ExcelDateTimeType::DateTime, is_1904);
    let (year, month, day, ..) = midnight.to_ymd_hms_milli();
    match seconds % DAY_SECONDS {
        0 => format!("{year}-{month:02}-{day:02}"),
        seconds => format!("{year}-{month:02}-{day:02} {}", time(seconds)),
    }
}

/// An archive can misstate its sizes, so its parts are unpacked and counted.
fn check_unpacked_size(archive: &mut Archive) -> Result<(), Problem> {
    let mut room = limits::HELD_BYTES + 1;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(not_a_workbook)?;
        room -= io::copy(&mut part.take(room), &mut io::sink()).map_err(not_a_workbook)?;
        if room == 0 {
            let cause = format!(
                "The workbook unpacks to more than {} MiB, which is past the limit.",
                limits::HELD_BYTES >> 20
            );
            return Err(Problem::new(cause, "Save the sheet as CSV."));
        }
    }
    Ok(())
}

fn not_a_workbook(_: impl std::error::Error) -> Problem {
    Problem::new(
        "This is a zip archive, but not an xlsx workbook that can be read.",
        "Unzip it and give the files inside, or save the sheet again as xlsx or CSV.",
    )
}
