//! Calculates and explains Great Britain's electricity imbalance price, as the Balancing and
//! Settlement Code sets it out.
//!
//! Give [`price()`], [`check()`], [`losses()`] or [`eac()`] one or more [`Source`]s in any supported
//! format. Each result serialises to the JSON that the `cashout` command prints.
//! Nothing here reads a file, a clock or the network.
//!
//! Only the items on this page are stable. The hidden modules serve the project's own page and
//! command, and may change in any release.

mod adjusters;
mod check;
mod input;
#[cfg(feature = "js")]
#[doc(hidden)]
pub mod js;
mod losses;
mod metering;
mod model;
mod output;
mod price;

/// Serves the project's own page and command, and may change in any release.
#[doc(hidden)]
pub mod internal {
    macro_rules! open {
        ($($module:ident),*) => {$(pub mod $module { pub use crate::$module::*; })*};
    }
    open!(model, input, output, price, check, losses, metering, adjusters);
}

pub use jiff::civil::Date;
pub use rust_decimal::Decimal;

pub use crate::check::{
    Answer, Cause, CauseReport, Charge, CheckOptions, CheckReport, DayReport, FigureReport, GapReport,
    LineReport, OtherAmount, Outcome, Question, Rounding, RunReport, Status, Topic, Totals, TradingUnit,
    Verdict, check,
};
pub use crate::input::{
    Clock, ColumnReport, DateOrder, DecimalMark, FileReport, ReadOptions, SheetChoice, SheetReport, Source,
    TableReport,
};
pub use crate::losses::{
    BmUnitKind, CreditedEnergy, LossesOptions, LossesReport, PeriodLosses, UnitLosses, losses,
};
pub use crate::metering::{EacBasis, EacEstimate, EacOptions, EacReport, MeterAdvance, eac};
pub use crate::model::calendar::Run;
pub use crate::model::error::{Error, Problem};
pub use crate::model::quantity::{Money, Price, Volume};
pub use crate::output::working::Sum;
pub use crate::price::calculate::{Comparison, Difference, PriceOptions};
pub use crate::price::explain::Stage;
pub use crate::price::join::Basis;
pub use crate::price::report::{
    ActionReport, Effect, FailureReport, PeriodReport, PriceReport, RulesReport, StepReport, price,
};
pub use crate::price::steps::Reading;
