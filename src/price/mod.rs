//! The imbalance price.
//!
//! `read` turns tables into records, and `join` gathers them by period, with `volumes` for raw acceptances.
//! `calculate` lays the user's options over a period and runs the `steps`. `explain` words the result, and
//! `report` makes it plain data. `browse` selects among many periods, for a view that cannot show them all.

pub mod browse;
pub mod calculate;
pub mod explain;
pub mod join;
mod period;
pub mod read;
pub mod report;
pub mod scenario;
pub mod steps;
pub mod volumes;
pub mod what_if;

pub use self::period::{BalancingAction, BalancingPeriod};
