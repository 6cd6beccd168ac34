//! The tables and files that advances are worked out from.

pub mod coefficients;
pub mod d0010;
pub mod entry;
pub mod meter_history;
pub mod profile;
