//! What runs in the worker. Each job keeps its result there, and the page asks for what it can show.

pub mod calculator;
pub mod checker;
pub mod explorer;
mod files;
