//! What was understood of each file, so that the user can check it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::Field;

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
    /// Gives another reason for the column with this key.
    pub fn set_reason(files: &mut [Self], key: &str, reason: &str) {
        let columns = files.iter_mut().flat_map(|file| &mut file.tables).flat_map(|table| &mut table.columns);
        columns.filter(|column| column.key == key).for_each(|column| column.reason = Some(reason.to_owned()));
    }
}
