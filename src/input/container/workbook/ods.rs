//! Unpacks an OpenDocument spreadsheet into sheets of text.
//!
//! calamine's reader of this format reports no merged cells, and fills in repeated cells before any
//! limit is checked. So the XML is read here.

use std::collections::BTreeSet;
use std::io::Read;

use quick_xml::events::BytesStart;

use super::elements::{Piece, attribute, count, damaged, flag, walk};
use super::format::{Format, Shows};
use super::grid::{EPOCH, Grid, Value, days_at};
use super::markup::Archive;
use super::unpack::encrypted;
use super::{Kind, Room, UNSAVED_FORMULA, Worksheet};
use crate::input::container::too_wide;
use crate::input::{DecimalMark, number};
use crate::model::{Problem, limits};

pub const MANIFEST: &str = "META-INF/manifest.xml";

/// Comments, drawings and cached links have paragraphs and tables that are no part of a sheet's cells.
const SKIPPED: [&str; 8] = [
    "annotation",
    "frame",
    "shapes",
    "custom-shape",
    "g",
    "dde-links",
    "tracked-changes",
    "content-validations",
];

pub fn unpack(mut archive: Archive) -> Result<Vec<Worksheet>, Problem> {
    let mut part = |name| {
        let mut text = String::new();
        archive.by_name(name).map_err(|_| damaged())?.read_to_string(&mut text).map_err(|_| damaged())?;
        Ok::<_, Problem>(text)
    };
    if part(MANIFEST)?.contains("encryption-data") {
        return Err(encrypted());
    }
    let mut book = Book::default();
    walk(&part("content.xml")?, &SKIPPED, |piece| book.add(piece))?;
    if !book.is_a_spreadsheet {
        let cause = "This is an OpenDocument file, but not a spreadsheet.";
        return Err(Problem::new(cause, "Copy its table into a spreadsheet."));
    }
    Ok(book.sheets)
}

#[derive(Default)]
struct Book {
    is_a_spreadsheet: bool,
    sheets: Vec<Worksheet>,
    room: Room,
    /// The style that is being defined, and those that hide a sheet.
    style: String,
    hiding_styles: BTreeSet<String>,
    /// Some format shows its values in thousands.
    has_scaling: bool,
    sheet: Sheet,
}

#[derive(Default)]
struct Sheet {
    name: String,
    is_hidden: bool,
    grid: Grid,
    /// The columns that have been defined, and the lines that have been read.
    columns: usize,
    lines: u32,
    row: Row,
    cell: Option<Cell>,
}

#[derive(Default)]
struct Row {
    repeats: u32,
    is_hidden: bool,
    width: usize,
    /// Those that hold something, each with its first column.
    cells: Vec<(usize, Cell, Value)>,
}

struct Cell {
    repeats: usize,
    spans: (u32, usize),
    /// The value in its attributes, which is exact. Its paragraphs hold the text that is shown.
    stored: Option<Stored>,
    currency: Option<String>,
    has_formula: bool,
    shown: Option<String>,
    is_in_paragraph: bool,
}

enum Stored {
    Number(f64),
    /// A count of days.
    Moment(f64, Shows),
    Text(String),
}

impl Book {
    fn add(&mut self, piece: Piece) -> Result<(), Problem> {
        match piece {
            Piece::Start("spreadsheet", _) => self.is_a_spreadsheet = true,
            Piece::Start("style", element) => self.style = attribute(element, "name").unwrap_or_default(),
            Piece::Start("number", element) => {
                self.has_scaling |= attribute(element, "display-factor").is_some()
            }
            Piece::Start("table-properties", element) if flag(element, "display") == Some(false) => {
                self.hiding_styles.insert(std::mem::take(&mut self.style));
            }
            Piece::Start("table", element) => {
                let is_hidden =
                    attribute(element, "style-name").is_some_and(|it| self.hiding_styles.contains(&it));
                let name = attribute(element, "name").unwrap_or_default();
                self.sheet = Sheet { name, is_hidden, ..Sheet::default() };
            }
            Piece::End("table") => {
                let Sheet { name, is_hidden, grid, .. } = std::mem::take(&mut self.sheet);
                self.sheets.extend(grid.into_sheet(Kind::OpenDocument, &name, is_hidden));
            }
            piece => self
                .sheet
                .add(piece, self.has_scaling, &mut self.room)
                .map_err(|problem| problem.on_sheet(&self.sheet.name))?,
        }
        Ok(())
    }
}

impl Sheet {
    fn add(&mut self, piece: Piece, has_scaling: bool, room: &mut Room) -> Result<(), Problem> {
        let is_hidden = |element| attribute(element, "visibility").is_some_and(|it| it != "visible");
        match piece {
            Piece::Start("table-column", element) => {
                let first = self.columns;
                self.columns = first.saturating_add(times(element, "number-columns-repeated") as usize);
                if is_hidden(element) {
                    self.grid.appearance.hidden_columns.extend(first..self.columns.min(limits::COLUMNS));
                }
            }
            Piece::Start("table-row", element) => {
                let repeats = times(element, "number-rows-repeated");
                self.row = Row { repeats, is_hidden: is_hidden(element), ..Row::default() };
            }
            Piece::Start("table-cell" | "covered-table-cell", element) => {
                self.cell = Some(Cell::new(element))
            }
            Piece::End("table-cell" | "covered-table-cell") => self.end_cell(has_scaling)?,
            Piece::End("table-row") => self.end_row(room)?,
            piece => self.cell.iter_mut().for_each(|cell| cell.add(&piece)),
        }
        Ok(())
    }

