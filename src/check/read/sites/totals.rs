//! A "site" that is no site, but the total of the rest.

use std::sync::Arc;

use rust_decimal::Decimal;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::read::{Aside, Entry, Figures, Invoice};
use crate::input::{Hints, Word};

/// A site with a name such as "All sites", whose volumes are the sum of the others', is their total. Moves its
/// rows out of the entries of `table`, which is the last.
pub fn set_totals_aside(invoice: &mut Invoice, table: u32) {
    let first = invoice.entries.partition_point(|entry| entry.table < table);
    let entries = &invoice.entries[first..];
    let names: FxHashSet<&Arc<str>> =
        entries.iter().filter_map(|entry| entry.holder.account.as_ref()).collect();
    let is_a_total =
        |name: &Arc<str>| Hints::new(name).has(Word::All | Word::Total) && sums_the_others(entries, name);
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
