//! A check in words.

pub mod invoice;
pub mod questions;
pub mod summary;
mod verdict;
pub mod words;
