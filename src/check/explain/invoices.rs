//! The invoices in a check, each with what it says of itself: who it is from and to, its number and its dates.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Draft, words};
use crate::check::invoice::stated_amounts;
use crate::check::load::Unread;
use crate::check::{AmountKind, InvoiceReport, Verdict};
use crate::input::{Hints, LeftOutReason, Word};
use crate::model::printable;
use crate::output::figures;

const MOST_LINES: usize = 12;
const LONGEST: usize = 120;

/// If some amount belongs to no one invoice, as a typed total does, they are all taken together.
pub fn list(draft: &Draft, verdict: &Verdict, unread: &[Unread]) -> Vec<InvoiceReport> {
    let invoice = |files: &BTreeSet<String>| {
        let states =
            |file: &String| draft.amounts.iter().any(|it| it.file == *file && it.kind != AmountKind::Charge);
        let (covers, others): (Vec<String>, Vec<_>) =
            files.iter().filter(|it| !it.is_empty()).cloned().partition(states);
        let mut letterheads: Vec<_> = covers.iter().map(|file| letterhead(unread, file)).collect();
        letterheads.retain(|it| !it.is_empty());
        letterheads.dedup();
        let untitled = || others.iter().map(|file| letterhead(unread, file)).find(|it| !it.is_empty());
        letterheads.extend(letterheads.is_empty().then(untitled).flatten());
        let difference =
            draft.amounts.iter().filter(|it| files.contains(&it.file)).map(|it| it.difference).sum();
        InvoiceReport {
            letterhead: letterheads.join(&String::new()),
            files: [covers, others].concat(),
            difference,
        }
    };
    let is_placed = |file: &String| draft.invoices.iter().any(|files| files.contains(file));
    if draft.invoices.len() > 1 && draft.amounts.iter().all(|it| is_placed(&it.file)) {
        return draft.invoices.iter().map(invoice).collect();
    }
    let files = draft.amounts.iter().map(|it| &it.file).chain(draft.lines.iter().map(|it| &it.file));
    let covers = unread.iter().filter(|it| it.is_a_cover).map(|it| &it.file);
    let files = BTreeSet::from_iter(files.chain(covers)).into_iter().cloned().collect();
    vec![InvoiceReport { difference: verdict.difference, ..invoice(&files) }]
}

/// One invoice's overcharge is not settled by another's undercharge, so a verdict that nets them must say so.
pub fn tell_apart(invoices: &[InvoiceReport], verdict: &mut Verdict) {
    let differing: Vec<_> = invoices.iter().filter(|it| !it.difference.is_zero()).collect();
    if differing.len() < 2 || verdict.provisional {
        return;
    }
    let each = differing.iter().map(|it| format!("{} is {}", it.name(), words::difference(it.difference)));
    verdict.details.insert(0, format!("Each invoice has its own claim: {}.", figures::list(each)));
    if verdict.difference.is_zero() {
        verdict.headline = "Some invoices are overbilled and others underbilled, by as much.".into();
    } else if differing.iter().any(|it| it.difference.is_positive() != verdict.difference.is_positive()) {
        verdict.headline += " That nets one invoice against another.";
    }
}

/// The first rows of a file's cover, as they are written.
fn letterhead(unread: &[Unread], file: &str) -> Vec<String> {
    let is_shown = |it: &&Unread| {
        it.file == file
            && (it.is_in_the_bill || it.is_a_cover)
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
