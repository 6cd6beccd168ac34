//! Reading: files as people really have them, how they join, and what bad ones are told.
#![allow(clippy::unwrap_used)]

mod bad_input;
mod books;
mod choices;
mod conventions;
mod joining;
mod limits;
mod scenarios;
mod spellings;
#[path = "../support/mod.rs"]
mod support;
mod times;
mod workbooks;
