//! Reading: files as people really have them, how they join, and what bad ones are told.
#![allow(clippy::unwrap_used)]

mod advances;
mod bad_input;
mod books;
mod choices;
mod conventions;
mod formats;
mod inference;
mod joining;
mod limits;
mod nested;
mod other_workbooks;
mod percentages;
mod scenarios;
mod spellings;
#[path = "../support/mod.rs"]
mod support;
mod times;
mod unread;
mod words;
mod workbooks;
