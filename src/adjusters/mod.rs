//! Inputs to the imbalance price that have sums of their own (guidance, section 5 and appendices 1 to 3).

mod bpa;
mod market;
mod sbr;
mod scarcity;
mod tables;

pub use self::bpa::{Bpa, BpaOptions, Hour, bpa};
pub use self::market::{MarketIndex, MarketOptions, market_price};
pub use self::sbr::{Sbr, sbr};
pub use self::scarcity::{Curve, Forecast, Method, Point, Scarcity, ScarcityOptions, scarcity};
use self::tables::{margins, start_up};
use crate::calendar::When;
use crate::explain::figures;
use crate::export::Value;
use crate::quantity::Price;
use crate::read::Layout;
use crate::read::records::market_index;

pub static BPA_LAYOUTS: [&Layout; 1] = [&start_up::LAYOUT];
pub static MARKET_LAYOUTS: [&Layout; 1] = [&market_index::LAYOUT];
pub static SCARCITY_LAYOUTS: [&Layout; 2] = [&margins::FORECASTS, &margins::LOOK_UP];

fn per_mwh(price: Price) -> String {
    figures::headline(price) + "/MWh"
}

/// A record that opens with its date and period.
fn dated(when: When, values: impl IntoIterator<Item = Value>) -> Vec<Value> {
    [when.date.map_or(Value::Empty, Value::text), when.period.into()].into_iter().chain(values).collect()
}
