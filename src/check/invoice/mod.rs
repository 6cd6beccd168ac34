//! Checks a half-hourly invoice table against the system prices.

mod bias;
mod columns;
mod join;
mod ledger;
mod line;
mod meter;
mod position;
mod remarks;
mod runs;
mod shape;
mod statement;
mod trial;

pub use self::columns::{ColumnRole, Formula, Rate, UnusedColumn};
pub use self::join::{Dropped, JoinedRow, by_run, latest};
pub use self::ledger::Ledger;
pub use self::meter::MeterCheck;
pub use self::position::{Energy, Volumes};
pub use self::runs::Superseded;
pub use self::statement::{
    AmountDoubt, ChargeKind, ChargeOnInvoice, ChargeTotal, Item, LabelKind, LeftOff, LeftOutSheet, MISSING,
    Outside, REACH, Source, Stated, Statement, is_a_table, stated_amounts, wrong_volume,
};
pub use self::trial::{
    Change, Conflict, Doubt, OtherReading, Score, Search, Settled, Term, Trials, Way, meanings_of,
    says_if_used, settle, turned_round, who_pays,
};

use super::findings::Findings;
use super::findings::diagnose::Slip;
use super::load::Unread;
use super::plan::Plan;
use super::prices::PriceBook;
use super::read::{Figures, Invoice, InvoiceColumn, Measure};
use crate::model::{Error, Problem, quote};

/// What the check of an invoice found, apart from its lines.
pub struct InvoiceFacts<'a> {
    pub ledger: Ledger,
    pub unread: &'a [Unread],
    pub unused: Vec<UnusedColumn>,
    pub statement: Statement<'a>,
    pub superseded: Vec<Superseded>,
    /// The slip that most lines share, with their number.
    pub commonest_slip: Option<(Slip, usize)>,
}

pub fn check<'a>(
    invoice: Invoice,
    unread: &'a [Unread],
    book: PriceBook,
    plan: &Plan,
) -> Result<(InvoiceFacts<'a>, Findings), Error> {
    let has_unused_figures = invoice.columns.iter().any(InvoiceColumn::may_matter);
    if !has_unused_figures && !invoice.entries.iter().any(|entry| entry.has_any(&Measure::ENERGY)) {
        let traded =
            invoice.columns.iter().find(|it| it.measure.is_some_and(|it| Measure::CONTRACTS.contains(&it)));
        let cause = traded.map_or("The invoice has no volumes".to_owned(), |column| {
            format!(
                "{} was taken as contracts, and the invoice has no other volumes",
                quote(&column.name.heading)
            )
        });
        let cure = "Say which column holds the energy, or give your meter data as a second file.";
        return Err(Problem::new(format!("{cause}, so there is nothing to recompute it from."), cure).into());
    }
    let mut ledger = Ledger::new(invoice, unread, book, plan);
    let wordings = statement::wordings(&ledger, unread);
    let vat_rates = |table: u32| match &wordings[&ledger.table(table).name.file].vat_rates {
        stated if stated.is_empty() || plan.options.vat.is_some() => plan.options.vat_rates(),
        stated => stated.clone(),
    };
    let mut unused = columns::classify(&ledger, vat_rates);
    ledger.shape.prices_may_stand_in = !unused.iter().any(|column| column.may_hold_amounts(&ledger));

    let (mut findings, mut commonest_slip) = ledger.check_lines();
    ledger.shape.leans_by_pennies = bias::leans_by_pennies(&ledger, &findings.lines);
    if ledger.shape.leans_by_pennies || bias::exceeds_rounding(&ledger, &findings.lines) {
        ledger.shape.is_biased = true;
        drop(findings);
        (findings, commonest_slip) = ledger.check_lines();
    }
    columns::set_aside_the_rest(&mut unused, &ledger, &findings.lines);
    let statement = statement::trace(&ledger, &unused, &findings.lines, unread, &wordings)?;
    let superseded = ledger.superseded();
    Ok((InvoiceFacts { ledger, unread, unused, statement, superseded, commonest_slip }, findings))
}
