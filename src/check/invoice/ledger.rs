//! An invoice's joined rows and their prices, from which any line can be worked out again.

use std::collections::BTreeMap;
use std::ops::Range;

use rust_decimal::Decimal;
use rustc_hash::FxHashSet;

use super::join::{self, Dropped, JoinedRow, latest};
use super::meter::{self, MeterCheck};
use super::position::Calculator;
use super::runs;
use super::shape::InvoiceShape;
use crate::check::findings::diagnose::{self, Diagnosis, Slip};
use crate::check::findings::runs::{Runs, change};
use crate::check::findings::{Findings, gaps};
use crate::check::load::Unread;
use crate::check::plan::Plan;
use crate::check::prices::{PeriodPrices, PriceBook, PriceQuote, Rank};
use crate::check::read::{Aside, Entry, Figures, Invoice, InvoiceColumn, InvoiceTable, Measure};
use crate::check::{Cause, CheckOptions, GapReport, LineReport, Status, Topic};
use crate::input::shape::{SAMPLE_ROWS, are_unlike};
use crate::input::{Dimension, Payer, Word};
use crate::model::{Price, SettlementPeriod};

pub struct Ledger {
    pub rows: Vec<JoinedRow>,
    pub dropped: Dropped,
    /// For each line, its account's rows in its period, earlier runs included.
    spans: Vec<Range<usize>>,
    pub asides: Vec<Aside>,
    pub tables: Vec<InvoiceTable>,
    pub columns: Vec<InvoiceColumn>,
    pub book: PriceBook,
    pub plan: Plan,
    /// The plan's options.
    pub options: CheckOptions,
    /// The columns of energy used that have a positive figure.
    positive: FxHashSet<u32>,
    measures: FxHashSet<(u32, Measure)>,
    pub shape: InvoiceShape,
    pub meter: MeterCheck,
}

impl Ledger {
    pub(super) fn new(mut invoice: Invoice, unread: &[Unread], book: PriceBook, plan: &Plan) -> Self {
        let options = &plan.options;
        join::unify_names(&mut invoice.entries);
        let metered = meter::take(&mut invoice, unread);
        let mut entries = std::mem::take(&mut invoice.entries);
        let imports = entries.iter().flat_map(|entry| entry.parts(Measure::Consumption));
        let positive = imports.filter(|it| it.value > Decimal::ZERO).map(|it| it.column).collect();
        join::name_sites(&mut entries, &invoice.tables, options);
        let shape = InvoiceShape::new(&entries, invoice.columns.iter(), book.has_multipliers);
        let (mut rows, dropped) = join::rows(entries, options);
        if options.runs_change_volumes {
            runs::accumulate_volumes(&mut rows);
        }
        let meter = meter::compare(&mut rows, &metered, &invoice, options);
        let (Invoice { asides, tables, mut columns, .. }, spans) = (invoice, join::spans(&rows));
        // The meter's headings say nothing of how the bill is written.
        let meters: FxHashSet<u32> = metered.iter().map(|entry| entry.table).collect();
        for column in columns.iter_mut().filter(|column| meters.contains(&column.table)) {
            (column.measure, column.profile) = Default::default();
        }
        let measures = columns.iter().filter_map(|column| Some((column.table, column.measure?))).collect();
        Self {
            rows,
            dropped,
            spans,
            asides,
            tables,
            columns,
            book,
            plan: plan.clone(),
            options: options.clone(),
            positive,
            measures,
            shape,
            meter,
        }
    }

    /// What makes an amount in the table positive when you pay.
    pub fn table_sign(&self) -> Decimal {
        if self.options.paid_is_positive { Decimal::NEGATIVE_ONE } else { Decimal::ONE }
    }

    /// The sign that the table gives an amount which `payer` pays.
    pub fn sign_when_paid_by(&self, payer: Payer) -> Decimal {
        if payer == Payer::You { self.table_sign() } else { -self.table_sign() }
    }

    /// What makes a column's money positive when you pay. A fee or a revenue may be positive beside amounts of either kind.
    pub fn sign_of(&self, number: u32) -> Decimal {
        let column = self.column(number);
        let by_heading = column.payer.plainly().or(column.hints.has(Word::Fee).then_some(Payer::You));
        let is_unsigned = column.profile.negatives == 0
            || by_heading == Some(Payer::They) && column.profile.negatives < column.profile.non_zero;
        match (column.measure, by_heading.filter(|_| is_unsigned)) {
            (Some(Measure::Credit), _) => -self.table_sign(),
            (None, Some(payer)) => self.sign_when_paid_by(payer) * self.table_sign(),
            _ => self.table_sign(),
        }
    }

    /// Whether a column of energy used has only negative figures and zeros.
    pub fn is_never_positive(&self, column: u32) -> bool {
        !self.positive.contains(&column)
    }

    /// Whether the column holds energy far from the bill's imbalance, with no contracts to set it against. The imbalance
    /// must then be taken as it stands.
    pub fn lacks_its_contracts(&self, number: u32) -> bool {
        let column = self.column(number);
        let is_energy =
            |it: &&InvoiceColumn| it.measure.is_none() && it.hints.dimension() == Dimension::Energy;
        let pair = |entry: &Entry| {
            let own = entry.figures.iter().find(|figure| figure.column == number)?.value;
            let own = column
                .measure
                .map_or(column.as_figure(own, Measure::Metered, self.options.kwh), |_| Some(own))?;
            Some((own.abs(), entry.get(Measure::Imbalance)?.abs()))
        };
        self.shape.has_any(&[Measure::Imbalance])
            && !self.shape.has_any(&Measure::CONTRACTS)
            && self.columns_of(column.table).filter(is_energy).all(|it| it.name.key == column.name.key)
            && are_unlike(self.entries().take(SAMPLE_ROWS).filter_map(pair))
    }

