//! What a table is called in a message.

use std::fmt;
use std::sync::Arc;

use crate::model::{Problem, place};

/// A file, and the sheet if it is a workbook. The records of one table share one of these.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct TableName {
    pub file: String,
    pub sheet: Option<String>,
}

impl TableName {
    /// For a file that has no sheets.
    pub fn of_file(file: &str) -> Arc<Self> {
        Arc::new(Self { file: file.to_owned(), sheet: None })
    }

    /// Places a fault on one of the table's lines.
    pub fn place(&self, problem: Problem, line: u32) -> Problem {
        problem.in_table(&self.file, self.sheet.as_deref()).on_line(line)
    }

    /// One of its lines, in words.
    pub fn at(&self, line: u32) -> String {
        place::source(&self.file, self.sheet.as_deref(), Some(line))
    }
}

impl fmt::Display for TableName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&place::source(&self.file, self.sheet.as_deref(), None))
    }
}
