//! The totals of a check, and what they mean in words.

mod caveats;

use rust_decimal::{Decimal, dec};

use self::caveats::{make_provisional, money_not_checked, not_checked_because, other_money};

use super::Draft;
use super::words::{inflect, owing};
use crate::check::{CheckOptions, LineReport, Outcome, Status, Totals, Verdict};
use crate::model::Money;
use crate::output::figures::{count, date, money};

const POUND: Money = Money::exactly(dec!(1));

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

pub fn judge(draft: &Draft, options: &CheckOptions) -> (Verdict, Totals) {
    let sums = LineTotals::new(&draft.lines);
    let LineTotals { matching, differing, not_checked, .. } = sums;
    let mut verdict = Verdict {
        outcome: Outcome::NotChecked,
        provisional: !draft.questions.is_empty(),
        prices_only: draft.prices_only,
        headline: String::new(),
        details: Vec::new(),
        matching,
        differing,
        not_checked,
    };
    let totals = match sums.all_billed {
        Some(_) => by_line(&sums, draft, options, &mut verdict),
        None => by_total(&sums, options, &mut verdict),
    };
    other_money(draft, &mut verdict);
    verdict.details.extend(draft.details.iter().cloned());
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
    let missing: usize = draft.gaps.iter().map(|gap| gap.periods).sum();
    if missing > 0 {
        let (periods, verb) = (count(missing, "period"), inflect(missing, "is", "are"));
        verdict.details.push(format!("{periods} {verb} missing from that time."));
    }
    (verdict, totals)
}

fn by_line(sums: &LineTotals, draft: &Draft, options: &CheckOptions, verdict: &mut Verdict) -> Totals {
    let &LineTotals { matching, differing, not_checked, .. } = sums;
    let all_billed = sums.all_billed.unwrap_or_default();
    let of_periods = || draft.figures.iter().filter(|figure| figure.settlement_period.is_some());
    let wrong_figures = of_periods().filter(|figure| figure.status == Status::Differs).count();
    let unchecked_figures = of_periods().filter(|figure| figure.status == Status::NotChecked).count();
    let total_is_out_by = options.total.and_then(|total| {
        let net = without_vat(total.into(), &[all_billed], options, verdict);
        Some(net - all_billed).filter(|gap| gap.abs() > options.allowed())
    });

    (verdict.outcome, verdict.headline) = match total_is_out_by.or(draft.total_gap) {
        _ if differing > 0 => lines_wrong_by(sums.overbilled, differing, draft.total_gap),
        Some(gap) if gap.is_zero() => {
            (Outcome::Differs, "The lines match, but a subtotal is not their sum.".into())
        }
        Some(gap) => wrong_by(gap, "in the total"),
        None if wrong_figures > 0 => {
            (Outcome::Differs, "No amount that was checked differs, but some figures behind them do.".into())
        }
        None if matching == 0 => (Outcome::NotChecked, "Nothing could be checked.".into()),
        None if not_checked + unchecked_figures > 0 || verdict.provisional => (
            Outcome::PartlyChecked,
            format!("No differences in the {} that could be checked.", count(matching, "line")),
        ),
        None => {
            let subject = if draft.prices_only { "The bill's prices match" } else { "The bill matches" };
            let caveat = if draft.rests_on_own_prices { ", at the prices that came with it" } else { "" };
            (Outcome::Matches, format!("{subject}{caveat}: no differences in {}.", count(matching, "line")))
        }
    };

    let mut say = |applies: bool, text: String| verdict.details.extend(applies.then_some(text));
    say(draft.prices_only, "The bill has prices but no amounts, so it was checked on its prices.".into());
    let lines = match not_checked {
        _ if draft.prices_only => "At the bill's prices",
        0 => "As billed",
        _ => "On the lines checked",
    };
    let (billed, due) = (owing(sums.billed), owing(sums.recomputed));
    say(matching + differing > 0, format!("{lines}, {billed}. As recomputed, {due}."));
    let drift = sums.billed - sums.recomputed - sums.overbilled;
    let within = format!("Differences within the tolerance, as from rounding, come to {}.", money(drift));
    say(!drift.rounded(2).is_zero(), within);
    let (entered, summed) = (owing(all_billed + total_is_out_by.unwrap_or_default()), owing(all_billed));
    let contrast = format!("it says that {entered}, and they say that {summed}");
    say(total_is_out_by.is_some(), format!("The total entered is not the sum of the lines: {contrast}."));
    say(not_checked > 0, not_checked_because(&draft.lines, not_checked));
    money_not_checked(&draft.lines).for_each(|sentence| say(true, sentence));
    let figures = |which: &str, count: usize| format!("Volumes or proportions that {which}: {count}.");
    say(wrong_figures > 0, figures("do not follow from the report's own figures", wrong_figures));
    say(unchecked_figures > 0, figures("were taken as reported, and not checked", unchecked_figures));
    Totals::new(sums.recomputed, Some(sums.billed))
}

