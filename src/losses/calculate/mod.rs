//! Shares out each period's losses.

pub mod allocation;
pub mod hedging;
pub mod load;
pub mod system;
