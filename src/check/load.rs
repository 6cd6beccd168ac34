//! From sources to an invoice, settlement reports and prices.

use std::collections::BTreeSet;

use jiff::civil::Date;

use super::CheckOptions;
use super::plan::Plan;
use super::prices::PriceBook;
use super::read::settlement::{self, Settlement};
use super::read::{self, Invoice};
use crate::input::load::Loader;
use crate::input::{Clock, DateOrder, END, Fault, FileReport, Hints, LeftOut, LeftOutReason, PERIOD, ReadOptions, START, Scanned, Source, TableName, TableReport, Word, check_column_choices, check_sheet_choices, idle_column_choices, scan_past_covers};
use crate::model::{Error, Problem, When, merge_alike, quote};
use crate::price::read::{Records, stack};

/// There is an invoice or there are reports, but not both.
pub struct Inputs {
    pub invoice: Invoice,
    pub unread: Vec<Unread>,
    pub reports: Vec<Settlement>,
    pub book: PriceBook,
    /// Settlement reports came with an invoice, so only their prices were taken.
    pub reports_gave_prices: bool,
    pub warnings: Vec<String>,
}

/// A part of a source that was not read.
pub struct Unread {
    pub file: String,
    /// The same source holds lines of the bill.
    pub is_in_the_bill: bool,
    pub part: LeftOut,
}

impl Unread {
    pub fn name(&self) -> TableName {
        TableName { file: self.file.clone(), sheet: self.part.sheet.clone() }
    }
}

/// What the tables of a source hold.
#[derive(Default)]
struct Tables {
    invoice: Invoice,
    records: Records,
    has_invoice: bool,
}

pub fn load(loader: &mut Loader, plan: &Plan, parties: &mut Vec<String>) -> Result<Inputs, Error> {
    let options = &CheckOptions { read: plan.read_options(), ..plan.options.clone() };
    let (sources, files) = (loader.sources, &mut loader.files);
    options.validate()?;
    check_column_choices(&read::layouts(), &options.read)?;

    let (mut reports, mut problems, mut scans) = (Vec::new(), Vec::new(), Vec::new());
    for source in sources {
        let mut file = FileReport { name: source.name().to_owned(), ..FileReport::default() };
        match settlement::open(source) {
            Some(text) => {
                match settlement::read(text, options.party.as_deref(), options.ignore_checksum, &mut file) {
                    Ok(report) => reports.push(report),
                    Err(problem) => problems.push(problem.in_file(source.name())),
                }
            }
            None => scans.push((files.len(), source, scan(source, &options.read, options.kwh, false))),
        }
        files.push(file);
    }
    if reports.is_empty() && scans.iter().all(|(.., scanned)| !scanned.value.has_invoice) {
        for (_, source, scanned) in &mut scans {
            let again = scan(source, &options.read, options.kwh, true);
            if again.value.has_invoice {
                *scanned = again;
                break;
            }
        }
    }
    let entries = scans.iter().flat_map(|(.., scanned)| &scanned.value.invoice.entries);
    let mut days: BTreeSet<Date> = reports.iter().map(|report| report.date).collect();
    days.extend(entries.map(|entry| entry.date));

    let (mut all, mut unread, mut price_faults) = (Tables::default(), Vec::new(), Vec::new());
    for (position, source, scanned) in scans {
        let Scanned { mut value, mut report, faults, left_out, has_ambiguous_dates } =
            in_the_better_order(source, scanned, &days, &options.read);
        // A fault in one period's price spoils only that period, but an invoice must be read whole.
        let is_fatal = |fault: &Fault| fault.when.is_none() || value.has_invoice;
        let (fatal, local): (Vec<Fault>, Vec<Fault>) = faults.into_iter().partition(is_fatal);
        problems.extend(merge_alike(fatal.into_iter().map(|fault| fault.problem)));
        price_faults.extend(local);
        report.notes.extend(value.invoice.name_sites_by_table(&left_out).map(str::to_owned));
        value.invoice.fix_signs_of_exports();
        let is_in_the_bill = value.has_invoice;
        unread.extend(left_out.into_iter().map(|part| Unread {
            file: report.name.clone(),
            is_in_the_bill,
            part,
        }));
        value.invoice.tables.iter_mut().for_each(|table| table.has_ambiguous_dates = has_ambiguous_dates);
        all.invoice.append(value.invoice);
        all.records.append(value.records);
        files[position] = report;
    }
    let named: BTreeSet<&String> = reports.iter().flat_map(|report| &report.parties).collect();
    parties.extend(named.into_iter().cloned());
    check_sheet_choices(files, &options.read)?;
    if all.invoice.entries.is_empty() && reports.is_empty() {
        problems.splice(..0, unread.iter().find_map(may_be_hidden));
        problems.extend(merge_alike(all.invoice.asides.iter().filter_map(|aside| aside.fault.clone())));
    }
    Error::unless_empty(problems)?;

    let mut invoice = all.invoice;
    // The table layer was told of these columns, but not by the user.
    invoice.columns.iter_mut().for_each(|it| it.name.is_chosen &= !plan.columns.contains_key(&it.name.key));
    // The other order of day and month may have to be tried.
    if options.read.date_order.is_none() && invoice.tables.iter().any(|table| table.has_ambiguous_dates) {
        days.extend(days.clone().into_iter().filter_map(with_day_and_month_swapped));
    }
    let (&first, &last) = days.first().zip(days.last()).ok_or_else(nothing_to_check)?;
    let bill_files = invoice.tables.iter().map(|table| &*table.name.file).collect();
    let mut warnings = idle_column_choices(files, &options.read);
    let mut book =
        PriceBook::new(all.records, price_faults, first..=last, &bill_files, options, &mut warnings)?;
    let reports_gave_prices = !invoice.entries.is_empty() && !reports.is_empty();
    if reports_gave_prices {
        book.add_reports(&reports.iter().collect::<Vec<_>>())?;
        reports.clear();
    }
    Ok(Inputs { invoice, unread, reports, book, reports_gave_prices, warnings })
}

