//! An invoice's columns in words, and what became of those that were not used.

use rust_decimal::Decimal;

use super::Draft;
use super::words::percent;
use crate::check::invoice::{ColumnRole, Ledger, Misfit, Rule, UnusedColumn, may_be_money};
use crate::check::read::InvoiceColumn;
use crate::check::{OtherAmount, Status};
use crate::input::{Dimension, FileReport};
use crate::model::quote;
use crate::output::figures::{count, list, money, number};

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

/// Where it breaks its own rule, as a clause.
pub fn misfit_in_words(Misfit { rule, count: lines, line, found, expected }: Misfit) -> String {
    let rule = match rule {
        Rule::Times(factor) => format!("{} of the amount", percent(factor)),
        Rule::RunningTotal(_) => "the running total of the amounts".into(),
    };
    let [found, expected] = [found, expected].map(|figure| money(figure.into()));
    let others = match lines - 1 {
        0 => String::new(),
        others => format!(", and it is out on {}", count(others, "other line")),
    };
    format!("as {rule} it would be {expected} on line {line}, but it is {found}{others}")
}

/// Says in the files' reports why a column of figures could be left unused.
pub fn explain_unused(ledger: &Ledger, unused: &[UnusedColumn], files: &mut [FileReport]) {
    for &UnusedColumn { column, role, .. } in unused {
        let reason = match role {
            ColumnRole::Open | ColumnRole::Ignored => continue,
            ColumnRole::Unrelated => "its heading shows that it is no part of the sum",
            ColumnRole::Behind => "there are no contract volumes to set it against",
            ColumnRole::Repeats => "it repeats a price, a volume or a sum that the check already has",
            ColumnRole::AmountTimes(_) | ColumnRole::AmountPlus(_) => "it follows from each line's amount",
            ColumnRole::Fee => "it is the fee under the contract's terms",
        };
        FileReport::set_reason(files, &ledger.column(column).name.key, reason);
    }
}

/// Names each column in the verdict, and lists those that may be money.
pub fn report_unused(ledger: &Ledger, unused: &[UnusedColumn], draft: &mut Draft) {
    let mut not_money = Vec::new();
    for &UnusedColumn { column, role, misfit } in unused {
        let column = ledger.column(column);
        let (status, verb) = match role {
            ColumnRole::Repeats => continue,
            ColumnRole::Open if may_be_money(column) => (Status::NotChecked, "was not used".into()),
            ColumnRole::Ignored if may_be_money(column) => {
                (Status::NotChecked, "was left out, as you chose".into())
            }
            ColumnRole::Open | ColumnRole::Ignored | ColumnRole::Unrelated | ColumnRole::Behind => {
                not_money.extend(Some(name(column)).filter(|name| !not_money.contains(name)));
                continue;
            }
            ColumnRole::Fee => (Status::Matches, "is the fee under the contract's terms".into()),
            ColumnRole::AmountTimes(factor) if factor.abs() == Decimal::ONE => {
                (Status::Matches, "repeats each line's amount".into())
            }
            ColumnRole::AmountTimes(factor) => {
                (Status::Matches, format!("is {} of each line's amount", percent(factor)))
            }
            ColumnRole::AmountPlus(other) => {
                (Status::Matches, format!("is each line's amount plus {}", name(ledger.column(other))))
            }
        };
        let table = &ledger.table(column.table).name;
        draft.other_amounts.push(OtherAmount {
            label: column.name.heading.clone(),
            file: table.file.clone(),
            sheet: table.sheet.clone(),
            line: None,
            amount: (column.profile.formulas == 0).then(|| column.profile.sum.into()),
            status,
            left_out: role == ColumnRole::Ignored,
            explanation: format!(
                "The {} {verb}; {}.",
                title(column),
                misfit.map_or_else(|| total_in_words(column), misfit_in_words)
            ),
        });
    }
    if !not_money.is_empty() {
        draft.details.push(format!("Columns of figures that were not used: {}.", list(not_money)));
    }
}

/// `column "Fee"`, or `unheaded column 7`.
pub fn title(column: &InvoiceColumn) -> String {
    format!("{} {}", if column.name.heading.is_empty() { "unheaded" } else { "column" }, name(column))
}
