//! Sheets that were left out of the bill, as opposed to covers and summaries, whose figures are compared.

use rust_decimal::Decimal;

use super::Deriver;
use super::loose::{self, LooseFigure, TextRows};
use crate::check::load::Unread;
use crate::check::plan::files::is_the_systems;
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
    /// `None` for titles, a cover or a summary.
    pub(super) fn new(
        unread: &'a Unread,
        figures: &[LooseFigure],
        deriver: &Deriver,
        options: &CheckOptions,
    ) -> Option<Self> {
        let part = &unread.part;
        let is_whole = part.row_count == part.rows.len();
        let following = || figures.iter().filter(|each| deriver.explain_loose(each, None).is_some()).count();
        let is_left_out = match part.reason {
            LeftOutReason::AboveHeadings => false,
            _ if !unread.is_in_the_bill && part.sheet.as_deref().is_some_and(is_the_systems) => false,
            LeftOutReason::NotUnderstood => {
                is_a_table(&part.rows) && !(is_whole && following() * 2 > figures.len())
            }
            LeftOutReason::Hidden | LeftOutReason::Ignored => true,
        };
        let has_figures = loose::has_numbers(&part.rows);
        let is_settled = part.reason == LeftOutReason::Ignored || options.confirms(Topic::Sheets);
        let amount = last_column_total(figures).filter(|_| is_whole);
        let is_open = has_figures && !is_settled;
        (is_left_out && part.sheet.is_some()).then_some(Self { unread, has_figures, is_open, amount })
    }
}

/// Whether the rows look like lines of data, as opposed to a letterhead or a few totals.
pub fn is_a_table(rows: &TextRows) -> bool {
    let data = || rows.iter().map(|(_, cells)| cells.iter().filter(|cell| loose::is_data(cell)).count());
    data().filter(|&cells| cells >= 2).count() >= 4 || data().any(|cells| cells >= 12)
}

/// A table's amounts are usually in its last column of money. Its own total is not one of them.
fn last_column_total(figures: &[LooseFigure]) -> Option<Decimal> {
    let last = figures.iter().map(|figure| figure.column).max()?;
    let (totals, parts): (Vec<_>, Vec<_>) =
        figures.iter().filter(|figure| figure.column == last).partition(|figure| figure.claim.is_whole);
    if parts.len() > 1 || totals.is_empty() {
        parts.iter().map(|figure| figure.value).sum()
    } else {
        totals.last()?.value
    }
}
