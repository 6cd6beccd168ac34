//! Workbooks: each sheet is a table.
//!
//! `unpack` turns an xlsx, xls or ods file into `Worksheet`s, and `pdf` a PDF. The page does each in a module of its
//! own, and passes them on as a `transcript`. `html` and `spreadsheet_ml` make them from text. Everything after
//! that is common to all.

mod elements;
mod format;
#[cfg(feature = "spreadsheets")]
mod formulas;
mod grid;
pub mod html;
#[cfg(feature = "spreadsheets")]
mod markup;
mod merged;
#[cfg(feature = "spreadsheets")]
mod ods;
#[cfg(feature = "pdf")]
mod pdf;
pub mod spreadsheet_ml;
pub mod transcript;
#[cfg(feature = "spreadsheets")]
mod unpack;
#[cfg(feature = "spreadsheets")]
mod xls;
#[cfg(feature = "spreadsheets")]
mod xlsx;

use csv::StringRecord;
use serde::{Deserialize, Serialize};

use self::merged::Range;
pub use self::merged::{Merged, with_copies};
use super::header::TOP_LINES;
use super::{Container, RawTable, Room, Sheet, Vocabulary, headings_of};
use crate::input::choices::Choices;
use crate::input::shape::SAMPLE_ROWS;
use crate::input::{Hints, decode, number};
use crate::model::{Problem, limits, place};

/// Stands in a cell for a formula whose value was never worked out. Transcripts store it.
const UNSAVED_FORMULA: &str = "=(no saved value)";

/// Whether a cell's text stands for a formula that was saved without its value.
pub fn is_unsaved_formula(text: &str) -> bool {
    text == UNSAVED_FORMULA
}

/// The kind of file that a sheet came from.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Kind {
    #[default]
    Excel,
    OpenDocument,
    WebPage,
    Pdf,
}

impl Kind {
    fn is_excel(&self) -> bool {
        *self == Self::Excel
    }

