//! The two system prices, and what an imbalance costs at them (T4.7).

use super::quantity::{Money, Price, Volume};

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
    fn a_short_account_pays_sbp_and_a_long_one_is_paid_ssp() {
        let prices = Prices { buy: dec!(60).into(), sell: dec!(40).into() };
        assert_eq!(prices.cashflow(dec!(-2).into()), dec!(120).into());
        assert_eq!(prices.cashflow(dec!(2).into()), dec!(-80).into());
    }
}
