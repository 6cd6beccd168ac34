//! Rows that can be looked at before they are read, so that a sample costs no second pass.

use std::collections::VecDeque;

use csv::StringRecord;

use super::Rows;
use crate::model::Problem;

pub struct Lookahead {
    held: VecDeque<(u32, StringRecord)>,
    /// What stopped the looking ahead. It is reported when reading gets that far.
    problem: Option<Problem>,
    current: StringRecord,
    rest: Box<dyn Rows>,
}

impl Lookahead {
    pub fn new(rows: impl Rows + 'static) -> Self {
        Self { held: VecDeque::new(), problem: None, current: StringRecord::new(), rest: Box::new(rows) }
    }

    /// Puts a row before the rest.
    pub fn put_back(&mut self, line: u32, cells: StringRecord) {
        self.held.push_front((line, cells));
        self.held.make_contiguous();
    }

    /// The rows that have been looked at, and not yet read.
    pub fn held(&self) -> &[(u32, StringRecord)] {
        self.held.as_slices().0
    }

    /// The next rows, up to `count` of them, which are still to be read.
    pub fn peek(&mut self, count: usize) -> &[(u32, StringRecord)] {
        while self.held.len() < count && self.problem.is_none() {
            match self.rest.next_row() {
                Ok(Some((line, cells))) => self.held.push_back((line, cells.clone())),
                Ok(None) => break,
                Err(problem) => self.problem = Some(problem),
            }
        }
        let held = self.held.make_contiguous();
        &held[..count.min(held.len())]
    }
}

impl Rows for Lookahead {
    #[inline]
    fn next_row(&mut self) -> Result<Option<(u32, &StringRecord)>, Problem> {
        if let Some((line, cells)) = self.held.pop_front() {
            self.current = cells;
            return Ok(Some((line, &self.current)));
        }
        match self.problem.take() {
            Some(problem) => Err(problem),
            None => self.rest.next_row(),
        }
    }
}
