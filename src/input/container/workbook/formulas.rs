//! Tells a formula's saved value from the placeholder that some programs save instead.
//!
//! A library that writes workbooks cannot calculate. It saves no value, or else 0 or an empty string,
//! and marks the workbook to be recalculated when it is opened. But its caller may supply true
//! values, and some of those are 0. So in such a workbook a 0 or an empty string is believed only if
//! the same formula has a real value elsewhere in its column.

use std::collections::{BTreeMap, BTreeSet};

use calamine::{DataRef, XlsxFormulaMetadata};

#[derive(Default)]
pub struct Placeholders {
    /// By column and formula.
    groups: BTreeMap<(usize, Formula), Group>,
}

/// What stays the same when a formula is filled down a column.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Formula {
    Shared(usize),
    WithoutDigits(String),
}

#[derive(Default)]
struct Group {
    has_real_value: bool,
    doubtful_lines: Vec<u32>,
}

impl Placeholders {
    pub fn add(&mut self, line: u32, column: usize, formula: &XlsxFormulaMetadata, value: &DataRef) {
        let text = match formula {
            XlsxFormulaMetadata::Normal { formula } => formula.as_str(),
            _ => "",
        };
        let is_doubtful = match value {
            DataRef::Empty => return,
            // A formula that spells out an empty string may well have given one.
            DataRef::String(value) if value.is_empty() && text.contains("\"\"") => return,
            DataRef::String(value) => value.is_empty(),
            DataRef::Float(value) => *value == 0.0,
            DataRef::DateTime(value) => value.as_f64() == 0.0,
            _ => false,
        };
        let without_digits = || Formula::WithoutDigits(text.replace(|c: char| c.is_ascii_digit(), ""));
        let formula = formula.shared_index().map_or_else(without_digits, Formula::Shared);
        let group = self.groups.entry((column, formula)).or_default();
        group.has_real_value |= !is_doubtful;
        group.doubtful_lines.extend(is_doubtful.then_some(line));
    }

    /// The line and column of each placeholder, row by row.
    pub fn cells(self) -> BTreeSet<(u32, usize)> {
        let unproven = self.groups.into_iter().filter(|(_, group)| !group.has_real_value);
        unproven
            .flat_map(|((column, _), group)| group.doubtful_lines.into_iter().map(move |line| (line, column)))
            .collect()
    }
}
