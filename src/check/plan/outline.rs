//! A table whose meaning is being decided. The table itself takes the result once, just before it is read.

use crate::input::binding::{Binding, Reason};
use crate::input::{Column, Field, Table};

pub struct Outline<'a> {
    pub table: &'a Table<'a>,
    pub binding: Binding,
}

impl Outline<'_> {
    pub fn index(&self, field: &Field) -> Option<usize> {
        self.binding.indexes_of(field).next()
    }

    pub fn columns(&self, field: &'static Field) -> impl Iterator<Item = Column> {
        self.binding.indexes_of(field).map(move |index| self.table.column_at(Some(index), field))
    }

    /// The columns that have no meaning yet. Jottings beside a table have no heading and few cells, and get none.
    pub fn free_columns(&self) -> impl Iterator<Item = usize> {
        self.table.free_under(&self.binding).filter(|&index| !self.table.is_a_margin(index))
    }

    pub fn decide(&mut self, index: usize, field: &'static Field, reason: Reason) -> Column {
        self.binding.bind(index, field, reason);
        self.table.column_at(Some(index), field)
    }
}
