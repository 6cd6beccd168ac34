//! The totals of a check, and what they mean in words.

mod caveats;
mod headline;

use rust_decimal::Decimal;

use self::caveats::{make_provisional, money_not_checked, not_checked_because, other_money};

use super::Draft;
use super::words::{inflect, owing};
use crate::check::{
    AmountKind, CheckOptions, LineReport, Outcome, Standing, Status, Totals, TracedAmount, Verdict,
};
use crate::model::Money;
use crate::output::figures::{count, date, money};

const TYPED: &str = "The total entered";

/// The lines, counted and added up.
#[derive(Default)]
struct LineTotals {
    matching: usize,
    differing: usize,
    not_checked: usize,
    /// Lines whose amount due is not known.
    unknown: usize,
    /// Over the lines that were compared.
    recomputed: Money,
    billed: Money,
    /// Over the lines that differ.
    overbilled: Money,
    /// Over all lines.
    all_recomputed: Money,
    all_billed: Option<Money>,
    all_unrounded: Money,
}

impl LineTotals {
    fn new(lines: &[LineReport]) -> Self {
        let mut sums = Self::default();
        for line in lines {
            let recomputed = line.recomputed.unwrap_or_default();
            match line.status {
                Status::Matches => sums.matching += 1,
                Status::NotChecked => sums.not_checked += 1,
                Status::Differs => {
                    sums.differing += 1;
                    sums.overbilled += line.difference.unwrap_or_default();
                }
            }
            if let Some(billed) = line.billed {
                *sums.all_billed.get_or_insert_default() += billed;
                if line.status != Status::NotChecked {
                    sums.recomputed += recomputed;
                    sums.billed += billed;
                }
            }
            sums.unknown += usize::from(line.recomputed.is_none());
            sums.all_recomputed += recomputed;
            sums.all_unrounded +=
                line.imbalance_volume.zip(line.price).map_or(recomputed, |(volume, price)| -volume * price);
        }
        sums
    }
}

pub fn judge(draft: &mut Draft, options: &CheckOptions) -> (Verdict, Totals) {
    let sums = LineTotals::new(&draft.lines);
    let LineTotals { matching, differing, not_checked, .. } = sums;
    if draft.amounts.is_empty() {
        let unchecked = draft.lines.iter().filter(|line| line.status == Status::NotChecked);
        (draft.checked, draft.unchecked) =
            (sums.billed.abs(), unchecked.filter_map(|line| line.billed).map(Money::abs).sum());
    }
    let found = if draft.amounts.is_empty() {
        sums.overbilled
    } else {
        draft.amounts.iter().map(|it| it.difference).sum()
    };
    let mut details = Vec::new();
    let (totals, typed) = match (sums.all_billed, draft.as_invoiced) {
        (None, None) => by_total(&sums, options, &mut details),
        (_, as_invoiced) => (
            by_line(&sums, draft, as_invoiced, &mut details),
            typed_total(&sums, draft, options, &mut details),
        ),
    };
    if let Some(gap) =
        typed.filter(|gap| !gap.is_zero()).filter(|_| !draft.amounts.is_empty() || sums.all_billed.is_none())
    {
        draft.amounts.push(TracedAmount {
            kind: AmountKind::Sum,
            label: TYPED.into(),
            amount: options.total.map(Money::from),
            standing: Standing::Different,
            difference: gap.rounded(2),
            explanation: format!("{TYPED} is not the sum of the lines."),
            ..TracedAmount::default()
        });
    }
    if sums.all_billed.is_none() && draft.as_invoiced.is_none() && typed.is_some() {
        draft.checked += sums.all_recomputed.abs();
    }
    let mut verdict = Verdict {
        outcome: Outcome::NotChecked,
        provisional: !draft.questions.is_empty(),
        prices_only: draft.prices_only,
        own_prices: draft.rests_on_own_prices,
        difference: (found + typed.unwrap_or_default()).rounded(2),
        checked: draft.checked.rounded(2),
        unchecked: draft.unchecked.rounded(2),
        headline: String::new(),
        details: [details, other_money(draft), draft.details.clone()].concat(),
        matching,
        differing,
        not_checked,
    };
    (verdict.outcome, verdict.headline) = headline::of(&verdict, draft, totals, typed);
    if let Some(question) = draft.questions.first() {
        make_provisional(question, &mut verdict);
    }
    if let Some((first, last)) = draft.lines.first().zip(draft.lines.last()) {
        let (first, last) = (date(first.settlement_date), date(last.settlement_date));
        let days = if first == last { first } else { format!("{first} to {last}") };
        verdict
            .details
            .push(format!("The {} covers {days}.", if totals.billed.is_some() { "bill" } else { "data" }));
    }
    if !draft.days.is_empty() && !verdict.provisional {
        verdict.details.extend(caveats::dispute(draft, &verdict));
    }
    let missing: usize = draft.gaps.iter().map(|gap| gap.periods).sum();
    if missing > 0 {
        let (periods, verb) = (count(missing, "period"), inflect(missing, "is", "are"));
        verdict.details.push(format!("{periods} {verb} missing from that time."));
    }
    (verdict, totals)
}

