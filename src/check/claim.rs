//! What to send to whoever issued a bill that differs: the sum, each cause with its evidence, and a message.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::explain::words;
use super::{Cause, CheckReport, HalfHourFault, InvoiceReport, LineReport, Standing, Status, TracedAmount};
use crate::model::place::unzipped;
use crate::model::{Money, When, printable, quote};
use crate::output::figures::{self, count, date, money};

/// Each cause shows this many of its half-hours, the largest first.
const EXAMPLES: usize = 3;
/// Past this many, causes are counted and not each given.
const GROUNDS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Claim {
    /// What the user would call the invoice.
    pub name: String,
    /// What the invoice says of itself, or else its name.
    pub about: Vec<String>,
    /// What it was checked from, leaving out other invoices.
    pub files: Vec<String>,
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
    pub const HEADINGS: [&str; 5] = ["When", "Where", ">Billed", ">Should be", ">Difference"];
}

impl Claim {
    /// One for each invoice on which some money turns. There are none while the verdict is provisional.
    pub fn all(report: &CheckReport) -> Vec<Self> {
        let invoices =
            report.invoices.iter().filter(|it| !report.verdict.provisional && !it.difference.is_zero());
        invoices.map(|invoice| Self::new(report, invoice)).collect()
    }

    fn new(report: &CheckReport, invoice: &InvoiceReport) -> Self {
        let lines = || report.lines.iter().filter(|it| invoice.has(&it.file));
        let amounts = || report.amounts.iter().filter(|it| invoice.has(&it.file));
        let mut by_cause = BTreeMap::<Cause, Vec<&LineReport>>::new();
        for line in lines().filter(|it| it.status == Status::Differs) {
            by_cause.entry(line.cause.unwrap_or(Cause::Unexplained)).or_default().push(line);
        }
        let others = amounts().filter(|it| it.charge.is_none() && !it.difference.is_zero());
        let mut grounds: Vec<Ground> =
            by_cause.into_iter().map(of_a_cause).chain(others.map(of_an_amount)).collect();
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
        add("Carried to the invoice".into(), invoice.difference - listed, why);

        let size = money(invoice.difference.abs());
        let sum = match invoice.difference.is_positive() {
            true => format!("We claim {size} on this bill, and any VAT that follows from it."),
            false => format!("This bill is out by {size} in our favour, apart from any VAT that follows."),
        };
        let days = match [lines().next(), lines().next_back()].map(|it| it.map(|it| date(it.settlement_date)))
        {
            [Some(first), Some(last)] if first != last => format!(" for {first} to {last}"),
            [day, _] => day.map(|day| format!(" for {day}")).unwrap_or_default(),
        };
        let about =
            if invoice.letterhead.is_empty() { vec![invoice.name()] } else { invoice.letterhead.clone() };
        let items: String =
            grounds.iter().map(|it| format!("- {}: {}\n", it.title, Self::side(it.value))).collect();
        let message = format!(
            "We have checked your bill{days}. {sum} The causes are:\n\n{items}\nThe evidence is attached. Please correct the \
             bill, or tell us where our figures are wrong.\n\nThe bill is:\n{}\n",
            about.join("\n")
        );
        let is_partial = amounts().any(|it| it.standing == Standing::AsStated)
            || lines().any(|it| it.status == Status::NotChecked && it.billed.is_some());
        let notes = [
            (is_partial, "Some amounts were taken as stated, and are no part of this claim."),
            (
                report.verdict.own_prices,
                "The system prices are those that came with the bill, wherever we had no others.",
            ),
        ];
        let notes = notes.into_iter().filter(|it| it.0).map(|it| it.1.into()).collect();
        let files = report.files.iter().map(|it| &it.name);
        let files = files.filter(|file| invoice.has(file) || !report.invoices.iter().any(|it| it.has(file)));
        let files = files.map(|file| printable(unzipped(file))).collect();
        Self { name: invoice.name(), about, files, sum, grounds, notes, message }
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

/// Amounts are in words, since the bill's own signs may go either way.
fn evidence(when: When, place: String, billed: Option<Money>, due: Option<Money>) -> Vec<String> {
    let flow = |amount: Money| match amount {
        amount if amount.is_zero() => "nothing".into(),
        amount => format!("{} {} us", money(amount.abs()), if amount.is_negative() { "to" } else { "from" }),
    };
    let amounts = [billed.map(flow), due.map(flow), billed.zip(due).map(|it| Claim::side(it.0 - it.1))];
    [figures::when(when), place].into_iter().chain(amounts.map(Option::unwrap_or_default)).collect()
}

/// A cause's title and meaning. The usual words are addressed to the party, and these to the sender.
fn for_the_sender(cause: Cause) -> (&'static str, &'static str) {
    match cause {
        Cause::Unexplained => (
            "The amount is not the imbalance volume times the system price",
            "The amount billed does not follow from the volumes and the system price.",
        ),
        Cause::BilledPrice => ("The price is not the system price", cause.meaning()),
        Cause::BilledVolume => ("The volume does not follow from the figures behind it", cause.meaning()),
        Cause::MeterDiffers => {
            ("The volume is not what our meter shows", "The bill's volume is not the one in our meter data.")
        }
        Cause::LossFactorDiffers => {
            ("The loss factor is not ours", "The amount follows from a line loss factor that is not ours.")
        }
        cause => (cause.title(), cause.meaning()),
    }
}

/// Why a line differs, in words for the sender.
pub fn reason(line: &LineReport) -> String {
    line.explanation
        .as_deref()
        .map(as_ours)
        .or(line.cause.map(|it| for_the_sender(it).1.into()))
        .unwrap_or_default()
}

/// An explanation as the party would put it. What it quotes from the bill is left as it is.
pub fn as_ours(text: &str) -> String {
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

fn of_a_cause((cause, mut lines): (Cause, Vec<&LineReport>)) -> Ground {
    lines.sort_by_key(|line| std::cmp::Reverse(line.difference.map(Money::abs)));
    let first = lines[0];
    let row = |line: &&LineReport| {
        let when = When { date: Some(line.settlement_date), period: line.settlement_period };
        evidence(
            when,
            words::source(unzipped(&line.file), line.sheet.as_deref(), Some(line.line)),
            line.billed,
            line.recomputed,
        )
    };
    let (title, meaning) = for_the_sender(cause);
    let which = if lines.len() > 1 { "In the first below" } else { "In that half-hour" };
    let sum = first.imbalance_volume.zip(first.contract_price.or(first.price)).map(|(volume, price)| {
        let side = if volume.is_positive() { "long" } else { "short" };
        format!("{which}, we were {} {side} at {} a MWh.", figures::mwh(volume.abs()), figures::price(price))
    });
    let detail = first.explanation.as_deref().filter(|_| cause != Cause::SignReversed).map(as_ours);
    // A repeat's explanation says all that its meaning does.
    let meaning = (cause != Cause::Doubled || detail.is_none()).then(|| meaning.to_owned());
    Ground {
        title: format!("{title}, in {}", count(lines.len(), "half-hour")),
        value: lines.iter().filter_map(|it| it.difference).sum::<Money>().rounded(2),
        text: Vec::from_iter([meaning, sum, detail].into_iter().flatten()).join(" ")
            + &largest_of(lines.len()),
        evidence: lines.iter().take(EXAMPLES).map(row).collect(),
    }
}

fn of_an_amount(amount: &TracedAmount) -> Ground {
    let mut faults: Vec<&HalfHourFault> = amount.faults.iter().collect();
    faults.sort_by_key(|it| std::cmp::Reverse((it.billed - it.expected).abs()));
    let row = |it: &&HalfHourFault| {
        let when = When { date: Some(it.settlement_date), period: Some(it.settlement_period) };
        evidence(
            when,
            words::source(unzipped(&it.file), it.sheet.as_deref(), Some(it.line)),
            Some(it.billed),
            Some(it.expected),
        )
    };

    Ground {
        title: quote(&amount.label),
        value: amount.difference,
        text: as_ours(&amount.explanation.replace(&amount.file, unzipped(&amount.file)))
            + &largest_of(faults.len()),
        evidence: faults.iter().take(EXAMPLES).map(row).collect(),
    }
}
