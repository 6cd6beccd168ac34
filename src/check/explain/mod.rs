//! A check in words: each line's explanation and working, the verdict, and the questions.

mod columns;
pub mod decisions;
pub mod invoice;
mod invoices;
mod patterns;
mod prices;
mod questions;
pub mod settlement;
mod slips;
mod summary;
mod verdict;
pub mod words;

use std::collections::BTreeSet;

use rust_decimal::Decimal;

pub use self::prices::take_warnings;
use super::findings::Findings;
use super::{
    Answer, DayReport, FigureReport, GapReport, LineReport, OtherAmount, Question, RunReport, Status, Totals,
    TracedAmount,
};
use crate::model::Money;

/// A report that still lacks its totals and its verdict.
#[derive(Default)]
pub struct Draft {
    lines: Vec<LineReport>,
    figures: Vec<FigureReport>,
    days: Vec<DayReport>,
    gaps: Vec<GapReport>,
    runs: Vec<RunReport>,
    changes: Vec<super::ChangeReport>,
    questions: Vec<Question>,
    other_way_round: Option<Answer>,
    amounts: Vec<TracedAmount>,
    other_amounts: Vec<OtherAmount>,
    /// The files of each invoice, where they can be told apart.
    invoices: Vec<BTreeSet<String>>,
    checked: Money,
    unchecked: Money,
    /// The part of `unchecked` that is in columns and sheets which were left out.
    left_out: Money,
    /// What an invoice's files ask for, before VAT and with it.
    stated_totals: Vec<Money>,
    /// The lines of an invoice that stand for half-hours with no amounts.
    as_invoiced: Option<Totals>,
    /// The user's meter data differs from the bill's volumes, or leaves some of them open.
    volumes_differ: bool,
    lacks_volumes: bool,
    /// How many half-hours have energy on the meter, but no line on the bill.
    unbilled: usize,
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
    fn new(Findings { mut lines, diagnoses, gaps, runs, changes }: Findings) -> Self {
        for diagnosis in diagnoses {
            lines[diagnosis.line].explanation = slips::explanation(&diagnosis.slips);
        }
        Self { lines, gaps, runs, changes, ..Self::default() }
    }

    /// Adds money that is not the imbalance of a half-hour. `written` has the sign that its file gives it.
    fn add(&mut self, amount: TracedAmount, written: Option<Decimal>) {
        self.other_amounts.push(OtherAmount {
            label: amount.label.clone(),
            file: amount.file.clone(),
            sheet: amount.sheet.clone(),
            line: amount.line,
            amount: written.map(Money::from),
            status: amount.standing.status(),
            left_out: amount.left_out,
            explanation: amount.explanation.clone(),
        });
        self.amounts.push(TracedAmount { written: written.map(Money::from), ..amount });
    }

    /// Whether more than the imbalance was checked.
    fn has_other_charges(&self) -> bool {
        let compared = self.lines.iter().filter(|line| line.status != Status::NotChecked);
        self.checked.rounded(2) != compared.filter_map(|line| line.billed).sum::<Money>().abs().rounded(2)
            && !self.amounts.is_empty()
    }

    /// How many of a settlement report's figures for half-hours have this status.
    fn figures_that(&self, status: Status) -> usize {
        self.figures
            .iter()
            .filter(|figure| figure.settlement_period.is_some() && figure.status == status)
            .count()
    }
}
