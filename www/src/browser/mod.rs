//! The browser's services.

pub mod address;
pub mod elexon;
pub mod host;
pub mod store;
pub mod upload;
