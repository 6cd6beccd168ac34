//! What every result is shown with: figures, workings, tables, CSV and xlsx.

mod digits;
pub mod export;
pub mod figures;
pub mod working;
