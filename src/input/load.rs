//! Reads a calculation's sources, and keeps their reports whether or not it succeeds.

use super::{
    Column, Field, FileReport, Hints, Layout, ReadOptions, Row, Shape, Source, Table, check_column_choices,
    check_sheet_choices, scan,
};
use crate::model::{Error, Problem, limits, merge_alike, printable};

pub static GSP_GROUP: Field = Field::new("gspGroup", "GSP group", "gspgroupid gsp");

/// What came of a calculation. How the files were read helps most when it failed, so that is kept either way.
#[derive(Debug)]
pub struct Attempt<T> {
    pub files: Vec<FileReport>,
    /// Notes on the files taken together.
    pub warnings: Vec<String>,
    pub result: Result<T, Error>,
}

/// The sources of a calculation, and what has been noted of them so far.
pub struct Loader<'a> {
    pub sources: &'a [Source],
    pub options: &'a ReadOptions,
    pub files: Vec<FileReport>,
    pub warnings: Vec<String>,
}

impl<T> Attempt<T> {
    pub fn new(
        sources: &[Source],
        options: &ReadOptions,
        work: impl FnOnce(&mut Loader) -> Result<T, Error>,
    ) -> Self {
        let mut loader = Loader { sources, options, files: Vec::new(), warnings: Vec::new() };
        let result = work(&mut loader);
        Self { files: loader.files, warnings: loader.warnings, result }
    }

    /// Goes on from a success. `next` may add to the warnings.
    pub fn and_then<U>(self, next: impl FnOnce(T, &mut Vec<String>) -> Result<U, Error>) -> Attempt<U> {
        let Self { files, mut warnings, result } = self;
        let result = result.and_then(|value| next(value, &mut warnings));
        Attempt { files, warnings, result }
    }

    /// Puts a success together with its files and warnings.
    pub fn finish<R>(self, report: impl FnOnce(T, Vec<FileReport>, Vec<String>) -> R) -> Result<R, Error> {
        Ok(report(self.result?, self.files, self.warnings))
    }
}

impl<T> From<Error> for Attempt<T> {
    fn from(error: Error) -> Self {
        Self { files: Vec::new(), warnings: Vec::new(), result: Err(error) }
    }
}

/// A file that holds no table, with what was read from it.
pub type Flow<T> = (FileReport, Result<T, Error>);

impl Loader<'_> {
    /// What `visit` makes of each source.
    pub fn read<T: Default>(
        &mut self,
        layouts: &[&'static Layout],
        visit: impl Fn(&mut T, &mut Table),
    ) -> Result<Vec<T>, Error> {
        self.read_with_flows(layouts, visit, |_| None)
    }

    /// As `read`, but each source is first offered to `read_flow`.
    pub fn read_with_flows<T: Default>(
        &mut self,
        layouts: &[&'static Layout],
        visit: impl Fn(&mut T, &mut Table),
        read_flow: impl Fn(&Source) -> Option<Flow<T>>,
    ) -> Result<Vec<T>, Error> {
        check_column_choices(layouts, self.options)?;
        let (mut values, mut problems) = (Vec::new(), Vec::new());
        for source in &super::archive::unzip(self.sources)? {
            if let Some((report, flow)) = read_flow(source) {
                self.files.push(report);
                values.extend(flow.map_err(|error| problems.extend(error.problems)));
                continue;
            }
            let mut scanned = scan(source, layouts, self.options, &visit);
            if scanned.faults.is_empty() && scanned.report.tables.iter().all(|table| table.rows == 0) {
                scanned.report.notes.push("Nothing in this file was used.".into());
            }
            values.push(scanned.value);
            self.files.push(scanned.report);
            problems.extend(merge_alike(scanned.faults.into_iter().map(|fault| fault.problem)));
        }
        check_sheet_choices(&self.files, self.options)?;
        Error::unless_empty(problems).map(|()| values)
    }
}

/// Refuses a column that was not read, if it could hold something whose absence changes the result.
pub fn refuse_unread(table: &mut Table, field: &Field, could_be: impl Fn(&Hints, &Shape) -> bool) {
    let found =
        table.free_columns().find(|&index| could_be(&table.full_heading(index).hints, &table.shape(index)));
    if let Some(index) = found {
        let cause = format!("This column may hold {}, but its heading is not understood.", field.described());
        let cure = format!("If it does, head it \"{}\" or say so. If not, leave it out.", field.name);
        let heading = Some(table.headings()[index].clone()).filter(|heading| !heading.is_empty());
        let heading = heading.unwrap_or_else(|| format!("#{}", index + 1));
        table.refuse(Problem::new(cause, cure).in_column(&heading).cured_by("columns"));
    }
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
