//! Billed against recomputed, and why they differ.
//!
//! `load` reads the sources. Then `invoice` checks half-hourly tables, or `settlement` checks SAA-I014
//! reports. Both return typed facts, among them the `findings` that they have in common. `explain` puts
//! those into words, judges them, and asks about whatever an invoice leaves open. The result is a `report`.

pub mod breakdown;
pub mod browse;
pub mod charges;
pub mod claim;
mod explain;
pub mod export;
mod findings;
mod invoice;
pub mod layout;
mod load;
mod options;
mod plan;
mod prices;
pub mod read;
mod report;
mod settlement;
mod terms;

use jiff::civil::Date;

pub use self::explain::words;
use self::invoice::{Settled, Trials};
pub use self::options::{CheckOptions, Rounding, Topic, TradingUnit};
use self::plan::Plan;
pub use self::report::{
    AmountKind, Answer, Cause, CauseReport, ChangeReport, Charge, CheckReport, DayReport, FigureReport,
    GapReport, HalfHourFault, InvoiceReport, LineReport, OtherAmount, Outcome, Question, RunReport, Standing,
    Status, Totals, TracedAmount, Verdict,
};
use crate::input::Source;
use crate::input::load::Attempt;
use crate::model::Error;
use crate::output::Working;

/// How many times the files may be read again, each time with more settled about how to read them.
const MOST_ROUNDS: usize = 6;

/// Checks an invoice or a settlement report, line by line.
///
/// ```
/// use cashout::{Cause, CheckOptions, Source, check};
///
/// let invoice = "date,period,credited energy,contract volume,billed\n2024-01-15,1,-12,-10,-160\n";
/// let prices = "date,period,system price\n2024-01-15,1,80\n";
/// let sources = [Source::new("invoice.csv", invoice), Source::new("prices.csv", prices)];
///
/// let report = check(&sources, &CheckOptions::default())?;
/// assert_eq!(report.totals.recomputed.to_string(), "160");
/// assert_eq!(report.lines[0].cause, Some(Cause::SignReversed));
/// # Ok::<(), cashout::Error>(())
/// ```
///
/// Where the files leave something open, the verdict is provisional and the report has [`Question`]s. To
/// answer one, check again with the `options` of an [`Answer`].
///
/// One of the sources may be a layout that the page or the command saved. `options` outrank it.
///
/// # Errors
///
/// If an option is wrong, a source cannot be read, or the sources hold nothing to check. A line with no
/// price is no error: it is reported as not checked.
pub fn check(sources: &[Source], options: &CheckOptions) -> Result<CheckReport, Error> {
    let prepared = layout::prepare(sources, options)?;
    let mut report = examine(&prepared.sources, &prepared.options).0.result?.report;
    prepared.annotate(&mut report);
    Ok(report)
}

/// A report, with what is needed to show the working of any of its lines.
pub struct Checked {
    pub report: CheckReport,
    /// Whether any source held a price, for whatever period.
    pub has_prices: bool,
    workings: Workings,
}

/// The facts behind the lines. A working is written on demand, since a year's would be too much text.
enum Workings {
    Invoice(Box<invoice::Ledger>),
    Settlement(Vec<settlement::Calculation>),
}

/// The check, and every party in the settlement reports, from which the user may have to choose.
pub fn examine(sources: &[Source], options: &CheckOptions) -> (Attempt<Checked>, Vec<String>) {
    let mut parties = Vec::new();
    let attempt = Attempt::new(sources, &options.read, |loader| {
        let (mut plan, mut inferences, mut rounds) = (Plan::new(options), Vec::new(), 0);
        loop {
            loader.files.clear();
            parties.clear();
            let mut inputs = load::load(loader, &plan, &mut parties)?;
            let warnings = explain::take_warnings(&mut inputs);
            let load::Inputs { invoice, unread, reports, book, .. } = inputs;
            let has_prices = book.has_prices;
            let (draft, workings) = if invoice.entries.is_empty() {
                let (facts, findings, calculations) = settlement::check(&reports, &unread, &book, options)?;
                (explain::settlement::describe(facts, findings, options), Workings::Settlement(calculations))
            } else {
                let (facts, findings) = invoice::check(invoice, &unread, book, &plan)?;
                let trials = Trials::new(&facts.ledger, &facts.unused, &findings.lines);
                rounds += 1;
                let (settled, doubt) = match invoice::settle(&facts, &trials).filter(|_| rounds < MOST_ROUNDS)
                {
                    Some(settled) => (Some(settled), None),
                    None => invoice::who_pays(&facts, &trials),
                };
                if let Some(Settled { changes, grounds }) = settled.filter(|_| rounds <= MOST_ROUNDS)
                    && let Ok(next) = plan.with(&trials, &changes, &grounds)
                {
                    inferences.extend(explain::decisions::sentence(&facts.ledger, &changes, &grounds));
                    plan = next;
                    continue;
                }
                let files = &mut loader.files;
                let draft =
                    explain::invoice::describe(&facts, &trials, findings, files, &inferences, doubt.as_ref());
                (draft, Workings::Invoice(Box::new(facts.ledger)))
            };
            let report = draft.finish(warnings, &unread, loader.files.clone(), &plan.options);
            return Ok(Checked { report, has_prices, workings });
        }
    });
    (attempt, parties)
}

impl Checked {
    /// The sums behind the line at `index`.
    pub fn working(&self, index: usize) -> Option<Working> {
        let line = self.report.lines.get(index)?;
        let mut working = match &self.workings {
            Workings::Invoice(ledger) => explain::invoice::working(ledger, index)?,
            Workings::Settlement(calculations) => explain::settlement::working(calculations.get(index)?),
        };
        words::conclude(line, &self.report.verdict, &mut working);
        Some(working)
    }

    /// Whether the files hold the actions behind this line's price, so that it can be walked through.
    pub fn has_stack(&self, index: usize) -> bool {
        matches!(&self.workings, Workings::Invoice(ledger) if ledger.has_stack(index))
    }

    /// The days with a line that has no price, or only the bill's own, in order.
    pub fn unpriced_days(&self) -> Vec<Date> {
        let has_own_price =
            |index: usize| matches!(&self.workings, Workings::Invoice(ledger) if ledger.has_own_price(index));
        let lines = self.report.lines.iter().enumerate();
        let unpriced = lines
            .filter(|(index, line)| line.cause == Some(Cause::NoPrice) || has_own_price(*index))
            .map(|it| it.1);
        let mut days: Vec<Date> = unpriced.map(|line| line.settlement_date).collect();
        days.dedup();
        days
    }
}
