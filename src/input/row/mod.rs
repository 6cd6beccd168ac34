//! One row of a table, and its cells as typed values. Every fault names its line and column.
//!
//! Inlining the common paths saves a tenth of the time on a long file.

mod numbers;
mod remembered;
mod times;

use csv::StringRecord;
use rust_decimal::Decimal;

pub use self::remembered::Remembered;
use super::choices::Choices;
use super::conventions::{Conventions, Punctuation};
use super::text::{lists, squash, trim};
use super::{ReadOptions, Unit};
use crate::model::{Problem, Run, quote};

/// Where a field stands in a table. A column that the table lacks reads as blank in every row.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub(crate) index: Option<usize>,
    pub(crate) name: &'static str,
    pub(crate) unit: Unit,
    /// The factor for the unit in its heading, unless that is 1.
    pub(crate) scale: Option<Decimal>,
}

impl Column {
    pub fn is_present(self) -> bool {
        self.index.is_some()
    }

    /// The same cells, read as figures in `unit`.
    pub fn measuring(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }
}

pub struct Row<'a> {
    pub line: u32,
    /// Counts the times that the headings have been repeated above this row.
    pub section: u32,
    pub(crate) cells: &'a StringRecord,
    pub(crate) file: &'a str,
    pub(crate) sheet: Option<&'a str>,
    pub(crate) headings: &'a [String],
    pub(crate) conventions: &'a Conventions,
    pub(crate) punctuation: Punctuation,
}

/// A cell's value; `None` where it is blank.
pub type Cell<T> = Result<Option<T>, Problem>;

impl<'a> Row<'a> {
    /// The cell's text, trimmed.
    #[inline(always)]
    pub fn text(&self, column: Column) -> &'a str {
        column.index.and_then(|index| self.cells.get(index)).map_or("", trim)
    }

    /// The cell's text, unless it is empty or a word for nothing.
    #[inline(always)]
    pub fn filled(&self, column: Column) -> Option<&'a str> {
        let text = self.text(column);
        let starts_with_n = matches!(text.as_bytes().first()?, b'n' | b'N');
        let is_null = starts_with_n
            && (text == "NA" || ["null", "none", "n/a"].iter().any(|word| text.eq_ignore_ascii_case(word)));
        (!is_null).then_some(text)
    }

    /// Requires a value: `row.need(column, Row::volume)`.
    #[inline(always)]
    pub fn need<T>(&self, column: Column, read: impl Fn(&Self, Column) -> Cell<T>) -> Result<T, Problem> {
        read(self, column)?
            .ok_or_else(|| self.problem(column, "This cell has no value.", "Fill it in, or delete the row."))
    }

    #[cold]
    pub fn problem(&self, column: Column, cause: impl Into<String>, cure: impl Into<String>) -> Problem {
        self.locate(column, Problem::new(cause, cure))
    }

    pub fn locate(&self, column: Column, problem: Problem) -> Problem {
        let problem = self.place(problem);
        match column.index.map(|index| (index, self.headings.get(index).map_or("", String::as_str))) {
            Some((index, "")) => problem.in_column(&format!("#{}", index + 1)),
            Some((_, heading)) => problem.in_column(heading),
            None => problem.in_column(column.name),
        }
    }

    /// Places a fault of the row as a whole.
    pub fn place(&self, problem: Problem) -> Problem {
        problem.in_table(self.file, self.sheet).on_line(self.line)
    }

    /// A fault that opens with the cell's own text: `"abc" is not a number.`
    #[cold]
    pub fn refuse(&self, column: Column, complaint: &str, cure: impl Into<String>) -> Problem {
        self.problem(column, format!("{} {complaint}.", quote(self.text(column))), cure)
    }

    /// The key that names rows with this label, as if it headed a column, and any meaning chosen for it.
    pub fn choice_for<'o>(&self, label: &str, options: &'o ReadOptions) -> (String, Option<&'o str>)
    where
        'a: 'o,
    {
        let (choices, headings) =
            (Choices { options, file: self.file, sheet: self.sheet }, [label.to_owned()]);
        let chosen = choices.columns(&headings)[0].filter(|chosen| !chosen.is_by_position);
        (format!("{}!{label}", choices.key()), chosen.map(|chosen| chosen.meaning))
    }

    /// A blank cell is false.
    #[inline(always)]
    pub fn flag(&self, column: Column) -> Result<bool, Problem> {
        match self.filled(column) {
            None | Some("false" | "F") => Ok(false),
            Some("true" | "T") => Ok(true),
            Some(text) => self.flag_in_any_form(column, text),
        }
    }

    #[cold]
    fn flag_in_any_form(&self, column: Column, text: &str) -> Result<bool, Problem> {
        match text.to_lowercase().as_str() {
            "true" | "t" | "yes" | "y" | "1" | "1.0" | "x" | "✓" => Ok(true),
            "false" | "f" | "no" | "n" | "0" | "0.0" | "-" => Ok(false),
            _ => Err(self.refuse(
                column,
                "is neither true nor false",
                "Write true or false, or leave it blank.",
            )),
        }
    }

    /// One of a set of words. Each choice lists its spellings as a field lists its aliases.
    #[inline]
    pub fn choice<T: Copy>(&self, column: Column, choices: &[(&str, T)], cure: &str) -> Cell<T> {
        let Some(word) = self.filled(column).map(squash) else { return Ok(None) };
        let chosen = choices.iter().find(|(spellings, _)| lists(spellings, &word));
        chosen
            .map(|&(_, value)| Some(value))
            .ok_or_else(|| self.refuse(column, "is not understood here", cure))
    }

    #[inline]
    pub fn run(&self, column: Column) -> Cell<Run> {
        let unknown =
            || self.refuse(column, "is not a settlement run", "Write II, SF, R1, R2, R3, RF or DF.");
        self.filled(column).map(|code| Run::from_code(code).ok_or_else(unknown)).transpose()
    }
}
