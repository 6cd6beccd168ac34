//! What a BM unit is paid for its accepted offers and bids (T3.10), and pays for not delivering them (T4.8).

use rust_decimal::Decimal;

use crate::model::{Money, Price, Prices, Volume};

/// The volume accepted on one side of one bid-offer pair. An offer's is positive, and a bid's negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Accepted {
    pub volume: Volume,
    pub price: Price,
}

impl Accepted {
    /// Positive when the party is paid.
    pub fn cashflow(self, tlm: Decimal) -> Money {
        self.volume * self.price * tlm
    }
}

/// The part of an accepted volume that was not delivered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortfall {
    pub volume: Volume,
    /// How far its price beat the imbalance price; zero if it did not.
    pub margin: Price,
}

impl Shortfall {
    /// CNDO or CNDB (T4.8.11-12). Positive when the party pays.
    pub fn charge(self, tlm: Decimal) -> Money {
        self.volume * self.margin * tlm
    }
}

/// What a unit was expected to do in a period, and what it did.
#[derive(Clone, Copy, Debug)]
pub struct Delivery<'a> {
    /// QME.
    pub expected: Volume,
    /// QM.
    pub metered: Volume,
    pub accepted: &'a [Accepted],
}

impl Delivery<'_> {
    /// QII (T4.3.4).
    pub fn information_imbalance(self) -> Volume {
        (self.metered - self.expected).abs()
    }

    /// QNDO if positive, or QNDB if negative (T4.8.1-2).
    pub fn undelivered(self) -> Volume {
        let volumes = || self.accepted.iter().map(|accepted| accepted.volume);
        let offers = volumes().filter(|volume| volume.is_positive()).sum();
        let bids = volumes().filter(|volume| volume.is_negative()).sum();
        (self.expected - self.metered).min(offers).max(bids)
    }

    /// The undelivered volume, laid on the dearest offers first or on the cheapest bids (T4.8.1-10).
    pub fn shortfalls(self, prices: Prices) -> Vec<Shortfall> {
        let gap = self.expected - self.metered;
        let of_offers = gap.is_positive();
        let mut ranked: Vec<&Accepted> =
            self.accepted.iter().filter(|accepted| accepted.volume.is_positive() == of_offers).collect();
        ranked.sort_by_key(|accepted| if of_offers { -accepted.price } else { accepted.price });

        let mut left = gap;
        let shortfall = |accepted: &Accepted| {
            let (volume, margin) = if of_offers {
                (accepted.volume.min(left), (accepted.price - prices.buy).max(Price::ZERO))
            } else {
                (accepted.volume.max(left), (accepted.price - prices.sell).min(Price::ZERO))
            };
            left -= volume;
            Shortfall { volume, margin }
        };
        ranked.into_iter().map(shortfall).filter(|shortfall| !shortfall.volume.is_zero()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn charge(expected: i64, metered: i64, accepted: &[(i64, i64)]) -> String {
        let number = Decimal::from;
        let accepted: Vec<Accepted> = accepted
            .iter()
            .map(|&(volume, price)| Accepted { volume: number(volume).into(), price: number(price).into() })
            .collect();
        let delivery = Delivery {
            expected: number(expected).into(),
            metered: number(metered).into(),
            accepted: &accepted,
        };
        let shortfalls = delivery.shortfalls(Prices { buy: number(60).into(), sell: number(40).into() });
        shortfalls.iter().map(|shortfall| shortfall.charge(Decimal::ONE)).sum::<Money>().to_string()
    }

    #[test]
    fn the_dearest_offer_is_the_first_not_delivered() {
        // 5 × (100 - 60) + 3 × (70 - 60)
        assert_eq!(charge(115, 107, &[(10, 70), (5, 100)]), "230");
    }

    #[test]
    fn the_cheapest_bid_is_the_first_not_delivered() {
        // -4 × (-10 - 40) + -2 × (30 - 40)
        assert_eq!(charge(86, 92, &[(-10, 30), (-4, -10)]), "220");
    }

    #[test]
    fn no_more_is_undelivered_than_was_accepted() {
        assert_eq!(charge(105, 0, &[(5, 100), (-3, 10)]), "200");
        assert_eq!(charge(105, 120, &[(5, 100)]), "0");
    }

    #[test]
    fn an_offer_cheaper_than_the_imbalance_price_bears_no_charge() {
        assert_eq!(charge(110, 100, &[(10, 50)]), "0");
    }
}
