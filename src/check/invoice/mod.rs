//! Checks a half-hourly invoice table against the system prices.

mod assumptions;
pub(super) mod gaps;
mod join;
mod position;
mod working;

use std::ops::Range;

use self::join::{Repeat, Row};
use self::position::{Reckoner, Signs};
use super::diagnose::{self, Suspect};
use super::prices::PriceBook;
use super::runs::{Runs, Step};
use super::{Cause, CheckOptions, Findings, LineReport, Status};
use crate::calendar::Run;
use crate::error::Problem;
use crate::quantity::{Money, Volume};
use crate::read::billing::{Entry, Measure};

/// The joined rows and the prices, from which any line can be worked out again.
pub struct Ledger {
    rows: Vec<Row>,
    /// For each line, its account's rows in its period, earlier runs included.
    spans: Vec<Range<usize>>,
    book: PriceBook,
    options: CheckOptions,
    expects_tlm: bool,
}

pub fn check(
    entries: Vec<Entry>,
    book: PriceBook,
    options: &CheckOptions,
    findings: &mut Findings,
) -> Result<Ledger, Problem> {
    if !entries.iter().any(|entry| entry.has_any(&Measure::ENERGY)) {
        return Err(Problem::new(
            "The invoice has no volumes, so there is nothing to recompute it from.",
            "Add a column headed creditedEnergy or meteredVolume, or give your meter data as a second file.",
        ));
    }
    let expects_tlm = book.has_multipliers || entries.iter().any(|entry| entry.has_any(&[Measure::Tlm]));
    let rows = join::rows(entries, &mut findings.warnings);
    let ledger = Ledger { spans: join::spans(&rows), rows, book, options: options.clone(), expects_tlm };

    let (reckoner, mut runs, mut fitting) = (ledger.reckoner(), Runs::default(), Vec::new());
    findings.lines.reserve_exact(ledger.spans.len());
    for (index, rows) in ledger.accounts().enumerate() {
        let line = reckoner.line(rows);
        if line.cause == Some(Cause::Unexplained) {
            fitting.extend(reckoner.suspect(rows).map(|suspect| (index, suspect.slips(&ledger.book))));
        }
        runs.add(&reckoner.history(rows));
        findings.lines.push(line);
    }
    diagnose::assign(&mut findings.lines, fitting);
    (findings.runs, findings.gaps) = (runs.finish(), gaps::find(&ledger.rows));
    assumptions::state(&ledger, findings);
    Ok(ledger)
}

impl Ledger {
    pub fn has_stack(&self, index: usize) -> bool {
        let period =
            self.spans.get(index).and_then(|span| self.rows[span.start].entry.settlement_period().ok());
        period.and_then(|period| self.book.page(period)).is_some_and(|page| page.has_stack)
    }

    /// The rows of each line in turn.
    fn accounts(&self) -> impl Iterator<Item = &[Row]> {
        self.spans.iter().map(|span| &self.rows[span.clone()])
    }

    fn reckoner(&self) -> Reckoner<'_> {
        let Self { book, options, expects_tlm, .. } = self;
        Reckoner { book, options, signs: Signs::stated(options), expects_tlm: *expects_tlm }
    }
}

/// An account's rows, run by run.
fn by_run(rows: &[Row]) -> impl DoubleEndedIterator<Item = &[Row]> {
    rows.chunk_by(|a, b| a.entry.holder.run == b.entry.holder.run)
}

fn latest(rows: &[Row]) -> &[Row] {
    by_run(rows).next_back().unwrap_or(rows)
}

