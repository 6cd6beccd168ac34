//! What the page's apps share: the browser's services, small parts, and the walk-through.

pub mod browser;
pub mod parts;
pub mod samples;
pub mod state;
pub mod walkthrough;
