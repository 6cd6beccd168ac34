//! The tables that the adjusters are worked out from.

pub mod margins;
pub mod start_up;
