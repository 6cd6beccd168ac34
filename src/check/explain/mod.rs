//! A check in words: each line's explanation and working, the verdict, and the questions.

mod columns;
pub mod decisions;
pub mod invoice;
mod prices;
mod questions;
pub mod settlement;
mod slips;
mod summary;
mod verdict;
pub mod words;

pub use self::prices::take_warnings;
use super::findings::Findings;
use super::{Answer, DayReport, FigureReport, GapReport, LineReport, OtherAmount, Question, RunReport};
use crate::model::Money;

/// A report that still lacks its totals and its verdict.
#[derive(Default)]
pub struct Draft {
    lines: Vec<LineReport>,
    figures: Vec<FigureReport>,
    days: Vec<DayReport>,
    gaps: Vec<GapReport>,
    runs: Vec<RunReport>,
    questions: Vec<Question>,
    other_way_round: Option<Answer>,
    other_amounts: Vec<OtherAmount>,
    /// How far the totals in the files are above their lines, if any of them is out.
    total_gap: Option<Money>,
    /// The label of the first figure that should follow from the lines and does not, though it may include more.
    stray_figure: Option<String>,
    /// Some lines have a price and no amount, and were compared on that.
    prices_only: bool,
    /// Some lines had only prices that came with the bill.
    rests_on_own_prices: bool,
    /// Sentences that belong in the verdict.
    details: Vec<String>,
    assumptions: Vec<String>,
    warnings: Vec<String>,
}

impl Draft {
    fn new(Findings { mut lines, diagnoses, gaps, runs }: Findings) -> Self {
        for diagnosis in diagnoses {
            lines[diagnosis.line].explanation = slips::explanation(&diagnosis.slips);
        }
        Self { lines, gaps, runs, ..Self::default() }
    }
}
