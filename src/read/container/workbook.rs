//! xlsx workbooks: each sheet is a table.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use csv::StringRecord;

use super::{Container, Room, Sheet, Vocabulary, headings_of};
use crate::error::{Problem, quote};
use crate::limits;
use crate::read::choices::Choices;

/// A sheet's name, whether it is hidden, and its rows by number.
type Cells = (String, bool, Vec<(u32, StringRecord)>);

pub fn read(bytes: &[u8], vocabulary: &Vocabulary) -> Result<Container, Problem> {
    let mut container = Container::new("Excel workbook", Vec::new());
    for (name, is_hidden, mut rows) in sheets(bytes)? {
        let vocabulary =
            Vocabulary { choices: Choices { sheet: Some(&name), ..vocabulary.choices }, ..*vocabulary };
        let Some((position, _)) = vocabulary.find_headings(rows.iter().map(|(_, cells)| cells)) else {
            continue;
        };
        let data = rows.split_off(position + 1);
        let Some((line, cells)) = rows.pop() else { continue };
        let sheet = Sheet::new(headings_of(&cells), data);
        let mut table = sheet.padded().into_table(format!("The sheet {}", quote(&name)), None);
        (table.sheet, table.is_hidden) = (Some(name), is_hidden);
        (table.titles, table.heading_line) = (rows, line);
        container.tables.push(table);
    }
    Ok(container)
}

/// Each sheet's name and its cells as CSV, with rows on their own lines. This lets a page load the
/// spreadsheet code apart from the rest.
pub fn sheets_as_csv(bytes: &[u8]) -> Result<Vec<(String, String)>, Problem> {
    let as_csv = |(name, _, rows): Cells| {
        let width = rows.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0);
        let (mut text, mut lines) = (String::new(), 0);
        for (line, cells) in rows {
            text += &"\n".repeat((line - lines - 1) as usize);
            let quoted = |index| {
                format!(
                    "\"{}\"",
                    cells.get(index).unwrap_or("").replace('"', "\"\"").replace(['\n', '\r'], " ")
                )
            };
            text += &((0..width).map(quoted).collect::<Vec<_>>().join(",") + "\n");
            lines = line;
        }
        (name, text)
    };
    Ok(sheets(bytes)?.into_iter().filter(|(.., rows)| !rows.is_empty()).map(as_csv).collect())
}

fn sheets(bytes: &[u8]) -> Result<Vec<Cells>, Problem> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(not_a_workbook)?;
    let (mut sheets, mut room) = (Vec::new(), Room::default());
    for calamine::Sheet { name, visible, .. } in workbook.sheets_metadata().to_vec() {
        let mut reader = match workbook.worksheet_cells_reader(&name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => continue,
            other => other.map_err(not_a_workbook)?,
        };
        let mut rows: BTreeMap<u32, Vec<String>> = BTreeMap::new();
        let (mut midnights, mut timed_columns) = (Vec::new(), BTreeSet::new());
        let (mut height, mut width, mut area) = (0_usize, 0, 0);
        while let Some(cell) = reader.next_cell().map_err(not_a_workbook)? {
            let (row, column) = (cell.get_position().0, cell.get_position().1 as usize);
            let text = text_of(cell.get_value());
            if text.is_empty() {
                continue;
            }
            if matches!(cell.get_value(), DataRef::DateTime(_)) {
                if text.contains(':') {
                    timed_columns.extend([column])
                } else {
                    midnights.push((row, column))
                }
            }
            if column >= limits::COLUMNS {
                let cause =
                    format!("The sheet {} is past the limit of {} columns.", quote(&name), limits::COLUMNS);
                return Err(Problem::new(cause, "Remove what is not needed, or save the sheet as CSV."));
            }
            // The sheet is counted as the rectangle that it will be once its gaps are filled in.
            let taller = (row as usize).saturating_add(1).saturating_sub(height);
            (height, width) = (height + taller, width.max(column + 1));
            let larger = (rows.len() + usize::from(!rows.contains_key(&row))).saturating_mul(width) - area;
            area += larger;
            room.take(Room {
                tables: rows.is_empty().into(),
                rows: taller,
                cells: larger,
                bytes: text.len(),
            })?;
            let cells = rows.entry(row).or_default();
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text;
        }
        // Among times, a date with no time is midnight.
        for (row, column) in midnights.into_iter().filter(|(_, column)| timed_columns.contains(column)) {
            rows.entry(row).and_modify(|cells| cells[column] += " 00:00");
        }
        sheets.push((
            name,
            visible != SheetVisible::Visible,
            rows.into_iter().map(|(row, cells)| (row + 1, cells.into())).collect(),
        ));
    }
    Ok(sheets)
}

fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::Int(value) => value.to_string(),
        // A spreadsheet shows 15 digits; the rest are the float's, not the user's.
        DataRef::Float(value) => format!("{value:.14e}").parse::<f64>().unwrap_or(*value).to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(moment) if !(0.0..3e6).contains(&moment.as_f64()) => moment.as_f64().to_string(),
        DataRef::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            let seconds = (moment.as_f64().fract() * 86_400.0).round() as u32;
            let time = format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
            match (moment.as_f64() < 1.0, seconds % 86_400) {
                (true, _) => time,
                (false, 0) => format!("{year}-{month:02}-{day:02}"),
                (false, _) => format!("{year}-{month:02}-{day:02} {time}"),
            }
        }
    }
}

/// An archive can misstate its sizes, so its parts are unpacked and counted.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Problem> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(not_a_workbook)?;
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