/// `as_invoiced` is given where the half-hours have no amounts, and lines of an invoice stand for them.
fn by_line(
    sums: &LineTotals,
    draft: &Draft,
    as_invoiced: Option<Totals>,
    details: &mut Vec<String>,
) -> Totals {
    if let Some(totals @ Totals { recomputed, billed: Some(billed), .. }) = as_invoiced {
        details.push(format!(
            "At the system price, the invoice says that {}. As recomputed, {}.",
            owing(billed),
            owing(recomputed)
        ));
        return totals;
    }
    let &LineTotals { matching, differing, not_checked, .. } = sums;
    let mut say = |applies: bool, text: String| details.extend(applies.then_some(text));
    say(draft.prices_only, "The bill has prices but no amounts, so it was checked on its prices.".into());
    let lines = match not_checked {
        _ if draft.prices_only => "At the bill's prices",
        0 if draft.has_other_charges() && !draft.days.is_empty() => "In the reports",
        0 if draft.has_other_charges() => "For imbalance as billed",
        0 => "As billed",
        _ => "On the lines checked",
    };
    let (billed, due) = (owing(sums.billed), owing(sums.recomputed));
    say(matching + differing > 0, format!("{lines}, {billed}. As recomputed, {due}."));
    let drift = sums.billed - sums.recomputed - sums.overbilled;
    let within = format!("Differences within the tolerance, as from rounding, come to {}.", money(drift));
    say(!drift.rounded(2).is_zero(), within);
    say(not_checked > 0, not_checked_because(&draft.lines, not_checked));
    money_not_checked(&draft.lines).for_each(|sentence| say(true, sentence));
    let [wrong, unchecked] = [Status::Differs, Status::NotChecked].map(|status| draft.figures_that(status));
    let figures = |which: &str, count: usize| format!("Volumes or proportions that {which}: {count}.");
    say(wrong > 0, figures("do not follow from the report's own figures", wrong));
    say(unchecked > 0, figures("were taken as reported, and not checked", unchecked));
    Totals::new(sums.recomputed, Some(sums.billed))
}

/// How far the total that the user gave is above what the files ask for. Beside several runs, it may be any one's change.
fn typed_total(
    sums: &LineTotals,
    draft: &Draft,
    options: &CheckOptions,
    details: &mut Vec<String>,
) -> Option<Money> {
    let (total, all_billed) = (Money::from(options.total?), sums.all_billed.unwrap_or_default());
    let is_near = |amount: Money| (amount - total).abs() <= options.allowed();
    if let Some(run) = draft
        .runs
        .iter()
        .find(|run| run.change.and_then(|it| it.billed).is_some_and(is_near) && !is_near(all_billed))
    {
        details.push(format!("The total entered is what the {} run bills.", run.run.code()));
        return Some(Money::ZERO);
    }
    let asked = if draft.stated_totals.is_empty() { &[all_billed][..] } else { &draft.stated_totals };
    let stated = draft.amounts.iter().filter(|it| it.line.is_some()).flat_map(|it| it.amount);
    let net = without_vat(total, &asked[..1], options, details);
    let changes =
        draft.runs.iter().filter_map(|run| run.change?.billed).filter(|_| draft.stated_totals.is_empty());
    let gap = asked.iter().copied().chain(changes).map(|asked| net - asked).min_by_key(|gap| gap.abs())?;
    if gap.abs() <= options.allowed() || stated.chain(sums.all_billed).any(is_near) {
        return Some(Money::ZERO);
    }
    let contrast = format!("it says that {}, and they say that {}", owing(net), owing(net - gap));
    details.push(format!("{TYPED} is not the sum of the lines: {contrast}."));
    Some(gap)
}

/// No line has an amount, so there is at most a typed total to compare. Also returns how far that is out.
fn by_total(sums: &LineTotals, options: &CheckOptions, details: &mut Vec<String>) -> (Totals, Option<Money>) {
    let due = sums.all_recomputed;
    // A biller may round each line, or only their sum.
    let fair = [due, sums.all_unrounded.rounded(2)];
    let total = options.total.map(|total| without_vat(total.into(), &fair, options, details));
    let known = sums.not_checked - sums.unknown;
    if known > 0 {
        details.push(total.map_or_else(
            || "No billed amounts were read, so nothing was compared. Add them as a column, or enter the invoice's total.".into(),
            |total| format!("As billed, {}. As recomputed from {}, {}.", owing(total), count(known, "line"), owing(due)),
        ));
    }
    if sums.unknown > 0 {
        let (lines, verb) = (count(sums.unknown, "line"), inflect(sums.unknown, "was", "were"));
        details.push(format!("{lines} could not be recomputed, and {verb} not checked."));
    }
    let difference = Totals::new(due, total).difference.filter(|_| sums.unknown == 0);
    let is_fair =
        total.is_some_and(|total| fair.iter().any(|&fair| (total - fair).abs() <= options.allowed()));
    (
        Totals { recomputed: due, billed: total, difference },
        difference.map(|gap| if is_fair { Money::ZERO } else { gap }),
    )
}

/// A total that is one of the `fair` amounts plus VAT is taken to include it.
fn without_vat(total: Money, fair: &[Money], options: &CheckOptions, details: &mut Vec<String>) -> Money {
    let is_near = |amount: Money| (amount - total).abs() <= options.allowed();
    let rate = options.vat.filter(|_| !fair.iter().copied().any(is_near));
    let net = rate.and_then(|rate| fair.iter().copied().find(|&net| is_near(with_vat(net, rate))));
    details.extend(net.map(|_| format!("{TYPED}, {}, was taken to include VAT.", money(total))));
    net.unwrap_or(total)
}

pub fn with_vat(amount: Money, percent: Decimal) -> Money {
    amount + (amount * (percent / Decimal::ONE_HUNDRED)).rounded(2)
}
