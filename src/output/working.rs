//! The one shape in which calculations explain themselves, so that one view serves them all.

use serde::{Deserialize, Serialize};

use super::export::{Value, csv_lines, to_csv};

/// What a step of any calculation found, and the sums behind it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Working {
    /// Sentences with the data's own numbers.
    pub findings: Vec<String>,
    /// The arithmetic.
    pub sums: Vec<Sum>,
}

/// A formula with the numbers put in.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Sum {
    /// What is worked out, and how.
    pub label: String,
    /// The numbers, rounded for show.
    pub terms: String,
    /// What they come to.
    pub result: String,
}

#[doc(hidden)]
impl Working {
    pub fn say(&mut self, finding: impl Into<String>) {
        self.findings.push(finding.into());
    }

    pub fn sum(&mut self, label: impl Into<String>, terms: impl Into<String>, result: impl Into<String>) {
        self.sums.push(Sum { label: label.into(), terms: terms.into(), result: result.into() });
    }
}

/// A calculator's result for one period, or for one metering system.
pub trait Explained {
    /// What tells this part from the others.
    fn title(&self) -> String;
    /// The results, each with its label. Every part has the same labels.
    fn figures(&self) -> Vec<(&'static str, String)>;
    fn steps(&self) -> Vec<Step>;
    /// The headings of `records`.
    fn columns(&self) -> &'static [&'static str];
    /// Unrounded, for a spreadsheet.
    fn records(&self) -> Vec<Vec<Value>>;
}

/// The headings, and then the lines of each part in turn, so that a long result need not be held as text.
pub fn as_csv<'a, T: Explained + ?Sized + 'a>(
    parts: impl IntoIterator<Item = &'a T>,
) -> impl Iterator<Item = String> {
    let mut parts = parts.into_iter().peekable();
    let headings = to_csv(parts.peek().map_or(&[], |part| part.columns()), []);
    std::iter::once(headings).chain(parts.map(|part| csv_lines(&mut part.records().into_iter())))
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    pub title: String,
    /// Where the Code or the guidance sets it out.
    pub paragraphs: String,
    /// What the step is for, whatever the data.
    pub purpose: String,
    pub working: Working,
    pub listing: Option<Listing>,
}

/// A table to be read. A heading that starts with `>` marks a column of figures.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Listing {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Step {
    pub fn new(title: impl Into<String>, paragraphs: &str, purpose: &str) -> Self {
        Self {
            title: title.into(),
            paragraphs: paragraphs.into(),
            purpose: purpose.into(),
            ..Self::default()
        }
    }

    /// Adds a table, without the columns that are empty in every row.
    pub fn listing(self, headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Self {
        let rows: Vec<Vec<String>> = rows.collect();
        let is_used = |column: &usize| rows.iter().any(|row| !row[*column].is_empty());
        let used: Vec<usize> = (0..headings.len()).filter(is_used).collect();
        let listing = Listing {
            headings: used.iter().map(|&column| headings[column].into()).collect(),
            rows: rows.iter().map(|row| used.iter().map(|&column| row[column].clone()).collect()).collect(),
        };
        Self { listing: (!used.is_empty()).then_some(listing), ..self }
    }
}

/// A figure that follows an operator, in brackets if it is negative.
pub fn operand(figure: String) -> String {
    if figure.starts_with('-') { format!("({figure})") } else { figure }
}
