//! Sites that a bill names in its own way: in any column, in titles, or by its sheets.
//!
//! Lines for one half-hour may also be one line billed twice, or two versions of it. So unless a heading says
//! that they are sites, they must be whole sets with quite different figures.

mod totals;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rust_decimal::Decimal;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

pub use self::totals::set_totals_aside;
use super::{Entry, Figures, Invoice, InvoiceColumn, Measure};
use crate::input::shape::are_unlike;
use crate::input::text::{is_mpan, mpan_in};
use crate::input::{Hints, LeftOut, LeftOutReason, Word};
use crate::model::printable;

/// A site that no heading vouches for has at least this many lines.
const WHOLE_SET: usize = 24;

/// How many of the entries repeat an earlier one's half-hour, with each put in a `group`.
fn repeats<K: Hash + Eq>(entries: &[Entry], group: impl Fn(&Entry) -> K) -> usize {
    let key = |entry| (entry_key(entry), group(entry));
    entries.len() - entries.iter().map(key).collect::<FxHashSet<_>>().len()
}

fn entry_key(entry: &Entry) -> impl Hash + Eq {
    let holder = &entry.holder;
    (
        entry.date,
        entry.period,
        &holder.account,
        &holder.unit,
        holder.run,
        entry.figures.first().map(|it| it.measure),
    )
}

/// Whether two sets of lines for the same half-hours differ by more than a revision would.
fn are_other_sites<'a>(
    columns: &[InvoiceColumn],
    one: impl Iterator<Item = &'a Entry>,
    other: impl Iterator<Item = &'a Entry>,
    except: Option<u32>,
) -> bool {
    let figures = |entry: &'a Entry| {
        let numbers = entry.figures.iter().filter(move |it| {
            (it.measure.is_a_volume() || it.measure == Measure::UnusedNumber) && Some(it.column) != except
        });
        numbers.map(move |it| {
            (
                (entry.date, entry.period, it.measure, columns[it.column as usize].name.heading.as_str()),
                it.value,
            )
        })
    };
    let first: FxHashMap<_, Decimal> = one.flat_map(figures).collect();
    let mut pairs = FxHashMap::<&str, Vec<(Decimal, Decimal)>>::default();
    for (key, value) in other.flat_map(figures) {
        pairs.entry(key.3).or_default().extend(first.get(&key).map(|&rival| (rival, value)));
    }
    pairs.into_values().any(|pairs| pairs.len() >= WHOLE_SET && are_unlike(pairs.into_iter()))
}

fn value_in(entry: &Entry, column: u32) -> Option<Decimal> {
    entry.unused_in(column).map(|figure| figure.value)
}

/// Names the sites of `table`, which is the last, from an unused column that tells its repeated half-hours apart.
/// Returns that column.
pub(super) fn name_by_column(invoice: &mut Invoice, table: u32) -> Option<u32> {
    let Invoice { entries, columns, .. } = invoice;
    let first = entries.partition_point(|entry| entry.table < table);
    let entries = &mut entries[first..];
    let could_name = |(_, column): &(u32, &InvoiceColumn)| {
        let profile = &column.profile;
        let is_open = column.table == table
            && column.measure.is_none()
            && !column.name.is_chosen
            && !column.is_labelled_rows;
        is_open
            && profile.changes > 1
            && profile.dates == 0
            && !profile.has_fractions
            && column.hints.stated().is_none()
    };
    let mut candidates: Vec<(u32, &InvoiceColumn)> = (0..).zip(columns.iter()).filter(could_name).collect();
    candidates.sort_by_key(|(_, column)| !column.hints.has(Word::Site));
    let before = candidates.first().map(|_| repeats(entries, |_| ())).filter(|count| *count > 0)?;
    let splits = |&(number, column): &(u32, &InvoiceColumn)| {
        entries.iter().all(|entry| value_in(entry, number).is_some())
            && repeats(entries, |entry| value_in(entry, number)) * 10 <= before
            && (is_headed_as_sites(column) || has_whole_sets(entries, number, columns))
    };
    let (number, _) = candidates.into_iter().find(splits)?;

    let profile = std::mem::take(&mut columns[number as usize].profile);
    let mut names = FxHashMap::<(Option<Arc<str>>, Decimal), Arc<str>>::default();
    for entry in entries {
        let Some(figure) = entry.unused_in(number).copied() else { continue };
        let name =
            names.entry((entry.holder.account.take(), figure.value)).or_insert_with_key(|(account, _)| {
                let own = profile.word(&figure).map_or_else(|| figure.value.to_string(), printable);
                account.as_ref().map(|account| format!("{account} ({own})")).unwrap_or(own).into()
            });
        entry.holder.account = Some(Arc::clone(name));
    }
    Some(number)
}

