//! Checks a half-hourly invoice table against the system prices.

mod basis;
mod bias;
pub mod join;
mod line;
pub mod other_amounts;
pub mod position;
pub mod trial;
pub mod unused;

use std::ops::Range;

use self::basis::Basis;
use self::join::{Row, latest};
use self::position::Calculator;
use super::explain::invoice::{self as explain, assumptions, price_sources};
use super::explain::questions;
use super::explain::words;
use super::findings::gaps;
use super::findings::runs::Runs;
use super::findings::{Findings, diagnose};
use super::load::Unread;
use super::prices::PriceBook;
use super::read::{Figures, Invoice, InvoiceColumn, InvoiceTable, Measure};
use super::{Cause, CheckOptions, LineReport, Status};
use crate::input::FileReport;
use crate::model::error::{Error, Problem};
use crate::output::figures;

/// The joined rows and the prices, from which any line can be worked out again.
pub struct Ledger {
    pub rows: Vec<Row>,
    /// For each line, its account's rows in its period, earlier runs included.
    pub spans: Vec<Range<usize>>,
    pub tables: Vec<InvoiceTable>,
    pub columns: Vec<InvoiceColumn>,
    pub book: PriceBook,
    pub options: CheckOptions,
    pub basis: Basis,
}

pub fn check(
    invoice: Invoice,
    unread: &[Unread],
    files: &[FileReport],
    book: PriceBook,
    options: &CheckOptions,
    findings: &mut Findings,
) -> Result<Ledger, Error> {
    let has_unused_figures = invoice.columns.iter().any(unused::may_matter);
    if !has_unused_figures && !invoice.entries.iter().any(|entry| entry.has_any(&Measure::ENERGY)) {
        return Err(Problem::new(
            "The invoice has no volumes, so there is nothing to recompute it from.",
            "Add a column headed creditedEnergy or meteredVolume, or give your meter data as a second file.",
        )
        .into());
    }
    let others = other_amounts::compare(&invoice, unread, options)?;
    let mut ledger = Ledger::new(invoice, book, options, &mut findings.warnings);
    let unused = unused::sort_out(&ledger);
    ledger.basis.prices_may_stand_in = !unused.iter().any(|column| column.may_hold_amounts(&ledger));

    let mut commonest_slip = ledger.add_lines(findings);
    if bias::exceeds_rounding(&ledger, &findings.lines) {
        ledger.basis.is_biased = true;
        findings.lines.clear();
        commonest_slip = ledger.add_lines(findings);
        findings.details.push(
            "Many differences are small enough to come from rounding the volumes, but they lean one way, as rounding would not.".into(),
        );
    }
    findings.gaps = gaps::find(&ledger.rows);
    explain::unused::report(&ledger, &unused, findings);
    questions::ask(
        &ledger,
        &questions::Evidence { unused: &unused, others: &others, unread, files, commonest_slip },
        findings,
    );
    explain::other_amounts::report(&ledger, &others, findings);
    assumptions::state(&ledger, findings);
    Ok(ledger)
}

impl Ledger {
    fn new(invoice: Invoice, book: PriceBook, options: &CheckOptions, warnings: &mut Vec<String>) -> Self {
        let Invoice { mut entries, tables, columns, .. } = invoice;
        join::name_sites(&mut entries, &tables, options);
        let basis = Basis::new(&entries, columns.iter(), book.has_multipliers);
        let rows = join::rows(entries, options, warnings);
        Self { spans: join::spans(&rows), rows, tables, columns, book, options: options.clone(), basis }
    }

    pub fn has_stack(&self, index: usize) -> bool {
        let period =
            self.spans.get(index).and_then(|span| self.rows[span.start].entry.settlement_period().ok());
        period.and_then(|period| self.book.page(period)).is_some_and(|page| page.has_stack)
    }

    /// The rows of each line in turn.
    pub fn accounts(&self) -> impl Iterator<Item = &[Row]> {
        self.spans.iter().map(|span| &self.rows[span.clone()])
    }

    pub fn calculator(&self) -> Calculator<'_> {
        Calculator::new(&self.book, &self.options, &self.basis)
    }

    pub fn table(&self, table: u32) -> &InvoiceTable {
        &self.tables[table as usize]
    }

    pub fn column(&self, column: u32) -> &InvoiceColumn {
        &self.columns[column as usize]
    }

    /// Gives the slip that most lines share, if any, with their number.
    fn add_lines(&self, findings: &mut Findings) -> Option<(String, usize)> {
        let (calculator, mut runs, mut fitting) = (self.calculator(), Runs::default(), Vec::new());
        findings.lines.reserve_exact(self.spans.len());
        for (index, rows) in self.accounts().enumerate() {
            let line = self.located(calculator.line(rows), &latest(rows)[0]);
            if line.cause == Some(Cause::Unexplained) {
                let terms = calculator.terms(latest(rows));
                fitting.extend(
                    calculator.suspect(rows).map(|suspect| (index, suspect.slips_under(terms, &self.book))),
                );
            }
            findings.prices_only |= line.billed.is_some() && calculator.is_on_its_price(rows);
            runs.add(&calculator.history(rows));
            findings.lines.push(line);
        }
        findings.runs = runs.finish();
        let commonest_slip = diagnose::assign(&mut findings.lines, fitting);
        for (rows, line) in self.accounts().zip(&mut findings.lines) {
            self.allow_for_revision(latest(rows), line);
        }
        commonest_slip
    }

    fn located(&self, mut line: LineReport, Row { entry, repeat, .. }: &Row) -> LineReport {
        let table = self.table(entry.table);
        line.account = entry.holder.account.as_deref().map(str::to_owned);
        (line.file, line.line) = (table.file.to_string(), entry.line);
        line.sheet = table.sheet.as_deref().map(str::to_owned);
        if let Some(repeat) = repeat.filter(|_| line.explanation.is_none()) {
            let table = self.table(repeat.table);
            let first = words::source(&table.file, table.sheet.as_deref(), Some(repeat.line));
            line.explanation = Some(if repeat.is_same {
                format!("It repeats {first}, so nothing more is due.")
            } else {
                format!("It gives other figures than {first}, for the same period.")
            });
        }
        line
    }

    /// At a price that may not be that of the run billed, a line that no slip explains may well be right.
    fn allow_for_revision(&self, rows: &[Row], line: &mut LineReport) -> Option<()> {
        let is_about_the_price = matches!(line.cause, Some(Cause::Unexplained | Cause::BilledPrice));
        if line.status != Status::Differs
            || !is_about_the_price
            || self.options.confirms(super::Topic::Prices)
        {
            return None;
        }
        let quote = self.book.page(rows[0].entry.settlement_period().ok()?)?.quote(line.run)?;
        let (used, amount) = (line.price?, line.billed? - line.fee.unwrap_or_default());
        let implied = self.calculator().terms(rows).implied_price(line.imbalance_volume?, amount)?;
        quote.may_be_revised(line.run).then(|| {
            let used = price_sources::doubtful_price(quote, used, line.run);
            let why =
                format!("The bill implies a system price of {}/MWh. {used}", figures::headline(implied));
            line.blame(Cause::PriceRevised, why);
        })
    }
}