pub fn with_day_and_month_swapped(date: Date) -> Option<Date> {
    Date::new(date.year(), date.day(), date.month()).ok()
}

fn scan(source: &Source, options: &ReadOptions, in_kwh: bool, is_last_resort: bool) -> Scanned<Tables> {
    let read = |summaries: &[String]| {
        scan_past_covers(source, &read::layouts(), options, summaries, |tables: &mut Tables, table| {
            if tables.invoice.read(table, in_kwh, is_last_resort) {
                tables.has_invoice = true;
            } else {
                tables.records.read(table, When::default());
            }
        })
    };
    let scanned = read(&[]);
    let scanned = match summaries(&scanned) {
        summaries if summaries.is_empty() => scanned,
        summaries => read(&summaries),
    };
    // A bill that cannot be read in London time is tried in UTC, and asked about.
    let may_be_utc = options.clock.is_none()
        && scanned.value.has_invoice
        && scanned.faults.iter().any(|fault| fault.problem.option.as_deref() == Some("clock"));
    if !may_be_utc {
        return scanned;
    }
    let mut in_utc =
        scan(source, &ReadOptions { clock: Some(Clock::Utc), ..options.clone() }, in_kwh, is_last_resort);
    in_utc.value.invoice.tables.iter_mut().for_each(|table| table.is_utc_assumed = true);
    in_utc.report.notes.push("The times do not fit London's clock, so they were read as UTC.".into());
    if in_utc.faults.is_empty() { in_utc } else { scanned }
}

/// The sheets beside a bill's lines that have dates and amounts but no half-hours, as a summary by day or
/// by week does. Only reading them shows that their dates have no times. The system's NIV is no part of a bill either.
fn summaries(Scanned { value: Tables { invoice, .. }, report, .. }: &Scanned<Tables>) -> Vec<String> {
    let lines_by_table = invoice.entries.chunk_by(|a, b| a.table == b.table);
    let with_lines: BTreeSet<_> =
        lines_by_table.map(|lines| &invoice.tables[lines[0].table as usize].name.sheet).collect();
    let is_a_summary = |table: &&TableReport| {
        let mut fields = table.columns.iter().filter_map(|column| column.field.as_deref());
        let has_times = fields.any(|field| [PERIOD.name, START.name, END.name].contains(&field));
        let may_be_lines =
            invoice.tables.iter().any(|it| it.name.sheet == table.sheet && !it.when.is_daily());
        (may_be_lines || table.content == stack::LAYOUT.name) && !has_times
    };
    let others = report.tables.iter().filter(|it| !with_lines.is_empty() && !with_lines.contains(&it.sheet));
    let sheets = report.sheets.iter().map(|sheet| sheet.name.clone());
    let of_the_system = sheets.filter(|name| is_the_systems(name) && report.sheets.len() > 1);
    others.filter(is_a_summary).filter_map(|table| table.sheet.clone()).chain(of_the_system).collect()
}

/// Whether a sheet's name is that of the system's own imbalance.
pub fn is_the_systems(sheet: &str) -> bool {
    Hints::new(sheet).has_plainly(Word::OtherQuantity)
}

/// Month first is usually said of the bill alone. A file of prices beside it keeps the British order if
/// that covers more of the bill's `days`.
fn in_the_better_order(
    source: &Source,
    scanned: Scanned<Tables>,
    days: &BTreeSet<Date>,
    options: &ReadOptions,
) -> Scanned<Tables> {
    if options.date_order != Some(DateOrder::MonthFirst)
        || scanned.value.has_invoice
        || !scanned.has_ambiguous_dates
    {
        return scanned;
    }
    let days_covered = |Scanned { value: Tables { records, .. }, .. }: &Scanned<Tables>| {
        let stated = records.statements.iter().map(|statement| statement.when);
        let whens = stated.chain(records.batches.iter().map(|batch| batch.when));
        whens.filter_map(|when| when.date).filter(|date| days.contains(date)).collect::<BTreeSet<_>>().len()
    };
    let mut day_first =
        scan(source, &ReadOptions { date_order: Some(DateOrder::DayFirst), ..options.clone() }, false, false);
    let note = "Dates were read day first, as they then cover more of the bill's days.";
    day_first.report.notes.push(note.into());
    if days_covered(&day_first) > days_covered(&scanned) { day_first } else { scanned }
}

fn may_be_hidden(Unread { file, part, .. }: &Unread) -> Option<Problem> {
    let sheet =
        part.sheet.as_deref().filter(|_| part.reason == LeftOutReason::Hidden && part.row_count > 1)?;
    let cause = format!("No lines of a bill were read, but the sheet {} is hidden.", quote(sheet));
    Some(
        Problem::new(cause, "If the lines are there, unhide it, or say to read it.")
            .in_file(file)
            .cured_by("sheets"),
    )
}

fn nothing_to_check() -> Problem {
    Problem::new(
        "There are no invoice lines to check.",
        "Give an SAA-I014 settlement report, or a table with a date, a period and your metered energy. If your table has those, say which column is the energy.",
    ).cured_by("columns")
}
