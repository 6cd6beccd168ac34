//! What a verdict does not vouch for: lines and other money that were not checked, and open questions.

use crate::check::explain::Draft;
use crate::check::explain::words::{inflect, owing};
use crate::check::{Cause, LineReport, OtherAmount, Outcome, Question, Status, Verdict};
use crate::model::quote;
use crate::output::figures::{count, money};

/// Past this many, sums of money outside the lines are counted and not each named.
const AMOUNTS_NAMED: usize = 5;
const AGREEING_NAMED: usize = 3;

pub fn not_checked_because(lines: &[LineReport], not_checked: usize) -> String {
    let unpriced = lines.iter().filter(|line| line.cause == Some(Cause::NoPrice)).count();
    let why = match unpriced {
        0 => String::new(),
        all if all == not_checked => ", for want of a price".into(),
        some => format!(", {some} of them for want of a price"),
    };
    format!("{} {} not checked{why}.", count(not_checked, "line"), inflect(not_checked, "was", "were"))
}

/// What the lines that were not checked are billed at or, where their amounts are blank, should be.
pub fn money_not_checked(lines: &[LineReport]) -> impl Iterator<Item = String> {
    let unchecked = || lines.iter().filter(|line| line.status == Status::NotChecked);
    let billed = unchecked().filter_map(|line| line.billed).reduce(|a, b| a + b);
    let blank = || unchecked().filter(|line| line.cause == Some(Cause::NotBilled));
    let due = blank().filter_map(|line| line.recomputed).reduce(|a, b| a + b);
    let billed =
        billed.map(|billed| format!("On the lines not checked, the bill says that {}.", owing(billed)));
    let due = due.map(|due| {
        let (lines, them) = (blank().count(), inflect(blank().count(), "it", "them"));
        format!("No amount is given for {}. As recomputed, {} on {them}.", count(lines, "line"), owing(due))
    });
    billed.into_iter().chain(due)
}

/// Names the money outside the lines. Any that was not checked stands in the way of a match.
pub fn other_money(draft: &Draft, verdict: &mut Verdict) {
    let (agreeing, mut others): (Vec<&OtherAmount>, Vec<_>) =
        draft.other_amounts.iter().partition(|amount| amount.status == Status::Matches);
    others.sort_by_key(|amount| std::cmp::Reverse((amount.status, !amount.left_out)));

    let is_unchecked = |amount: &&OtherAmount| amount.status == Status::NotChecked && !amount.left_out;
    let unchecked: Vec<&OtherAmount> = others.iter().copied().filter(is_unchecked).collect();
    if verdict.outcome == Outcome::Matches && !unchecked.is_empty() {
        let but = match (&draft.stray_figure, &unchecked[..]) {
            (Some(label), _) => format!("the figure for {} does not follow from them", quote(label)),
            (_, [OtherAmount { amount: Some(amount), .. }]) => {
                format!("another {} in the bill was not checked", money(*amount))
            }
            _ => "other money in the bill was not checked".into(),
        };
        let found = if verdict.matching > 0 {
            format!("No differences in {}", count(verdict.matching, "line"))
        } else {
            "The total matches".into()
        };
        (verdict.outcome, verdict.headline) = (Outcome::PartlyChecked, format!("{found}, but {but}."));
    }
    let (named, rest) = others.split_at(others.len().min(AMOUNTS_NAMED));
    verdict.details.extend(named.iter().map(|amount| amount.explanation.clone()));
    if !rest.is_empty() {
        let amounts = count(rest.len(), "more amount");
        let value = money(rest.iter().filter_map(|amount| amount.amount).sum());
        verdict.details.push(format!("The full report lists {amounts} of the kind, of {value} in all."));
    }
    if agreeing.len() <= AGREEING_NAMED {
        verdict.details.extend(agreeing.iter().map(|amount| amount.explanation.clone()));
    } else {
        let amounts = count(agreeing.len(), "other amount");
        verdict.details.push(format!("{amounts} in the files follow from the lines."));
    }
}

/// The question leads, and what the headline would have said is only a detail.
pub fn make_provisional(question: &Question, verdict: &mut Verdict) {
    let so_far = std::mem::replace(&mut verdict.headline, question.text.clone());
    let caution = "This result is provisional: do not pay or dispute on it until that is answered.";
    let so_far = (verdict.outcome != Outcome::NotChecked).then(|| format!("On the reading so far: {so_far}"));
    verdict.details.splice(..0, [caution.to_owned()].into_iter().chain(so_far));
}
