//! Bytes to tables.
//!
//! `decode` turns bytes into text, a `container` turns text into tables, and each wing's `read`
//! turns a table into records. So every kind of record can come in every kind of file.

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
pub(crate) mod number;
mod options;
pub mod record;
mod report;
pub(crate) mod row;
mod scan;
mod schema;
mod source;
pub(crate) mod table;
pub(crate) mod timing;
pub mod version;

use jiff::civil::Date;
use rust_decimal::Decimal;

pub use self::choices::{
    IGNORE, check_column_choices, check_sheet_choices, idle_column_choices, sheet_exists,
};
pub use self::container::is_unsaved_formula;
#[cfg(feature = "spreadsheets")]
pub use self::container::transcribe_workbook;
pub use self::heading::{Heading, scale};
pub use self::left_out::{LeftOut, LeftOutReason};
pub use self::options::{Clock, DateOrder, DecimalMark, ReadOptions, SheetChoice};
pub use self::report::{ColumnReport, FileReport, SheetReport, TableReport};
pub use self::row::{Cell, Column, Remembered, Row};
pub use self::scan::{Scanned, scan, scan_past_covers};
pub use self::schema::{Field, Layout, Unit};
pub use self::source::Source;
pub use self::table::{Fault, Table, TableName};
pub use self::timing::{DATE, END, PERIOD, START};
use crate::model::error::{Problem, quote};

/// A number typed into an option or a form.
pub fn typed_number(text: &str) -> Result<Decimal, Problem> {
    number::parse(text, DecimalMark::Point).ok_or_else(|| {
        Problem::new(
            format!("{} is not a number that can be read.", quote(text)),
            "Write it in digits, such as -12.5.",
        )
    })
}

/// A date typed into an option or a form; day first.
pub fn typed_date(text: &str) -> Result<Date, Problem> {
    moment::parse(text.trim(), DateOrder::DayFirst).map(|moment| moment.date).ok_or_else(|| {
        Problem::new(
            format!("{} is not a date.", quote(text)),
            "Write a real date, such as 2024-01-15 or 15/01/2024.",
        )
    })
}
