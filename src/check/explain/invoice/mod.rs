//! The check of an invoice in words.

pub mod assumptions;
pub mod other_amounts;
pub mod price_sources;
pub mod unused;
mod working;
