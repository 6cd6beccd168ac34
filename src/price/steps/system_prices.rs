//! From the main price to SBP, SSP and the code that says how they were derived (T4.4).

use serde::Serialize;

use super::{MarketPrice, Side, SystemPrices};
use crate::model::{Method, Price, Volume};

/// Elexon's price derivation code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Code {
    A,
    B,
    C,
    D,
    E,
    F,
    G,
    H,
    I,
    J,
    K,
    L,
    N,
    P,
}

impl Code {
    pub fn letter(self) -> char {
        char::from(b"ABCDEFGHIJKLNP"[self as usize])
    }
}

/// `main` is the adjusted average of the stack, or `None` if no priced volume was left.
pub fn system_prices(method: Method, niv: Volume, main: Option<Price>, market: MarketPrice) -> SystemPrices {
    use Side::{Buy, Sell};
    let both = |price, code| SystemPrices { buy: price, sell: price, code };
    match (Side::of(niv), main, market.price()) {
        (None, _, Some(market)) => both(market, Code::K),
        (None, _, None) => both(Price::ZERO, Code::L),

        (Some(Buy), Some(main), _) if method == Method::Single => both(main, Code::P),
        (Some(Buy), Some(main), Some(market)) if market > main => both(main, Code::B),
        (Some(Buy), Some(main), Some(market)) => SystemPrices { buy: main, sell: market, code: Code::A },
        (Some(Buy), Some(main), None) => both(main, Code::C),
        (Some(Buy), None, Some(market)) => both(market, Code::D),
        (Some(Buy), None, None) => both(Price::ZERO, Code::E),

        (Some(Sell), Some(main), _) if method == Method::Single => both(main, Code::N),
        (Some(Sell), Some(main), Some(market)) if market < main => both(main, Code::G),
        (Some(Sell), Some(main), Some(market)) => SystemPrices { buy: market, sell: main, code: Code::F },
        (Some(Sell), Some(main), None) => both(main, Code::H),
        (Some(Sell), None, Some(market)) => both(market, Code::I),
        (Some(Sell), None, None) => both(Price::ZERO, Code::J),
    }
}
