//! Sorts the files into invoices, so that no claim holds another invoice's money.

use std::collections::{BTreeMap, BTreeSet};

use super::tracer::Tracer;
use crate::check::invoice::Ledger;

pub type Files = BTreeSet<String>;

/// A list that stands apart from the half-hours.
pub struct Cover {
    file: String,
    /// The tables whose half-hours it bills, and those that it could have billed.
    billed: BTreeSet<u32>,
    within_reach: BTreeSet<u32>,
}

impl Cover {
    pub fn of(tracer: &Tracer) -> Option<Self> {
        let file = tracer.items.first().filter(|_| tracer.list.table.is_none())?.stated.name.file.clone();
        let billed = tracer.claimed.keys().map(|&part| tracer.backing.parts[part].place.table).collect();
        Some(Self { file, billed, within_reach: tracer.list.tables.clone() })
    }
}

/// An invoice is a cover with the half-hours that it bills. Files with no cover go together if they share a site.
/// Half-hours that are only recomputed are the user's own, and so belong to no invoice.
pub fn group(ledger: &Ledger, covers: &[Cover], is_recomputed: bool) -> Vec<Files> {
    let file = |table: &u32| &ledger.table(*table).name.file;
    let billed: BTreeSet<&String> = covers.iter().flat_map(|it| &it.billed).map(file).collect();
    let mut invoices = Vec::new();
    for cover in covers {
        let is_its_own = |table: &&u32| {
            cover.billed.is_empty() || cover.billed.contains(table) || !billed.contains(file(table))
        };
        let tables = cover.within_reach.iter().filter(is_its_own).filter(|_| !is_recomputed);
        join(&mut invoices, tables.map(file).chain([&cover.file]));
    }
    let covered: Files = invoices.iter().flatten().cloned().collect();
    let (mut by_site, mut joined) = (BTreeMap::<_, BTreeSet<u32>>::new(), BTreeSet::new());
    for rows in ledger.accounts().filter(|_| !is_recomputed) {
        joined.extend(rows.iter().map(|row| [rows[0].entry.table, row.entry.table]));
        by_site.entry(&rows[0].entry.holder.account).or_default().insert(rows[0].entry.table);
    }
    joined.iter().for_each(|tables| join(&mut invoices, tables.iter().map(file)));
    for tables in by_site.values() {
        join(&mut invoices, tables.iter().map(file).filter(|it| !covered.contains(*it)));
    }
    invoices.sort();
    invoices
}

fn join<'a>(invoices: &mut Vec<Files>, files: impl Iterator<Item = &'a String>) {
    let mut files: Files = files.cloned().collect();
    let others: Vec<Files> = invoices.extract_if(.., |it| !it.is_disjoint(&files)).collect();
    files.extend(others.into_iter().flatten());
    invoices.extend((!files.is_empty()).then_some(files));
}