fn is_headed_as_sites(column: &InvoiceColumn) -> bool {
    column.hints.has(Word::Site) || column.profile.words.first().is_some_and(|word| is_mpan(word))
}

fn has_whole_sets(entries: &[Entry], number: u32, columns: &[InvoiceColumn]) -> bool {
    let column = &columns[number as usize];
    let mut sizes = FxHashMap::<Option<Decimal>, usize>::default();
    entries.iter().for_each(|entry| *sizes.entry(value_in(entry, number)).or_default() += 1);
    let is_a_version = column.hints.has(Word::Version)
        || column.profile.words.iter().any(|word| Hints::new(word).names_another_series());
    let first = value_in(&entries[0], number);
    let of_first =
        |wanted: bool| entries.iter().filter(move |entry| (value_in(entry, number) == first) == wanted);
    !is_a_version
        && !column.hints.has(Word::Kind)
        && sizes.values().all(|size| *size >= WHOLE_SET)
        && are_other_sites(columns, of_first(true), of_first(false), Some(number))
}

/// Where import and export have a row each, and each has an amount, they are two bills.
pub(super) fn name_by_channel(invoice: &mut Invoice, table: u32) {
    let first = invoice.entries.partition_point(|entry| entry.table < table);
    let entries = &mut invoice.entries[first..];
    let is_import = |entry: &Entry| entry.has_any(&[Measure::Consumption]);
    let is_export = |entry: &Entry| entry.has_any(&[Measure::Metered, Measure::Export]);
    if !entries.iter().all(|entry| entry.amount().is_some() && is_import(entry) != is_export(entry)) {
        return;
    }
    let imports: FxHashSet<_> =
        entries.iter().filter(|it| is_import(it)).map(|it| (it.date, it.period, it.holder.clone())).collect();
    if entries.iter().any(|it| is_export(it) && imports.contains(&(it.date, it.period, it.holder.clone()))) {
        for entry in entries {
            let (channel, site) =
                (if is_import(entry) { "Import" } else { "Export" }, entry.holder.account.take());
            entry.holder.account =
                Some(site.map_or(channel.into(), |site| format!("{site} ({channel})").into()));
        }
    }
}

