//! Tables built up in memory, for the formats that cannot be read a row at a time.

use csv::StringRecord;

use super::{RawTable, Rows};
use crate::model::{Problem, limits};

/// What one file's tables take up. With their gaps filled in, that can be far more than the file itself.
#[derive(Clone, Copy, Default)]
pub struct Room {
    pub tables: usize,
    pub rows: usize,
    pub cells: usize,
    pub bytes: usize,
    /// Only workbooks count these: the rows and the cells that hold something, merged ranges, and repeats.
    pub filled_rows: usize,
    pub values: usize,
    pub ranges: usize,
    pub repeats: usize,
}

impl Room {
    pub fn take(&mut self, more: Self) -> Result<(), Problem> {
        for (used, more, limit, what) in [
            (&mut self.tables, more.tables, limits::HELD_TABLES, "tables"),
            (&mut self.rows, more.rows, limits::HELD_ROWS, "rows"),
            (&mut self.cells, more.cells, limits::HELD_CELLS, "cells, counting empty ones"),
            (&mut self.bytes, more.bytes, limits::HELD_BYTES as usize, "bytes of text in its cells"),
            (&mut self.filled_rows, more.filled_rows, limits::WORKBOOK_ROWS, "rows that hold something"),
            (&mut self.values, more.values, limits::WORKBOOK_VALUES, "cells that hold something"),
            (&mut self.ranges, more.ranges, limits::MERGED_RANGES, "merged ranges"),
            (&mut self.repeats, more.repeats, limits::REPEATED_CELLS, "cells that repeat another"),
        ] {
            *used = used.saturating_add(more);
            if *used > limit {
                let cause = format!("The file has more than {limit} {what}, which is past the limit.");
                return Err(Problem::new(cause, "Split it into smaller files, or save it as CSV."));
            }
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Sheet {
    headings: Vec<String>,
    rows: Vec<(u32, StringRecord)>,
    /// The most cells in any row.
    width: usize,
    next: usize,
}

impl Sheet {
    pub fn new(headings: Vec<String>, rows: Vec<(u32, StringRecord)>) -> Self {
        Self { headings, rows, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn push(&mut self, line: u32, cells: StringRecord, room: &mut Room) -> Result<(), Problem> {
        let widening = cells.len().saturating_sub(self.width);
        self.width += widening;
        room.take(Room {
            tables: self.is_empty().into(),
            rows: 1,
            cells: self.width + widening.saturating_mul(self.rows.len()),
            bytes: cells.as_slice().len(),
            ..Room::default()
        })?;
        self.rows.push((line, cells));
        Ok(())
    }

    /// Adds a row of named values. A name not seen before becomes a new column.
    pub fn push_named<'a>(
        &mut self,
        line: u32,
        values: impl IntoIterator<Item = (&'a str, &'a str)>,
        room: &mut Room,
    ) -> Result<(), Problem> {
        let mut cells: Vec<Option<&str>> = vec![None; self.headings.len()];
        for (place, (name, value)) in values.into_iter().enumerate() {
            let is_in_order = self.headings.get(place).is_some_and(|heading| heading == name);
            let known = if is_in_order {
                Some(place)
            } else {
                self.headings.iter().position(|heading| heading == name)
            };
            match known {
                Some(index) if cells[index].replace(value).is_some() => {
                    return Err(Problem::new("This row names the field twice.", "Keep one of the two.")
                        .on_line(line)
                        .in_column(name));
                }
                None if self.headings.len() == limits::COLUMNS => return Err(super::too_wide().on_line(line)),
                None => {
                    self.headings.push(name.to_owned());
                    cells.push(Some(value));
                }
                _ => {}
            }
        }
        self.push(line, cells.into_iter().map(Option::unwrap_or_default).collect(), room)
    }

    /// Gives every row a cell for every heading, where a missing cell only means an empty one.
    pub fn padded(mut self) -> Self {
        for (_, cells) in &mut self.rows {
            (cells.len()..self.headings.len()).for_each(|_| cells.push_field(""));
        }
        self
    }

    pub fn into_table(mut self, title: String, layout: Option<&'static str>) -> RawTable {
        let (headings, line) =
            (std::mem::take(&mut self.headings), self.rows.first().map_or(1, |&(line, _)| line));
        RawTable { layout, ..RawTable::new(title, headings, line, self) }
    }
}

impl Rows for Sheet {
    fn next_row(&mut self) -> Result<Option<(u32, &StringRecord)>, Problem> {
        self.next += 1;
        Ok(self.rows.get(self.next - 1).map(|(line, cells)| (*line, cells)))
    }
}
