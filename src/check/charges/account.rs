//! One account's imbalance charge, for a program that holds its volumes.

use rust_decimal::Decimal;

use super::imbalance::Position;
use crate::input::load::all;
use crate::model::limits::{self, check_figure};
use crate::model::{Error, Money, Price, Prices, Volume};

/// An energy account's volumes in one half-hour, in MWh. Energy put on to the system is positive.
///
/// ```
/// use cashout::EnergyAccount;
///
/// // It sold 22 MWh and was credited with 20, so it buys 2 MWh at the System Buy Price.
/// let charge = EnergyAccount::new(20).with_contracts(22).imbalance_charge(80, 70)?;
/// assert_eq!(charge.cashflow.to_string(), "160");
/// # Ok::<(), cashout::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EnergyAccount(Position);

/// What an account's imbalance comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImbalanceCharge {
    /// Positive when the account is long (QAEI, T4.6.3).
    pub imbalance_volume: Volume,
    /// The System Sell Price if it is long, and otherwise the System Buy Price.
    pub price: Price,
    /// Positive when the party pays (CAEI, T4.7.1). It is not rounded.
    pub cashflow: Money,
}

impl EnergyAccount {
    /// An account with this credited energy (QACE), which is metered energy after losses.
    pub fn new(credited_energy: impl Into<Decimal>) -> Self {
        Self(Position { credited: credited_energy.into().into(), ..Position::default() })
    }

    /// Sets the energy sold under contract, less that bought (QABC).
    #[must_use]
    pub fn with_contracts(self, volume: impl Into<Decimal>) -> Self {
        Self(Position { contracts: volume.into().into(), ..self.0 })
    }

    /// Sets the energy that the system operator asked for: offers less bids, after losses (QABS).
    #[must_use]
    pub fn with_balancing_services(self, volume: impl Into<Decimal>) -> Self {
        Self(Position { balancing_services: volume.into().into(), ..self.0 })
    }

    /// The charge at these system prices, in £/MWh.
    ///
    /// # Errors
    ///
    /// If a volume or a price is out of range.
    pub fn imbalance_charge(
        self,
        system_buy_price: impl Into<Decimal>,
        system_sell_price: impl Into<Decimal>,
    ) -> Result<ImbalanceCharge, Error> {
        let (Self(position), buy, sell) = (self, system_buy_price.into(), system_sell_price.into());
        let figures = [
            ("The credited energy", position.credited.value(), limits::VOLUME),
            ("The contract volume", position.contracts.value(), limits::VOLUME),
            ("The balancing services volume", position.balancing_services.value(), limits::VOLUME),
            ("The System Buy Price", buy, limits::PRICE),
            ("The System Sell Price", sell, limits::PRICE),
        ];
        all(figures.map(|(name, value, limit)| check_figure(name, Some(value), -limit..=limit)))?;
        let (prices, imbalance) = (Prices { buy: buy.into(), sell: sell.into() }, position.imbalance());
        Ok(ImbalanceCharge {
            imbalance_volume: imbalance,
            price: prices.applied_to(imbalance),
            cashflow: prices.cashflow(imbalance),
        })
    }
}
