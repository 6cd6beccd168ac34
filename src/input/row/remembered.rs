//! Caches the last parsed value, since neighbouring rows usually repeat it.

use super::{Column, Row};
use crate::model::Problem;

pub struct Remembered<T> {
    /// Each of the columns that the table has, with its last text.
    cells: Vec<(usize, String)>,
    value: Option<T>,
}

impl<T: Copy> Remembered<T> {
    pub fn new(columns: &[Column]) -> Self {
        let cells = columns.iter().filter_map(|column| Some((column.index?, String::new())));
        Self { cells: cells.collect(), value: None }
    }

    /// The last value, if the row's cells are the same as those that gave it.
    #[inline]
    pub fn recall(&self, row: &Row) -> Option<T> {
        self.value.filter(|_| self.cells.iter().all(|(index, last)| row.cells.get(*index) == Some(last)))
    }

    pub fn remember(&mut self, row: &Row, value: T) -> T {
        for (index, last) in &mut self.cells {
            row.cells.get(*index).unwrap_or_default().clone_into(last);
        }
        *self.value.insert(value)
    }

    #[inline]
    pub fn or_read(&mut self, row: &Row, read: impl FnOnce() -> Result<T, Problem>) -> Result<T, Problem> {
        match self.recall(row) {
            Some(value) => Ok(value),
            None => Ok(self.remember(row, read()?)),
        }
    }
}
