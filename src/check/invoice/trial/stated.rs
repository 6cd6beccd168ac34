//! Settles what a file's own titles, footers and times say about how to read it.
//!
//! A word such as "import" or "UTC" may be part of a name or of a warning, so a remark counts only if it says
//! nothing unexpected.

use rust_decimal::Decimal;

use super::{Change, Grounds, Settled, Trials};
use crate::check::invoice::{InvoiceFacts, Ledger};
use crate::check::read::{InvoiceColumn, Measure};
use crate::input::{Dimension, Hints};

/// What a plain title has beside the word that matters.
const EXPECTED: &str = "all are is in of for the by and shown given stated note unit units volume volumes value values \
                        figures data report profile reading readings half hourly hour hours hh electricity energy active \
                        meter metered site consumption usage import kwh time times timestamps date dates day days zone \
                        timezone period periods interval start starts end ends ending mark marks each \
                        at system price imbalance charge charges";
const USED: &str = "consumption usage import imported consumed";
const GENERATED: &str = "generation generated export exported";

fn settled(ledger: &Ledger, change: Change, grounds: Grounds) -> Option<Settled> {
    (!change.is_ruled_out(ledger)).then(|| Settled {
        changes: vec![change],
        grounds,
        assumes_who_pays: false,
    })
}

/// Whether each clause that has one of `words` has only expected words beside it, and no figure.
fn says_plainly(remark: &str, words: &str) -> bool {
    let clauses = remark.split(" - ").flat_map(|part| part.split([',', ';', '|', '.', '–']));
    let mut relevant = clauses.filter(|clause| Hints::new(clause).has(words)).peekable();
    relevant.peek().is_some()
        && relevant.all(|clause| {
            !clause.contains(|c: char| c.is_ascii_digit())
                && Hints::new(clause).has_only(&format!("{EXPECTED} {words}"))
        })
}

pub fn says_utc(remark: &str) -> bool {
    let glosses = [
        "no daylight savings",
        "no daylight saving",
        "no dst",
        "no clock changes",
        "no clock change",
        "all year round",
        "all year",
    ];
    let remark = glosses.into_iter().fold(remark.to_lowercase(), |remark, gloss| remark.replace(gloss, ""));
    says_plainly(&remark, "utc gmt") && !Hints::new(&remark).has("bst local clock not")
}

/// A change is to every table, so each that it would touch must say so.
fn said_by_all(
    facts: &InvoiceFacts,
    change: Change,
    tables: impl Iterator<Item = u32>,
    words: &str,
    is_plain: impl Fn(&str) -> bool,
) -> Option<Settled> {
    let remarks: Option<Vec<&str>> =
        tables.map(|table| facts.remark(table, words).filter(|it| is_plain(it))).collect();
    settled(&facts.ledger, change, Grounds::Remark((*remarks?.first()?).to_owned()))
}

fn unit(facts: &InvoiceFacts) -> Option<Settled> {
    let lacks_a_unit =
        |it: &&InvoiceColumn| it.measure.is_some_and(Measure::is_a_volume) && !it.states_energy_unit();
    let tables = facts.ledger.columns.iter().filter(lacks_a_unit).map(|it| it.table);
    said_by_all(facts, Change::Kwh, tables, "kwh", |remark| says_unit(remark, "kwh"))
}

/// A unit is seldom part of a name, but a figure before it makes the remark a total or a rate.
pub fn says_unit(remark: &str, unit: &str) -> bool {
    let (hints, lower) = (Hints::new(remark), remark.to_lowercase());
    let follows_a_figure = lower
        .split(unit)
        .next()
        .is_some_and(|before| before.trim_end().ends_with(|c: char| c.is_ascii_digit()));
    let is_in_doubt = follows_a_figure || hints.has("kwh") && hints.has("mwh");
    hints.stated() == Some(Dimension::Energy) && !is_in_doubt && !hints.has("total rate price not from")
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
    let is_unstated = signed().all(|it| it.measure == Some(Measure::Metered) && !it.hints.states_direction())
        && figures.all(|it| it.measure != Measure::Metered || it.value >= Decimal::ZERO);
    let moved = (0..).zip(&ledger.tables).filter(|(_, table)| Change::Utc.moves(table)).map(|it| it.0);
    let direction =
        || said_by_all(facts, Change::ImportIsPositive, signed().map(|it| it.table), USED, says_used);
    unit(facts)
        .or_else(|| direction().filter(|_| is_unstated))
        .or_else(|| said_by_all(facts, Change::Utc, moved, "utc gmt", says_utc))
}

/// In "Data import", the word may be what was done with the file.
fn says_used(remark: &str) -> bool {
    let hints = Hints::new(remark);
    says_plainly(remark, USED)
        && !hints.says_export()
        && (hints.has("consumption usage consumed active energy electricity kwh") || hints.has_only("import"))
}

/// "Export" is as often what was done with the file, so it counts only right beside the energy. A "generation date" is
/// the file's too.
fn says_generated(remark: &str) -> bool {
    let hints = Hints::new(remark);
    let phrases = [
        "energy exported",
        "exported energy",
        "electricity exported",
        "energy generated",
        "active export",
        "generation",
    ];
    let is_about_the_file =
        ["report generation", "data generation", "generation date", "generation time", "of generation"]
            .iter()
            .any(|phrase| hints.has_phrase(phrase));
    says_plainly(remark, GENERATED)
        && !is_about_the_file
        && !hints.says_import()
        && phrases.iter().any(|phrase| hints.has_phrase(phrase))
}

/// Whether a remark on the table says that its energy was used, or that it was generated.
pub fn says_if_used(facts: &InvoiceFacts, table: u32) -> Option<bool> {
    let used = facts.remark(table, USED).is_some_and(says_used);
    (used != facts.remark(table, GENERATED).is_some_and(says_generated)).then_some(used)
}
