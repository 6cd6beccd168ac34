//! What the checks of an invoice and of a settlement report have in common.

pub mod diagnose;
pub mod gaps;
pub mod runs;

use super::{DayReport, FigureReport, GapReport, LineReport, OtherAmount, Question, RunReport};
use crate::model::quantity::Money;

/// What either kind of check finds, before it is added up.
#[derive(Default)]
pub struct Findings {
    pub lines: Vec<LineReport>,
    pub figures: Vec<FigureReport>,
    pub days: Vec<DayReport>,
    pub gaps: Vec<GapReport>,
    pub runs: Vec<RunReport>,
    pub questions: Vec<Question>,
    pub other_amounts: Vec<OtherAmount>,
    /// How far the totals in the files are above their lines, if any of them is out.
    pub total_gap: Option<Money>,
    /// Some lines have a price and no amount, and were compared on that.
    pub prices_only: bool,
    /// Some lines had only prices that came with the bill.
    pub rests_on_own_prices: bool,
    /// Sentences that belong in the verdict.
    pub details: Vec<String>,
    pub assumptions: Vec<String>,
    pub warnings: Vec<String>,
}
