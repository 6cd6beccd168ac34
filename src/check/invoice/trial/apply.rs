//! Turns a change into the options that make it.

use super::{Change, Meaning, Trials};
use crate::check::CheckOptions;
use crate::check::read::{ColumnName, InvoiceColumn, TimeLayout, UTC_PERIOD};
use crate::input::{END, FileReport};

impl Trials<'_> {
    pub fn apply(&self, change: Change, files: &[FileReport], options: &mut CheckOptions) {
        change.set(self.ledger, options);
        let time_columns = |only_numbered: bool| {
            let moved = self.ledger.tables.iter().filter(|table| change.moves(table));
            let tables = moved.filter(|table| !only_numbered || table.when == TimeLayout::Periods);
            tables.filter_map(|table| table.time_column.as_ref()).collect()
        };
        match change {
            Change::Column(column, meaning) => {
                let mut columns: Vec<&InvoiceColumn> = self.alike(column).map(|(_, column)| column).collect();
                // A choice would displace the columns that were recognised, so they are chosen too.
                if let Meaning::Figure(measure) = meaning
                    && measure.is_additive()
                {
                    let tables: Vec<u32> = columns.iter().map(|column| column.table).collect();
                    let others = self.ledger.columns.iter().filter(|other| tables.contains(&other.table));
                    columns.extend(
                        others.filter(|other| other.measure == Some(measure) && !other.name.is_chosen),
                    );
                }
                choose(columns.iter().map(|column| &column.name).collect(), meaning.name(), files, options);
            }
            Change::EndTimes => choose(time_columns(false), END.name, files, options),
            Change::Utc => choose(time_columns(true), UTC_PERIOD.name, files, options),
            _ => {}
        }
    }
}

/// Names a column by its heading alone, unless that would reach some other column too.
fn choose(columns: Vec<&ColumnName>, meaning: &str, files: &[FileReport], options: &mut CheckOptions) {
    let all = || files.iter().flat_map(|file| &file.tables).flat_map(|table| &table.columns);
    let has_unread_sheets = files.iter().any(|file| file.sheets.len() > file.tables.len());
    for column in &columns {
        let mut namesakes = all().filter(|other| other.heading.eq_ignore_ascii_case(&column.heading));
        let is_plain = column.heading.starts_with(char::is_alphanumeric)
            && column.key.ends_with(&column.heading)
            && !has_unread_sheets
            && namesakes.all(|other| columns.iter().any(|column| column.key == other.key));
        let key = if is_plain { &column.heading } else { &column.key };
        options.read.columns.insert(key.clone(), meaning.to_owned());
    }
}
