//! The Market Price, from the index providers' trades (T4.3A).

use serde::{Deserialize, Serialize};

use crate::model::{Price, Volume};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum MarketPrice {
    Known(Price),
    /// No provider reached the liquidity threshold, so the Code leaves it undefined.
    NoIndexVolume,
    /// The user gave none. Calculated as if undefined, and the result says so where it matters.
    #[default]
    NotGiven,
}

impl MarketPrice {
    /// The volume-weighted price of the providers that reach `threshold`.
    pub fn from_index(providers: impl IntoIterator<Item = (Volume, Price)>, threshold: Volume) -> Self {
        let liquid = providers.into_iter().filter(|&(volume, _)| volume >= threshold);
        Price::weighted_mean(liquid.map(|(volume, price)| (volume.value(), price)))
            .map_or(Self::NoIndexVolume, Self::Known)
    }

    pub fn price(self) -> Option<Price> {
        match self {
            Self::Known(price) => Some(price),
            Self::NoIndexVolume | Self::NotGiven => None,
        }
    }
}
