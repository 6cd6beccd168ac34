//! Tables as an xlsx workbook.

use rust_decimal::prelude::ToPrimitive;
use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::Value;
use crate::model::{Problem, harmless};

/// One sheet for each name, with its headings and rows.
pub fn to_xlsx<'a>(
    sheets: impl IntoIterator<Item = (&'a str, &'a [&'a str], Vec<Vec<Value>>)>,
) -> Result<Vec<u8>, Problem> {
    let write = || -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        for (name, headings, rows) in sheets {
            let sheet = workbook.add_worksheet().set_name(name)?;
            sheet
                .write_row_with_format(0, 0, headings.iter().copied(), &Format::new().set_bold())?
                .set_freeze_panes(1, 0)?;
            for (row, values) in (1..).zip(rows) {
                for (column, value) in (0..).zip(values) {
                    match value {
                        Value::Empty => continue,
                        // A spreadsheet has no other kind of number.
                        Value::Number(number) => {
                            sheet.write_number(row, column, number.to_f64().unwrap_or_default())?
                        }
                        Value::Text(text) => sheet.write_string(row, column, harmless(&text))?,
                    };
                }
            }
            sheet.autofit();
        }
        workbook.save_to_buffer()
    };
    write()
        .map_err(|error| Problem::new(format!("The workbook could not be made: {error}"), "Export as CSV."))
}
