//! What every calculation is written in: quantities, the calendar, the dated rules, limits and errors.

mod builders;
mod calendar;
mod error;
mod harmless;
pub mod limits;
mod merge;
pub mod place;
mod prices;
mod quantity;
mod rules;

pub(crate) use self::builders::builders;
pub use self::calendar::{LONDON, PERIOD_SECONDS, Run, SettlementPeriod, When, YEARS, periods_in};
pub use self::error::{Error, Problem};
pub use self::harmless::{harmless, harmless_json, printable, quote};
pub use self::merge::merge_alike;
pub use self::prices::Prices;
pub use self::quantity::{Money, Price, Volume, WORKING_PLACES, round};
pub use self::rules::{LIQUIDITY_THRESHOLD, Method, Provision, RULE_SETS, Rules, WINTER_CONTINGENCY_PRICE};
