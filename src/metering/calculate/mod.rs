//! Works through each metering system's history.

pub mod formulas;
pub mod notice;
mod prepare;
pub mod profile;
pub mod register;
pub mod results;
mod steady;
pub mod system;

use self::profile::Coefficients;
use super::EacOptions;

/// What every register is worked out with.
pub struct Context<'a> {
    pub options: &'a EacOptions,
    pub coefficients: Coefficients,
}
