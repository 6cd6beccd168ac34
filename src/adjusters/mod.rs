//! Inputs to the imbalance price that have sums of their own (guidance, section 5 and appendices 1 to 3).

mod calculate;
mod explain;
mod read;

pub use self::calculate::bpa::{Bpa, BpaOptions, bpa};
pub use self::calculate::curve::Curve;
pub use self::calculate::market::{MarketIndex, MarketOptions, market_price};
pub use self::calculate::sbr::{Sbr, sbr};
pub use self::calculate::scarcity::{Method, Scarcity, ScarcityOptions, scarcity};
pub use self::read::margins::{Forecast, Point};
pub use self::read::start_up::Hour;
pub use self::read::{BPA_LAYOUTS, MARKET_LAYOUTS, SCARCITY_LAYOUTS};
