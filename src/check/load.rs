//! From sources to an invoice, settlement reports and prices.

use std::collections::BTreeSet;

use jiff::civil::Date;

use super::CheckOptions;
use super::plan::Plan;
use super::plan::files::{File, Tables};
use super::prices::PriceBook;
use super::read::settlement::{self, Settlement};
use super::read::{self, Invoice};
use crate::input::load::Loader;
use crate::input::{
    Fault, FileReport, LeftOut, LeftOutReason, Scanned, TableName, check_column_choices, check_sheet_choices,
    idle_column_choices,
};
use crate::model::{Error, Problem, merge_alike, quote};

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
    /// Its source is an invoice with no half-hours.
    pub is_a_cover: bool,
    pub part: LeftOut,
}

impl Unread {
    pub fn name(&self) -> TableName {
        TableName { file: self.file.clone(), sheet: self.part.sheet.clone() }
    }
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
            None => scans.push((files.len(), File::read(source, options))),
        }
        files.push(file);
    }
    if reports.is_empty() && scans.iter().all(|(_, file)| !file.scanned.value.has_invoice) {
        scans.iter_mut().any(|(_, file)| file.take_as_the_bill());
    }
    let has_lines = scans.iter().any(|(_, file)| !file.scanned.value.invoice.entries.is_empty());
    let covers: Vec<usize> = scans
        .iter_mut()
        .filter(|(_, file)| has_lines || !reports.is_empty() || file.is_a_pdf())
        .filter_map(|(at, file)| file.take_as_a_cover(!has_lines && !reports.is_empty()).then_some(*at))
        .collect();
    let entries = scans.iter().flat_map(|(_, file)| &file.scanned.value.invoice.entries);
    let mut days: BTreeSet<Date> = reports.iter().map(|report| report.date).collect();
    days.extend(entries.map(|entry| entry.date));

    let (mut all, mut unread, mut price_faults) = (Tables::default(), Vec::new(), Vec::new());
    for (position, file) in scans {
        let Scanned { mut value, mut report, faults, left_out, has_ambiguous_dates } =
            file.in_the_better_order(&days);
        // A fault in one period's price spoils only that period, but an invoice must be read whole.
        let is_fatal = |fault: &Fault| fault.when.is_none() || value.has_invoice;
        let (fatal, local): (Vec<Fault>, Vec<Fault>) = faults.into_iter().partition(is_fatal);
        problems.extend(merge_alike(fatal.into_iter().map(|fault| fault.problem)));
        price_faults.extend(local);
        report.notes.extend(value.invoice.name_sites_by_table(&left_out).map(str::to_owned));
        value.invoice.fix_signs_of_exports();
        let is_a_cover = covers.contains(&position);
        let is_in_the_bill = value.has_invoice || is_a_cover;
        unread.extend(left_out.into_iter().map(|part| Unread {
            file: report.name.clone(),
            is_in_the_bill,
            is_a_cover,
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
        problems.extend(covers.first().map(|&at| no_backing().in_file(&files[at].name)));
    }
    if all.invoice.entries.is_empty() {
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
    if !book.has_prices {
        book.add_the_bills_own(&invoice);
    }
    Ok(Inputs { invoice, unread, reports, book, reports_gave_prices, warnings })
}

pub fn with_day_and_month_swapped(date: Date) -> Option<Date> {
    Date::new(date.year(), date.day(), date.month()).ok()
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

fn no_backing() -> Problem {
    Problem::new(
        "This is an invoice, but no file has the half-hours behind it.",
        "Add the backing sheet that came with it, or your meter data. For an invoice from Elexon, add your settlement reports.",
    )
}

fn nothing_to_check() -> Problem {
    Problem::new(
        "There are no invoice lines to check.",
        "Give an SAA-I014 settlement report, or a table with a date, a period and your metered energy. If your table has those, say which column is the energy.",
    ).cured_by("columns")
}
