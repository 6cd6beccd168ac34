//! What a supplier's or an offtaker's contract adds to the Code's sum.

use rust_decimal::Decimal;

use super::CheckOptions;
use super::read::share_as_fraction;
use crate::model::{Money, Price, Prices, Volume};

/// How a contract marks the system price, for one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Markup {
    pub share: Decimal,
    /// This is added when the customer buys, and subtracted when the customer sells.
    pub spread: Price,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContractTerms {
    pub short: Markup,
    pub long: Markup,
    /// For each MWh metered.
    pub fee: Price,
}

impl Default for ContractTerms {
    fn default() -> Self {
        let none = Markup { share: Decimal::ONE, spread: Price::ZERO };
        Self { short: none, long: none, fee: Price::ZERO }
    }
}

impl ContractTerms {
    pub fn stated(options: &CheckOptions) -> Self {
        let markup = |share: Option<Decimal>, spread: Option<Decimal>| Markup {
            share: share.or(options.share).and_then(share_as_fraction).unwrap_or(Decimal::ONE),
            spread: spread.or(options.spread).unwrap_or_default().into(),
        };
        Self {
            short: markup(options.short_share, options.short_spread),
            long: markup(options.long_share, options.long_spread),
            fee: options.fee.unwrap_or_default().into(),
        }
    }

    pub fn changes_prices(self) -> bool {
        Self { fee: Price::ZERO, ..self } != Self::default()
    }

    pub fn markup(self, imbalance: Volume) -> Markup {
        if imbalance.is_positive() { self.long } else { self.short }
    }

    /// Returns the prices that the customer pays or is paid.
    pub fn prices(self, system: Prices) -> Prices {
        if !self.changes_prices() {
            return system;
        }
        Prices {
            buy: system.buy * self.short.share + self.short.spread,
            sell: system.sell * self.long.share - self.long.spread,
        }
    }

    /// The system price at which `imbalance` would come to `amount`, before any fee.
    pub fn implied_price(self, imbalance: Volume, amount: Money) -> Option<Price> {
        let (Markup { share, spread }, paid) = (self.markup(imbalance), (-amount).per(imbalance)?);
        let marked = if imbalance.is_positive() { paid + spread } else { paid - spread };
        marked.value().checked_div(share).map(Price::from)
    }
}
