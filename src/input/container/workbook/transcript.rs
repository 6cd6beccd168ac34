//! A workbook's cells as lines of JSON, which can be read without the spreadsheet code.
//!
//! The page stores this, so its first line has a version. `docs/sharing.md` has the format.

use serde::{Deserialize, Serialize};

use super::{Extent, Range, Room, Worksheet};
use crate::model::{Problem, limits};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Line {
    CashoutWorkbook(u32),
    Sheet(Worksheet),
    Row(u32, Vec<String>),
    Merged(Range),
}

pub fn begins(text: &str) -> bool {
    text.starts_with("{\"cashoutWorkbook\":")
}

/// The transcript of an xlsx, xls, ods or PDF file. It reads exactly as the file itself does.
pub fn transcribe_workbook(bytes: &[u8]) -> Result<String, Problem> {
    let lines_of = |mut sheet: Worksheet| {
        let (rows, merged) = (std::mem::take(&mut sheet.rows), std::mem::take(&mut sheet.merged));
        let rows =
            rows.into_iter().map(|(line, cells)| Line::Row(line, cells.iter().map(str::to_owned).collect()));
        std::iter::once(Line::Sheet(sheet)).chain(rows).chain(merged.into_iter().map(Line::Merged))
    };
    let sheets = super::sheets_of(bytes)?.into_iter().flat_map(lines_of);
    let lines = std::iter::once(Line::CashoutWorkbook(VERSION)).chain(sheets);
    Ok(lines.map(|line| serde_json::to_string(&line).unwrap_or_default() + "\n").collect())
}

pub fn parse(text: &str) -> Result<Vec<Worksheet>, Problem> {
    let damaged = || Problem::new("This stored copy of a workbook is damaged.", "Add the workbook again.");
    let (mut sheets, mut extent, mut room) = (Vec::<Worksheet>::new(), Extent::default(), Room::default());
    for line in text.lines() {
        let line = (line.len() as u64 <= limits::ROW_BYTES).then(|| serde_json::from_str(line).ok());
        match (line.flatten().ok_or_else(damaged)?, sheets.last_mut()) {
            (Line::CashoutWorkbook(VERSION), None) => {}
            (Line::CashoutWorkbook(version), None) => {
                let cause = format!(
                    "This workbook was stored in format {version}, and this release reads format {VERSION}."
                );
                return Err(Problem::new(cause, "Add the workbook again."));
            }
            (Line::Sheet(sheet), last) if last.as_ref().is_none_or(|last| !last.rows.is_empty()) => {
                sheets.push(sheet);
                extent = Extent::default();
            }
            (Line::Row(number, cells), Some(sheet)) if number > sheet.rows.last().map_or(0, |row| row.0) => {
                sheet.push(number, cells.into(), &mut extent, &mut room)?;
            }
            (Line::Merged(range), Some(sheet)) => sheet.merged.push(range),
            _ => return Err(damaged()),
        }
    }
    Ok(sheets)
}