    fn end_cell(&mut self, has_scaling: bool) -> Result<(), Problem> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        let (column, value) = (self.row.width, cell.value(has_scaling));
        self.row.width = column.saturating_add(cell.repeats);
        if !value.text().is_empty() {
            if self.row.width > limits::COLUMNS {
                return Err(too_wide());
            }
            self.row.cells.push((column, cell, value));
        }
        Ok(())
    }

    fn end_row(&mut self, room: &mut Room) -> Result<(), Problem> {
        let (row, above) = (std::mem::take(&mut self.row), self.lines);
        self.lines = above.saturating_add(row.repeats);
        if row.cells.is_empty() {
            return Ok(());
        }
        // A few bytes can repeat a row without end, so its size is checked before it is filled in.
        let cells: usize = row.cells.iter().map(|(_, cell, _)| cell.repeats).sum();
        let repeats = cells.saturating_mul(row.repeats as usize) - row.cells.len();
        room.take(Room { repeats, ..Room::default() })?;
        for line in (0..row.repeats).map(|index| above.saturating_add(index + 1)) {
            self.grid.hide_line(line, row.is_hidden);
            for (first, cell, value) in &row.cells {
                for column in *first..first + cell.repeats {
                    self.grid.set(line, column, value.clone(), room)?;
                    self.grid.span(line, column, cell.spans, room)?;
                }
            }
        }
        Ok(())
    }
}

impl Cell {
    fn new(element: &BytesStart) -> Self {
        let read = |name, value: fn(&str) -> Option<Stored>| {
            attribute(element, name).map(|text| value(&text).unwrap_or(Stored::Text(text)))
        };
        let time = |text: &str| {
            let moment = EPOCH.checked_add(text.parse::<jiff::Span>().ok()?).ok()?;
            Some(Stored::Moment(days_at(&moment.to_string())?, Shows::TimeOfDay))
        };
        let stored = read("value", |text| text.parse().ok().map(Stored::Number))
            .or_else(|| read("date-value", |text| Some(Stored::Moment(days_at(text)?, Shows::Date))))
            .or_else(|| read("time-value", time))
            .or_else(|| read("boolean-value", |_| None))
            .or_else(|| read("string-value", |_| None));
        Self {
            repeats: times(element, "number-columns-repeated") as usize,
            spans: (times(element, "number-rows-spanned"), times(element, "number-columns-spanned") as usize),
            stored,
            currency: attribute(element, "currency").filter(|code| code != "GBP"),
            has_formula: attribute(element, "formula").is_some(),
            shown: None,
            is_in_paragraph: false,
        }
    }

    fn add(&mut self, piece: &Piece) {
        let text = match piece {
            Piece::Start("p", _) => {
                self.is_in_paragraph = true;
                if self.shown.is_some() { "\n" } else { "" }
            }
            Piece::End("p") => return self.is_in_paragraph = false,
            Piece::Start("s" | "tab" | "line-break", _) => " ",
            Piece::Text(text) if self.is_in_paragraph => text,
            _ => return,
        };
        *self.shown.get_or_insert_default() += text;
    }

    fn value(&self, has_scaling: bool) -> Value {
        let is_blank_or_zero = matches!(self.stored, None | Some(Stored::Number(0.0)))
            || matches!(&self.stored, Some(Stored::Text(text)) if text.is_empty() || text == "0");
        let shown = self.shown.as_deref().unwrap_or_default();
        let is_scaled = |value: f64| {
            let figure = number::parse_loose(shown, DecimalMark::Point).and_then(|it| f64::try_from(it).ok());
            figure.is_some_and(|figure| figure.abs() * 100.0 < value.abs())
        };
        match (&self.shown, &self.stored) {
            // A program that calculates saves the text that it showed, even if that is empty.
            (None, _) if self.has_formula && is_blank_or_zero => Value::Text(UNSAVED_FORMULA.into()),
            // A formula that failed has 0 for its value, and its error only in its text.
            (Some(shown), _) if is_blank_or_zero && (shown.starts_with('#') || shown.starts_with("Err:")) => {
                Value::Text(shown.clone())
            }
            (_, Some(Stored::Number(value))) if has_scaling && is_scaled(*value) => Value::Text(shown.into()),
            (_, Some(Stored::Number(value))) => {
                let foreign = self.currency.as_ref().map(|code| Format::new(&format!("[${code}]")));
                foreign.unwrap_or_else(|| Format::showing(*value, shown)).number(*value)
            }
            (_, Some(Stored::Moment(days, shows))) => {
                Value::moment(*days, time_in(shown).unwrap_or(*shows), false)
            }
            (_, Some(Stored::Text(text))) => Value::Text(text.clone()),
            (_, None) => Value::Text(shown.into()),
        }
    }
}

/// The kind of time that a cell shows, if it shows no date.
fn time_in(shown: &str) -> Option<Shows> {
    let (hours, _) = shown.split_once(':').filter(|(_, rest)| !rest.contains(['/', '-']))?;
    Some(if hours.trim().parse::<u32>().ok()? < 24 { Shows::TimeOfDay } else { Shows::Duration })
}

fn times(element: &BytesStart, name: &str) -> u32 {
    count(element, name).unwrap_or(1).max(1)
}
