//! A party's imbalance volume and trading charges (BSC Section T4).

mod credited_energy;

pub use self::credited_energy::{Reallocation, cut_to_kwh};
