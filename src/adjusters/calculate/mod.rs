//! Works out each adjuster.

pub mod bpa;
pub mod curve;
pub mod market;
pub mod sbr;
pub mod scarcity;
pub mod start_up;