impl Reckoner<'_> {
    /// `rows` is never empty.
    fn line(&self, rows: &[Row]) -> LineReport {
        let current = latest(rows);
        let Row { entry, repeat } = &current[0];
        let mut line = LineReport {
            settlement_date: entry.date,
            settlement_period: Some(entry.period),
            account: entry.holder.account.as_deref().map(str::to_owned),
            run: entry.holder.run,
            billed: self.billed_in_full(rows),
            file: entry.file.to_string(),
            line: entry.line,
            ..LineReport::default()
        };
        let nothing_is_due = |mut line: LineReport, cause: Cause, why: String| {
            line.compare(Money::ZERO, Money::ZERO);
            // Even a line for nothing should not be there, so it never passes as a match.
            line.status = line.status.max(Status::NotChecked);
            line.blame(cause, why);
            line
        };
        let period = match (entry.settlement_period(), repeat) {
            (Err(problem), _) => return nothing_is_due(line, Cause::ImpossiblePeriod, problem.cause),
            (_, Some(Repeat::Same(first))) => {
                return nothing_is_due(
                    line,
                    Cause::Doubled,
                    format!("It repeats {first}, so nothing more is due."),
                );
            }
            (_, Some(Repeat::Different(first))) => {
                line.blame(
                    Cause::Conflicting,
                    format!("It gives other figures than {first}, for the same period."),
                );
                return line;
            }
            (Ok(period), None) => period,
        };

        let imbalance = self.position(current).map(|position| position.imbalance());
        line.imbalance_volume = imbalance.ok();
        match imbalance
            .and_then(|volume| Ok((volume, self.book.prices(period, line.run).ok_or(Cause::NoPrice)?)))
        {
            Ok((imbalance, prices)) => {
                line.price = Some(prices.applied_to(imbalance));
                line.compare(self.options.round(prices.cashflow(imbalance)), self.options.allowed());
            }
            Err(cause) => {
                let trouble = self.book.page(period).and_then(|page| page.trouble.as_deref());
                (line.cause, line.explanation) =
                    (Some(cause), trouble.filter(|_| cause != Cause::NoVolume).map(str::to_owned));
            }
        }
        line
    }

    /// What stands billed after the last of these runs.
    fn billed_in_full(&self, rows: &[Row]) -> Option<Money> {
        let is_billed = |run: &&[Row]| run[0].entry.holder.run != Some(Run::Ii);
        if self.options.runs_bill_changes && is_billed(&latest(rows)) {
            by_run(rows).filter(is_billed).map(|run| self.billed(run)).sum()
        } else {
            self.billed(latest(rows))
        }
    }

    fn suspect(&self, rows: &[Row]) -> Option<Suspect> {
        let current = latest(rows);
        let entry = &current[0].entry;
        let (period, run) = (entry.settlement_period().ok()?, entry.holder.run);
        let earlier = &rows[..rows.len() - current.len()];
        Some(Suspect {
            period,
            run,
            billed: self.billed_in_full(rows)?,
            imbalance: self.position(current).ok()?.imbalance(),
            prices: self.book.prices(period, run)?,
            doubt: Volume::ZERO,
            other_volumes: self.mistaken_imbalances(current),
            billed_price: entry.get(Measure::Price).map(Into::into),
            billed_before: self
                .history(earlier)
                .last()
                .filter(|_| !earlier.is_empty())
                .map(|step| step.recomputed),
        })
    }

    /// The line at each of the invoice's runs or, if it has only one, at each run's price up to that one.
    fn history(&self, rows: &[Row]) -> Vec<Step> {
        let Some(first) = rows.first().filter(|row| row.repeat.is_none()) else { return Vec::new() };
        let Some(page) = first.entry.settlement_period().ok().and_then(|period| self.book.page(period))
        else {
            return Vec::new();
        };
        let step = |through: usize, run: Option<Run>, is_billed: bool| {
            let (run, rows) = (run?, &rows[..through]);
            let due = page.quote(Some(run))?.prices.cashflow(self.position(latest(rows)).ok()?.imbalance());
            Some(Step {
                run,
                recomputed: self.options.round(due),
                billed: self.billed_in_full(rows).filter(|_| is_billed),
            })
        };
        let own = first.entry.holder.run;
        if latest(rows).len() == rows.len() && page.quotes.len() > 1 {
            let runs = page.quotes.iter().map(|quote| quote.run).filter(|&run| own.is_none() || run <= own);
            return runs.filter_map(|run| step(rows.len(), run, false)).collect();
        }
        let mut through = 0;
        let of_run = |run: &[Row]| {
            through += run.len();
            step(through, run[0].entry.holder.run, true)
        };
        by_run(rows).filter_map(of_run).collect()
    }
}