impl Invoice {
    /// If the tables of one file are alike, and their titles or else their sheets name different sites, gives their
    /// lines those accounts. Returns what to tell the user if it did.
    pub fn name_sites_by_table(&mut self, left_out: &[LeftOut]) -> Option<&'static str> {
        for table in &mut self.tables {
            let is_title = |part: &&LeftOut| {
                part.reason == LeftOutReason::AboveHeadings && part.sheet == table.name.sheet
            };
            let titles = left_out.iter().filter(is_title).flat_map(|part| &part.rows);
            table
                .sites
                .splice(..0, titles.filter_map(|(line, cells)| Some((*line, site_in(cells)?))).take(1));
        }
        let measures = |table: u32| {
            self.columns
                .iter()
                .filter(|it| it.table == table)
                .filter_map(|it| it.measure)
                .collect::<FxHashSet<_>>()
        };
        if !(1..self.tables.len() as u32).all(|table| measures(table) == measures(0)) {
            return None;
        }
        let titled: FxHashSet<&Arc<str>> =
            self.tables.iter().flat_map(|table| &table.sites).map(|site| &site.1).collect();
        let note = if titled.len() > 1
            && self.tables.iter().all(|table| !table.sites.is_empty())
            && !self.has_a_copy_under_another_title()
        {
            "Each sheet or block was taken to be for the site in its title."
        } else if self.are_sheets_sites() {
            for table in &mut self.tables {
                table.sites = table.name.sheet.iter().map(|name| (0, printable(name).into())).collect();
            }
            "Each sheet was taken to be for a site of its own, as they have other figures for the same half-hours."
        } else {
            return None;
        };
        for entry in self.entries.iter_mut().filter(|entry| entry.holder.account.is_none()) {
            entry.holder.account = self.tables[entry.table as usize].site_at(entry.line).cloned();
        }
        Some(note)
    }

    /// Whether two blocks have just the same volumes, and titles that may name one site in two ways. Two names or two
    /// MPANs are two sites, whose flat or estimated loads may well be the same.
    fn has_a_copy_under_another_title(&self) -> bool {
        let mut sites = FxHashMap::<_, (usize, FxHasher)>::default();
        for entry in self.entries.iter().filter(|entry| entry.holder.account.is_none()) {
            let (count, digest) =
                sites.entry(self.tables[entry.table as usize].site_at(entry.line)).or_default();
            for figure in entry.figures.iter().filter(|it| it.measure.is_a_volume() && !it.value.is_zero()) {
                (entry.date, entry.period, figure.measure, figure.value).hash(digest);
                *count += 1;
            }
        }
        let may_be_one = |names: [&str; 2]| match names.map(mpan_in) {
            [None, None] => names.iter().any(|name| Hints::new(name).names_another_series()),
            [Some(one), Some(other)] => one == other,
            _ => true,
        };
        let mut seen = FxHashMap::default();
        sites.iter().filter(|(_, (count, _))| *count >= WHOLE_SET).any(|(site, (_, digest))| {
            let name = site.map_or("", |name| name);
            seen.insert(digest.finish(), name).is_some_and(|other| may_be_one([name, other]))
        })
    }

    fn are_sheets_sites(&self) -> bool {
        let could_be = |table: &super::InvoiceTable| {
            let name = Hints::new(table.name.sheet.as_deref().unwrap_or_default());
            // Days with no headings to say what they hold could be a sheet for each quantity.
            let is_known = !table.when.is_daily()
                || table.names_a_meter
                || name.has(Word::Site)
                || table.name.sheet.as_deref().and_then(mpan_in).is_some()
                || self.columns.iter().any(|it| it.is_labelled_rows && !it.name.key.is_empty());
            table.name.sheet.is_some()
                && is_known
                && !name.names_another_series()
                && !name.has(Word::Total | Word::All)
        };
        let tables: Vec<&[Entry]> = self.entries.chunk_by(|a, b| a.table == b.table).collect();
        let overlap = |one: &[Entry], other: &[Entry]| {
            one[0].date <= other[other.len() - 1].date && other[0].date <= one[one.len() - 1].date
        };
        let pairs = || {
            tables.iter().enumerate().filter_map(|(place, one)| {
                Some((*one, *tables[place + 1..].iter().find(|other| overlap(one, other))?))
            })
        };
        self.tables.iter().all(could_be)
            && self.entries.iter().all(|entry| entry.holder.account.is_none() && entry.holder.run.is_none())
            && pairs().next().is_some()
            && pairs().all(|(one, other)| are_other_sites(&self.columns, one.iter(), other.iter(), None))
    }
}

/// Reads the name from a title such as `Site: Mill Lane`, in one cell or in two, or else any MPAN in it.
pub(super) fn site_in(cells: &[String]) -> Option<Arc<str>> {
    let mut parts =
        cells.iter().flat_map(|cell| cell.split(':')).map(str::trim).filter(|part| !part.is_empty());
    let is_a_label = Hints::new(parts.next()?).labels_a_site();
    let mpan = || {
        cells
            .iter()
            .find_map(|cell| mpan_in(cell))
            .filter(|_| !Hints::new(&cells.join(" ")).names_a_document())
    };
    parts.next().filter(|_| is_a_label).or_else(mpan).map(|name| printable(name).into())
}
