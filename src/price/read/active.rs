//! The old API kept the rows that it had replaced, and marked them as no longer active.

use crate::input::{Column, Field, Row, Table};
use crate::model::Problem;

pub static ACTIVE: Field = Field::new("activeFlag", "whether the row is still in force", "");

/// Counts a table's inactive rows as they are passed over.
pub struct Inactive {
    column: Column,
    count: usize,
}

impl Inactive {
    pub fn new(table: &Table) -> Self {
        Self { column: table.column(&ACTIVE), count: 0 }
    }

    pub fn skips(&mut self, row: &Row) -> Result<bool, Problem> {
        let is_inactive = row.filled(self.column).is_some() && !row.flag(self.column)?;
        self.count += usize::from(is_inactive);
        Ok(is_inactive)
    }

    pub fn finish(self, table: &mut Table) {
        if self.count > 0 {
            table.note(format!("Rows that are marked as not active were left out: {}.", self.count));
        }
    }
}