/// No line has an amount, so there is at most a typed total to compare.
fn by_total(sums: &LineTotals, options: &CheckOptions, verdict: &mut Verdict) -> Totals {
    let due = sums.all_recomputed;
    // A biller may round each line, or only their sum.
    let fair = [due, sums.all_unrounded.rounded(2)];
    let total = options.total.map(|total| without_vat(total.into(), &fair, options, verdict));
    let known = sums.not_checked - sums.unknown;
    (verdict.outcome, verdict.headline) = match total {
        _ if known == 0 => (Outcome::NotChecked, "Nothing could be checked.".into()),
        None => (Outcome::NotChecked, format!("As recomputed, {}.", owing(due))),
        Some(_) if sums.unknown > 0 => (Outcome::NotChecked, "The total could not be checked.".into()),
        Some(total) if fair.iter().any(|&fair| (total - fair).abs() <= options.allowed()) => (
            if verdict.provisional { Outcome::PartlyChecked } else { Outcome::Matches },
            "The total matches.".into(),
        ),
        Some(total) => wrong_by(total - due, "in the total"),
    };
    if known > 0 {
        verdict.details.push(total.map_or_else(
            || "No billed amounts were read, so nothing was compared. Add them as a column, or enter the invoice's total.".into(),
            |total| format!("As billed, {}. As recomputed from {}, {}.", owing(total), count(known, "line"), owing(due)),
        ));
    }
    if sums.unknown > 0 {
        let (lines, verb) = (count(sums.unknown, "line"), inflect(sums.unknown, "was", "were"));
        verdict.details.push(format!("{lines} could not be recomputed, and {verb} not checked."));
    }
    let totals = Totals::new(due, total);
    Totals { difference: totals.difference.filter(|_| sums.unknown == 0), ..totals }
}

/// A total that is one of the `fair` amounts plus VAT is taken to include it.
fn without_vat(total: Money, fair: &[Money], options: &CheckOptions, verdict: &mut Verdict) -> Money {
    let is_near = |amount: Money| (amount - total).abs() <= options.allowed();
    let rate = options.vat.filter(|_| !fair.iter().copied().any(is_near));
    let net = rate.and_then(|rate| fair.iter().copied().find(|&net| is_near(with_vat(net, rate))));
    if net.is_some() {
        verdict.details.push(format!("The total entered, {}, was taken to include VAT.", money(total)));
    }
    net.unwrap_or(total)
}

/// An error in the total adds to that in the lines. If the two are opposed, the total may just have missed a
/// wrong line, so its error counts only if it is the larger.
fn lines_wrong_by(amount: Money, lines: usize, total_gap: Option<Money>) -> (Outcome, String) {
    let lines = count(lines, "line");
    let counts = |gap: &Money| gap.is_positive() == amount.is_positive() || gap.abs() > amount.abs() + POUND;
    match total_gap.filter(|gap| !gap.is_zero()).filter(counts) {
        Some(gap) => wrong_by(amount + gap, &format!("in {lines} and the total")),
        None => wrong_by(amount, &format!("in {lines}")),
    }
}

fn wrong_by(amount: Money, place: &str) -> (Outcome, String) {
    if amount.abs().value() < dec!(0.005) {
        (Outcome::Differs, format!("There are differences {place}, but they come to less than a penny."))
    } else if amount.is_positive() {
        (Outcome::Overbilled, format!("Overbilled by {} {place}.", money(amount)))
    } else {
        (Outcome::Underbilled, format!("Underbilled by {} {place}.", money(-amount)))
    }
}

pub fn with_vat(amount: Money, percent: Decimal) -> Money {
    amount + (amount * (percent / Decimal::ONE_HUNDRED)).rounded(2)
}
