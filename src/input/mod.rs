//! Bytes to tables.
//!
//! `decode` turns bytes into text, a `container` turns text into tables, a `binding` says what
//! their columns mean, and each wing's `read` turns a table into records. So every kind of record can come in every kind of file.

pub mod archive;
pub mod binding;
mod choices;
mod container;
mod conventions;
pub mod datasets;
pub mod decode;
pub mod fields;
pub(crate) mod heading;

mod left_out;
pub mod load;
pub(crate) mod moment;
mod names;
pub(crate) mod number;
mod options;
pub mod pieces;
pub mod record;
mod report;
pub(crate) mod row;
mod scan;
mod schema;
pub(crate) mod shape;
pub(crate) mod slots;
mod small_table;
mod source;
pub(crate) mod table;
pub(crate) mod text;
mod typed;
pub mod version;
mod words;

pub use self::choices::{
    IGNORE, check_column_choices, check_sheet_choices, idle_column_choices, sheet_exists,
};
pub use self::container::is_unsaved_formula;
pub use self::container::transcribe_workbook;
pub use self::fields::{DATE, END, PERIOD, START};
pub use self::heading::{Heading, scale};
pub use self::left_out::{LeftOut, LeftOutReason};
pub use self::names::Names;
pub use self::options::{Clock, DateOrder, DecimalMark, ReadOptions, SheetChoice};
pub use self::report::{ColumnReport, FileReport, NOT_RECOGNISED, SheetReport, TableReport, TableRole};
pub use self::row::{Cell, Column, Remembered, Row};
pub use self::scan::{Scanned, scan, scan_as_text, scan_past_covers};
pub use self::schema::{Field, Layout, Unit};
pub use self::shape::{Kind, Shape};
pub use self::small_table::{Pasted, SmallTable};
pub use self::source::Source;
pub use self::table::{Fault, Table, TableName};
pub use self::typed::{Typed, not_understood, typed_date, typed_number};
pub use self::words::said::{self, Dimension, Flow, Payer, Subject};
pub use self::words::{FILLER, Hints, PLAIN, Said, Word, WordSet};
