//! An energy account's imbalance volume (T4.6).

use std::ops::Add;

use crate::model::Volume;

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
}
