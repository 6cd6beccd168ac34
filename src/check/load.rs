//! From sources to invoice entries, settlement reports and prices.

use std::collections::BTreeSet;

use super::CheckOptions;
use super::prices::PriceBook;
use crate::calendar::When;
use crate::error::{Error, Problem};
use crate::limits;
use crate::read::billing::settlement::{self, Settlement};
use crate::read::billing::{self, Entry, Invoice};
use crate::read::records::Records;
use crate::read::{
    Fault, FileReport, Source, Table, check_column_choices, check_sheet_choices, scan_past_covers,
};

/// There are entries or reports, but not both.
pub struct Inputs {
    pub entries: Vec<Entry>,
    pub reports: Vec<Settlement>,
    pub book: PriceBook,
    pub warnings: Vec<String>,
}

/// What the tables of the sources hold.
#[derive(Default)]
struct Tables {
    invoice: Invoice,
    records: Records,
    has_invoice: bool,
}

impl Tables {
    fn read(&mut self, table: &mut Table, options: &CheckOptions) {
        if self.invoice.read(table, options.kwh) {
            self.has_invoice = true;
        } else {
            self.records.read(table, When::default());
        }
    }
}

pub fn load(
    sources: &[Source],
    options: &CheckOptions,
    files: &mut Vec<FileReport>,
    parties: &mut Vec<String>,
) -> Result<Inputs, Error> {
    let layouts = billing::layouts();
    options.validate()?;
    check_column_choices(&layouts, &options.read)?;

    let (mut all, mut reports) = (Tables::default(), Vec::new());
    let (mut problems, mut price_faults) = (Vec::new(), Vec::new());
    for source in sources {
        if let Some(text) = settlement::open(source) {
            let mut file = FileReport { name: source.name().to_owned(), ..FileReport::default() };
            match settlement::read(text, options.party.as_deref(), options.ignore_checksum, &mut file) {
                Ok(report) => reports.push(report),
                Err(problem) => problems.push(problem.in_file(source.name())),
            }
            files.push(file);
            continue;
        }
        let scanned = scan_past_covers(source, &layouts, &options.read, |tables: &mut Tables, table| {
            tables.read(table, options)
        });
        // A fault in one period's price spoils only that period, but an invoice must be read whole.
        let is_fatal = |fault: &Fault| fault.when.is_none() || scanned.value.has_invoice;
        let (fatal, local): (Vec<Fault>, Vec<Fault>) = scanned.faults.into_iter().partition(is_fatal);
        problems.extend(fatal.into_iter().take(limits::PROBLEMS + 1).map(|fault| fault.problem));
        price_faults.extend(local);
        all.invoice.append(scanned.value.invoice);
        all.records.append(scanned.value.records);
        files.push(scanned.report);
    }
    let named: BTreeSet<&String> = reports.iter().flat_map(|report| &report.parties).collect();
    parties.extend(named.into_iter().cloned());
    check_sheet_choices(files, &options.read)?;
    Error::unless_empty(problems)?;

    let entries = all.invoice.entries;
    let dates = || entries.iter().map(|entry| entry.date).chain(reports.iter().map(|report| report.date));
    let (first, last) = dates().min().zip(dates().max()).ok_or_else(nothing_to_check)?;
    let mut warnings = Vec::new();
    let mut book = PriceBook::new(all.records, price_faults, first..=last, options, &mut warnings)?;
    if !entries.is_empty() && !reports.is_empty() {
        warnings.push("Beside an invoice table, a settlement report only gives prices. To check the report itself, give it alone.".into());
        reports.drain(..).for_each(|report| book.add_report(&report));
    }
    Ok(Inputs { entries, reports, book, warnings })
}

fn nothing_to_check() -> Problem {
    Problem::new(
        "There are no invoice lines to check.",
        "Give an SAA-I014 settlement report, or a table with a date, a period and a column headed creditedEnergy or meteredVolume.",
    )
}
