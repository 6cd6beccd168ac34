//! The tables that losses are worked out from.

pub mod shares;
pub mod units;
