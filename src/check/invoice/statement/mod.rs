//! Traces all the money in the files as one tree: half-hours, charges, lines, sums and VAT.
//!
//! Each amount is held only to what is directly beneath it, as that is written. So a fault is found once, where it arises,
//! and the faults add up to what the invoice is out by.

mod backing;
mod cell;
mod invoices;
mod label;
mod lines;
mod list;
mod pairs;
mod quantity;
mod scope;
mod sheets;
mod sums;
mod tally;
mod terms;
mod text;
mod tracer;
mod vat;
mod wording;

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use self::backing::Backing;
pub use self::backing::ChargeKind;
pub use self::label::Kind as LabelKind;
use self::label::Kind;
pub use self::lines::REACH;
use self::list::List;
use self::scope::Scope;
pub use self::sheets::{LeftOutSheet, is_a_table};
pub use self::tally::{ChargeOnInvoice, ChargeTotal, LeftOff, Outside, Statement};
pub use self::text::{Stated, amounts as stated_amounts};
pub use self::tracer::{Doubt as AmountDoubt, Item, Source};
use self::tracer::{Elsewhere, Tracer};
pub use self::wording::Wording;
use super::{Ledger, UnusedColumn};
use crate::check::LineReport;
use crate::check::load::Unread;
use crate::check::plan::files::is_the_systems;
use crate::check::read::{Aside, Figures, Measure};
use crate::input::IGNORE;
use crate::model::{Error, merge_alike};

/// What `CheckOptions::traces` calls the columns of the imbalance, a line with nothing behind it, and a charge that
/// should have had a line.
const IMBALANCE: &str = "imbalance";
const STATED: &str = "stated";
pub const MISSING: &str = "missing";

fn is_about_a_charge(trace: &str) -> bool {
    [MISSING, IGNORE].contains(&trace)
}

/// What each file says, by its name.
pub type Wordings = BTreeMap<String, Wording>;

pub fn wordings(ledger: &Ledger, unread: &[Unread]) -> Wordings {
    let files: BTreeSet<&String> =
        ledger.tables.iter().map(|it| &it.name.file).chain(unread.iter().map(|it| &it.file)).collect();
    files.into_iter().map(|file| (file.clone(), Wording::of(ledger, unread, file))).collect()
}

/// It fails on a row that is neither a half-hour nor a sum of some.
pub fn trace<'a>(
    ledger: &Ledger,
    unused: &[UnusedColumn],
    lines: &[LineReport],
    unread: &'a [Unread],
    wordings: &Wordings,
) -> Result<Statement<'a>, Error> {
    let has_periods = ledger.asides.iter().any(|aside| aside.period.is_some());
    let backing = Backing::new(ledger, unused, lines, breaks(ledger), has_periods);
    let (mut lists, sheets) = gather(ledger, &backing, unread, wordings);
    lists.sort_by_key(|list| precedence(ledger, list));
    let scopes: Vec<Scope> = lists.iter().map(|list| Scope::new(ledger, &backing, list)).collect();

    // What one invoice has wrong can only be told once the others have taken what is theirs.
    let nothing = Elsewhere::default();
    let covers = scopes.iter().map(|scope| scope.list.table.is_none() && scopes.len() > 1);
    let first_tries: Vec<_> = scopes
        .iter()
        .zip(covers)
        .map(|(scope, is_a_cover)| is_a_cover.then(|| Tracer::best(scope, &nothing)).flatten())
        .collect();
    let mut statement = Statement::new(sheets, &backing);
    let (mut totals, mut covers) = (Vec::new(), Vec::new());
    for (at, scope) in scopes.iter().enumerate() {
        let others = first_tries
            .iter()
            .enumerate()
            .filter(|it| it.0 != at && scope.list.table.is_none())
            .filter_map(|it| it.1.as_ref());
        let sound = others.filter(|it| it.items.iter().all(|it| it.fault.is_none() && it.doubt.is_none()));
        let elsewhere = Elsewhere {
            taken: sound.flat_map(|it| it.claimed.keys().copied()).collect(),
            totals: totals.clone(),
        };
        let Some(tracer) = Tracer::best(scope, &elsewhere) else { continue };
        let sums = tracer.items.iter().filter(|it| it.stated.label.is_whole && it.source != Source::Nothing);
        totals.extend(sums.map(|it| it.amount.abs()));
        covers.extend(invoices::Cover::of(&tracer));
        statement.add(tracer);
    }
    statement.invoices = invoices::group(ledger, &covers, backing.is_recomputed);
    let is_unexplained = |it: &&Item| it.fault.is_some() || it.source == Source::Nothing;
    let faults = statement
        .items
        .iter()
        .filter(is_unexplained)
        .filter_map(|it| it.stated.among_lines.as_ref()?.fault.clone());
    Error::unless_empty(merge_alike(faults))?;
    let stated = lists.iter().map(|list| (list.tables.clone(), list.wording.periods.clone())).collect();
    drop(first_tries);
    drop(scopes);
    statement.finish(ledger, lines, backing, stated);
    Ok(statement)
}

