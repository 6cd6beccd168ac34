//! Reads files side by side, and a long stack in pieces.
//!
//! The result must be just what reading from top to bottom gives. So if any piece has a fault or a note of its
//! own, or two do not meet, the pieces are thrown away and the file is read whole.

use std::sync::Arc;

use super::{LAYOUTS, Records, stack};
use crate::input::pieces::{self, SHARED_LINE};
use crate::input::{ColumnReport, NOT_RECOGNISED, ReadOptions, Scanned, Source, Table, scan};
use crate::model::{When, limits};

pub type Read<'a> = dyn Fn(&Source) -> Scanned<Records> + Sync + 'a;

/// The caller's threads. The core starts none of its own.
#[derive(Clone, Copy)]
pub struct Threads {
    pub count: usize,
    /// Reads each source, and gives the results in the same order.
    pub map: fn(&[Source], &Read) -> Vec<Scanned<Records>>,
}

impl Threads {
    pub fn read(self, sources: &[Source], options: &ReadOptions, given: When) -> Vec<Scanned<Records>> {
        (self.map)(sources, &|source| {
            self.read_in_pieces(source, options).unwrap_or_else(|| Records::scan(source, options, given))
        })
    }

    fn read_in_pieces(self, source: &Source, options: &ReadOptions) -> Option<Scanned<Records>> {
        let read = |piece: &Source| {
            scan(piece, &LAYOUTS, options, |records: &mut Records, table: &mut Table| {
                if table.is(&stack::LAYOUT) && table.has_independent_rows() {
                    records.read(table, When::default());
                }
            })
        };
        let pieces = pieces::cut(source, self.count)?;
        let (first, rest) = pieces.split_first()?;
        let first = Some(read(first)).filter(is_plain)?;
        (self.map)(rest, &read).into_iter().try_fold(first, join)
    }
}

/// Whether a piece held a stack, about which there was nothing to say that could depend on its other rows.
fn is_plain(piece: &Scanned<Records>) -> bool {
    piece.faults.is_empty()
        && !piece.value.batches.is_empty()
        && piece.report.options.is_empty()
        && piece.report.notes.iter().all(|note| note.starts_with(NOT_RECOGNISED))
}

fn join(mut whole: Scanned<Records>, mut piece: Scanned<Records>) -> Option<Scanned<Records>> {
    let ([table], [more]) = (&mut whole.report.tables[..], &piece.report.tables[..]) else { return None };
    let meaning = |column: &ColumnReport| (column.heading.clone(), column.field.clone());
    let is_alike = table.columns.iter().map(meaning).eq(more.columns.iter().map(meaning));
    if !is_plain(&piece) || !is_alike || whole.report.format != piece.report.format {
        return None;
    }
    table.rows += more.rows - 1;

    let (last, first) = (whole.value.batches.last_mut()?, piece.value.batches.first()?);
    let (end, start) = (last.rows.last()?, first.rows.first()?);
    if (start.line, first.when, first.version, &start.action)
        != (SHARED_LINE, last.when, last.version, &end.action)
    {
        return None;
    }
    let (lines_above, sections_above, name) = (end.line - SHARED_LINE, last.section, Arc::clone(&last.table));
    for batch in &mut piece.value.batches {
        (batch.section, batch.table) = (batch.section + sections_above, Arc::clone(&name));
        batch.rows.iter_mut().for_each(|row| row.line += lines_above);
    }
    last.rows.extend(piece.value.batches.remove(0).rows.into_iter().skip(1));
    piece.value.statements.retain(|statement| statement.place.line != SHARED_LINE);
    for statement in &mut piece.value.statements {
        (statement.place.line, statement.place.table) =
            (statement.place.line + lines_above, Arc::clone(&name));
    }
    whole.value.append(piece.value);
    let lines = whole.value.batches.last()?.rows.last()?.line;
    (u64::from(lines) <= limits::ROWS).then_some(whole)
}
