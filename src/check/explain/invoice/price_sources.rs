//! Where the prices of an invoice's lines came from, and what that means for its verdict.

use crate::check::LineReport;
use crate::check::findings::Findings;
use crate::check::invoice::Ledger;
use crate::check::invoice::join::latest;
use crate::check::prices::{Page, Quote, Rank};
use crate::model::calendar::{Run, SettlementPeriod};
use crate::model::quantity::Price;
use crate::output::figures::{self, count};

/// Says what kind of price `used` is, for a line of `run` that may rightly have used another.
pub fn doubtful_price(quote: &Quote, used: Price, run: Option<Run>) -> String {
    let kind = match (quote.run, quote.rank) {
        (Some(own), _) => format!("The price at the {} run", own.code()),
        (None, Rank::Stack) => "The price recomputed from the stack".into(),
        (None, Rank::Settled) => "The settled price".into(),
        (None, _) => "The early figure".into(),
    };
    let billed = run.filter(|_| quote.is_for_another_run(run));
    let contrast = billed.map(|run| format!(", but the line is for the {} run", run.code()));
    format!("{kind} is {}/MWh{}.", figures::headline(used), contrast.unwrap_or_default())
}

impl Ledger {
    /// The run that a line names, if it was checked at the price of another.
    pub(in crate::check) fn run_without_its_price(&self, line: &LineReport) -> Option<Run> {
        let period = SettlementPeriod::new(line.settlement_date, line.settlement_period?.into()).ok()?;
        let quote = self.book.page(period)?.quote(line.run)?;
        line.run.filter(|_| quote.is_for_another_run(line.run))
    }
}

/// What a lesser source's prices are called, and those that displaced them.
const OVERRULINGS: [(&str, &str); 3] = [
    ("The prices that came with the bill", "independent"),
    ("The early prices", "II run's"),
    ("The early prices", "settled"),
];

/// A number of lines or periods, and the first of them.
struct Tally<T>(usize, Option<T>);

impl<T> Tally<T> {
    const NONE: Self = Self(0, None);

    fn add(&mut self, item: T) {
        self.0 += 1;
        self.1.get_or_insert(item);
    }
}

/// What kinds of price the lines were checked at.
pub struct PriceSources {
    priced: usize,
    own: usize,
    early: usize,
    pub has_no_run: bool,
    /// The run billed and the run priced, where they differ.
    other_runs: Tally<(Run, Run)>,
    /// Lines whose price displaced a different one, for each of `OVERRULINGS`.
    outranked: [Tally<SettlementPeriod>; 3],
}

impl PriceSources {
    pub fn of(ledger: &Ledger) -> Self {
        let mut sources = Self {
            priced: 0,
            own: 0,
            early: 0,
            has_no_run: false,
            other_runs: Tally::NONE,
            outranked: [Tally::NONE; 3],
        };
        for entry in ledger.accounts().map(|rows| &latest(rows)[0].entry) {
            let Ok(period) = entry.settlement_period() else { continue };
            let Some(page) = ledger.book.page(period) else { continue };
            let Some(quote) = page.quote(entry.holder.run) else { continue };
            sources.add(period, entry.holder.run, page, quote);
        }
        sources
    }

    fn add(&mut self, period: SettlementPeriod, run: Option<Run>, page: &Page, quote: &Quote) {
        self.priced += 1;
        self.own += usize::from(quote.rank == Rank::OnTheBill);
        self.early += usize::from(quote.rank > Rank::Stack && quote.is_early_for(run));
        self.has_no_run |= quote.run.is_none();
        if let Some(runs) = run.zip(quote.run).filter(|(billed, priced)| billed != priced) {
            self.other_runs.add(runs);
        }
        let own = page.overruled_by(quote).any(|rank| rank == Rank::OnTheBill);
        let early = page.overruled_by(quote).any(|rank| rank >= Rank::Early);
        let applies = [own, early && quote.rank == Rank::Interim, early && quote.rank == Rank::Settled];
        for (_, tally) in applies.into_iter().zip(&mut self.outranked).filter(|(applies, _)| *applies) {
            tally.add(period);
        }
    }

    pub fn report(self, findings: &mut Findings) {
        let which =
            |lines: usize| if lines == self.priced { "Every line".to_owned() } else { count(lines, "line") };
        findings.rests_on_own_prices = self.own > 0;
        if self.own > 0 {
            findings.details.push(format!(
                "{} had only prices that came with the bill, which cannot vouch for it. Add Elexon's own to check them too.",
                which(self.own)
            ));
        }
        if self.early > 0 {
            findings.details.push(format!(
                "{} had only Elexon's early price, which a later run may have changed. The Elexon Portal has the settled ones.",
                which(self.early)
            ));
        }
        if let Tally(lines, Some((billed, priced))) = self.other_runs {
            findings.warnings.push(format!(
                "The files have no price at the run billed for {}. The first is billed at {} and priced at {}.",
                count(lines, "line"),
                billed.code(),
                priced.code()
            ));
        }
        for (Tally(lines, first), (lower, higher)) in self.outranked.into_iter().zip(OVERRULINGS) {
            findings.warnings.extend(first.map(|first| {
                format!(
                    "{lower} differ from the {higher} ones on {}, from {}. The {higher} ones were used.",
                    count(lines, "line"),
                    figures::when(first.into())
                )
            }));
        }
    }
}
