//! What is wrong with an input: where, why, and what to do about it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::harmless::{printable, quote};
use super::place;

/// One fault in the input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Problem {
    /// The name of the source, if the fault lies in one.
    pub file: Option<String>,
    /// The sheet, if the source is a workbook.
    pub sheet: Option<String>,
    /// The line, counted from 1.
    pub line: Option<u32>,
    /// The column's heading, or the option's name.
    pub column: Option<String>,
    /// The option that is at fault or that would put the fault right, by its name in JSON, such as
    /// `marketPrice` or `clock`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub option: Option<String>,
    /// What is wrong.
    pub cause: String,
    /// What the user can do about it.
    pub cure: String,
}

#[doc(hidden)]
impl Problem {
    pub fn new(cause: impl Into<String>, cure: impl Into<String>) -> Self {
        Self {
            file: None,
            sheet: None,
            line: None,
            column: None,
            option: None,
            cause: cause.into(),
            cure: cure.into(),
        }
    }

    pub fn in_file(mut self, file: &str) -> Self {
        self.file = Some(file.to_owned());
        self
    }

    pub fn on_sheet(mut self, sheet: &str) -> Self {
        self.sheet = Some(sheet.to_owned());
        self
    }

    /// Places the fault in a file, and on a sheet if the file has sheets.
    pub fn in_table(self, file: &str, sheet: Option<&str>) -> Self {
        Self { sheet: sheet.map(str::to_owned), ..self.in_file(file) }
    }

    pub fn on_line(mut self, line: u32) -> Self {
        self.line = Some(line);
        self
    }

    pub fn in_column(mut self, column: &str) -> Self {
        self.column = Some(column.to_owned());
        self
    }

    /// Places the fault in an option.
    pub fn in_option(self, name: &str) -> Self {
        self.in_column(name).cured_by(name)
    }

    /// Names the option that the cure speaks of. Each front end spells it in its own way.
    pub fn cured_by(mut self, option: &str) -> Self {
        self.option = Some(option.to_owned());
        self
    }

    /// Whether the fault lies in an option, as opposed to a file.
    pub fn is_in_an_option(&self) -> bool {
        self.file.is_none() && self.column.is_some()
    }

    /// For example `stack.csv, line 4, column "volume"`. Empty when the fault has no place.
    pub fn place(&self) -> String {
        let noun = if self.file.is_some() { "column" } else { "option" };
        let sheet = self
            .sheet
            .as_deref()
            .filter(|name| self.line.is_none() || !place::is_in_a_pdf(name))
            .map(place::sheet);
        let line = self.line.map(|line| place::within(self.sheet.as_deref(), line));
        let column = self.column.as_ref().map(|name| format!("{noun} {}", quote(name)));
        let parts: Vec<String> =
            [self.file.as_deref().map(printable), sheet, line, column].into_iter().flatten().collect();
        parts.join(", ")
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.place();
        if !place.is_empty() {
            write!(f, "{place}: ")?;
        }
        write!(f, "{} {}", self.cause, self.cure)
    }
}

/// Every fault found, so that the user can mend them in one go.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Error {
    /// Never empty.
    pub problems: Vec<Problem>,
}

impl Error {
    #[doc(hidden)]
    pub fn unless_empty(mut problems: Vec<Problem>) -> Result<(), Self> {
        for Problem { sheet, line, .. } in &mut problems {
            if let Some(line) = line {
                (*sheet, *line) = place::locate(sheet.as_deref(), *line);
            }
        }
        if problems.is_empty() { Ok(()) } else { Err(Self { problems }) }
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self { problems: vec![problem] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.problems.iter().map(Problem::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Error {}

impl std::error::Error for Problem {}
