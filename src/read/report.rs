//! What was understood of each file, so that the user can check it.

use serde::{Deserialize, Serialize};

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
    /// What was ignored or assumed.
    pub notes: Vec<String>,
}

/// How one table was read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct TableReport {
    /// What it holds, in words.
    pub content: String,
    /// Its rows of data.
    pub rows: u32,
    /// Its columns, left to right.
    pub columns: Vec<ColumnReport>,
}

/// How one column was read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ColumnReport {
    /// The heading as written.
    pub heading: String,
    /// The field that it was read as, if it was used.
    pub field: Option<String>,
    /// False if the heading meant nothing to the reader.
    pub recognised: bool,
}
