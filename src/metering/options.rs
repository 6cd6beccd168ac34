//! What the user may choose when working out consumption, and the bounds on it.

use rust_decimal::{Decimal, dec};
use serde::{Deserialize, Serialize};

use crate::input::ReadOptions;
use crate::model::builders;

/// The bound on a reading, an advance, an AA and an EAC, within which nothing can overflow.
pub const LARGEST_KWH: Decimal = dec!(1_000_000_000_000);
pub const LARGEST_SMOOTHING: Decimal = dec!(1000);
pub const MOST_DIGITS: u8 = 12;

/// Choices for [`eac`](crate::eac()). A value in a meter's own rows overrides the one here.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct EacOptions {
    /// The smoothing parameter. The BSC Panel sets it and the Code does not print it, so it has no default.
    pub smoothing: Option<Decimal>,
    /// The EAC in force at a register's first reading, kWh.
    pub previous_eac: Option<Decimal>,
    /// The digits on a register. With this, a reading below the last one has rolled over.
    pub digits: Option<u8>,
    /// How to read ambiguous files.
    pub read: ReadOptions,
}

builders!(EacOptions {
    optional {
        with_smoothing => smoothing: impl Into<Decimal>,
        with_previous_eac => previous_eac: impl Into<Decimal>,
        with_digits => digits: u8,
    }
    with_read => read: ReadOptions,
});
