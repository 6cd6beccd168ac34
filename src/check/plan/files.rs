//! Reads a file, and reads it again where what was found shows a better way.

use std::collections::BTreeSet;

use jiff::civil::Date;

use super::{days, figures, labels, tables};
use crate::check::CheckOptions;
use crate::check::read::{self, Invoice, daily, half_hourly};
use crate::input::number::parse_loose;
use crate::input::{
    Clock, DateOrder, DecimalMark, Dimension, END, Fault, Hints, PERIOD, ReadOptions, START, Scanned, Source,
    Table, TableReport, Word, scan_as_text, scan_past_covers, typed_date,
};
use crate::model::{When, place};
use crate::price::read::{Records, stack};

/// More rows of figures than this are a table that could not be read.
const LONGEST_COVER: usize = 200;

/// What the tables of a source hold.
#[derive(Default)]
pub struct Tables {
    pub invoice: Invoice,
    pub records: Records,
    pub has_invoice: bool,
}

/// How one file is read.
#[derive(Clone)]
struct FilePlan {
    options: ReadOptions,
    in_kwh: bool,
    /// Sheets to be taken for covers.
    summaries: Vec<String>,
    /// No other file holds a bill.
    is_last_resort: bool,
}

pub struct File<'a> {
    source: &'a Source,
    plan: FilePlan,
    pub scanned: Scanned<Tables>,
}

impl<'a> File<'a> {
    pub fn read(source: &'a Source, options: &CheckOptions) -> Self {
        let (in_kwh, options) = (options.kwh, options.read.clone());
        Self::new(source, FilePlan { options, in_kwh, summaries: Vec::new(), is_last_resort: false })
            .refined()
    }

    fn new(source: &'a Source, plan: FilePlan) -> Self {
        let visit = |tables: &mut Tables, table: &mut Table| plan.read(table, tables);
        let scanned = scan_past_covers(source, &read::layouts(), &plan.options, &plan.summaries, visit);
        Self { source, plan, scanned }
    }

    /// The same file, read under a changed plan.
    fn again(&self, change: impl FnOnce(&mut FilePlan)) -> Self {
        let mut plan = self.plan.clone();
        change(&mut plan);
        Self::new(self.source, plan)
    }

    /// Leaves out a bill's summaries. If it cannot be read in London time, tries UTC, which only arithmetic or the user can confirm.
    fn refined(mut self) -> Self {
        let summaries = summaries(&self.scanned);
        if !summaries.is_empty() {
            self = self.again(|plan| plan.summaries = summaries);
        }
        let is_of_the_clock = |fault: &Fault| fault.problem.option.as_deref() == Some("clock");
        let Scanned { value, faults, .. } = &self.scanned;
        if self.plan.options.clock.is_some() || !value.has_invoice || !faults.iter().any(is_of_the_clock) {
            return self;
        }
        let mut in_utc = self.again(|plan| plan.options.clock = Some(Clock::Utc));
        in_utc.scanned.value.invoice.tables.iter_mut().for_each(|table| table.is_utc_assumed = true);
        in_utc
            .scanned
            .report
            .notes
            .push("The times do not fit London's clock, so they were read as UTC.".into());
        if in_utc.scanned.faults.is_empty() { in_utc } else { self }
    }

    /// Takes the file for the bill if it can be, as no other is. Says whether it did.
    pub fn take_as_the_bill(&mut self) -> bool {
        let other = self.again(|plan| plan.is_last_resort = true).refined();
        other.scanned.value.has_invoice.then(|| *self = other).is_some()
    }

    pub fn is_a_pdf(&self) -> bool {
        self.scanned.report.sheets.first().is_some_and(|sheet| place::is_in_a_pdf(&sheet.name))
    }

    /// Takes a file that could not be read for an invoice with no half-hours, if it looks like one. Says whether it did.
    /// An invoice may have a few lines for each day, or any number if it is for settlement reports.
    pub fn take_as_a_cover(&mut self, is_for_reports: bool) -> bool {
        let Scanned { value, faults, report, .. } = &self.scanned;
        let asides = &value.invoice.asides;
        let days = asides.iter().filter_map(|it| it.date).collect::<BTreeSet<_>>().len();
        let is_by_day =
            (is_for_reports || days > 1 && days * 4 >= asides.len()) && !report.tables.iter().any(has_times);
        // A quantity, a rate and an amount can pass for a stack with no date.
        let Records { statements, batches, levels, .. } = &value.records;
        let has_data =
            !statements.is_empty() || !levels.is_empty() || batches.iter().any(|it| it.when.date.is_some());
        if has_data
            || !value.invoice.entries.is_empty()
            || faults.is_empty() && batches.is_empty() && !(is_by_day && value.has_invoice)
        {
            return false;
        }
        let whole = scan_as_text(self.source, &read::layouts(), &self.plan.options);
        let rows = || whole.left_out.iter().flat_map(|part| &part.rows).map(|row| &row.1);
        let is_a_number = |cell: &String| parse_loose(cell, DecimalMark::Point).is_some();
        let is_dated = |cells: &&Vec<String>| {
            cells.iter().any(|it| !is_a_number(it) && typed_date(it).is_ok()) && cells.iter().any(is_a_number)
        };
        let speaks_of_money = |cell: &String| Hints::new(cell).dimension() == Dimension::Money;
        let with_figures = rows().filter(|cells| cells.iter().any(is_a_number)).count();
        let is_an_invoice = whole.faults.is_empty()
            && whole.left_out.iter().all(|part| part.rows.len() == part.row_count)
            && (is_by_day
                || with_figures <= LONGEST_COVER && rows().filter(is_dated).count() * 2 < with_figures)
            && rows().flatten().any(speaks_of_money);
        // Terms or a covering letter may come with the bill.
        let is_only_words = whole.faults.is_empty()
            && with_figures == 0
            && (self.is_a_pdf()
                || rows().all(|cells| cells.len() < 4) && self.source.name().contains(".zip/"));
        (is_an_invoice || is_only_words).then(|| self.scanned = whole).is_some()
    }

