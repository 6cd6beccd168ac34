//! What was understood of each file, so that the user can check it.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Field;
use crate::model::quote;

/// How the note on a table's unused columns begins.
pub const NOT_RECOGNISED: &str = "Not recognised, and so not used";

/// How one source was read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct FileReport {
    /// The source's name.
    pub name: String,
    /// Its format, in words.
    pub format: String,
    /// The tables found in it.
    pub tables: Vec<TableReport>,
    /// A workbook's sheets, apart from empty ones.
    #[serde(default)]
    pub sheets: Vec<SheetReport>,
    /// What was ignored or assumed.
    pub notes: Vec<String>,
    /// The options that the notes speak of, by their names in JSON.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub options: BTreeSet<String>,
}

/// What became of one sheet of a workbook.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct SheetReport {
    /// The name on its tab.
    pub name: String,
    /// The key in `ReadOptions::sheets` for this sheet alone.
    pub key: String,
    /// True if the workbook hides it.
    pub hidden: bool,
    /// False if it was left out.
    pub read: bool,
}

/// How one table was read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct TableReport {
    /// Its sheet, if the source is a workbook.
    pub sheet: Option<String>,
    /// What it holds, in words.
    pub content: String,
    /// The same, for a program.
    #[serde(default)]
    pub role: TableRole,
    /// Its rows of data.
    pub rows: u32,
    /// Its columns, left to right, and then any labels by which its rows say what they hold.
    pub columns: Vec<ColumnReport>,
    /// Its first few rows as they were written, with a cell for each of `columns`.
    #[serde(default)]
    pub preview: Vec<Vec<String>>,
}

/// The part that a table plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TableRole {
    /// Lines of a bill, or the volumes behind them.
    Bill,
    /// A settlement report.
    SettlementReport,
    /// Prices, or any other input to a calculation.
    #[default]
    Data,
}

/// How one column was read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ColumnReport {
    /// The heading as written.
    pub heading: String,
    /// The key in `ReadOptions::columns` for this column alone.
    #[serde(default)]
    pub key: String,
    /// The field that it was read as, if it was used.
    pub field: Option<String>,
    /// False if the heading meant nothing to the reader.
    pub recognised: bool,
    /// What it was read as, in words.
    #[serde(default)]
    pub meaning: Option<String>,
    /// Why it was read so, as a clause that could follow "because".
    #[serde(default)]
    pub reason: Option<String>,
}

#[doc(hidden)]
impl ColumnReport {
    pub fn new(heading: &str, key: String, field: Option<&Field>, reason: Option<&str>) -> Self {
        Self {
            heading: heading.to_owned(),
            key,
            field: field.map(|field| field.name.to_owned()),
            recognised: reason.is_some(),
            meaning: field.map(|field| field.label.to_owned()),
            reason: reason.map(str::to_owned),
        }
    }
}

#[doc(hidden)]
impl FileReport {
    /// Gives other reasons for columns, by their keys. A column with a reason is no longer noted as not recognised.
    pub fn set_reasons(files: &mut [Self], reasons: &BTreeMap<&str, String>) {
        for Self { tables, notes, .. } in files {
            for table in tables {
                let before = table.not_recognised();
                for column in &mut table.columns {
                    column.reason = reasons.get(column.key.as_str()).cloned().or(column.reason.take());
                }
                let noted =
                    before.and_then(|old| notes.iter().position(|it| it.ends_with(&old)).zip(Some(old)));
                match (noted, table.not_recognised()) {
                    (Some((at, old)), Some(new)) => notes[at] = notes[at].replace(&old, &new),
                    (Some((at, _)), None) => drop(notes.remove(at)),
                    (None, _) => {}
                }
            }
        }
    }
}

impl TableReport {
    /// The note on the columns that nothing explains, if there are any.
    pub(super) fn not_recognised(&self) -> Option<String> {
        let unknown = self.columns.iter().filter(|column| column.reason.is_none());
        let unknown: Vec<String> = unknown.map(|column| quote(&column.heading)).collect();
        (!unknown.is_empty()).then(|| format!("{NOT_RECOGNISED}: {}.", unknown.join(", ")))
    }
}
