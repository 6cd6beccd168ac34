//! What the readers of the smaller calculators share. Each calculator's own are in its `read` folder.

use super::{
    Column, Field, FileReport, Layout, ReadOptions, Row, Source, Table, check_column_choices,
    check_sheet_choices, scan,
};
use crate::model::error::{Error, Problem, printable};
use crate::model::limits;

pub static GSP_GROUP: Field = Field::new("gspGroup", "GSP group", "gspgroupid gsp");

/// What `visit` makes of each source. `files` is filled in even when they could not be used.
pub fn read_all<T: Default>(
    sources: &[Source],
    layouts: &[&'static Layout],
    options: &ReadOptions,
    files: &mut Vec<FileReport>,
    visit: impl Fn(&mut T, &mut Table),
) -> Result<Vec<T>, Error> {
    read_all_or(sources, layouts, options, files, visit, |_, _| None)
}

/// As `read_all`, but each source is first offered to `read_flow`, for a format that holds no table.
pub fn read_all_or<T: Default>(
    sources: &[Source],
    layouts: &[&'static Layout],
    options: &ReadOptions,
    files: &mut Vec<FileReport>,
    visit: impl Fn(&mut T, &mut Table),
    read_flow: impl Fn(&Source, &mut Vec<FileReport>) -> Option<Result<T, Error>>,
) -> Result<Vec<T>, Error> {
    check_column_choices(layouts, options)?;
    let (mut values, mut problems) = (Vec::new(), Vec::new());
    for source in sources {
        if let Some(flow) = read_flow(source, files) {
            values.extend(flow.map_err(|error| problems.extend(error.problems)));
            continue;
        }
        let mut scanned = scan(source, layouts, options, &visit);
        if scanned.faults.is_empty() && scanned.report.tables.iter().all(|table| table.rows == 0) {
            scanned.report.notes.push("Nothing in this file was used.".into());
        }
        values.push(scanned.value);
        files.push(scanned.report);
        problems.extend(scanned.faults.into_iter().take(limits::PROBLEMS + 1).map(|fault| fault.problem));
    }
    check_sheet_choices(files, options)?;
    Error::unless_empty(problems).map(|()| values)
}

/// Every value, or else the first of the faults.
pub fn all<T>(results: impl IntoIterator<Item = Result<T, Problem>>) -> Result<Vec<T>, Error> {
    let (mut values, mut problems) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(problem) if problems.contains(&problem) => {}
            Err(problem) => problems.push(problem),
        }
        if problems.len() == limits::PROBLEMS {
            break;
        }
    }
    Error::unless_empty(problems).map(|()| values)
}

/// A name from a cell, with plain single spaces and safe to print; empty if the cell is.
pub fn name(row: &Row, column: Column) -> String {
    printable(&row.filled(column).unwrap_or_default().split_whitespace().collect::<Vec<_>>().join(" "))
}

/// An identifier as it is compared. Spreadsheets turn `01` into `1` or `1.0`, and GSP group `_A` is often `A`.
pub fn code(text: &str) -> String {
    let text = text.strip_suffix(".0").unwrap_or(text);
    let trimmed = text.trim_start_matches(['_', '0']);
    if trimmed.is_empty() && !text.is_empty() { "0".into() } else { trimmed.to_uppercase() }
}
