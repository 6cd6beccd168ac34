//! The tables of the smaller calculators to typed records.
