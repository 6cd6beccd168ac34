//! Sites that a bill names in its own words: in a column such as "Site name", or in each sheet's title.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Entry, Figures, Hints, Invoice, InvoiceColumn, Measure};
use crate::error::printable;
use crate::read::{LeftOut, LeftOutReason};

const SITE: &str = "site sitename mpan mpxn msid mpancore";

/// Whether an unused column is headed as a site, and tells apart rows that would otherwise be repeats.
pub(super) fn splits(entries: &[Entry], number: u32, column: &InvoiceColumn) -> bool {
    let distinct = |by_site: bool| {
        let site = |entry: &Entry| word(entry, number).filter(|_| by_site);
        let keys = entries.iter().map(|entry| (entry.date, entry.period, entry.holder.run, site(entry)));
        keys.collect::<FxHashSet<_>>().len()
    };
    column.hints.has(SITE)
        && !column.name.is_chosen
        && entries.iter().all(|entry| entry.holder.account.is_none() && word(entry, number).is_some())
        && distinct(false) < entries.len()
        && distinct(true) == entries.len()
}

/// Makes each entry's word in the column its account.
pub(super) fn name_by_column(entries: &mut [Entry], number: u32, column: &mut InvoiceColumn) {
    let words = std::mem::take(&mut column.profile).words;
    let names: Vec<Arc<str>> = words.iter().map(|word| printable(word).into()).collect();
    for entry in entries {
        entry.holder.account = word(entry, number).and_then(|position| names.get(position)).cloned();
    }
}

fn word(entry: &Entry, column: u32) -> Option<usize> {
    entry.parts(Measure::UnusedWord).find(|figure| figure.column == column)?.value.try_into().ok()
}

impl Invoice {
    /// If each sheet is a whole bill under a title such as "Site: Mill Lane", and they differ, gives its lines
    /// that account. Says whether it did.
    pub fn name_sites_by_title(&mut self, left_out: &[LeftOut]) -> bool {
        let has = |table: usize, measures: &[Measure]| {
            let mut columns = self.columns.iter().filter(|column| column.table as usize == table);
            columns.any(|column| column.measure.is_some_and(|measure| measures.contains(&measure)))
        };
        let name = |table: usize| {
            let sheet = self.tables[table].sheet.as_deref();
            let is_title = |part: &&LeftOut| {
                part.reason == LeftOutReason::AboveHeadings && part.sheet.as_deref() == sheet
            };
            let name = left_out.iter().find(is_title)?.rows.iter().find_map(|(_, cells)| site_in(cells))?;
            (has(table, &Measure::AMOUNTS) && has(table, &Measure::ENERGY)).then_some(name)
        };
        let names: Option<Vec<Arc<str>>> = (0..self.tables.len()).map(name).collect();
        let Some(names) = names.filter(|names| names.iter().any(|name| *name != names[0])) else {
            return false;
        };
        for entry in &mut self.entries {
            entry.holder.account.get_or_insert_with(|| Arc::clone(&names[entry.table as usize]));
        }
        true
    }
}

/// From `Site: Mill Lane`, in one cell or in two.
fn site_in(cells: &[String]) -> Option<Arc<str>> {
    let mut parts =
        cells.iter().flat_map(|cell| cell.split(':')).map(str::trim).filter(|part| !part.is_empty());
    let label = Hints::new(parts.next()?);
    let is_a_label = label.has(SITE) && label.has_only(&format!("{SITE} name no number id ref"));
    parts.next().filter(|_| is_a_label).map(|name| printable(name).into())
}
