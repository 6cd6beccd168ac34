//! Where the prices of an invoice's lines came from, and what that means for its verdict.

use super::Draft;
use crate::check::LineReport;
use crate::check::invoice::{JoinedRow, Ledger, latest};
use crate::check::prices::{PeriodPrices, PriceQuote, Rank};
use crate::model::{Run, SettlementPeriod};

use crate::output::figures::{self, count};

/// Sets the price that a line implies beside the one used, which may since have been revised.
pub fn revision(ledger: &Ledger, rows: &[JoinedRow], line: &LineReport) -> Option<String> {
    let (quote, run) = (ledger.quote_for(&rows[0].entry)?, line.run);
    let [implied, used] = [ledger.implied_price(rows, line)?, line.price?].map(figures::headline);
    let kind = match (quote.run, quote.rank) {
        (Some(own), _) => format!("The price at the {} run", own.code()),
        (None, Rank::Stack) => "The price recomputed from the stack".into(),
        (None, Rank::Settled) => "The settled price".into(),
        (None, _) => "The early figure".into(),
    };
    let billed = run.filter(|_| quote.is_for_another_run(run));
    let contrast =
        billed.map(|run| format!(", but the line is for the {} run", run.code())).unwrap_or_default();
    Some(format!("The bill implies a system price of {implied}/MWh. {kind} is {used}/MWh{contrast}."))
}

/// What a lesser source's prices are called, and those that displaced them.
const OVERRULINGS: [(&str, &str); 4] = [
    ("The prices that are headed just \"price\"", "published"),
    ("The prices that came with the bill", "independent"),
    ("The early prices", "II run's"),
    ("The early prices", "settled"),
];

/// What kinds of price the lines were checked at.
#[derive(Default)]
pub struct PriceSources {
    priced: usize,
    own: usize,
    early: usize,
    pub has_no_run: bool,
    /// The run billed and the run priced, for each line on which they differ.
    other_runs: Vec<(Run, Run)>,
    /// The periods of the lines whose price displaced a different one, for each of `OVERRULINGS`.
    outranked: [Vec<SettlementPeriod>; 4],
}

impl PriceSources {
    pub fn of(ledger: &Ledger) -> Self {
        let mut sources = Self::default();
        for entry in ledger.accounts().map(|rows| &latest(rows)[0].entry) {
            let Ok(period) = entry.settlement_period() else { continue };
            let Some(known) = ledger.book.period(period) else { continue };
            let Some(quote) = known.quote(entry.holder.run) else { continue };
            sources.add(period, entry.holder.run, known, quote);
        }
        sources
    }

    fn add(&mut self, period: SettlementPeriod, run: Option<Run>, known: &PeriodPrices, quote: &PriceQuote) {
        self.priced += 1;
        self.own += usize::from(quote.rank == Rank::OnTheBill);
        self.early += usize::from(quote.rank > Rank::Stack && quote.is_early_for(run));
        self.has_no_run |= quote.run.is_none();
        self.other_runs.extend(run.zip(quote.run).filter(|(billed, priced)| billed != priced));
        let own = known.overruled_by(quote).any(|rank| rank == Rank::OnTheBill);
        let early = known.overruled_by(quote).any(|rank| rank >= Rank::Early);
        let unnamed = known.overruled_by(quote).any(|rank| rank == Rank::Unnamed);
        let applies =
            [unnamed, own, early && quote.rank == Rank::Interim, early && quote.rank == Rank::Settled];
        for (applies, periods) in applies.into_iter().zip(&mut self.outranked) {
            periods.extend(applies.then_some(period));
        }
    }

    pub fn report(self, draft: &mut Draft) {
        let which =
            |lines: usize| if lines == self.priced { "Every line".to_owned() } else { count(lines, "line") };
        draft.rests_on_own_prices = self.own > 0;
        let caveats = [
            (
                self.own,
                "prices that came with the bill, which cannot vouch for it. Add Elexon's own to check them too",
            ),
            (
                self.early,
                "Elexon's early price, which a later run may have changed. The Elexon Portal has the settled ones",
            ),
        ];
        for (lines, source) in caveats.into_iter().filter(|&(lines, _)| lines > 0) {
            draft.details.push(format!("{} had only {source}.", which(lines)));
        }
        if let Some((billed, priced)) = self.other_runs.first() {
            let (lines, billed, priced) =
                (count(self.other_runs.len(), "line"), billed.code(), priced.code());
            draft.warnings.push(format!("The files have no price at the run billed for {lines}. The first is billed at {billed} and priced at {priced}."));
        }
        for (periods, (lower, higher)) in self.outranked.into_iter().zip(OVERRULINGS) {
            let Some(&first) = periods.first() else { continue };
            let (lines, first) = (count(periods.len(), "line"), figures::when(first.into()));
            draft.warnings.push(format!(
                "{lower} differ from the {higher} ones on {lines}, from {first}. The {higher} ones were used."
            ));
        }
    }
}