    fn format(self) -> &'static str {
        match self {
            Self::Excel => "Excel workbook",
            Self::OpenDocument => "OpenDocument workbook",
            Self::WebPage => "HTML table",
            Self::Pdf => "PDF",
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Worksheet {
    name: String,
    #[serde(default, skip_serializing_if = "Kind::is_excel")]
    kind: Kind,
    is_hidden: bool,
    /// How many of the rows and columns that hold something are hidden.
    hidden_rows: usize,
    hidden_columns: usize,
    /// What to tell the user about the file as a whole.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
    /// The rows that hold something, in order, each with its number.
    #[serde(skip)]
    rows: Vec<(u32, StringRecord)>,
    #[serde(skip)]
    merged: Vec<Range>,
}

/// Counts a sheet against the limits, as the rectangle that it will be once its gaps are filled in.
#[derive(Default)]
struct Extent {
    height: usize,
    width: usize,
    rows: usize,
}

impl Extent {
    /// Takes in `values` cells of row `line` that end at column `width`, after which `rows` rows hold something.
    fn grow(
        &mut self,
        rows: usize,
        line: u32,
        width: usize,
        (values, bytes): (usize, usize),
        room: &mut Room,
    ) -> Result<(), Problem> {
        if width > limits::COLUMNS {
            let cause = format!("The sheet is past the limit of {} columns.", limits::COLUMNS);
            return Err(Problem::new(cause, "Remove what is not needed, or save the sheet as CSV."));
        }
        let (height, width) = (self.height.max(line as usize), self.width.max(width));
        room.take(Room {
            tables: (self.height == 0).into(),
            rows: height - self.height,
            filled_rows: rows - self.rows,
            cells: rows.saturating_mul(width) - self.rows * self.width,
            values,
            bytes,
            ..Room::default()
        })?;
        *self = Self { height, width, rows };
        Ok(())
    }
}

pub fn sheets_of(bytes: &[u8]) -> Result<Vec<Worksheet>, Problem> {
    match decode::is_a_pdf(bytes) {
        #[cfg(feature = "pdf")]
        true => pdf::unpack(bytes),
        #[cfg(not(feature = "pdf"))]
        true => Err(Problem::new("This build cannot read a PDF.", "Copy its table, and paste that.")),
        #[cfg(feature = "spreadsheets")]
        false => unpack::unpack(bytes),
        #[cfg(not(feature = "spreadsheets"))]
        false => Err(Problem::new("This build cannot read spreadsheets.", "Save the sheet as CSV.")),
    }
}

pub fn read(sheets: Vec<Worksheet>, vocabulary: &Vocabulary) -> Result<Container, Problem> {
    let format = sheets.first().map_or(Kind::Excel, |sheet| sheet.kind).format();
    let (mut container, mut room) = (Container::new(format, Vec::new()), Room::default());
    for mut sheet in sheets {
        container.notes.append(&mut sheet.notes);
        container.tables.extend(sheet.into_table(vocabulary, &mut room)?);
    }
    if container.tables.is_empty() {
        container.notes.push("The workbook has no cells.".into());
    }
    Ok(container)
}

impl Worksheet {
    /// Adds a row below the others.
    fn push(
        &mut self,
        line: u32,
        cells: StringRecord,
        extent: &mut Extent,
        room: &mut Room,
    ) -> Result<(), Problem> {
        let (rows, values) = (self.rows.len() + 1, cells.iter().filter(|cell| !cell.is_empty()).count());
        // A PDF's line numbers hold their pages, so they do not show its height.
        let height = if self.kind == Kind::Pdf { rows as u32 } else { line };
        extent.grow(rows, height, cells.len(), (values, cells.as_slice().len()), room)?;
        self.rows.push((line, cells));
        Ok(())
    }
    /// `None` if the sheet is empty.
    fn into_table(mut self, vocabulary: &Vocabulary, room: &mut Room) -> Result<Option<RawTable>, Problem> {
        let mut merged = Merged::new(&self.merged, &self.rows, room).map_err(|it| it.on_sheet(&self.name))?;
        let choices = Choices { sheet: Some(&self.name), ..vocabulary.choices };
        let Some((position, headings)) = self.find_headings(&merged, &Vocabulary { choices, ..*vocabulary })
        else {
            return Ok(None);
        };
        let (notes, heading_line) = (self.note_what_is_hidden().into_iter().collect(), self.rows[position].0);
        merged.keep_below(heading_line);
        let data = Sheet::new(headings, self.rows.split_off(position + 1));
        self.rows.truncate(position);
        let opening = if self.kind == Kind::Pdf { "The text on" } else { "The" };
        let table = data.padded().into_table(format!("{opening} {}", place::sheet(&self.name)), None);
        let Self { name, is_hidden, rows: titles, .. } = self;
        let mut table =
            RawTable { sheet: Some(name.clone()), is_hidden, titles, heading_line, merged, notes, ..table };
        vocabulary.finish_headings(&mut table).map_err(|problem| problem.on_sheet(&name))?;
        // A unit of energy that the cells show settles the column's unit, as one in its heading would.
        let sample = table.rows.peek(SAMPLE_ROWS);
        for (index, heading) in table.full_headings.iter_mut().enumerate() {
            let is_energy = |unit: &&str| Hints::new(unit).energy_unit() == Some(&unit.to_lowercase());
            if let Some(unit) = number::usual_unit(sample, index).filter(is_energy)
                && heading.hints.stated().is_none()
            {
                heading.assume_unit(unit);
            }
        }
        Ok(Some(table))
    }

    /// The position and text of the headings. Where they take up several rows, that is the lowest.
    fn find_headings(&self, merged: &Merged, vocabulary: &Vocabulary) -> Option<(usize, Vec<String>)> {
        let top = self.rows.iter().take(TOP_LINES);
        let top: Vec<StringRecord> =
            top.map(|(line, cells)| merged.with_words_from_above(*line, cells)).collect();
        let (mut position, _) = vocabulary.find_headings(&top)?;
        while merged.touches(self.rows[position].0) && vocabulary.score(&top[position + 1..]).is_complete {
            position += 1;
        }
        Some((position, headings_of(&top[position])))
    }

    fn note_what_is_hidden(&self) -> Option<String> {
        let counts = [("rows", self.hidden_rows), ("columns", self.hidden_columns)];
        let hidden = counts.iter().filter(|(_, count)| *count > 0);
        let hidden: Vec<String> = hidden.map(|(what, count)| format!("{what} ({count})")).collect();
        (!hidden.is_empty()).then(|| format!("Hidden {} were treated like the others.", hidden.join(" and ")))
    }
}
