//! The page. Cargo features choose what each of its wasm modules exports.

pub mod browser;
#[cfg(feature = "app")]
pub mod calculators;
#[cfg(any(feature = "app", feature = "stack", feature = "lessons"))]
pub mod figures;
#[cfg(any(feature = "app", feature = "invoice"))]
pub mod jobs;
pub mod parts;
#[cfg(any(feature = "app", feature = "stack", feature = "lessons"))]
pub mod pictures;
pub mod samples;
#[cfg(feature = "sheets")]
pub mod sheets;
pub mod state;
#[cfg(any(feature = "sheets", feature = "pdf"))]
pub mod transcribe;
pub mod views;
pub mod walkthrough;
