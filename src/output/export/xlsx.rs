//! Tables as an xlsx workbook.

use rust_decimal::prelude::ToPrimitive;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, XlsxError};

use super::Value;
use crate::model::{Problem, harmless};

/// Columns are made wide enough for this many rows.
const MEASURED_ROWS: usize = 1_000;
/// In characters.
const WIDEST: usize = 120;

/// One sheet for each name, with its headings and rows.
pub fn to_xlsx<'a>(
    sheets: impl IntoIterator<Item = (&'a str, &'a [&'a str], impl IntoIterator<Item = Vec<Value>>)>,
) -> Result<Vec<u8>, Problem> {
    let write = || -> Result<Vec<u8>, XlsxError> {
        let (mut workbook, as_a_date) = (Workbook::new(), Format::new().set_num_format("dd/mm/yyyy"));
        for (position, (name, headings, rows)) in sheets.into_iter().enumerate() {
            let mut rows = rows.into_iter();
            let first: Vec<Vec<Value>> = rows.by_ref().take(MEASURED_ROWS + 1).collect();
            if first.len() <= MEASURED_ROWS || !add_streamed_sheet(&mut workbook) {
                workbook.add_worksheet();
            }
            let sheet = workbook.worksheet_from_index(position)?.set_name(name)?;
            for (column, heading) in (0..).zip(headings) {
                let cells = first.iter().filter_map(|row| row.get(usize::from(column)));
                let longest = cells.map(|cell| cell.in_csv().chars().count()).fold(heading.len(), usize::max);
                sheet.set_column_width(column, longest.min(WIDEST) as u32 + 2)?;
            }
            sheet
                .write_row_with_format(0, 0, headings.iter().copied(), &Format::new().set_bold())?
                .set_freeze_panes(1, 0)?;
            for (row, values) in (1..).zip(first.into_iter().chain(rows)) {
                for (column, value) in (0..).zip(values) {
                    match value {
                        Value::Empty => continue,
                        // A spreadsheet has no other kind of number.
                        Value::Number(number) => {
                            sheet.write_number(row, column, number.to_f64().unwrap_or_default())?
                        }
                        Value::Date(date) => {
                            let date = ExcelDateTime::from_ymd(
                                date.year() as u16,
                                date.month() as u8,
                                date.day() as u8,
                            )?;
                            sheet.write_datetime_with_format(row, column, date, &as_a_date)?
                        }
                        Value::Text(text) => sheet.write_string(row, column, harmless(&text))?,
                    };
                }
            }
        }
        workbook.save_to_buffer()
    };
    write()
        .map_err(|error| Problem::new(format!("The workbook could not be made: {error}"), "Export as CSV."))
}

/// The command writes a long sheet through a temporary file, a row at a time. Says whether it could start one.
#[cfg(feature = "command")]
fn add_streamed_sheet(workbook: &mut Workbook) -> bool {
    workbook.add_worksheet_with_constant_memory().is_ok()
}

#[cfg(not(feature = "command"))]
fn add_streamed_sheet(_: &mut Workbook) -> bool {
    false
}
