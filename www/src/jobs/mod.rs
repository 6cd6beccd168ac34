//! What runs in the worker. Each job keeps its result there, and the page asks for what it can show.

#[cfg(feature = "app")]
pub mod calculator;
#[cfg(feature = "invoice")]
pub mod checker;
#[cfg(feature = "app")]
pub mod explorer;
mod files;
