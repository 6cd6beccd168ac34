//! An energy account's imbalance volume (T4.6) and its cashflow (T4.7).

use std::ops::Add;

use crate::model::quantity::{Money, Price, Volume};

/// One energy account in one period. Energy put on to the system is positive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// QACE.
    pub credited: Volume,
    /// QADE, which only a virtual trading party has.
    pub deviation: Volume,
    /// QABS.
    pub balancing_services: Volume,
    /// QABC, positive for net sales.
    pub contracts: Volume,
}

impl Position {
    /// QAEI (T4.6.3). Positive is long.
    pub fn imbalance(self) -> Volume {
        self.credited + self.deviation - self.balancing_services - self.contracts
    }
}

impl Add for Position {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            credited: self.credited + other.credited,
            deviation: self.deviation + other.deviation,
            balancing_services: self.balancing_services + other.balancing_services,
            contracts: self.contracts + other.contracts,
        }
    }
}

/// A period's System Buy Price and System Sell Price.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prices {
    pub buy: Price,
    pub sell: Price,
}

impl Prices {
    /// A long account sells its surplus at SSP, and a short one buys at SBP.
    pub fn applied_to(self, imbalance: Volume) -> Price {
        if imbalance.is_positive() { self.sell } else { self.buy }
    }

    /// CAEI (T4.7.1). Positive when the party pays.
    pub fn cashflow(self, imbalance: Volume) -> Money {
        -imbalance * self.applied_to(imbalance)
    }

    /// Sources round differently, so this is as closely as two of them can be compared.
    pub fn agree_to_the_penny(self, other: Self) -> bool {
        self.buy.rounded(2) == other.buy.rounded(2) && self.sell.rounded(2) == other.sell.rounded(2)
    }

    pub fn swapped(self) -> Self {
        Self { buy: self.sell, sell: self.buy }
    }
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    #[test]
    fn an_accounts_units_add_up_in_every_part() {
        let [credited, deviation, balancing_services, contracts] =
            [dec!(1000), dec!(100), dec!(10), dec!(1)].map(Volume::from);
        let unit = Position { credited, deviation, balancing_services, contracts };
        assert_eq!((unit + unit).imbalance(), dec!(2178).into());
    }

    #[test]
    fn a_short_account_pays_sbp_and_a_long_one_is_paid_ssp() {
        let prices = Prices { buy: dec!(60).into(), sell: dec!(40).into() };
        assert_eq!(prices.cashflow(dec!(-2).into()), dec!(120).into());
        assert_eq!(prices.cashflow(dec!(2).into()), dec!(-80).into());
    }
}
