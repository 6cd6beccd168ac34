//! Calculates and explains Great Britain's electricity imbalance price, as the Balancing and
//! Settlement Code sets it out, and checks the bills that follow from it.
//!
//! Nothing here reads a file, a clock or the network. Every [`Volume`], [`Price`] and sum of [`Money`]
//! is an exact [`Decimal`], which results leave unrounded: [`Money::rounded`] gives pence. Bad input to
//! a function is an [`Error`]. Arithmetic of your own on those types overflows as `Decimal` does.
//!
//! # From values
//!
//! A program that holds a period's actions builds them as [`BalancingAction`]s, gathers them in a
//! [`BalancingPeriod`], and prices that:
//!
//! ```
//! use cashout::{BalancingAction, BalancingPeriod, EnergyAccount, PriceOptions};
//!
//! let actions = [BalancingAction::offer("A", 20, 60), BalancingAction::bid("B", 8, 10)];
//! let period = BalancingPeriod::undated().with_actions(actions).price(&PriceOptions::default())?;
//!
//! let account = EnergyAccount::new(10).with_contracts(12);
//! let charge = account.imbalance_charge(period.system_buy_price, period.system_sell_price)?;
//! assert_eq!(charge.cashflow.to_string(), "120");
//! # Ok::<(), cashout::Error>(())
//! ```
//!
//! The [`PeriodReport`] has the price and how it was made. [`PeriodReport::step`] says what each
//! [`Stage`] did, in words and sums, and [`ActionReport::volume_after`] what it left of an action.
//! [`rules_on`] gives the parameters of any date, and [`PriceOptions`] can override them.
//! A [`SettlementPeriod`] converts to and from an instant, and an [`EnergyAccount`] gives the
//! [`ImbalanceCharge`] at a price.
//!
//! # From files
//!
//! Four functions take [`Source`]s, which are named bytes in CSV, xlsx, JSON, XML or one of Elexon's
//! own formats:
//!
//! | Function | Works out | Options | Result |
//! |---|---|---|---|
//! | [`price()`] | The price of every period in the files | [`PriceOptions`] | [`PriceReport`] |
//! | [`check()`] | Whether an invoice or a settlement report is right | [`CheckOptions`] | [`CheckReport`] |
//! | [`losses()`] | Each BM unit's loss multiplier | [`LossesOptions`] | [`LossesReport`] |
//! | [`eac()`] | A meter's yearly consumption | [`EacOptions`] | [`EacReport`] |
//!
//! Each goes through the same phases:
//!
//! 1. **Read.** A file is told by its content, and its columns by their headings. [`ReadOptions`]
//!    settles what is ambiguous, and a [`FileReport`] says how each file was read. Every fault is a
//!    [`Problem`], with its place, its cause and its cure.
//! 2. **Join.** Rows are gathered by period. A later [`Run`] supersedes an earlier one, in any order
//!    of files.
//! 3. **Calculate**, exactly, recording what each step did.
//! 4. **Report.** The result serialises to the JSON that the `cashout` command prints. Where a check
//!    cannot be sure, its [`Verdict`] is provisional and it has [`Question`]s.
//!
//! Options are set with their `with_…` methods, from `default()`. The package's `examples/` folder has
//! whole programs.
//!
//! # Features and stability
//!
//! `command`, the default, builds the `cashout` command. Without it, `spreadsheets` adds xlsx, xls and ods.
//!
//! Everything on this page is stable: later releases only add to it.

// The documentation leaves out `internal`, so the lint reaches just what is stable.
#![cfg_attr(doc, deny(missing_docs))]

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
#[cfg(not(doc))]
#[doc(hidden)]
pub mod internal {
    macro_rules! open {
        ($($module:ident),*) => {$(pub mod $module { pub use crate::$module::*; })*};
    }
    open!(model, input, output, price, check, losses, metering, adjusters);
}

pub use jiff::Timestamp;
pub use jiff::civil::Date;
pub use rust_decimal::Decimal;

pub use crate::check::charges::{EnergyAccount, ImbalanceCharge};
pub use crate::check::{
    AmountKind, Answer, Cause, CauseReport, ChangeReport, Charge, CheckOptions, CheckReport, DayReport,
    FigureReport, GapReport, HalfHourFault, InvoiceReport, LineReport, OtherAmount, Outcome, Question,
    Rounding, RunReport, Standing, Status, Topic, Totals, TracedAmount, TradingUnit, Verdict, check,
};
pub use crate::input::{
    Clock, ColumnReport, DateOrder, DecimalMark, FileReport, ReadOptions, SheetChoice, SheetReport, Source,
    TableReport, TableRole,
};
pub use crate::losses::{
    BmUnitKind, CreditedEnergy, LossesOptions, LossesReport, PeriodLosses, UnitLosses, losses,
};
pub use crate::metering::{EacBasis, EacEstimate, EacOptions, EacReport, MeterAdvance, eac};
pub use crate::model::{Error, Money, Price, Problem, Run, SettlementPeriod, Volume};
pub use crate::output::Sum;
pub use crate::price::calculate::{Comparison, Difference, PriceOptions};
pub use crate::price::explain::Stage;
pub use crate::price::join::Basis;
pub use crate::price::report::{
    ActionReport, Effect, FailureReport, P194Quantities, PeriodReport, PriceReport, RulesReport, StepReport,
    price, rules_on,
};
pub use crate::price::steps::Reading;
pub use crate::price::{BalancingAction, BalancingPeriod};
