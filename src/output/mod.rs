//! What every result is shown with: figures, workings, tables, CSV and xlsx.

mod export;
pub mod figures;
mod working;

#[cfg(feature = "spreadsheets")]
pub use self::export::to_xlsx;
pub use self::export::{Value, to_csv};
pub use self::working::{Explained, Listing, Step, Sum, Working, as_csv, operand};
