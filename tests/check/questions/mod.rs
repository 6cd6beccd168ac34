//! What a verdict may claim, what is asked when it cannot be firm, and where each answer leads.

pub mod bill;
mod clocks;
mod columns;
mod covers;
mod direction;
mod labels;
mod meters;
mod outside;
mod parts;
mod prices;
mod readings;
mod shuffled;
mod terms;
mod totals;
