//! Lines sorted, filtered and gathered over time, for a view that cannot show them all at once.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::breakdown::{self, Breakdown};
use super::claim::Claim;
use super::{Cause, Charge, CheckReport, Checked, FigureReport, LineReport, Status, TracedAmount};
use crate::input::FileReport;
use crate::model::{Money, Problem};
use crate::output::Working;

/// The most that an overview holds of any one list.
pub const LISTED: usize = 1_000;
const STRETCHES: usize = 400;

/// What a view needs after a check, whether or not it succeeded.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Reply {
    pub files: Vec<FileReport>,
    pub parties: Vec<String>,
    pub problems: Vec<Problem>,
    pub overview: Option<Overview>,
}

/// A check cut down to a size that does not depend on the bill's.
#[derive(Debug, Serialize, Deserialize)]
pub struct Overview {
    /// It has no lines or changes, and its figures are those worth a look.
    pub report: CheckReport,
    pub stretches: Vec<Stretch>,
    pub unpriced_days: Vec<Date>,
    pub breakdowns: Vec<Breakdown>,
    pub claims: Vec<Claim>,
}

/// Some of the lines that a query selects, each with its position in the report.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Window {
    pub selected: usize,
    pub lines: Vec<(usize, LineReport)>,
}

/// A line, opened.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Detail {
    pub working: Working,
    pub has_stack: bool,
}

impl Overview {
    pub fn new(checked: &Checked) -> Self {
        fn first<'a, T: Clone + 'a>(items: impl IntoIterator<Item = &'a T>) -> Vec<T> {
            items.into_iter().take(LISTED).cloned().collect()
        }
        let whole = &checked.report;
        let report = CheckReport {
            verdict: whole.verdict.clone(),
            questions: whole.questions.clone(),
            other_way_round: whole.other_way_round.clone(),
            amounts: whole
                .amounts
                .iter()
                .take(LISTED)
                .map(|it| TracedAmount { faults: first(&it.faults), ..it.clone() })
                .collect(),
            other_amounts: first(&whole.other_amounts),
            causes: whole.causes.clone(),
            lines: Vec::new(),
            changes: Vec::new(),
            invoices: whole.invoices.clone(),
            gaps: first(&whole.gaps),
            runs: whole.runs.clone(),
            days: first(&whole.days),
            figures: first(notable_figures(whole)),
            assumptions: whole.assumptions.clone(),
            warnings: whole.warnings.clone(),
            files: whole.files.clone(),
            ..*whole
        };
        let mut breakdowns = breakdown::all(whole);
        breakdowns.iter_mut().for_each(|it| it.rows.truncate(LISTED));
        let (stretches, unpriced_days) = (over_time(&whole.lines, STRETCHES), checked.unpriced_days());
        Self { report, stretches, unpriced_days, breakdowns, claims: Claim::all(whole) }
    }
}

/// A settlement report's figures that do not match, the worst first, and then the days' totals.
pub fn notable_figures(report: &CheckReport) -> Vec<&FigureReport> {
    let is_notable =
        |figure: &&FigureReport| figure.status != Status::Matches || figure.settlement_period.is_none();
    let mut figures: Vec<_> = report.figures.iter().filter(is_notable).collect();
    figures.sort_by_key(|figure| std::cmp::Reverse(figure.status));
    figures
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Filter {
    #[default]
    All,
    Status(Status),
    Cause(Cause),
    Charge(Charge),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Order {
    #[default]
    Time,
    Imbalance,
    Price,
    Recomputed,
    Billed,
    /// By size, whichever way it goes.
    Difference,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Query {
    pub filter: Filter,
    pub day: Option<Date>,
    /// A position in the report's `invoices`.
    pub invoice: Option<usize>,
    pub order: Order,
    pub descending: bool,
}

impl Query {
    /// The positions of the lines wanted, in order. Lines with no figure to sort by come last.
    pub fn select(self, CheckReport { lines, invoices, .. }: &CheckReport) -> Vec<usize> {
        let invoice = self.invoice.and_then(|at| invoices.get(at));
        let is_wanted = |line: &LineReport| {
            invoice.is_none_or(|it| it.has(&line.file))
                && self.day.is_none_or(|day| line.settlement_date == day)
                && match self.filter {
                    Filter::All => true,
                    Filter::Status(status) => line.status == status,
                    Filter::Cause(cause) => line.cause == Some(cause),
                    Filter::Charge(charge) => line.charge == charge,
                }
        };
        let key = |index: usize, line: &LineReport| match self.order {
            Order::Time => Some(index.into()),
            Order::Imbalance => line.imbalance_volume.map(|volume| volume.value()),
            Order::Price => line.contract_price.or(line.price).map(|price| price.value()),
            Order::Recomputed => line.recomputed.map(Money::value),
            Order::Billed => line.billed.map(Money::value),
            Order::Difference => line.difference.map(|amount| amount.abs().value()),
        };
        let wanted = lines.iter().enumerate().filter(|(_, line)| is_wanted(line));
        let mut keyed: Vec<_> = wanted.map(|(index, line)| (key(index, line), index)).collect();
        keyed.sort_by(|(a, _), (b, _)| match (a, b) {
            (Some(a), Some(b)) if self.descending => b.cmp(a),
            (Some(a), Some(b)) => a.cmp(b),
            _ => b.is_some().cmp(&a.is_some()),
        });
        keyed.into_iter().map(|(_, index)| index).collect()
    }
}

/// A stretch of time, with the running totals at its end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stretch {
    pub date: Date,
    pub period: Option<u8>,
    pub recomputed: Money,
    pub billed: Option<Money>,
    /// Lines within it that differ.
    pub differing: usize,
}

/// At most `most` stretches, each of the same number of periods. Lines that were not compared count only
/// when none was.
fn over_time(lines: &[LineReport], most: usize) -> Vec<Stretch> {
    let any_compared = lines.iter().any(|line| line.status != Status::NotChecked);
    let when = |line: &LineReport| (line.settlement_date, line.settlement_period);
    let periods: Vec<&[LineReport]> = lines.chunk_by(|a, b| when(a) == when(b)).collect();
    let mut running = Stretch::default();
    let stretch = |periods: &[&[LineReport]]| {
        running.differing = 0;
        for line in periods.iter().copied().flatten() {
            (running.date, running.period) = when(line);
            running.differing += usize::from(line.status == Status::Differs);
            if line.status != Status::NotChecked {
                *running.billed.get_or_insert_default() += line.billed.unwrap_or_default();
            }
            if line.status != Status::NotChecked || !any_compared {
                running.recomputed += line.recomputed.unwrap_or_default();
            }
        }
        running
    };
    periods.chunks(periods.len().div_ceil(most.max(1)).max(1)).map(stretch).collect()
}
