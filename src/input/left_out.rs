//! The parts of a file that were not read, kept so that a caller can ask about them.

use csv::StringRecord;

use super::container::{RawTable, Rows};
use super::text::trim;

/// Enough to hold a cover sheet or a summary whole.
pub const COVER_ROWS: usize = 200;
/// Enough for an invoice with a line for each charge, day and run of a year.
pub const INVOICE_ROWS: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LeftOut {
    pub sheet: Option<String>,
    pub reason: LeftOutReason,
    /// The first rows that are not empty, titles and headings included, each with its line.
    pub rows: Vec<(u32, Vec<String>)>,
    /// How many such rows there are in all.
    pub row_count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LeftOutReason {
    Hidden,
    NotUnderstood,
    /// The user chose to leave the sheet out.
    Ignored,
    /// Title rows, in a workbook or in CSV, or what stands outside the lists of JSON.
    AboveHeadings,
}

impl LeftOut {
    /// The rows above a table's headings, if any of them holds something.
    pub(super) fn titles(table: &RawTable) -> Option<Self> {
        Some(Self::starting_with_titles(table, LeftOutReason::AboveHeadings))
            .filter(|titles| titles.row_count > 0)
    }

    /// What belongs to no table stands where a table's titles would.
    pub(super) fn beside_the_rows(titles: &[(u32, StringRecord)]) -> Option<Self> {
        let mut left_out =
            Self { sheet: None, reason: LeftOutReason::AboveHeadings, rows: Vec::new(), row_count: 0 };
        titles.iter().for_each(|(line, cells)| left_out.add(*line, cells, COVER_ROWS));
        Some(left_out).filter(|left_out| left_out.row_count > 0)
    }

    pub(super) fn whole(mut table: RawTable, reason: LeftOutReason, most: usize) -> Self {
        let mut left_out = Self::starting_with_titles(&table, reason);
        left_out.add(table.heading_line, &StringRecord::from(table.headings), most);
        while let Ok(Some((line, cells))) = table.rows.next_row() {
            left_out.add(line, cells, most);
        }
        left_out
    }

    fn starting_with_titles(table: &RawTable, reason: LeftOutReason) -> Self {
        let mut left_out = Self { sheet: table.sheet.clone(), reason, rows: Vec::new(), row_count: 0 };
        table.titles.iter().for_each(|(line, cells)| left_out.add(*line, cells, COVER_ROWS));
        left_out
    }

    fn add(&mut self, line: u32, cells: &StringRecord, most: usize) {
        if cells.iter().all(|cell| trim(cell).is_empty()) {
            return;
        }
        self.row_count += 1;
        if self.rows.len() < most {
            self.rows.push((line, cells.iter().map(|cell| trim(cell).to_owned()).collect()));
        }
    }
}
