//! The price calculation, against the guidance, Elexon's published results and independent working.
#![allow(clippy::unwrap_used)]

mod cases;
mod effects;
mod official_files;
mod older_formats;
mod properties;
mod raw_data;
mod real_data;
mod reasons;
mod regimes;
mod special_actions;
#[path = "../support/mod.rs"]
mod support;
mod typed;
mod versions;
mod what_if;
mod worked_example;