/// For each table, the line of the first of each run of rows that stand between its half-hours.
fn breaks(ledger: &Ledger) -> Vec<Vec<u32>> {
    let mut breaks = vec![Vec::new(); ledger.tables.len()];
    let asides: Vec<&Aside> = ledger.asides.iter().filter(|aside| !aside.figures.is_empty()).collect();
    for run in asides.chunk_by(|a, b| (a.table, a.position) == (b.table, b.position)) {
        breaks[run[0].table as usize].push(run[0].line);
    }
    breaks
}

fn gather<'l, 'u>(
    ledger: &Ledger,
    backing: &Backing,
    unread: &'u [Unread],
    wordings: &'l Wordings,
) -> (Vec<List<'l>>, Vec<LeftOutSheet<'u>>) {
    let billed: BTreeSet<u32> = ledger.entries().map(|entry| entry.table).collect();
    let file_of = |table: &u32| &ledger.table(*table).name.file;
    // An invoice with no half-hours in its own file is about those that came with no invoice.
    let has_a_cover = |table: &u32| {
        unread.iter().any(|it| {
            it.file == *file_of(table)
                && it.part.sheet.is_some()
                && ledger.tables.iter().all(|table| *table.name != it.name())
                && text::has_numbers(&it.part.rows)
        })
    };
    let bare: BTreeSet<u32> = billed.iter().copied().filter(|table| !has_a_cover(table)).collect();
    let has_several = wordings.values().flat_map(|it| &it.periods).nth(1).is_some();

    let (mut lists, mut sheets): (Vec<List>, _) = (Vec::new(), Vec::new());
    for unread in
        unread.iter().filter(|it| it.is_in_the_bill || !it.part.sheet.as_deref().is_some_and(is_the_systems))
    {
        let own: BTreeSet<u32> =
            billed.iter().copied().filter(|table| *file_of(table) == unread.file).collect();
        let below = own.iter().copied().filter(|&table| *ledger.table(table).name == unread.name());
        let tables = [below.collect(), own.clone(), bare.clone()]
            .into_iter()
            .find(|it| !it.is_empty())
            .unwrap_or(billed.clone());
        let limits_days = backing.is_recomputed || has_several && own.is_empty();
        let mut list = List::of_cover(ledger, unread, &wordings[&unread.file], tables, limits_days);
        let traced = || {
            let (scope, nothing) = (Scope::new(ledger, backing, &list), Elsewhere::default());
            Tracer::best(&scope, &nothing).map_or(0, |it| {
                // Bare figures that multiply out may be half-hours that have lost their headings.
                let is_bare =
                    |it: &Item| matches!(it.source, Source::Product { .. }) && it.stated.names.is_empty();
                it.items
                    .iter()
                    .filter(|it| it.source != Source::Nothing && it.fault.is_none() && !is_bare(it))
                    .count()
            })
        };
        match LeftOutSheet::new(unread, &list.rows, traced, &ledger.options) {
            Some(sheet) => sheets.push(sheet),
            None if unread.is_in_the_bill => {
                // Titles may give the total of every sheet.
                list.tables.extend(own.iter().filter(|_| list.table.is_none()));
                lists.push(list);
            }
            None => {}
        }
    }
    for table in 0..ledger.tables.len() as u32 {
        let asides = &ledger.asides[ledger.asides.partition_point(|it| it.table < table)
            ..ledger.asides.partition_point(|it| it.table <= table)];
        let mut list = List::of_table(ledger, backing, asides, table, &wordings[file_of(&table)]);
        // A table that only repeats another has no lines of its own.
        list.tables.extend(billed.iter().filter(|_| !billed.contains(&table)));
        list.rows.splice(..0, lists.extract_if(.., |it| it.table == Some(table)).flat_map(|it| it.rows));
        lists.push(list);
    }
    for list in &mut lists {
        let may_have_volumes = list.rows.iter().any(|row| row.may_be_a_volume);
        let volumes =
            if may_have_volumes { quantity::volumes(ledger, list, quantity::EVERY_DAY) } else { Vec::new() };
        let sums = if volumes.is_empty() { Vec::new() } else { backing.groups(list.parts(backing)) };
        let is_a_volume = |value: Decimal| {
            volumes.iter().any(|volume| volume.is_used && volume.correcting(value).is_some())
                && !sums
                    .iter()
                    .any(|it| it.sum.gives(value, Decimal::ZERO) || it.sum.gives(-value, Decimal::ZERO))
        };
        let is_nothing = |row: &Stated| {
            row.value.is_some_and(|it| it.is_zero())
                && row.label.kind != Kind::Vat
                && row.quantity.is_none_or(|it| it.is_zero())
        };
        let is_energy = |row: &Stated| {
            row.may_be_a_volume && row.quantity.is_none() && row.value.is_some_and(is_a_volume)
        };
        list.rows.retain(|row| !is_nothing(row) && !is_energy(row));
    }
    (lists, sheets)
}

