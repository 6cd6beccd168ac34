//! Checks a half-hourly invoice table against the system prices.

mod bias;
mod join;
mod ledger;
mod line;
mod other_amounts;
mod position;
mod remarks;
mod shape;
mod trial;
mod unused;

pub use self::join::{Dropped, JoinedRow, latest};
pub use self::ledger::Ledger;
pub use self::other_amounts::{
    Base, Derivation, Judgement, LeftOutSheet, Location, OtherAmounts, PossibleTotal, StatedAmount, Vat,
    is_a_table, vat_rates,
};
pub use self::position::{Energy, Volumes};
pub use self::trial::{
    Change, Conflict, Doubt, OtherReading, Score, Search, Settled, Term, Trials, Way, meanings_of,
    says_if_used, settle, turned_round, who_pays,
};
pub use self::unused::{ColumnRole, Misfit, Rule, UnusedColumn, may_be_money};
use super::findings::Findings;
use super::findings::diagnose::Slip;
use super::load::Unread;
use super::plan::Plan;
use super::prices::PriceBook;
use super::read::{Figures, Invoice, Measure};
use crate::model::{Error, Problem, quote};

/// What the check of an invoice found, apart from its lines.
pub struct InvoiceFacts<'a> {
    pub ledger: Ledger,
    pub unread: &'a [Unread],
    pub unused: Vec<UnusedColumn>,
    pub others: OtherAmounts<'a>,
    /// The slip that most lines share, with their number.
    pub commonest_slip: Option<(Slip, usize)>,
}

pub fn check<'a>(
    invoice: Invoice,
    unread: &'a [Unread],
    book: PriceBook,
    plan: &Plan,
) -> Result<(InvoiceFacts<'a>, Findings), Error> {
    let has_unused_figures = invoice.columns.iter().any(unused::may_matter);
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
    let wording = other_amounts::Wording::of(&invoice, unread);
    let others = other_amounts::compare(&invoice, unread, &wording, &plan.options)?;
    let mut ledger = Ledger::new(invoice, book, plan);
    let unused = unused::classify(&ledger, &wording.vat_rates);
    ledger.shape.prices_may_stand_in = !unused.iter().any(|column| column.may_hold_amounts(&ledger));

    let (mut findings, mut commonest_slip) = ledger.check_lines();
    if bias::exceeds_rounding(&ledger, &findings.lines) {
        ledger.shape.is_biased = true;
        drop(findings);
        (findings, commonest_slip) = ledger.check_lines();
    }
    Ok((InvoiceFacts { ledger, unread, unused, others, commonest_slip }, findings))
}
