//! The totals of a check, and what they mean in words.

use rust_decimal::dec;

use super::summary::with_vat;
use super::words::{owing, was_or_were};
use super::{Cause, CheckOptions, Findings, LineReport, Outcome, Status, Totals, Verdict};
use crate::explain::figures::{count, date, money};
use crate::quantity::Money;

/// The lines, counted and added up.
#[derive(Default)]
struct Tally {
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

impl Tally {
    fn new(lines: &[LineReport]) -> Self {
        let mut tally = Self::default();
        for line in lines {
            let recomputed = line.recomputed.unwrap_or_default();
            match line.status {
                Status::Matches => tally.matching += 1,
                Status::NotChecked => tally.not_checked += 1,
                Status::Differs => {
                    tally.differing += 1;
                    tally.overbilled += line.difference.unwrap_or_default();
                }
            }
            if let Some(billed) = line.billed {
                *tally.all_billed.get_or_insert_default() += billed;
                if line.status != Status::NotChecked {
                    tally.recomputed += recomputed;
                    tally.billed += billed;
                }
            }
            tally.unknown += usize::from(line.recomputed.is_none());
            tally.all_recomputed += recomputed;
            tally.all_unrounded +=
                line.imbalance_volume.zip(line.price).map_or(recomputed, |(volume, price)| -volume * price);
        }
        tally
    }
}

pub fn judge(findings: &Findings, options: &CheckOptions) -> (Verdict, Totals) {
    let tally = Tally::new(&findings.lines);
    let Tally { matching, differing, not_checked, .. } = tally;
    let mut verdict = Verdict {
        outcome: Outcome::NotChecked,
        headline: String::new(),
        details: Vec::new(),
        matching,
        differing,
        not_checked,
    };
    let totals = match tally.all_billed {
        Some(all_billed) => by_line(&tally, all_billed, findings, options, &mut verdict),
        None => by_total(&tally, options, &mut verdict),
    };
    if let Some((first, last)) = findings.lines.first().zip(findings.lines.last()) {
        let (first, last) = (date(first.settlement_date), date(last.settlement_date));
        let days = if first == last { first } else { format!("{first} to {last}") };
        verdict.details.push(format!("The bill covers {days}."));
    }
    let missing: usize = findings.gaps.iter().map(|gap| gap.periods).sum();
    if missing > 0 {
        let verb = if missing == 1 { "is" } else { "are" };
        verdict.details.push(format!("{} {verb} missing from that time.", count(missing, "period")));
    }
    (verdict, totals)
}

fn by_line(
    tally: &Tally,
    all_billed: Money,
    findings: &Findings,
    options: &CheckOptions,
    verdict: &mut Verdict,
) -> Totals {
    let &Tally { matching, differing, not_checked, .. } = tally;
    let figures = |status: Status| {
        findings
            .figures
            .iter()
            .filter(|figure| figure.status == status && figure.settlement_period.is_some())
            .count()
    };
    let (wrong_figures, unchecked_figures) = (figures(Status::Differs), figures(Status::NotChecked));
    let total_is_out_by = options.total.and_then(|total| {
        let net = without_vat(total.into(), &[all_billed], options, verdict);
        Some(net - all_billed).filter(|gap| gap.abs() > options.allowed())
    });

    (verdict.outcome, verdict.headline) = match total_is_out_by {
        _ if differing > 0 => wrong_by(tally.overbilled, &format!("in {}", count(differing, "line"))),
        Some(gap) => wrong_by(gap, "in the total"),
        None if wrong_figures > 0 => {
            (Outcome::Differs, "The amounts match, but the figures behind them do not.".into())
        }
        None if matching == 0 => (Outcome::NotChecked, "Nothing could be checked.".into()),
        None if not_checked + unchecked_figures > 0 => (
            Outcome::PartlyChecked,
            format!("No differences in the {} that could be checked.", count(matching, "line")),
        ),
        None => {
            (Outcome::Matches, format!("The bill matches: no differences in {}.", count(matching, "line")))
        }
    };

    let mut say = |applies: bool, text: String| verdict.details.extend(applies.then_some(text));
    let lines = if not_checked > 0 { "On the lines checked" } else { "As billed" };
    let (billed, due) = (owing(tally.billed), owing(tally.recomputed));
    say(matching + differing > 0, format!("{lines}, {billed}. As recomputed, {due}."));
    let drift = tally.billed - tally.recomputed - tally.overbilled;
    say(
        !drift.rounded(2).is_zero(),
        format!("Differences within the tolerance, as from rounding, come to {}.", money(drift)),
    );
    if let Some(gap) = total_is_out_by {
        say(
            true,
            format!(
                "The total entered is not the sum of the lines: it says that {}, and they say that {}.",
                owing(all_billed + gap),
                owing(all_billed)
            ),
        );
    }
    say(not_checked > 0, not_checked_because(&findings.lines, not_checked));
    say(
        wrong_figures > 0,
        format!("Volumes or proportions that do not follow from the report's own figures: {wrong_figures}."),
    );
    say(
        unchecked_figures > 0,
        format!("Volumes or proportions that were taken as reported, and not checked: {unchecked_figures}."),
    );
    Totals::new(tally.recomputed, Some(tally.billed))
}

/// No line has an amount, so there is at most a typed total to compare.
fn by_total(tally: &Tally, options: &CheckOptions, verdict: &mut Verdict) -> Totals {
    let due = tally.all_recomputed;
    // A biller may round each line, or only their sum.
    let fair = [due, tally.all_unrounded.rounded(2)];
    let total = options.total.map(|total| without_vat(total.into(), &fair, options, verdict));
    let known = tally.not_checked - tally.unknown;
    (verdict.outcome, verdict.headline) = match total {
        _ if known == 0 => (Outcome::NotChecked, "Nothing could be checked.".into()),
        None => (Outcome::NotChecked, format!("As recomputed, {}.", owing(due))),
        Some(_) if tally.unknown > 0 => (Outcome::NotChecked, "The total could not be checked.".into()),
        Some(total) if fair.iter().any(|&fair| (total - fair).abs() <= options.allowed()) => {
            (Outcome::Matches, "The total matches.".into())
        }
        Some(total) => wrong_by(total - due, "in the total"),
    };
    if known > 0 {
        verdict.details.push(total.map_or_else(
            || "No billed amounts were given, so nothing was compared. Add them as a column, or enter the invoice's total.".into(),
            |total| format!("As billed, {}. As recomputed from {}, {}.", owing(total), count(known, "line"), owing(due)),
        ));
    }
    if tally.unknown > 0 {
        let lines = count(tally.unknown, "line");
        verdict.details.push(format!(
            "{lines} could not be recomputed, and {} not checked.",
            was_or_were(tally.unknown)
        ));
    }
    let totals = Totals::new(due, total);
    Totals { difference: totals.difference.filter(|_| tally.unknown == 0), ..totals }
}

/// A total that is one of the `fair` amounts plus VAT is taken to include it.
fn without_vat(total: Money, fair: &[Money], options: &CheckOptions, verdict: &mut Verdict) -> Money {
    let is_near = |amount: Money| (amount - total).abs() <= options.allowed();
    let rate = options.vat.filter(|_| !fair.iter().copied().any(is_near));
    let net = rate.and_then(|rate| fair.iter().copied().find(|&net| is_near(with_vat(net, rate))));
    verdict
        .details
        .extend(net.map(|_| format!("The total entered, {}, was taken to include VAT.", money(total))));
    net.unwrap_or(total)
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

fn not_checked_because(lines: &[LineReport], not_checked: usize) -> String {
    let unpriced = lines.iter().filter(|line| line.cause == Some(Cause::NoPrice)).count();
    let why = match unpriced {
        0 => String::new(),
        all if all == not_checked => ", for want of a price".into(),
        some => format!(", {some} of them for want of a price"),
    };
    format!("{} {} not checked{why}.", count(not_checked, "line"), was_or_were(not_checked))
}
