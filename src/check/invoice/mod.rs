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
    Change, Grounds, Meaning, OtherReading, Score, Search, Settled, Term, Trials, meanings_of, says_if_used,
    says_unit, says_utc, settle,
};
pub use self::unused::{ColumnRole, Misfit, Rule, UnusedColumn, may_be_money};
use super::CheckOptions;
use super::findings::Findings;
use super::findings::diagnose::Slip;
use super::load::Unread;
use super::prices::PriceBook;
use super::read::{Figures, Invoice, Measure};
use crate::model::{Error, Problem};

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
    options: &CheckOptions,
) -> Result<(InvoiceFacts<'a>, Findings), Error> {
    let has_unused_figures = invoice.columns.iter().any(unused::may_matter);
    if !has_unused_figures && !invoice.entries.iter().any(|entry| entry.has_any(&Measure::ENERGY)) {
        let cure = "Say which column holds the energy, or give your meter data as a second file.";
        return Err(Problem::new(
            "The invoice has no volumes, so there is nothing to recompute it from.",
            cure,
        )
        .into());
    }
    let wording = other_amounts::Wording::of(&invoice, unread);
    let others = other_amounts::compare(&invoice, unread, &wording, options)?;
    let mut ledger = Ledger::new(invoice, book, options);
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
