//! What every calculation is written in: quantities, the calendar, the dated rules, limits and errors.

pub(crate) mod builders;
pub mod calendar;
pub mod error;
pub mod limits;
pub mod prices;
pub mod quantity;
pub mod rules;
