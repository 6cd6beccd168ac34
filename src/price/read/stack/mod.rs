//! A stack of actions: Elexon's published one, or a table that someone typed.

mod columns;
pub mod detailed;
mod layout;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::columns::Columns;
pub use self::layout::LAYOUT;
use super::{Fact, Records};
use crate::input::fields::{ID, SO_FLAG, VOLUME};
use crate::input::record::Record;
use crate::input::text::lists;
use crate::input::version::{Origin, Version, Versions};
use crate::input::{Cell, Names, Row, Table, TableName};
use crate::model::{Price, Problem, Volume, When, limits};
use crate::price::steps::Action;

/// Elexon's own results for a row. They are only used for comparison.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PublishedRow {
    /// What was left after each tagging step.
    pub left: [Option<Volume>; 4],
    pub final_price: Option<Price>,
}

#[derive(Clone, Debug)]
pub struct StackRow {
    pub action: Action,
    pub line: u32,
    /// Its place in a published stack; zero if it has none.
    pub sequence: u32,
    pub published: Option<Box<PublishedRow>>,
}

/// A run of rows from one file, for one period, of one version.
#[derive(Clone, Debug)]
pub struct Batch {
    pub when: When,
    pub version: Version,
    pub table: Arc<TableName>,
    /// Counts repeated headings above it, which mark files joined end to end.
    pub section: u32,
    pub rows: Vec<StackRow>,
}

impl Batch {
    pub fn origin(&self, row: &StackRow) -> Origin<'_> {
        Origin { version: self.version, table: &self.table, line: row.line }
    }
}

pub(super) fn read(table: &mut Table, given: When, records: &mut Records) {
    if let Some(problem) = unexplained_flags(table) {
        return table.refuse(problem);
    }
    let columns = Columns::new(table);
    read_rows(table, given, records, |_| Ok(Some(&columns)));
}

/// `columns_of` gives the columns to read a row by, or nothing for a row to pass over.
fn read_rows<'c>(
    table: &mut Table,
    given: When,
    records: &mut Records,
    mut columns_of: impl FnMut(&Row) -> Cell<&'c Columns>,
) {
    let name = table.name();
    let mut versions = Versions::new(table);
    let mut names = Names::default();
    let mut batches: Vec<Batch> = Vec::new();
    let mut stated = None;

    table.each_period(given, |when, row| {
        let Some(columns) = columns_of(row)? else { return Ok(()) };
        let version = versions.read(row)?;
        let stack_row = columns.stack_row(row, &mut names)?;
        if columns.has_inputs() {
            let now = (when, version, columns.inputs(row)?);
            if stated.as_ref() != Some(&now) {
                let statement = |fact: &Fact| Record::new(when, version, &name, row.line, fact.clone());
                records.statements.extend(now.2.iter().map(statement));
                stated = Some(now);
            }
        }
        match batches.last_mut() {
            Some(batch) if (batch.when, batch.version, batch.section) == (when, version, row.section) => {
                // The period will be refused, so rows that are well past the limit need not be held.
                if batch.rows.len() < 2 * limits::ACTIONS {
                    batch.rows.push(stack_row);
                }
            }
            last => {
                let mut rows = Vec::with_capacity(last.map_or(0, |batch| {
                    batch.rows.shrink_to_fit();
                    batch.rows.len()
                }));
                rows.push(stack_row);
                batches.push(Batch { when, version, table: Arc::clone(&name), section: row.section, rows });
            }
        }
        Ok(())
    });
    if let Some(line) = drop_unlabelled_total(&mut batches) {
        table.note(format!(
            "Line {line} has no name and the sum of the volumes above it, so it was left out as a total."
        ));
    }
    records.batches.append(&mut batches);
}

/// A column of flags or sides that was not understood would change the price unseen.
fn unexplained_flags(table: &Table) -> Option<Problem> {
    const SIDES: &str = "offer bid buy sell o b s up down increase decrease inc dec";
    const FLAGS: &str = "true false t f yes no y n 0 1 x";
    let has = |field| table.column(field).is_present();
    let is_signed = table.column(&VOLUME).index.is_some_and(|index| table.shape(index).has_negatives());
    let may_matter = |index: usize, is_free: bool| {
        let texts = table.shape(index).texts;
        let holds =
            |words: &str| !texts.is_empty() && texts.iter().all(|text| lists(words, &text.to_lowercase()));
        let has_words = texts.len() == 2 && texts.iter().all(|text| text.len() > 1);
        is_free && table.is_known_by_words() && (holds(SIDES) || holds(FLAGS))
            || has_words && holds(SIDES) && !is_signed && !has(&layout::SIDE)
            || has_words && holds("energy system") && !has(&SO_FLAG)
    };
    let names = table.column(&ID).index.filter(|&index| !table.is_chosen(index) && may_matter(index, false));
    let index = table.free_columns().find(|&index| may_matter(index, true)).or(names)?;
    let problem = Problem::new(
        "This column holds flags or sides, but its heading does not show which.",
        "Say what it means, or that it is to be left out.",
    );
    Some(problem.in_column(&table.headings()[index]).cured_by("columns"))
}

/// A spreadsheet's last row may add up the others without saying so.
fn drop_unlabelled_total(batches: &mut [Batch]) -> Option<u32> {
    let [Batch { rows, .. }] = batches else { return None };
    let (last, others) = rows.split_last()?;
    let is_total = others.len() > 1
        && last.action.id.is_empty()
        && others.iter().all(|row| !row.action.id.is_empty())
        && others.iter().map(|row| row.action.volume).sum::<Volume>().rounded(3)
            == last.action.volume.rounded(3);
    rows.pop_if(|_| is_total).map(|row| row.line)
}
