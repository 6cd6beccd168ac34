//! Settles what a file's own titles, footers and times say about how to read it.

use rust_decimal::Decimal;

use super::{Change, Settled, Trials};
use crate::check::invoice::{InvoiceFacts, Ledger};
use crate::check::plan::Grounds;
use crate::check::read::{InvoiceColumn, Measure};
use crate::input::{Flow, Said, Word, said};

fn settled(ledger: &Ledger, change: Change, grounds: Grounds) -> Option<Settled> {
    change.is_open(ledger).then(|| Settled { changes: vec![change], grounds })
}

/// A change is to every table, so each that it would touch must say so.
fn said_by_all(
    facts: &InvoiceFacts,
    change: Change,
    tables: impl Iterator<Item = u32>,
    words: Word,
    is_plain: impl Fn(&str) -> bool,
) -> Option<Settled> {
    let remarks: Option<Vec<&str>> =
        tables.map(|table| facts.remark(table, words).filter(|it| is_plain(it))).collect();
    settled(&facts.ledger, change, Grounds::Words((*remarks?.first()?).to_owned()))
}

fn unit(facts: &InvoiceFacts) -> Option<Settled> {
    let lacks_a_unit =
        |it: &&InvoiceColumn| it.measure.is_some_and(Measure::is_a_volume) && !it.states_energy_unit();
    let tables = facts.ledger.columns.iter().filter(lacks_a_unit).map(|it| it.table);
    said_by_all(facts, Change::Kwh, tables, Word::Kwh, |remark| said::unit_in_a_title(remark, "kwh"))
}

/// Times that run from 00:30 to midnight end their half-hours, unless the amounts add up as they are.
pub fn end_times(trials: &Trials) -> Option<Settled> {
    let mut moved = trials.ledger.tables.iter().filter(|table| Change::EndTimes.moves(table)).peekable();
    let applies = moved.peek().is_some() && moved.all(|table| table.has_whole_days_by_ends());
    settled(trials.ledger, Change::EndTimes, Grounds::WholeDays)
        .filter(|_| applies && !trials.as_read.adds_up())
}

/// The unit, the direction or the clock of a meter's export, which has no arithmetic to go by.
pub fn for_a_meter(facts: &InvoiceFacts) -> Option<Settled> {
    let ledger = &facts.ledger;
    if ledger.shape.has_any(&Measure::AMOUNTS) || facts.unused.iter().any(|it| it.may_hold_amounts(ledger)) {
        return None;
    }
    let takes_the_sign = |it: &&InvoiceColumn| {
        matches!(it.measure, Some(Measure::Metered | Measure::Credited | Measure::Imbalance))
    };
    let signed = || ledger.columns.iter().filter(takes_the_sign);
    let mut figures = ledger.entries().flat_map(|entry| &entry.figures);
    let is_unstated = !ledger.options.import_is_positive
        && signed().all(|it| it.measure == Some(Measure::Metered) && !it.hints.states_direction())
        && figures.all(|it| it.measure != Measure::Metered || it.value >= Decimal::ZERO);
    let moved = (0..).zip(&ledger.tables).filter(|(_, table)| Change::Utc.moves(table)).map(|it| it.0);
    let direction = || {
        said_by_all(facts, Change::ImportIsPositive, signed().map(|it| it.table), Word::Import, |remark| {
            said::flow_in_a_title(remark) == Said::Plainly(Flow::Used)
        })
    };
    unit(facts)
        .or_else(|| direction().filter(|_| is_unstated))
        .or_else(|| said_by_all(facts, Change::Utc, moved, Word::Utc, said::utc_in_a_title))
}

/// Whether a remark on the table says that its energy was used, or that it was generated.
pub fn says_if_used(facts: &InvoiceFacts, table: u32) -> Option<bool> {
    let said = |word: Word| {
        facts.remark(table, word).and_then(|remark| said::flow_in_a_title(remark).plainly()).into()
    };
    [Word::Import, Word::Export]
        .map(said)
        .into_iter()
        .collect::<Said<Flow>>()
        .plainly()
        .map(|flow| flow == Flow::Used)
}
