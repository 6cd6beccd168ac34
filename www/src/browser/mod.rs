//! The browser's services.

pub mod address;
pub mod elexon;
pub mod focus;
pub mod host;
pub mod runner;
#[cfg(feature = "app")]
pub mod store;
pub mod upload;
pub mod worker;
