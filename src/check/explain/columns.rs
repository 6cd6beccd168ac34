//! An invoice's columns in words, and what became of those that were not used.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::Draft;
use crate::check::invoice::{ColumnRole, Ledger, UnusedColumn};
use crate::check::read::InvoiceColumn;
use crate::input::{Dimension, FileReport};
use crate::model::quote;
use crate::output::figures::{list, money, number};

/// `"Fee"`, or `column 7` where it has no heading.
pub fn name(column: &InvoiceColumn) -> String {
    match column.name.key.rsplit_once("!#").filter(|(_, number)| number.parse::<u16>().is_ok()) {
        Some((_, number)) if column.name.heading.is_empty() => format!("column {number}"),
        Some((_, number)) => format!("{} (column {number})", quote(&column.name.heading)),
        None => quote(&column.name.heading),
    }
}

/// What its figures come to, as a clause.
pub fn total_in_words(column: &InvoiceColumn) -> String {
    let profile = &column.profile;
    let is_money = column.hints.dimension() == Dimension::Money || profile.has_pound_signs;
    let mean = || profile.sum / Decimal::from(profile.numbers.max(1));
    match column.hints.dimension() {
        _ if profile.formulas > 0 => "it has formulas with no saved values".into(),
        Dimension::Price | Dimension::Factor => format!("its figures average {}", number(mean(), 0, 4)),
        _ if is_money => format!("it comes to {}", money(profile.sum.into())),
        _ => format!("its figures add up to {}", number(profile.sum, 0, 3)),
    }
}

/// Says in the files' reports what became of each column that the imbalance does not use, and names in the verdict those
/// that played no part.
pub fn explain_unused(ledger: &Ledger, unused: &[UnusedColumn], files: &mut [FileReport], draft: &mut Draft) {
    let (mut idle, mut reasons) = (Vec::new(), BTreeMap::new());
    for UnusedColumn { column, role } in unused {
        let column = ledger.column(*column);
        let reason = match role {
            ColumnRole::Open | ColumnRole::Ignored => None,
            ColumnRole::Unrelated => Some("its heading shows that it is no part of the sum"),
            ColumnRole::Behind => Some("there are no contract volumes to set it against"),
            ColumnRole::Repeats => Some("it repeats a price, a volume or a sum that the check already has"),
            ColumnRole::Quantity => Some("it is the quantity of another charge"),
            ColumnRole::Rate => Some("it is the rate of another charge"),
            ColumnRole::Follows(formula) if formula.is_derived() => {
                Some("it follows from each line's amount")
            }
            ColumnRole::Follows(_) => Some("it is another charge, checked as a quantity times a rate"),
        };
        reasons.extend(reason.map(|reason| (column.name.key.as_str(), reason.to_owned())));
        let is_idle = matches!(role, ColumnRole::Unrelated | ColumnRole::Behind)
            || reason.is_none() && !column.may_be_money();
        idle.extend(Some(name(column)).filter(|name| is_idle && !idle.contains(name)));
    }
    FileReport::set_reasons(files, &reasons);
    if !idle.is_empty() {
        draft.details.push(format!("Columns of figures that were not used: {}.", list(idle)));
    }
}

/// `column "Fee"`, or `unheaded column 7`.
pub fn title(column: &InvoiceColumn) -> String {
    format!("{} {}", if column.name.heading.is_empty() { "unheaded" } else { "column" }, name(column))
}
