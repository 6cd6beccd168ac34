//! What every calculation is written in: quantities, the calendar, the dated rules, limits and errors.

pub mod calendar;
pub mod error;
pub mod limits;
pub mod prices;
pub mod quantity;
pub mod rules;
