//! What an invoice says of itself above its amounts: who it is from and to, its number and its dates.

use std::sync::Arc;

use crate::check::invoice::stated_amounts;
use crate::check::load::Unread;
use crate::input::{Hints, LeftOutReason, Word};
use crate::model::printable;

const MOST_LINES: usize = 12;
const LONGEST: usize = 120;

/// The first rows of the first cover, as they are written.
pub fn lines(unread: &[Unread]) -> Vec<String> {
    let is_shown = |it: &&Unread| {
        it.is_in_the_bill
            && matches!(it.part.reason, LeftOutReason::NotUnderstood | LeftOutReason::AboveHeadings)
    };
    let of_part = |unread: &Unread| {
        let first =
            stated_amounts(&Arc::new(unread.name()), &unread.part.rows, true).first().map(|it| it.line);
        let above: Vec<_> =
            unread.part.rows.iter().take_while(|row| first.is_none_or(|line| row.0 < line)).collect();
        let text = |cells: &[String]| {
            let mut cells: Vec<&str> =
                cells.iter().map(String::as_str).filter(|cell| !cell.is_empty()).collect();
            // A merged cell repeats its text.
            cells.dedup();
            let are_headings =
                cells.last().is_some_and(|it| Hints::new(it).has(Word::Amount | Word::Currency));
            let joint = if cells.len() == 2 && !cells[0].ends_with(':') { ": " } else { " " };
            Some(printable(&cells.join(joint))).filter(|text| !are_headings && text.len() <= LONGEST)
        };
        let lines: Vec<String> = above.iter().filter_map(|row| text(&row.1)).take(MOST_LINES).collect();
        (first.is_some(), lines)
    };
    let mut parts: Vec<_> =
        unread.iter().filter(is_shown).map(of_part).filter(|it| !it.1.is_empty()).collect();
    parts.sort_by_key(|(has_amounts, _)| !has_amounts);
    parts.into_iter().next().unwrap_or_default().1
}
