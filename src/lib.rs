//! Calculates and explains Great Britain's electricity imbalance price, as the Balancing and
//! Settlement Code sets it out.
//!
//! Give [`price()`], [`check()`], [`losses()`] or [`eac()`] one or more [`Source`]s in any supported
//! format. Each result serialises to the JSON that the `cashout` command prints.
//! Nothing here reads a file, a clock or the network.
//!
//! Only the items on this page are stable. The hidden modules serve the project's own page and
//! command, and may change in any release.

#[doc(hidden)]
pub mod adjusters;
#[doc(hidden)]
pub mod calendar;
#[doc(hidden)]
pub mod charges;
#[doc(hidden)]
pub mod check;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod explain;
#[doc(hidden)]
pub mod export;
#[doc(hidden)]
pub mod join;
#[cfg(feature = "js")]
#[doc(hidden)]
pub mod js;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod losses;
#[doc(hidden)]
pub mod metering;
#[doc(hidden)]
pub mod price;
#[doc(hidden)]
pub mod pricing;
#[doc(hidden)]
pub mod quantity;
#[doc(hidden)]
pub mod read;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod rules;
#[doc(hidden)]
pub mod scenario;
#[doc(hidden)]
pub mod volumes;
#[doc(hidden)]
pub mod what_if;

pub use jiff::civil::Date;
pub use rust_decimal::Decimal;

pub use crate::calendar::Run;
pub use crate::check::{
    Answer, Cause, CauseReport, Charge, CheckOptions, CheckReport, DayReport, FigureReport, GapReport,
    LineReport, OtherAmount, Outcome, Question, Rounding, RunReport, Status, Topic, Totals, TradingUnit,
    Verdict, check,
};
pub use crate::error::{Error, Problem};
pub use crate::explain::{Stage, Sum};
pub use crate::join::Basis;
pub use crate::losses::{
    BmUnitKind, CreditedEnergy, LossesOptions, LossesReport, PeriodLosses, UnitLosses, losses,
};
pub use crate::metering::{EacBasis, EacEstimate, EacOptions, EacReport, MeterAdvance, eac};
pub use crate::price::Reading;
pub use crate::pricing::{Comparison, Difference, PriceOptions};
pub use crate::quantity::{Money, Price, Volume};
pub use crate::read::{
    Clock, ColumnReport, DateOrder, DecimalMark, FileReport, ReadOptions, SheetChoice, SheetReport, Source,
    TableReport,
};
pub use crate::report::{
    ActionReport, Effect, FailureReport, PeriodReport, PriceReport, RulesReport, StepReport, price,
};
