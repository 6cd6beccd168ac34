//! The result of a check as plain data. Money is in £, and is positive when the party pays.

mod amount;
mod cause;
mod line;
mod question;

use jiff::civil::Date;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

pub use self::amount::{AmountKind, HalfHourFault, InvoiceReport, OtherAmount, Standing, TracedAmount};
pub use self::cause::Cause;
pub use self::line::{Charge, LineReport, Status};
pub use self::question::{Answer, Question};
use crate::input::FileReport;
use crate::model::{Money, Run, Volume};

/// What a check found.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct CheckReport {
    /// Whether the bill is right.
    pub verdict: Verdict,
    /// What must be answered before the verdict is firm, the most important first.
    #[serde(default)]
    pub questions: Vec<Question>,
    /// How to check the bill again with every sign reversed, if it has amounts and who pays is not among the questions.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub other_way_round: Option<Answer>,
    /// The lines that could be checked, added up.
    pub totals: Totals,
    /// The same with VAT added, if a rate was given.
    pub totals_with_vat: Option<Totals>,
    /// Lines that share a cause: those that differ, by value, and then those not checked.
    pub causes: Vec<CauseReport>,
    /// In time order.
    pub lines: Vec<LineReport>,
    /// All of an invoice's money: what it states, in the order written, and then each charge behind that.
    #[serde(default)]
    pub amounts: Vec<TracedAmount>,
    /// Money in the files that is not the amount of a line: totals, other charges, and columns not used.
    /// Those that do not match come first.
    #[serde(default)]
    pub other_amounts: Vec<OtherAmount>,
    /// Periods between the first day and the last that have no line.
    pub gaps: Vec<GapReport>,
    /// Where the files hold several settlement runs for a period, what each comes to.
    pub runs: Vec<RunReport>,
    /// What each of those runs changed, half-hour by half-hour.
    #[serde(default)]
    pub changes: Vec<ChangeReport>,
    /// The invoices that the files make up. There is always at least one.
    #[serde(default)]
    pub invoices: Vec<InvoiceReport>,
    /// From a settlement report: each charge for each day.
    pub days: Vec<DayReport>,
    /// From a settlement report: each account's volumes, and any other figure that does not match.
    pub figures: Vec<FigureReport>,
    /// The rules that were applied, and what was taken for granted.
    pub assumptions: Vec<String>,
    /// What may make the result misleading.
    pub warnings: Vec<String>,
    /// How each source was read.
    pub files: Vec<FileReport>,
}

/// Whether the bill is right, in brief.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Verdict {
    /// The kind of result.
    pub outcome: Outcome,
    /// A question is open, so the outcome and every figure may change with its answer.
    #[serde(default)]
    pub provisional: bool,
    /// The bill has prices and no amounts, so each `billed` is what its own price comes to.
    #[serde(default)]
    pub prices_only: bool,
    /// Some lines were checked at system prices that came with the bill.
    #[serde(default)]
    pub own_prices: bool,
    /// Every fault, counted once and valued as it reaches the net. Positive if overbilled. This is the sum to claim.
    #[serde(default)]
    pub difference: Money,
    /// The sizes of the lines and charges that were checked, added up.
    #[serde(default)]
    pub checked: Money,
    /// The same for those that are as stated, or were left out.
    #[serde(default)]
    pub unchecked: Money,
    /// The result in one sentence, or else the first question.
    pub headline: String,
    /// Sentences that fill it out.
    pub details: Vec<String>,
    /// Lines that match.
    pub matching: usize,
    /// Lines that differ.
    pub differing: usize,
    /// Lines that could not be checked.
    pub not_checked: usize,
}

/// The kinds of result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// Everything was checked, and matches.
    Matches,
    /// What could be checked matches, but not everything could be.
    PartlyChecked,
    /// Nothing could be compared.
    NotChecked,
    /// The party pays too much, or is paid too little.
    Overbilled,
    /// The party pays too little, or is paid too much.
    Underbilled,
    /// There are differences, but they come to no money.
    Differs,
}

impl Outcome {
    /// Whether a difference was found.
    pub fn has_differences(self) -> bool {
        matches!(self, Self::Overbilled | Self::Underbilled | Self::Differs)
    }
}

/// Amounts added up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Totals {
    /// The sum of the rounded lines.
    pub recomputed: Money,
    /// The sum billed on the same lines. If no line has an amount, the total that the user gave.
    pub billed: Option<Money>,
    /// Billed less recomputed, where the two cover the same lines.
    pub difference: Option<Money>,
}

/// The lines that share a cause.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct CauseReport {
    /// The cause.
    pub cause: Cause,
    /// How many lines have it.
    pub lines: usize,
    /// Their differences added up. Absent for lines that were not checked.
    pub difference: Option<Money>,
}

/// An unbroken stretch of periods with no line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct GapReport {
    /// The account that lacks them, if the lines name one.
    pub account: Option<String>,
    /// The day of the first.
    pub settlement_date: Date,
    /// The number of the first.
    pub settlement_period: u8,
    /// How many there are.
    pub periods: usize,
}

/// One settlement run, over the periods that have more than one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct RunReport {
    /// The run.
    pub run: Run,
    /// The full amounts at this run.
    pub full: Totals,
    /// What it bills: the change since the run before. Absent for II, which bills nothing.
    pub change: Option<Totals>,
}

/// An amount, or some metered energy, that is not as it was at the run before.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ChangeReport {
    /// The day.
    pub settlement_date: Date,
    /// The half-hour. Absent for an amount that is given for the whole day.
    pub settlement_period: Option<u8>,
    /// The site, account or BM unit, if named.
    pub account: Option<String>,
    /// The latest run before it that the files hold.
    pub previous_run: Run,
    /// The run that made the change.
    pub run: Run,
    /// What is charged for. Absent for a change in a BM unit's energy.
    pub charge: Option<Charge>,
    /// How much more the party pays, as billed.
    pub amount: Option<Money>,
    /// How much more the BM unit exported.
    pub metered_volume: Option<Volume>,
}

/// One charge for one day of a settlement report.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct DayReport {
    /// The day.
    pub settlement_date: Date,
    /// The charge.
    pub charge: Charge,
    /// The report's total for the day.
    pub billed: Money,
    /// The day's lines added up, if all of them could be recomputed.
    pub recomputed: Option<Money>,
    /// The worst status among them.
    pub status: Status,
}

/// A volume or proportion in a settlement report, against the figures that it is made from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct FigureReport {
    /// The day.
    pub settlement_date: Date,
    /// The half-hour. Absent for a day's total.
    pub settlement_period: Option<u8>,
    /// The account or BM unit.
    pub subject: String,
    /// What it measures, in words.
    pub quantity: String,
    /// As the report gives it.
    pub reported: Decimal,
    /// Absent if the report lacks what it is made from.
    pub recomputed: Option<Decimal>,
    /// Whether the two agree.
    pub status: Status,
}

impl Totals {
    pub(super) fn new(recomputed: Money, billed: Option<Money>) -> Self {
        Self { recomputed, billed, difference: billed.map(|billed| billed - recomputed) }
    }
}
