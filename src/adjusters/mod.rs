//! Inputs to the imbalance price that have sums of their own (guidance, section 5 and appendices 1 to 3).

mod calculate;
mod explain;
mod read;

pub use self::calculate::bpa::{Bpa, BpaOptions, bpa};
pub use self::calculate::curve::Curve;
pub use self::calculate::market::{MarketIndex, MarketOptions, Provider, market_price};
pub use self::calculate::sbr::Sbr;
pub use self::calculate::scarcity::{Method, Scarcity, ScarcityOptions};
pub use self::calculate::start_up::hours as start_up_hours;
pub use self::read::instructions::Instruction;
pub use self::read::margins::{Forecast, Point};
pub use self::read::start_up::Hour;
pub use self::read::{BPA_LAYOUTS, MARKET_LAYOUTS, SCARCITY_LAYOUTS};
use crate::input::Source;
use crate::input::load::Attempt;
use crate::price::calculate::{PriceOptions, load};

pub fn sbr(sources: &[Source], options: &PriceOptions) -> Attempt<Vec<Sbr>> {
    load(sources, options).and_then(|bundles, warnings| {
        let all = bundles.len();
        let rivals = bundles.iter().map(|bundle| bundle.rivals()).find(|names| !names.is_empty());
        warnings.extend(rivals.map(explain::sbr::two_stacks));
        let periods = calculate::sbr::periods(bundles, options)?;
        explain::sbr::warn(&periods, all - periods.len(), warnings);
        Ok(periods)
    })
}

pub fn scarcity(sources: &[Source], options: &ScarcityOptions) -> Attempt<Vec<Scarcity>> {
    calculate::scarcity::periods(sources, options).and_then(|periods, warnings| {
        explain::scarcity::warn(&periods, warnings);
        Ok(periods)
    })
}
