//! Unpacks an xlsx file into sheets of text.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{DataRef, Dimensions, Reader, SheetVisible, Xlsx, XlsxError};

use super::format::Format;
use super::formulas::Placeholders;
use super::grid::{Grid, Value};
use super::markup::{Archive, Markup};
use super::unpack::not_a_workbook;
use super::{Kind, Range, Room, UNSAVED_FORMULA, Worksheet};
use crate::model::Problem;

pub fn unpack(bytes: &[u8]) -> Result<Vec<Worksheet>, Problem> {
    let markup = Markup::new(Archive::new(Cursor::new(bytes)).map_err(not_a_workbook)?);
    let workbook = Xlsx::new(Cursor::new(bytes)).map_err(not_a_workbook)?;
    let mut unpacker = Unpacker { workbook, markup, room: Room::default() };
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

impl Unpacker<'_> {
    fn sheet(&mut self, tab: &calamine::Sheet) -> Result<Option<Worksheet>, Problem> {
        let Some(mut grid) = self.cells(&tab.name)? else { return Ok(None) };
        let range = |Dimensions { start, end }| Range {
            top: start.0.saturating_add(1),
            bottom: end.0.saturating_add(1),
            left: start.1 as usize,
            right: end.1 as usize,
        };
        let merged = self.workbook.merge_cells_by_sheet_name(&tab.name).map_err(not_a_workbook)?;
        merged.into_iter().try_for_each(|it| grid.merge(range(it), &mut self.room))?;
        Ok(grid.into_sheet(Kind::Excel, &tab.name, tab.visible != SheetVisible::Visible))
    }

    /// `None` for a chart.
    fn cells(&mut self, sheet: &str) -> Result<Option<Grid>, Problem> {
        let (mut grid, is_1904) = (Grid::default(), self.workbook.has_1904_epoch());
        let mut reader = match self.workbook.worksheet_cells_reader(sheet) {
            Err(XlsxError::NotAWorksheet(_)) => return Ok(None),
            other => other.map_err(not_a_workbook)?,
        };
        // calamine gives a cell with either its formula or its style, but not with both.
        let mut styles = self.markup.appearance(sheet, &mut grid).into_iter();
        let (mut placeholders, mut formats) = (Placeholders::default(), BTreeMap::new());
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(not_a_workbook)? {
            let (line, column) = (cell.pos.0.saturating_add(1), cell.pos.1 as usize);
            if let Some(formula) = cell.formula.as_ref().filter(|_| self.markup.awaits_calculation) {
                placeholders.add(line, column, formula, &cell.value);
            }
            let format = formats
                .entry(styles.next().unwrap_or(0).min(reader.styles().len() as u32))
                .or_insert_with_key(|&style| {
                    let format = reader.styles().get(style as usize).and_then(|it| it.number_format.as_ref());
                    format
                        .map(|it| Format::numbered(it.format_id.unwrap_or(0), Some(&it.format_code)))
                        .unwrap_or_default()
                });
            let value = match cell.value {
                DataRef::Empty if cell.formula.is_some() => Value::Text(UNSAVED_FORMULA.into()),
                value => value_of(value, format, is_1904),
            };
            grid.set(line, column, value, &mut self.room)?;
        }
        for (line, column) in placeholders.cells() {
            grid.set(line, column, Value::Text(UNSAVED_FORMULA.into()), &mut self.room)?;
        }
        Ok(Some(grid))
    }
}

fn value_of(value: DataRef, format: &Format, is_1904: bool) -> Value {
    Value::Text(match value {
        DataRef::Float(value) => return format.number(value),
        DataRef::DateTime(moment) => return Value::moment(moment.as_f64(), format.shows, is_1904),
        DataRef::Empty => String::new(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text,
        DataRef::SharedString(text) => text.to_owned(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::Int(value) => value.to_string(),
        DataRef::Error(error) => error.to_string(),
    })
}
