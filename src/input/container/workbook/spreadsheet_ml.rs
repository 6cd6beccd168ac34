//! Excel 2003's XML spreadsheet, which many portals send under the name of an xls file.

use std::collections::BTreeMap;

use quick_xml::events::BytesStart;

use super::elements::{Piece, attribute, count, flag, walk};
use super::format::Format;
use super::grid::{Grid, Value, days_at};
use super::{Kind, Room, UNSAVED_FORMULA, Worksheet};
use crate::model::{Problem, limits};

/// Excel counts 29 February 1900, so it writes the days before this one, and times of day, a day late.
const MARCH_1900: f64 = 61.0;

pub fn begins(text: &str) -> bool {
    text.starts_with('<')
        && text.contains("urn:schemas-microsoft-com:office:spreadsheet")
        && (text.contains("<Workbook") || text.contains(":Workbook "))
}

pub fn unpack(xml: &str) -> Result<Vec<Worksheet>, Problem> {
    let (mut sheets, mut sheet, mut room) = (Vec::new(), Sheet::default(), Room::default());
    let (mut style, mut formats) = (String::new(), BTreeMap::new());
    walk(xml, &["Comment"], |piece| {
        match piece {
            Piece::Start("Style", element) => style = attribute(element, "ID").unwrap_or_default(),
            Piece::Start("NumberFormat", element) => {
                formats.extend(
                    attribute(element, "Format").map(|code| (std::mem::take(&mut style), format(&code))),
                );
            }
            Piece::End("Worksheet") => {
                let Sheet { name, is_hidden, grid, .. } = std::mem::take(&mut sheet);
                sheets.extend(grid.into_sheet(Kind::Excel, &name, is_hidden));
            }
            piece => {
                sheet.add(piece, &formats, &mut room).map_err(|problem| problem.on_sheet(&sheet.name))?
            }
        }
        Ok(())
    })?;
    Ok(sheets)
}

#[derive(Default)]
struct Sheet {
    name: String,
    is_hidden: bool,
    grid: Grid,
    /// The last line and column that have been passed, both counted from 1.
    line: u32,
    column: u32,
    /// The open cell's column, counted from 0, if it has yet to be given its value.
    cell: Option<usize>,
    has_formula: bool,
    format: Format,
    /// The type and text of the open `Data` or `Visible` element.
    data: Option<(String, String)>,
}

/// Moves `last` past an element that may give its own place, and may cover more. Returns that place.
fn advance(last: &mut u32, element: &BytesStart, more: &str) -> u32 {
    let place = count(element, "Index").unwrap_or(0).max(last.saturating_add(1));
    *last = place.saturating_add(count(element, more).unwrap_or(0));
    place
}

impl Sheet {
    fn add(
        &mut self,
        piece: Piece,
        formats: &BTreeMap<String, Format>,
        room: &mut Room,
    ) -> Result<(), Problem> {
        match piece {
            Piece::Start("Worksheet", element) => self.name = attribute(element, "Name").unwrap_or_default(),
            Piece::Start("Column", element) => {
                let first = advance(&mut self.column, element, "Span") as usize - 1;
                if flag(element, "Hidden") == Some(true) {
                    self.grid
                        .appearance
                        .hidden_columns
                        .extend(first..limits::COLUMNS.min(self.column as usize));
                }
            }
            Piece::Start("Row", element) => {
                let line = advance(&mut self.line, element, "Span");
                self.grid.hide_line(line, flag(element, "Hidden") == Some(true));
                self.column = 0;
            }
            Piece::Start("Cell", element) if self.line > 0 => {
                let column = advance(&mut self.column, element, "MergeAcross") as usize - 1;
                let height = count(element, "MergeDown").unwrap_or(0).saturating_add(1);
                self.grid.span(self.line, column, (height, self.column as usize - column), room)?;
                self.format = attribute(element, "StyleID")
                    .and_then(|id| formats.get(&id))
                    .cloned()
                    .unwrap_or_default();
                (self.cell, self.has_formula) = (Some(column), attribute(element, "Formula").is_some());
            }
            Piece::Start("Data" | "Visible", element) => {
                self.data = Some((attribute(element, "Type").unwrap_or_default(), String::new()));
            }
            Piece::Text(more) => self.data.iter_mut().for_each(|(_, text)| *text += more),
            Piece::End("Visible") => {
                self.is_hidden = self.data.take().is_some_and(|it| it.1.contains("Hidden"))
            }
            Piece::End("Data") => {
                let data = self.data.take().filter(|(kind, text)| kind == "String" || !text.is_empty());
                if let Some((kind, text)) = data
                    && let Some(column) = self.cell.take()
                {
                    let value = value(&kind, &text, &self.format).unwrap_or(Value::Text(text));
                    self.grid.set(self.line, column, value, room)?;
                }
            }
            Piece::End("Cell") => {
                if let Some(column) = self.cell.take().filter(|_| self.has_formula) {
                    self.grid.set(self.line, column, Value::Text(UNSAVED_FORMULA.into()), room)?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Some formats have a name in place of a code.
fn format(code: &str) -> Format {
    Format::new(match code {
        "Currency" => "£0",
        "Euro Currency" => "€0",
        "Percent" => "0%",
        _ if code.ends_with(" Time") => "h",
        _ if code.ends_with(" Date") => "d",
        _ => code,
    })
}

fn value(kind: &str, text: &str, format: &Format) -> Option<Value> {
    match kind {
        "Number" => text.trim().parse().ok().map(|value| format.number(value)),
        "Boolean" => Some(Value::Text((text.trim() == "1").to_string())),
        "DateTime" => {
            let days = days_at(text.trim())?;
            Some(Value::moment(
                if (1.0..MARCH_1900).contains(&days) { days - 1.0 } else { days },
                format.shows,
                false,
            ))
        }
        _ => None,
    }
}
