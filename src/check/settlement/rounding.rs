//! How far a report's rounding can move a figure. Elexon calculates with more places than it prints.

use std::iter::Sum;
use std::ops::{Add, Sub};

use rust_decimal::{Decimal, dec};

use crate::model::{Money, Price, Volume};

// Half a unit in the last place that the report prints.
pub const VOLUME_ERROR: Volume = Volume::exactly(dec!(0.0005));
pub const PRICE_ERROR: Price = Price::exactly(dec!(0.000005));
pub const MONEY_ERROR: Money = Money::exactly(dec!(0.005));
pub const RATIO_ERROR: Decimal = dec!(0.00000005);

/// How far the rounding of all accounts' energy can move the energy that a `share` of it stands for.
pub fn denominator_error(share: Decimal) -> Volume {
    VOLUME_ERROR * share.abs().max(Decimal::ONE)
}

/// A figure, and the most by which rounding may have moved it from the true value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Approx<T> {
    pub value: T,
    pub error: T,
}

impl Approx<Volume> {
    /// A volume as the report prints it.
    pub fn printed(value: Volume) -> Self {
        Self { value, error: VOLUME_ERROR }
    }

    /// This volume times a printed multiplier.
    pub fn times(self, ratio: Decimal) -> Self {
        Self { value: self.value * ratio, error: self.error * ratio.abs() + self.value.abs() * RATIO_ERROR }
    }
}

impl<T: Into<Decimal>> Approx<T> {
    /// Whether the two could be the same figure.
    pub fn agrees_with(self, other: Self) -> bool {
        (self.value.into() - other.value.into()).abs() <= self.error.into() + other.error.into()
    }
}

impl<T: Add<Output = T>> Add for Approx<T> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, error: self.error + other.error }
    }
}

impl<T: Add<Output = T> + Sub<Output = T>> Sub for Approx<T> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, error: self.error + other.error }
    }
}

impl<T: Add<Output = T> + Default> Sum for Approx<T> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
