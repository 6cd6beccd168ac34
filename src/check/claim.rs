//! What to send to whoever issued a bill that differs: the sum, each cause with its evidence, and a message.

use serde::{Deserialize, Serialize};

use super::explain::words::{self, pounds};
use super::{Cause, CauseReport, CheckReport, HalfHourFault, LineReport, Standing, Status, TracedAmount};
use crate::model::{Money, When, quote};
use crate::output::figures::{self, count, date, money};

/// Each cause shows this many of its half-hours, the largest first.
const EXAMPLES: usize = 3;
/// Past this many, causes are counted and not each given.
const GROUNDS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Claim {
    /// One sentence, with the sum.
    pub sum: String,
    pub grounds: Vec<Ground>,
    pub notes: Vec<String>,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ground {
    pub title: String,
    /// What it adds to the sum. Positive if overbilled.
    pub value: Money,
    pub text: String,
    /// Each under `Ground::HEADINGS`.
    pub evidence: Vec<Vec<String>>,
}

impl Ground {
    pub const HEADINGS: [&str; 5] = ["When", "Where", ">Billed, £", ">Should be, £", ">Difference, £"];
}

impl Claim {
    /// `None` unless the verdict is firm, and some money turns on it.
    pub fn of(report: &CheckReport) -> Option<Self> {
        let CheckReport { verdict, letterhead, .. } = report;
        if verdict.provisional || verdict.difference.is_zero() {
            return None;
        }
        let by_cause = report.causes.iter().filter_map(|group| of_a_cause(group, &report.lines));
        let others =
            report.amounts.iter().filter(|it| it.standing == Standing::Different && it.charge.is_none());
        let mut grounds: Vec<Ground> =
            by_cause.chain(others.filter(|it| !it.difference.is_zero()).map(of_an_amount)).collect();
        grounds.sort_by_key(|it| std::cmp::Reverse(it.value.abs()));
        let rest = grounds.split_off(grounds.len().min(GROUNDS));
        let mut add = |title: String, value: Money, text: &str| {
            grounds.extend((!value.rounded(2).is_zero()).then(|| Ground {
                title,
                value,
                text: text.into(),
                evidence: Vec::new(),
            }));
            grounds.iter().map(|it| it.value).sum::<Money>()
        };
        let listed = add(
            count(rest.len(), "smaller difference"),
            rest.iter().map(|it| it.value).sum(),
            "The workbook lists each.",
        );
        let why = "A difference in a half-hour counts for what it adds to the invoice's net, after any share, fee or later run.";
        add("Carried to the invoice".into(), verdict.difference - listed, why);

        let size = money(verdict.difference.abs());
        let (sum, request) = match verdict.difference.is_positive() {
            true => (
                format!("We claim {size} on this bill"),
                "Please credit the difference, or tell us where our figures are wrong.",
            ),
            false => (
                format!("This bill is out by {size} in our favour"),
                "Please correct it, or tell us where our figures are wrong.",
            ),
        };
        let has_vat =
            report.amounts.iter().any(|it| it.kind == super::AmountKind::Vat && !it.difference.is_zero());
        let sum = sum + if has_vat { "." } else { ", before VAT." };
        let days = report
            .lines
            .first()
            .zip(report.lines.last())
            .map(|(first, last)| [first, last].map(|it| date(it.settlement_date)));
        let days = days.map_or(String::new(), |[first, last]| {
            if first == last { format!(" for {first}") } else { format!(" for {first} to {last}") }
        });
        let items: String =
            grounds.iter().map(|it| format!("- {}: {}\n", it.title, Self::side(it.value))).collect();
        let about: String = letterhead.iter().map(|line| format!("  {line}\n")).collect();
        let opening = format!(
            "We have checked your bill{days}{}",
            if about.is_empty() { ".\n".into() } else { format!(":\n\n{about}") }
        );
        let message =
            format!("{opening}\n{sum} The causes are:\n\n{items}\nThe evidence is attached. {request}\n");
        let unchecked = (!verdict.unchecked.is_zero()).then(|| {
            format!("{} of the bill was not checked, and is no part of this claim.", money(verdict.unchecked))
        });
        let signs =
            "In the tables, a positive amount is one that we pay, and a positive difference is against us.";
        Some(Self { sum, grounds, notes: unchecked.into_iter().chain([signs.into()]).collect(), message })
    }

    /// `£5.00 against us`.
    pub fn side(amount: Money) -> String {
        format!(
            "{} {}",
            money(amount.abs()),
            if amount.is_negative() { "in our favour" } else { "against us" }
        )
    }
}

fn evidence(when: When, place: String, billed: Option<Money>, due: Option<Money>) -> Vec<String> {
    let amounts = [billed, due, billed.zip(due).map(|it| it.0 - it.1)].map(pounds);
    [figures::when(when), place].into_iter().chain(amounts).collect()
}

/// An explanation as the party would put it. What it quotes from the bill is left as it is.
fn as_ours(text: &str) -> String {
    const PHRASES: [(&str, &str); 5] = [
        ("you pay", "we pay"),
        ("you are paid", "we are paid"),
        ("against you", "against us"),
        ("that you ", "that we "),
        (" your ", " our "),
    ];
    let reword =
        |part: &str| PHRASES.iter().fold(part.to_owned(), |part, (theirs, ours)| part.replace(theirs, ours));
    let parts = text
        .split('"')
        .enumerate()
        .map(|(at, part)| if at % 2 == 0 { reword(part) } else { part.to_owned() });
    parts.collect::<Vec<_>>().join("\"")
}

fn largest_of(all: usize) -> String {
    if all > EXAMPLES {
        format!(" These are the largest of {}.", count(all, "half-hour"))
    } else {
        String::new()
    }
}

fn of_a_cause(group: &CauseReport, lines: &[LineReport]) -> Option<Ground> {
    let mut lines: Vec<&LineReport> =
        lines.iter().filter(|it| it.cause == Some(group.cause) && it.status == Status::Differs).collect();
    lines.sort_by_key(|line| std::cmp::Reverse(line.difference.map(Money::abs)));
    let first = lines.first()?;
    let row = |line: &&LineReport| {
        let when = When { date: Some(line.settlement_date), period: line.settlement_period };
        evidence(
            when,
            words::source(&line.file, line.sheet.as_deref(), Some(line.line)),
            line.billed,
            line.recomputed,
        )
    };
    // The usual words for a cause are addressed to the party, and these are addressed to the sender.
    let (title, meaning) = match group.cause {
        Cause::Unexplained => (
            "Not the volume times the price",
            "The amount billed does not follow from the volumes and the system price.",
        ),
        Cause::MeterDiffers => {
            ("Not what our meter shows", "The bill's volume is not the one in our meter data.")
        }
        Cause::LossFactorDiffers => {
            ("Not our loss factor", "The amount follows from a line loss factor that is not ours.")
        }
        cause => (cause.title(), cause.meaning()),
    };
    let sum = first.imbalance_volume.zip(first.contract_price.or(first.price)).map(|(volume, price)| {
        let side = if volume.is_positive() { "long" } else { "short" };
        format!(
            " In the first below, we were {} {side} at {} a MWh.",
            figures::mwh(volume.abs()),
            figures::price(price)
        )
    });
    let detail = first
        .explanation
        .as_deref()
        .filter(|_| group.cause != Cause::SignReversed)
        .map(|it| format!(" {}", as_ours(it)));
    Some(Ground {
        title: format!("{title}, in {}", count(lines.len(), "half-hour")),
        value: group.difference?.rounded(2),
        text: format!(
            "{meaning}{}{}{}",
            sum.unwrap_or_default(),
            detail.unwrap_or_default(),
            largest_of(lines.len())
        ),
        evidence: lines.iter().take(EXAMPLES).map(row).collect(),
    })
}

fn of_an_amount(amount: &TracedAmount) -> Ground {
    let mut faults: Vec<&HalfHourFault> = amount.faults.iter().collect();
    faults.sort_by_key(|it| std::cmp::Reverse((it.billed - it.expected).abs()));
    let row = |it: &&HalfHourFault| {
        let when = When { date: Some(it.settlement_date), period: Some(it.settlement_period) };
        evidence(
            when,
            words::source(&amount.file, it.sheet.as_deref(), Some(it.line)),
            Some(it.billed),
            Some(it.expected),
        )
    };

    Ground {
        title: quote(&amount.label),
        value: amount.difference,
        text: as_ours(&amount.explanation) + &largest_of(faults.len()),
        evidence: faults.iter().take(EXAMPLES).map(row).collect(),
    }
}
