//! Sheets that were left out of the bill, as opposed to covers and summaries, whose amounts are traced.

use std::collections::BTreeSet;

use rust_decimal::Decimal;

use super::text::{self, Stated, TextRows};
use crate::check::load::Unread;
use crate::check::{CheckOptions, Topic};
use crate::input::LeftOutReason;

pub struct LeftOutSheet<'a> {
    pub unread: &'a Unread,
    pub has_figures: bool,
    /// Nobody has said to leave it out.
    pub is_open: bool,
    /// What its amounts come to, if that can be told.
    pub amount: Option<Decimal>,
}

impl<'a> LeftOutSheet<'a> {
    /// `None` for titles, a cover or a summary. `traced` counts those of its `amounts` that follow from the half-hours.
    pub(super) fn new(
        unread: &'a Unread,
        amounts: &[Stated],
        traced: impl Fn() -> usize,
        options: &CheckOptions,
    ) -> Option<Self> {
        let part = &unread.part;
        let is_whole = part.row_count == part.rows.len();
        let is_an_invoice = || {
            let labels = amounts.iter().map(|it| &it.text).filter(|text| !text.contains(char::is_numeric));
            let lines: BTreeSet<u32> = amounts.iter().map(|it| it.line).collect();
            unread.is_in_the_bill && labels.collect::<BTreeSet<_>>().len() * 2 > lines.len()
                || traced() * 2 > amounts.len()
        };
        let is_left_out = match part.reason {
            LeftOutReason::AboveHeadings => false,
            LeftOutReason::NotUnderstood => {
                is_a_table(&part.rows) && !(is_whole && is_an_invoice()) && !unread.is_a_cover
            }
            LeftOutReason::Hidden | LeftOutReason::Ignored => true,
        };
        let has_figures = text::has_numbers(&part.rows);
        let is_open =
            has_figures && part.reason != LeftOutReason::Ignored && !options.confirms(Topic::Sheets);
        let amount = last_column_total(amounts).filter(|_| is_whole);
        (is_left_out && part.sheet.is_some()).then_some(Self { unread, has_figures, is_open, amount })
    }
}

/// Whether the rows look like lines of data, as opposed to a letterhead or a few totals.
pub fn is_a_table(rows: &TextRows) -> bool {
    let data = || rows.iter().map(|(_, cells)| cells.iter().filter(|cell| text::is_data(cell)).count());
    data().filter(|&cells| cells >= 2).count() >= 4 || data().any(|cells| cells >= 12)
}

/// A table's amounts are usually in its last column of money. Its own total is not one of them.
fn last_column_total(amounts: &[Stated]) -> Option<Decimal> {
    let last = amounts.iter().map(|it| it.column).max()?;
    let (totals, parts): (Vec<_>, Vec<_>) =
        amounts.iter().filter(|it| it.column == last).partition(|it| it.label.is_whole);
    if parts.len() > 1 || totals.is_empty() {
        parts.iter().map(|it| it.value).sum()
    } else {
        totals.last()?.value
    }
}
