//! Money in the files that is not the amount of a line: totals, other charges, cover sheets and titles.

mod cell;
mod claim;
mod columns;
mod derive;
mod loose;
mod reconciler;
mod rows;
mod sheets;
mod sums;
mod wording;

use std::sync::Arc;

use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashMap;

use self::claim::Claim;
pub use self::claim::{side_named, stated_rate};
use self::derive::Deriver;
pub use self::derive::{Base, Derivation, Vat};
use self::reconciler::Reconciler;
pub use self::sheets::{LeftOutSheet, is_a_table};
use self::sums::Subtotals;
pub use self::wording::Wording;
use crate::check::CheckOptions;
use crate::check::load::Unread;
use crate::check::read::{Aside, Figure, Invoice};
use crate::input::TableName;
use crate::model::{Error, Money};

/// The rate given, then the standard and the reduced rate, as fractions.
pub fn vat_rates(options: &CheckOptions) -> impl Iterator<Item = Decimal> + use<> {
    options.vat.map(|percent| percent / Decimal::ONE_HUNDRED).into_iter().chain([dec!(0.2), dec!(0.05)])
}

#[derive(Default)]
pub struct OtherAmounts<'a> {
    pub amounts: Vec<StatedAmount>,
    pub sheets: Vec<LeftOutSheet<'a>>,
    /// How far the bill's own totals are above its lines, if any is out. Positive if you pay more.
    pub total_gap: Option<Money>,
    pub possible_total: Option<PossibleTotal>,
    /// The first total of volumes that is not the sum of its lines.
    pub wrong_volume: Option<(Location, Figure)>,
}

pub struct StatedAmount {
    pub location: Location,
    pub label: String,
    /// `None` for a formula with no saved value.
    pub value: Option<Decimal>,
    pub judgement: Judgement,
    /// What the lines alone would make it, if it is unexplained and its label says which lines it is of.
    pub by_the_lines: Option<Decimal>,
    claim: Claim,
}

impl StatedAmount {
    pub fn may_be_the_total(&self) -> bool {
        self.claim.kind != claim::ClaimKind::Charge
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Judgement {
    Follows(Derivation),
    /// It is a total, and should have been this.
    IsOut(Decimal),
    Unexplained,
    /// The user said that it is not the bill's total.
    LeftOut,
}

/// A figure that may be the bill's total, though the lines do not come to it.
pub struct PossibleTotal {
    /// Its position in `amounts`.
    pub index: usize,
    /// Its size, less any VAT that it is known to include.
    pub net: Decimal,
    /// Whether you pay it, if its label or its sign says.
    pub you_pay: Option<bool>,
    /// The rate of VAT, as a fraction, with which the lines would come to it.
    pub unstated_vat: Option<Decimal>,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Location {
    pub name: Arc<TableName>,
    pub line: u32,
    /// The table of lines on the same sheet, if there is one.
    table: Option<u32>,
}

impl Location {
    fn in_table(invoice: &Invoice, number: u32, line: u32) -> Self {
        Self { name: Arc::clone(&invoice.tables[number as usize].name), line, table: Some(number) }
    }

    fn of(invoice: &Invoice, aside: &Aside) -> Self {
        Self::in_table(invoice, aside.table, aside.line)
    }
}

/// Compares every other amount with the lines. It fails on a row that is neither a line nor a total.
pub fn compare<'a>(
    invoice: &Invoice,
    unread: &'a [Unread],
    wording: &Wording,
    options: &CheckOptions,
) -> Result<OtherAmounts<'a>, Error> {
    let notes = loose::in_notes(invoice);
    if invoice.asides.is_empty() && unread.is_empty() && notes.is_empty() {
        return Ok(OtherAmounts::default());
    }
    let sums = Subtotals::new(invoice, options);
    let deriver = Deriver::new(&sums, wording, options);
    let mut reconciler = Reconciler { deriver, options, found: OtherAmounts::default() };
    rows::compare(invoice, &mut reconciler)?;
    for aside in &invoice.asides {
        let figures = loose::in_row(aside.line, &aside.cells);
        reconciler.add_loose(&Location::of(invoice, aside), figures);
    }
    for (table, figure) in notes {
        reconciler.add_loose(&Location::in_table(invoice, table, figure.line), vec![figure]);
    }
    let tables: FxHashMap<_, u32> = invoice.tables.iter().map(|table| &table.name).zip(0..).collect();
    for unread in unread {
        let name = Arc::new(unread.name());
        let table = tables.get(&name).copied();
        let figures = loose::in_part(&unread.part);
        match LeftOutSheet::new(unread, &figures, &reconciler.deriver, options) {
            Some(sheet) => reconciler.found.sheets.push(sheet),
            None if unread.is_in_the_bill => {
                reconciler.add_loose(&Location { name, line: 0, table }, figures)
            }
            None => {}
        }
    }
    Ok(reconciler.finish())
}
