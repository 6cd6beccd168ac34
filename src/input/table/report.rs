//! How a table was read, for the user to check.

use csv::StringRecord;

use super::Table;
use crate::input::binding::CHOSEN;
use crate::input::text::trim;
use crate::input::{ColumnReport, TableReport, TableRole};

impl Table<'_> {
    pub(in crate::input) fn report(&self) -> TableReport {
        let is_shown = |&index: &usize| {
            !self.headings()[index].is_empty() || self.field_at(index).is_some() || self.is_ignored(index)
        };
        let shown: Vec<usize> = (0..self.headings().len()).filter(is_shown).collect();
        let row = |cells: &StringRecord| {
            shown
                .iter()
                .map(|&index| cells.get(index).map_or("", trim).to_owned())
                .chain(self.labels.iter().map(|_| String::new()))
                .collect()
        };
        TableReport {
            sheet: self.raw.sheet.clone(),
            content: self.binding.layout.name.to_owned(),
            role: if self.binding.layout.is_of_a_bill() { TableRole::Bill } else { TableRole::Data },
            rows: self.row_count,
            columns: shown
                .iter()
                .map(|&index| self.column_report(index))
                .chain(self.labels.clone())
                .collect(),
            preview: self.preview.iter().map(row).collect(),
        }
    }

    fn column_report(&self, index: usize) -> ColumnReport {
        let reason = self.binding.reason_at(index).or(self.is_ignored(index).then_some(CHOSEN));
        let report =
            ColumnReport::new(&self.headings()[index], self.column_key(index), self.field_at(index), reason);
        let is_known = self.full_heading(index).is_one_of(self.binding.layout.unused);
        ColumnReport { recognised: report.recognised || is_known, ..report }
    }

    /// Adds how the labels of rows were read.
    pub fn report_labels(&mut self, labels: Vec<ColumnReport>) {
        self.labels = labels;
    }
}
