//! The outcome, and the one sentence that gives it with how much was checked.

use rust_decimal::Decimal;

use crate::check::explain::Draft;
use crate::check::explain::words::owing;
use crate::check::{Outcome, Status, Totals, Verdict};
use crate::model::{Money, quote};
use crate::output::figures::{count, list, money};

/// `typed` is how far a total that the user gave is out, if it could be compared.
pub fn of(verdict: &Verdict, draft: &Draft, totals: Totals, typed: Option<Money>) -> (Outcome, String) {
    let with = |status: Status| draft.other_amounts.iter().filter(move |it| it.status == status);
    let is_by_line = verdict.matching + verdict.differing > 0;
    let is_compared = is_by_line
        || draft.as_invoiced.is_some()
        || typed.is_some()
            && totals.difference.is_some()
            && verdict.not_checked > 0
            && draft.lines.iter().all(|it| it.billed.is_none());
    let share = verdict
        .checked
        .value()
        .checked_div((verdict.checked + verdict.unchecked).value())
        .unwrap_or_default();
    let share = match (share * Decimal::ONE_HUNDRED).floor() {
        percent if percent.is_zero() => "under 1%".to_owned(),
        percent => format!("{percent}%"),
    };

    let mut places: Vec<String> =
        Vec::from_iter((verdict.differing > 0).then(|| count(verdict.differing, "line")));
    places.extend(match with(Status::Differs).collect::<Vec<_>>()[..] {
        [] => None,
        [only] if only.label.len() <= 60 && !only.label.is_empty() => Some(quote(&only.label)),
        ref several => Some(count(several.len(), if places.is_empty() { "amount" } else { "other amount" })),
    });
    places.extend(typed.filter(|gap| !gap.is_zero()).map(|_| "the total".into()));
    if !places.is_empty() || !verdict.difference.is_zero() {
        let place = if places.is_empty() { String::new() } else { format!(" in {}", list(places)) };
        let coverage = if verdict.unchecked.is_zero() {
            String::new()
        } else {
            format!(", with {share} of the bill checked")
        };
        return match verdict.difference {
            gap if gap.is_zero() => {
                let lines = draft
                    .lines
                    .iter()
                    .filter(|line| line.status == Status::Differs)
                    .filter_map(|line| line.difference);
                let amounts = draft.amounts.iter().filter_map(|it| Some(it.amount? - it.expected?));
                let largest =
                    lines.chain(amounts).map(Money::abs).max().filter(|it| !it.rounded(2).is_zero());
                let size = largest.map(|it| format!(" of up to {}", money(it))).unwrap_or_default();
                (
                    Outcome::Differs,
                    format!(
                        "There are differences{size}{place}, but they do not change what is due{coverage}."
                    ),
                )
            }
            gap if gap.is_positive() => {
                (Outcome::Overbilled, format!("Overbilled by {}{place}{coverage}.", money(gap)))
            }
            gap => (Outcome::Underbilled, format!("Underbilled by {}{place}{coverage}.", money(-gap))),
        };
    } else if draft.figures_that(Status::Differs) > 0 || draft.volumes_differ {
        return (
            Outcome::Differs,
            "No amount that was checked differs, but some figures behind them do.".into(),
        );
    } else if !is_compared {
        let is_due = draft.lines.iter().all(|it| it.billed.is_none())
            && draft.lines.iter().any(|it| it.recomputed.is_some());
        let headline = match totals.billed {
            _ if !is_due => "Nothing could be checked.".into(),
            None => format!("As recomputed, {}.", owing(totals.recomputed)),
            Some(_) => "The total could not be checked.".into(),
        };
        return (Outcome::NotChecked, headline);
    }

    let lacks_some = is_by_line && verdict.not_checked > 0
        || draft.figures_that(Status::NotChecked) > 0
        || draft.lacks_volumes;
    // A choice to leave money out is respected, but not so far as to pass a bill that was hardly looked at.
    let is_whole = !lacks_some
        && !verdict.provisional
        && with(Status::NotChecked).all(|it| it.left_out)
        && draft.left_out <= verdict.checked * Decimal::from(9);
    let outcome = if is_whole { Outcome::Matches } else { Outcome::PartlyChecked };
    let lines = count(verdict.matching, "line");
    let headline = match () {
        () if draft.unbilled > 0 => format!(
            "The bill leaves out {} of metered energy. There are no differences in what could be checked.",
            count(draft.unbilled, "half-hour")
        ),
        () if !verdict.unchecked.is_zero() && is_whole => {
            format!(
                "No differences in the {share} that was checked. You left out {}.",
                money(verdict.unchecked)
            )
        }
        () if !verdict.unchecked.is_zero() => format!(
            "No differences in {share} of the bill, but {} was not checked.",
            money(verdict.unchecked)
        ),
        () if !is_whole && is_by_line => format!("No differences in the {lines} that could be checked."),
        () if !is_whole => "No differences in what could be checked.".into(),
        () if !is_by_line && draft.as_invoiced.is_none() => "The total matches.".into(),
        () => {
            let subject = if draft.prices_only { "The bill's prices match" } else { "The bill matches" };
            let caveat = if draft.rests_on_own_prices { ", at the prices that came with it" } else { "" };
            let all = if is_by_line && !draft.has_other_charges() {
                format!("no differences in {lines}")
            } else {
                "all of it was checked".into()
            };
            format!("{subject}{caveat}: {all}.")
        }
    };
    (outcome, headline)
}
