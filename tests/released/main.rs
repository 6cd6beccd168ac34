//! Runs the frozen callers of each release. A failure here is a broken promise: mend the product, and
//! never the files in `tests/frozen/`.
#![allow(clippy::unwrap_used)]

// The callers cannot be edited, so a later style, lint or deprecation must not fail them.
#[rustfmt::skip]
#[allow(warnings, clippy::all)]
#[path = "../frozen/callers-v1/caller.rs"]
mod caller;
#[rustfmt::skip]
#[allow(warnings, clippy::all)]
#[path = "../frozen/callers-v1/items.rs"]
mod items;
#[rustfmt::skip]
#[allow(warnings, clippy::all)]
#[path = "../frozen/callers-v2/caller.rs"]
mod caller_v2;
#[rustfmt::skip]
#[allow(warnings, clippy::all)]
#[path = "../frozen/callers-v2/items.rs"]
mod items_v2;

mod commands;