    /// Whether the plan has reversed the sign that the column's heading gives it.
    pub fn is_turned(&self, column: &InvoiceColumn) -> bool {
        self.plan.columns.get(&column.name.key).is_some_and(|it| it.topic == Topic::Signs)
    }

    /// The rows of each line in turn.
    pub fn accounts(&self) -> impl Iterator<Item = &[JoinedRow]> {
        self.spans.iter().map(|span| &self.rows[span.clone()])
    }

    pub fn rows_of_line(&self, index: usize) -> Option<&[JoinedRow]> {
        Some(&self.rows[self.spans.get(index)?.clone()])
    }

    pub fn calculator(&self) -> Calculator<'_> {
        Calculator::new(&self.book, &self.options, &self.shape)
    }

    pub fn table(&self, table: u32) -> &InvoiceTable {
        &self.tables[table as usize]
    }

    pub fn column(&self, column: u32) -> &InvoiceColumn {
        &self.columns[column as usize]
    }

    pub fn columns_of(&self, table: u32) -> impl Iterator<Item = &InvoiceColumn> {
        self.columns.iter().filter(move |column| column.table == table)
    }

    /// Whether the table has a column that was read as one of `measures`.
    pub fn has_any(&self, table: u32, measures: &[Measure]) -> bool {
        measures.iter().any(|&measure| self.measures.contains(&(table, measure)))
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.rows.iter().map(|row| &row.entry)
    }

    pub fn prices_for(&self, entry: &Entry) -> Option<&PeriodPrices> {
        self.book.period(entry.settlement_period().ok()?)
    }

    /// The prices at which an entry is checked.
    pub fn quote_for(&self, entry: &Entry) -> Option<&PriceQuote> {
        self.prices_for(entry)?.quote(entry.holder.run)
    }

    pub fn has_own_price(&self, index: usize) -> bool {
        let quote = self.rows_of_line(index).and_then(|rows| self.quote_for(&rows[0].entry));
        quote.is_some_and(|quote| quote.rank == Rank::OnTheBill)
    }

    pub fn has_stack(&self, index: usize) -> bool {
        let prices = self.rows_of_line(index).and_then(|rows| self.prices_for(&rows[0].entry));
        prices.is_some_and(|prices| prices.has_stack)
    }

    /// The system price at which a line would come to the amount billed.
    pub fn implied_price(&self, rows: &[JoinedRow], line: &LineReport) -> Option<Price> {
        let amount = line.billed? - line.fee.unwrap_or_default();
        self.calculator().terms(rows).implied_price(line.imbalance_volume?, amount)
    }

    /// Checks every line. Also returns the slip that most lines share, with their number.
    pub(super) fn check_lines(&self) -> (Findings, Option<(Slip, usize)>) {
        let calculator = self.calculator();
        let (mut lines, mut diagnoses) = (Vec::with_capacity(self.spans.len()), Vec::new());
        let (mut runs, mut changes) = (Runs::default(), Vec::new());
        for rows in self.accounts() {
            let entry = &latest(rows)[0].entry;
            let mut line = self.with_source(calculator.line(rows), entry);
            if line.cause == Some(Cause::Unexplained) && entry.get(Measure::Shown).is_some() {
                line.cause = Some(Cause::MeterDiffers);
            }
            if line.cause == Some(Cause::Unexplained)
                && let Some(suspect) = calculator.suspect(rows)
            {
                let slips = suspect.slips(calculator.terms(latest(rows)), &self.book);
                diagnoses.push(Diagnosis { line: lines.len(), slips });
            }
            let history = calculator.history(rows);
            runs.add(&history);
            changes.extend(history.windows(2).filter_map(|pair| change(&line, pair[0], pair[1])));
            lines.push(line);
        }
        let commonest_slip = diagnose::assign_causes(&mut lines, &mut diagnoses);
        for (rows, line) in self.accounts().zip(&mut lines) {
            if self.price_may_be_revised(latest(rows), line) {
                line.cause = Some(Cause::PriceRevised);
            }
        }
        (Findings { lines, diagnoses, gaps: self.gaps(), runs: runs.finish(), changes }, commonest_slip)
    }

    pub(super) fn with_source(&self, line: LineReport, entry: &Entry) -> LineReport {
        let (table, account) =
            (&self.table(entry.table).name, entry.holder.account.as_deref().map(str::to_owned));
        let (sheet, number) = crate::model::place::locate(table.sheet.as_deref(), entry.line);
        LineReport { account, file: table.file.clone(), sheet, line: number, ..line }
    }

    /// At a price that may not be that of the run billed, a line that no slip explains may well be right.
    fn price_may_be_revised(&self, rows: &[JoinedRow], line: &LineReport) -> bool {
        line.status == Status::Differs
            && matches!(line.cause, Some(Cause::Unexplained | Cause::BilledPrice))
            && !self.options.confirms(Topic::Prices)
            && self.quote_for(&rows[0].entry).is_some_and(|quote| quote.may_be_revised(line.run))
            && self.implied_price(rows, line).is_some()
    }

    fn gaps(&self) -> Vec<GapReport> {
        let mut accounts = BTreeMap::<Option<&str>, Vec<SettlementPeriod>>::new();
        for entry in self.entries() {
            let periods = accounts.entry(entry.holder.account.as_deref()).or_default();
            periods.extend(entry.settlement_period().ok());
        }
        accounts.into_iter().flat_map(|(account, periods)| gaps::between(account, &periods)).collect()
    }
}