/// Where several lists cover the same half-hours, the first is the invoice and the rest are summaries.
fn precedence(ledger: &Ledger, list: &List) -> impl Ord + use<> {
    let has = |test: &dyn Fn(&Stated) -> bool| list.rows.iter().any(test);
    let is_an_invoice = list.rows.len() > 1 && has(&|row| row.label.is_whole);
    let is_typed = has(&|row| row.label.is_a_sum() && tracer::is_typed(row, &ledger.options));
    let is_a_lone_total = list.rows.len() == 1 && has(&|row| row.label.is_whole);
    (
        !is_typed,
        is_a_lone_total && list.table.is_none(),
        list.table.is_some(),
        !has(&|row| row.label.kind == Kind::Vat),
        !is_an_invoice,
    )
}

/// The first total of a column of volumes that is not their sum. It changes no amount, so it is only mentioned.
pub fn wrong_volume(ledger: &Ledger) -> Option<(&Aside, u32, Decimal)> {
    let last_of_each = ledger
        .asides
        .chunk_by(|a, b| a.table == b.table)
        .filter_map(|asides| asides.iter().rfind(|it| it.is_plain_total() && it.date.is_none()));
    let mut totals = last_of_each.flat_map(|aside| aside.figures.iter().map(move |figure| (aside, figure)));
    let (aside, figure) = totals.find(|(aside, it)| {
        Measure::is_a_volume(it.measure)
            && !it.value.is_zero()
            && (aside.figures.amount().is_some()
                || aside.is_about_energy()
                || !ledger.shape.has_any(&Measure::AMOUNTS))
            && !list::totals_its_column(ledger, it.column, it.value, aside)
    })?;
    Some((aside, figure.column, figure.value))
}
