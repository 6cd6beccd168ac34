//! Inputs to the imbalance price that have sums of their own (guidance, section 5 and appendices 1 to 3).

mod bpa;
mod market;
mod read;
mod sbr;
mod scarcity;

pub use self::bpa::{Bpa, BpaOptions, Hour, bpa};
pub use self::market::{MarketIndex, MarketOptions, market_price};
use self::read::{margins, start_up};
pub use self::sbr::{Sbr, sbr};
pub use self::scarcity::{Curve, Forecast, Method, Point, Scarcity, ScarcityOptions, scarcity};
use crate::input::Layout;
use crate::model::calendar::When;
use crate::model::quantity::Price;
use crate::output::export::Value;
use crate::output::figures;
use crate::price::read::market_index;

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