    /// Month first is usually said of the bill alone. A file of prices beside it keeps the British order if
    /// that covers more of the bill's `days`.
    pub fn in_the_better_order(self, days: &BTreeSet<Date>) -> Scanned<Tables> {
        let is_open =
            self.plan.options.date_order == Some(DateOrder::MonthFirst) && self.scanned.has_ambiguous_dates;
        if !is_open || self.scanned.value.has_invoice {
            return self.scanned;
        }
        let days_covered = |Scanned { value: Tables { records, .. }, .. }: &Scanned<Tables>| {
            let stated = records.statements.iter().map(|statement| statement.when);
            let whens = stated.chain(records.batches.iter().map(|batch| batch.when));
            whens
                .filter_map(|when| when.date)
                .filter(|date| days.contains(date))
                .collect::<BTreeSet<_>>()
                .len()
        };
        let mut day_first = self.again(|plan| plan.options.date_order = Some(DateOrder::DayFirst)).scanned;
        day_first
            .report
            .notes
            .push("Dates were read day first, as they then cover more of the bill's days.".into());
        if days_covered(&day_first) > days_covered(&self.scanned) { day_first } else { self.scanned }
    }
}

impl FilePlan {
    /// Decides all that a table means, and then reads it.
    fn read(&self, table: &mut Table, tables: &mut Tables) {
        let mut outline = tables::outline(table, self.is_last_resort);
        let layout = outline.binding.layout;
        tables.has_invoice |= layout.is_of_a_bill();
        if layout.name == daily::LAYOUT.name {
            let (series, notes) = days::plan(&mut outline);
            table.adopt(outline.binding);
            notes.into_iter().for_each(|note| table.note(note));
            daily::read(table, &series, self.in_kwh, &mut tables.invoice);
        } else if layout.is_of_a_bill() {
            let mut figures = figures::plan(&mut outline, self.in_kwh);
            let labelled = labels::plan(&mut outline, &mut figures);
            table.adopt(outline.binding);
            half_hourly::read(table, figures, labelled, self.in_kwh, &mut tables.invoice);
        } else {
            table.adopt(outline.binding);
            tables.records.read(table, When::default());
        }
    }
}

/// The sheets beside a bill's lines that have dates and amounts but no half-hours, as a summary by day or
/// by week does. Only reading them shows that their dates have no times. The system's NIV is no part of a bill either.
fn summaries(Scanned { value: Tables { invoice, .. }, report, .. }: &Scanned<Tables>) -> Vec<String> {
    let lines_by_table = invoice.entries.chunk_by(|a, b| a.table == b.table);
    let with_lines: BTreeSet<_> =
        lines_by_table.map(|lines| &invoice.tables[lines[0].table as usize].name.sheet).collect();
    let is_a_summary = |table: &&TableReport| {
        let may_be_lines =
            invoice.tables.iter().any(|it| it.name.sheet == table.sheet && !it.when.is_daily());
        (may_be_lines || table.content == stack::LAYOUT.name) && !has_times(table)
    };
    let others = report.tables.iter().filter(|it| !with_lines.is_empty() && !with_lines.contains(&it.sheet));
    let sheets = report.sheets.iter().map(|sheet| sheet.name.clone());
    let of_the_system = sheets.filter(|name| is_the_systems(name) && report.sheets.len() > 1);
    others.filter(is_a_summary).filter_map(|table| table.sheet.clone()).chain(of_the_system).collect()
}

fn has_times(table: &TableReport) -> bool {
    let mut fields = table.columns.iter().filter_map(|column| column.field.as_deref());
    fields.any(|field| [PERIOD.name, START.name, END.name].contains(&field))
}

/// Whether a sheet's name is that of the system's own imbalance.
pub fn is_the_systems(sheet: &str) -> bool {
    Hints::new(sheet).has_plainly(Word::OtherQuantity)
}
