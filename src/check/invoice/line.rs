//! One line of an invoice: what was billed, what is due, and how they compare.

use rust_decimal::{Decimal, dec};

use super::join::{JoinedRow, Repeat, by_run, latest};
use super::position::Calculator;
use crate::check::findings::diagnose::Suspect;
use crate::check::findings::runs::RunAmounts;
use crate::check::read::{Figures, Measure};
use crate::check::terms::ContractTerms;
use crate::check::{Cause, LineReport, Status};
use crate::model::{Money, Price, Prices, Run, Volume};

impl Calculator<'_> {
    /// The line's figures and status, without its place in the files. `rows` is never empty.
    pub fn line(&self, rows: &[JoinedRow]) -> LineReport {
        let current = latest(rows);
        let JoinedRow { entry, repeat, .. } = &current[0];
        let mut line = LineReport {
            settlement_date: entry.date,
            settlement_period: Some(entry.period),
            run: entry.holder.run,
            billed: self.billed_in_full(rows),
            ..LineReport::default()
        };
        let nothing_is_due = |mut line: LineReport, cause: Cause| {
            line.compare(Money::ZERO, Money::ZERO);
            // Even a line for nothing should not be there, so it never passes as a match.
            line.status = line.status.max(Status::NotChecked);
            LineReport { cause: Some(cause), ..line }
        };
        let period = match (entry.settlement_period(), repeat) {
            (Err(_), _) => return nothing_is_due(line, Cause::ImpossiblePeriod),
            (_, Some(Repeat { is_same: true, .. })) => return nothing_is_due(line, Cause::Doubled),
            (_, Some(_)) => return LineReport { cause: Some(Cause::Conflicting), ..line },
            (Ok(period), None) => period,
        };

        let imbalance = self.position(current).map(|position| position.imbalance());
        line.imbalance_volume = imbalance.ok();
        let has_energy = entry.has_any(&Measure::METER) || entry.get(Measure::Credited).is_some();
        line.metered_volume = has_energy.then(|| self.throughput(current));
        match (imbalance, self.book.prices(period, line.run)) {
            (Ok(imbalance), Some(prices)) => self.compare(rows, imbalance, prices, &mut line),
            (Ok(_), None) => line.cause = Some(Cause::NoPrice),
            (Err(cause), _) => line.cause = Some(cause),
        }
        line
    }

    fn compare(&self, rows: &[JoinedRow], imbalance: Volume, prices: Prices, line: &mut LineReport) {
        let (current, terms) = (latest(rows), self.terms(latest(rows)));
        let (price, fee) = (terms.prices(prices).applied_to(imbalance), self.fee(current));
        line.price = Some(prices.applied_to(imbalance));
        line.contract_price = terms.changes_prices().then_some(price);
        line.fee = (!terms.fee.is_zero()).then_some(fee);
        let due = self.options.round(-imbalance * price + fee);
        // Bills often leave a cell empty where nothing is due.
        if due.is_zero()
            && self.shape.has_any(&Measure::AMOUNTS)
            && self.shape.days_with_amounts.contains(&line.settlement_date)
        {
            line.billed.get_or_insert_default();
        }
        line.compare(due, if self.shape.leans_by_pennies { Money::ZERO } else { self.options.allowed() });
        // A wrong price that the bill shows is a better explanation than rounding.
        let is_at = |shown: Decimal| {
            let amount = -imbalance * Price::from(shown) + fee;
            line.billed.is_some_and(|billed| (billed - amount).abs().value() <= dec!(0.005))
                && price.rounded(shown.scale()).value().abs() != shown.abs()
        };
        let may_be_rounding =
            !self.shape.leans_by_pennies && !current[0].entry.get(Measure::Price).is_some_and(is_at);
        if line.status == Status::Differs && may_be_rounding {
            line.compare(due, self.options.allowed() + self.rounding_allowance(current, price));
        }
        if line.status == Status::Differs && self.lacks_a_run(rows) {
            (line.status, line.cause, line.difference) =
                (Status::NotChecked, Some(Cause::NoEarlierRun), None);
        }
    }

    /// What the rounding of the line's volumes is worth at `price`.
    pub fn rounding_allowance(&self, rows: &[JoinedRow], price: Price) -> Money {
        self.rounding_error(rows) * (price.abs() + self.terms(rows).fee.abs())
    }

    /// The terms in the line's own columns, or else those stated.
    pub fn terms(&self, rows: &[JoinedRow]) -> ContractTerms {
        let mut terms = self.stated_terms;
        if self.shape.has_any(&[Measure::Share, Measure::Spread, Measure::FeeRate]) {
            let own = |measure| rows.iter().find_map(|row| row.entry.get(measure));
            for markup in [&mut terms.short, &mut terms.long] {
                markup.share = own(Measure::Share).unwrap_or(markup.share);
                markup.spread = own(Measure::Spread).map_or(markup.spread, Price::from);
            }
            terms.fee = own(Measure::FeeRate).map_or(terms.fee, Price::from);
        }
        terms
    }

    pub fn fee(&self, rows: &[JoinedRow]) -> Money {
        let rate = self.terms(rows).fee;
        if rate.is_zero() { Money::ZERO } else { self.throughput(rows) * rate }
    }

    /// Whether the line's own price stands in for its amount.
    pub fn is_on_its_price(&self, rows: &[JoinedRow]) -> bool {
        self.shape.prices_may_stand_in && !self.shape.days_with_amounts.contains(&rows[0].entry.date)
    }

    /// Returns the sum of the rows' amounts, or else the imbalance valued at the bill's own price.
    fn billed(&self, rows: &[JoinedRow]) -> Option<Money> {
        if let Some(amount) = rows.iter().filter_map(|row| row.entry.amount()).reduce(|a, b| a + b) {
            return Some(if self.options.paid_is_positive { -amount } else { amount }.into());
        }
        let price = rows.iter().find_map(|row| row.entry.get(Measure::Price));
        let price = price.filter(|_| self.is_on_its_price(rows))?;
        let imbalance = self.shown_imbalance(rows).or_else(|| Some(self.position(rows).ok()?.imbalance()))?;
        Some(self.options.round(-imbalance * Price::from(price) + self.fee(rows)))
    }

    /// Returns the total billed once the last of these runs is counted.
    fn billed_in_full(&self, rows: &[JoinedRow]) -> Option<Money> {
        if self.options.runs_bill_changes && is_billed(latest(rows)) {
            by_run(rows).filter(|run| is_billed(run)).map(|run| self.billed(run)).sum()
        } else {
            self.billed(latest(rows))
        }
    }

    /// Whether the amounts are changes, and one of the runs that they build on is not there.
    fn lacks_a_run(&self, rows: &[JoinedRow]) -> bool {
        let last = latest(rows)[0].entry.holder.run;
        let is_there = |run: Run| rows.iter().any(|row| row.entry.holder.run == Some(run));
        let mut earlier = Run::ALL.into_iter().filter(|&run| run != Run::Ii && Some(run) < last);
        self.options.runs_bill_changes && !earlier.all(is_there)
    }

    pub fn suspect(&self, rows: &[JoinedRow]) -> Option<Suspect> {
        let current = latest(rows);
        let entry = &current[0].entry;
        let (period, run) = (entry.settlement_period().ok()?, entry.holder.run);
        let (earlier, terms) = (&rows[..rows.len() - current.len()], self.terms(current));
        Some(Suspect {
            period,
            run,
            billed: self.billed_in_full(rows)? - self.fee(current),
            imbalance: self.position(current).ok()?.imbalance(),
            prices: terms.prices(self.book.prices(period, run)?),
            rounding_error: Volume::ZERO,
            other_volumes: self.mistaken_imbalances(current),
            billed_price: entry.get(Measure::Price).map(Into::into),
            billed_before: self.history(earlier).last().map(|amounts| amounts.recomputed),
        })
    }

    /// Returns the line's amounts at each run on the invoice. If the invoice has only one, they are
    /// worked out at the price of each run up to that one.
    pub fn history(&self, rows: &[JoinedRow]) -> Vec<RunAmounts> {
        let Some(first) = rows.first().filter(|row| row.repeat.is_none()) else { return Vec::new() };
        let Some(known) = first.entry.settlement_period().ok().and_then(|period| self.book.period(period))
        else {
            return Vec::new();
        };
        let amounts = |through: usize, run: Option<Run>, is_billed: bool| {
            let (run, rows) = (run?, &rows[..through]);
            let prices = self.terms(latest(rows)).prices(known.quote(Some(run))?.prices);
            let due = prices.cashflow(self.position(latest(rows)).ok()?.imbalance()) + self.fee(latest(rows));
            let billed = self.billed_in_full(rows).filter(|_| is_billed);
            Some(RunAmounts { run, recomputed: self.options.round(due), billed })
        };
        let own = first.entry.holder.run;
        if latest(rows).len() == rows.len() && known.quotes.len() > 1 {
            let runs = known.quotes.iter().map(|quote| quote.run).filter(|&run| own.is_none() || run <= own);
            return runs.filter_map(|run| amounts(rows.len(), run, false)).collect();
        }
        let mut through = 0;
        let of_run = |run: &[JoinedRow]| {
            through += run.len();
            amounts(through, run[0].entry.holder.run, true)
        };
        by_run(rows).filter_map(of_run).collect()
    }
}

/// The interim run is for information only.
fn is_billed(run: &[JoinedRow]) -> bool {
    run[0].entry.holder.run != Some(Run::Ii)
}
