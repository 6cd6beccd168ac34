//! Sites that a bill names in its own words: in a column such as "Site name", or in each sheet's title.
//! One of them may be no site, but the total of the rest.

use std::sync::Arc;

use rust_decimal::Decimal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Aside, Entry, Figures, Hints, Invoice, InvoiceColumn, Measure, table_has_any};
use crate::input::{LeftOut, LeftOutReason};
use crate::model::printable;

const ALL_SITES: &str = "all total totals combined portfolio aggregate";
const SITE: &str = "site sitename mpan mpxn msid mpancore";

/// Whether an unused column is headed as a site, and tells apart rows that would otherwise be repeats.
pub(super) fn splits(entries: &[Entry], number: u32, column: &InvoiceColumn) -> bool {
    let distinct = |by_site: bool| {
        let site = |entry: &Entry| entry.word_in(number).filter(|_| by_site);
        let keys = entries.iter().map(|entry| (entry.date, entry.period, entry.holder.run, site(entry)));
        keys.collect::<FxHashSet<_>>().len()
    };
    column.hints.has(SITE)
        && !column.name.is_chosen
        && entries.iter().all(|entry| entry.holder.account.is_none() && entry.word_in(number).is_some())
        && distinct(false) < entries.len()
        && distinct(true) == entries.len()
}

/// Makes each entry's word in the column its account.
pub(super) fn name_by_column(entries: &mut [Entry], number: u32, column: &mut InvoiceColumn) {
    let words = std::mem::take(&mut column.profile).words;
    let names: Vec<Arc<str>> = words.iter().map(|word| printable(word).into()).collect();
    for entry in entries {
        entry.holder.account = entry.word_in(number).and_then(|position| names.get(position)).cloned();
    }
}

/// A site with a name such as "All sites", whose volumes are the sum of the others', is their total. Moves its
/// rows out of the entries of `table`, which is the last.
pub(super) fn set_totals_aside(invoice: &mut Invoice, table: u32) {
    let first = invoice.entries.partition_point(|entry| entry.table < table);
    let entries = &invoice.entries[first..];
    let names: FxHashSet<&Arc<str>> =
        entries.iter().filter_map(|entry| entry.holder.account.as_ref()).collect();
    let is_a_total = |name: &Arc<str>| Hints::new(name).has(ALL_SITES) && sums_the_others(entries, name);
    let Some(name) = names.into_iter().filter(|name| is_a_total(name)).min().cloned() else { return };

    let first_aside = invoice.asides.partition_point(|aside| aside.table < table);
    let totals = invoice.entries.extract_if(first.., |entry| entry.holder.account.as_ref() == Some(&name));
    invoice.asides.extend(totals.map(|Entry { line, date, period, figures, .. }| Aside {
        table,
        line,
        label: "Total".into(),
        date: Some(date),
        period: Some(period),
        figures,
        ..Aside::default()
    }));
    invoice.asides[first_aside..].sort_by_key(|aside| aside.line);
    for aside in &mut invoice.asides[first_aside..] {
        aside.position = first + invoice.entries[first..].partition_point(|entry| entry.line <= aside.line);
    }
}

fn sums_the_others(entries: &[Entry], name: &Arc<str>) -> bool {
    let is_it = |entry: &Entry| entry.holder.account.as_ref() == Some(name);
    // For each half-hour and column: the others less this one, and the number of figures.
    let mut balances = FxHashMap::<_, (Decimal, i64)>::default();
    for entry in entries {
        for figure in entry.figures.iter().filter(|figure| figure.measure.is_a_volume()) {
            let (balance, count) = balances.entry((entry.date, entry.period, figure.column)).or_default();
            *balance += if is_it(entry) { -figure.value } else { figure.value };
            *count += 1;
        }
    }
    // If only the total is billed, it is the line to check.
    let is_billed =
        |wanted: bool| entries.iter().any(|entry| is_it(entry) == wanted && entry.amount().is_some());
    balances.values().any(|&(_, count)| count > 1)
        && balances.values().all(|&(balance, count)| balance.abs() <= Decimal::new(count, 3))
        && (is_billed(false) || !is_billed(true))
}

impl Invoice {
    /// If each sheet is a whole bill under a title such as "Site: Mill Lane", and they differ, gives its lines
    /// that account. Says whether it did.
    pub fn name_sites_by_title(&mut self, left_out: &[LeftOut]) -> bool {
        let has = |table: usize, measures| table_has_any(&self.columns, table as u32, measures);
        let name = |table: usize| {
            let sheet = self.tables[table].name.sheet.as_deref();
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

/// Reads the name from a title such as `Site: Mill Lane`, in one cell or in two.
fn site_in(cells: &[String]) -> Option<Arc<str>> {
    let mut parts =
        cells.iter().flat_map(|cell| cell.split(':')).map(str::trim).filter(|part| !part.is_empty());
    let label = Hints::new(parts.next()?);
    let is_a_label = label.has(SITE) && label.has_only(&format!("{SITE} name no number id ref"));
    parts.next().filter(|_| is_a_label).map(|name| printable(name).into())
}
