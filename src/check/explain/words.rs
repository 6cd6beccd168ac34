//! Amounts and findings in words, so that no meaning rests on a sign.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use crate::check::{Charge, CheckReport, GapReport, LineReport, Status, TracedAmount, Verdict};
pub use crate::model::place::source;
use crate::model::{Money, Prices, SettlementPeriod, Volume};
use crate::output::{Working, figures, operand};

/// A list of up to this many amounts is shown whole, and so keeps its order.
pub const AS_WRITTEN: usize = 40;

/// `you pay £5.00`, `you are paid £5.00` or `nothing is due`.
pub fn owing(amount: Money) -> String {
    match amount.rounded(2) {
        amount if amount.is_zero() => "nothing is due".into(),
        amount if amount.is_positive() => format!("you pay {}", figures::money(amount)),
        amount => format!("you are paid {}", figures::money(-amount)),
    }
}

/// `overbilled by £5.00`, `underbilled by £5.00` or `no difference`.
pub fn difference(amount: Money) -> String {
    match amount.rounded(2) {
        amount if amount.is_zero() => "no difference".into(),
        amount if amount.is_positive() => format!("overbilled by {}", figures::money(amount)),
        amount => format!("underbilled by {}", figures::money(-amount)),
    }
}

/// What to call the amounts that the lines were compared with.
pub fn billed(verdict: &Verdict) -> &'static str {
    if verdict.prices_only { "At its prices" } else { "Billed" }
}

/// The amounts to list, if there are more than the lines. Of a long list, those that add up come last.
pub fn listed(report: &CheckReport) -> Vec<&TracedAmount> {
    let mut amounts = Vec::from_iter(report.amounts.iter().filter(|_| !report.other_amounts.is_empty()));
    if amounts.len() > AS_WRITTEN {
        amounts.sort_by_key(|it| std::cmp::Reverse(it.standing.status()));
    }
    amounts
}

/// Why a line does not match; empty if it does.
pub fn reason(line: &LineReport) -> &str {
    line.explanation.as_deref().or(line.cause.map(|cause| cause.meaning())).unwrap_or_default()
}

/// An amount for a column headed £; empty if there is none.
pub fn pounds(amount: Option<Money>) -> String {
    amount.map(|amount| figures::number(amount.value(), 2, 2)).unwrap_or_default()
}

/// `30 October 2021, period 9`, with the account and the charge where they need saying.
pub fn place(line: &LineReport) -> String {
    let period = line.settlement_period.map(|number| format!("period {number}"));
    let charge = (line.charge != Charge::EnergyImbalance).then(|| line.charge.name().to_owned());
    let parts = [Some(figures::date(line.settlement_date)), period, line.account.clone(), charge];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// `30 October 2021, periods 3 to 5`, and the like.
pub fn gap(gap: &GapReport) -> String {
    let (day, number) = (figures::date(gap.settlement_date), gap.settlement_period);
    let first = SettlementPeriod::new(gap.settlement_date, number.into()).ok();
    let last = first.map(|first| first.offset(i64::try_from(gap.periods).unwrap_or(1) - 1));
    let span = match last.filter(|_| gap.periods > 1).map(|last| (last.date(), last.number())) {
        None => format!("{day}, period {number}"),
        Some((date, last)) if date == gap.settlement_date => format!("{day}, periods {number} to {last}"),
        Some((date, last)) => format!("{day}, period {number} to {}, period {last}", figures::date(date)),
    };
    gap.account.as_ref().map_or(span.clone(), |account| format!("{account}: {span}"))
}

/// `95%`, from 0.95.
pub(super) fn percent(share: Decimal) -> String {
    figures::number(share * Decimal::ONE_HUNDRED, 0, 4) + "%"
}

/// ` ÷ 2` from 0.5, ` × 10` from 10, and nothing from 1.
pub(super) fn scaled(scale: Decimal) -> String {
    match scale.cmp(&Decimal::ONE) {
        Ordering::Equal => String::new(),
        Ordering::Less => {
            format!(" ÷ {}", figures::number(Decimal::ONE.checked_div(scale).unwrap_or_default(), 0, 0))
        }
        Ordering::Greater => format!(" × {}", figures::number(scale, 0, 0)),
    }
}

/// The form of a word that agrees with `count`.
pub(super) fn inflect<'a>(count: usize, singular: &'a str, plural: &'a str) -> &'a str {
    if count == 1 { singular } else { plural }
}

/// A volume in a sum, to enough places that the sum can be followed, and in brackets if negative.
pub(super) fn term(volume: Volume) -> String {
    operand(figures::number(volume.value(), 0, 7))
}

pub(super) fn mwh(volume: Volume) -> String {
    figures::number(volume.value(), 0, 7) + " MWh"
}

/// An amount before it is rounded.
pub(super) fn exact(amount: Money) -> String {
    figures::sterling(amount.value(), 2, 5)
}

/// Adds the last step of an imbalance charge, at the system price.
pub(super) fn cashflow(imbalance: Volume, prices: Prices, working: &mut Working) {
    let side = if imbalance.is_positive() { "System Sell Price" } else { "System Buy Price" };
    cashflow_at(if prices.buy == prices.sell { "imbalance price" } else { side }, imbalance, prices, working);
}

/// Adds the last step of an imbalance charge, at a price called `name`.
pub(super) fn cashflow_at(name: &str, imbalance: Volume, prices: Prices, working: &mut Working) {
    let price = figures::price(prices.applied_to(imbalance));
    working.say(match imbalance {
        nothing if nothing.is_zero() => "The account was in balance.".into(),
        long if long.is_positive() => {
            format!("The account was long: it had {} to spare, sold at the {name}.", mwh(long))
        }
        short => format!("The account was short: it lacked {}, bought at the {name}.", mwh(-short)),
    });
    working.sum(
        format!("Cashflow = -imbalance × {name} (T4.7.1)"),
        format!("-{} × {price}", term(imbalance)),
        exact(prices.cashflow(imbalance)),
    );
}

/// Ends a line's working with how it compares.
pub(in crate::check) fn conclude(line: &LineReport, verdict: &Verdict, working: &mut Working) {
    let as_billed = if verdict.prices_only { "At the bill's price" } else { "As billed" };
    let amounts = [("As recomputed", line.recomputed), (as_billed, line.billed)];
    let sentences =
        amounts.into_iter().filter_map(|(how, amount)| Some(format!("{how}, {}.", owing(amount?))));
    working.findings.extend(sentences.reduce(|first, second| format!("{first} {second}")));
    working.say(match (line.status, line.difference) {
        (Status::Matches, _) => "The two match.".into(),
        (Status::Differs, Some(amount)) if amount.rounded(2).is_zero() => reason(line).to_owned(),
        (Status::Differs, Some(amount)) if verdict.provisional => {
            format!("On the reading so far, you are {}. {}", difference(amount), reason(line))
        }
        (Status::Differs, Some(amount)) => format!("You are {}. {}", difference(amount), reason(line)),
        _ => format!("This line was not checked. {}", reason(line)),
    });
}
