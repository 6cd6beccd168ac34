//! Volumes, prices and money: exact decimals that cannot be mixed up.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use rust_decimal::{Decimal, RoundingStrategy};
use serde::{Deserialize, Serialize, Serializer};

/// Decimal places kept when a quotient does not end. `Decimal` holds 28 digits, so this leaves ten
/// for the whole part, and sums stay exact.
pub const WORKING_PLACES: u32 = 18;

/// Rounds half away from zero. `Decimal::round_dp` would round half to even.
pub fn round(value: Decimal, places: u32) -> Decimal {
    value.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero)
}

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
        #[serde(from = "Decimal")]
        pub struct $name(Decimal);

        impl $name {
            #[doc(hidden)]
            pub const ZERO: Self = Self(Decimal::ZERO);

            /// The amount as a plain decimal.
            pub const fn value(self) -> Decimal {
                self.0
            }

            /// Rounded to `places` decimal places, with halves away from zero.
            pub fn rounded(self, places: u32) -> Self {
                Self(round(self.0, places))
            }
        }

        #[doc(hidden)]
        impl $name {
            pub const fn exactly(value: Decimal) -> Self {
                Self(value)
            }

            pub fn abs(self) -> Self {
                Self(self.0.abs())
            }

            pub fn is_zero(self) -> bool {
                self.0.is_zero()
            }

            pub fn is_positive(self) -> bool {
                !self.is_zero() && self.0.is_sign_positive()
            }

            pub fn is_negative(self) -> bool {
                !self.is_zero() && self.0.is_sign_negative()
            }
        }

        impl From<Decimal> for $name {
            fn from(value: Decimal) -> Self {
                if value.scale() <= WORKING_PLACES {
                    Self(value)
                } else {
                    Self(round(value, WORKING_PLACES))
                }
            }
        }

        impl From<$name> for Decimal {
            fn from(amount: $name) -> Self {
                amount.0
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}", self.0.normalize())
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl SubAssign for $name {
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl Neg for $name {
            type Output = Self;
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl Mul<Decimal> for $name {
            type Output = Self;
            fn mul(self, factor: Decimal) -> Self {
                Self::from(self.0 * factor)
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::ZERO, Add::add)
            }
        }
    };
}

quantity!(
    /// Energy in MWh.
    Volume
);
quantity!(
    /// A price in £/MWh.
    Price
);
quantity!(
    /// An amount in £.
    Money
);

impl Mul<Price> for Volume {
    type Output = Money;
    fn mul(self, price: Price) -> Money {
        Money::from(self.0 * price.0)
    }
}

#[doc(hidden)]
impl Money {
    /// `None` when the volume is zero, or so small that the price would overflow.
    pub fn per(self, volume: Volume) -> Option<Price> {
        self.0.checked_div(volume.0).map(Price::from)
    }
}

#[doc(hidden)]
impl Volume {
    /// The fraction of `whole` that this is; zero when there is no whole.
    pub fn share_of(self, whole: Self) -> Decimal {
        self.0.checked_div(whole.0).unwrap_or_default()
    }
}

#[doc(hidden)]
impl Price {
    /// The mean of prices under weights of one sign; `None` when they weigh nothing.
    pub fn weighted_mean(terms: impl IntoIterator<Item = (Decimal, Price)>) -> Option<Self> {
        // Averaging the distances from one of the prices makes the mean of equal prices exact.
        let mut base = None;
        let (mut weights, mut distances) = (Decimal::ZERO, Decimal::ZERO);
        for (weight, price) in terms {
            let base = *base.get_or_insert(price.0);
            weights += weight;
            distances += weight * (price.0 - base);
        }
        Some(Self::from(base? + distances.checked_div(weights)?))
    }
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    #[test]
    fn halves_round_away_from_zero() {
        assert_eq!(round(dec!(0.125), 2), dec!(0.13));
        assert_eq!(round(dec!(-0.125), 2), dec!(-0.13));
    }

    #[test]
    fn the_mean_of_equal_prices_is_that_price() {
        let price = Price::from(dec!(100) / dec!(3));
        let terms = [(dec!(0.333333333333333333), price), (dec!(0.99051), price)];
        assert_eq!(Price::weighted_mean(terms), Some(price));
        assert_eq!(Price::weighted_mean([]), None);
    }

    #[test]
    fn zero_is_written_without_a_sign() {
        assert_eq!((-Volume::from(dec!(0.00))).to_string(), "0");
    }
}
