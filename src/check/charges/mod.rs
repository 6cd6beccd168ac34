//! A party's imbalance volume and trading charges (BSC Section T4).

mod account;
mod bm_unit;
mod credited_energy;
mod imbalance;
mod residual;
pub mod timetable;

pub use self::account::{EnergyAccount, ImbalanceCharge};
pub use self::bm_unit::{Accepted, Delivery, Shortfall};
pub use self::credited_energy::{Reallocation, cut_to_kwh};
pub use self::imbalance::Position;
pub use self::residual::{residual_cashflow, residual_proportion, residual_weight};
