//! The tables that the adjusters are worked out from.

pub mod instructions;
pub mod lead_times;
pub mod margin_parts;
pub mod margins;
pub mod start_up;

use crate::input::Layout;
use crate::price::read::market_index;

pub static BPA_LAYOUTS: [&Layout; 2] = [&instructions::LAYOUT, &start_up::LAYOUT];
pub static MARKET_LAYOUTS: [&Layout; 1] = [&market_index::LAYOUT];
pub static SCARCITY_LAYOUTS: [&Layout; 2] = [&margins::FORECASTS, &margins::LOOK_UP];
