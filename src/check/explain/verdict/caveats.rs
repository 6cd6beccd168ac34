//! What a verdict does not vouch for: lines and other money that were not checked, and open questions.

use crate::check::charges::timetable::{DISPUTE_THRESHOLD, dispute_deadline};
use crate::check::explain::Draft;
use crate::check::explain::words::{inflect, owing};
use crate::check::{AmountKind, Cause, LineReport, OtherAmount, Outcome, Question, Status, Verdict};
use crate::model::quote;
use crate::output::figures::{count, date, list, money, number};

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

/// Names the money outside the lines: first what differs, then what was not checked, and then the rates to hold against
/// the contract.
pub fn other_money(draft: &Draft) -> Vec<String> {
    let (agreeing, mut others): (Vec<&OtherAmount>, Vec<_>) =
        draft.other_amounts.iter().partition(|amount| amount.status == Status::Matches);
    others.sort_by_key(|amount| std::cmp::Reverse((amount.status, !amount.left_out)));
    let (named, rest) = others.split_at(others.len().min(AMOUNTS_NAMED));
    let mut sentences: Vec<String> = named.iter().map(|amount| amount.explanation.clone()).collect();
    if !rest.is_empty() {
        let amounts = count(rest.len(), "more amount");
        let value = money(rest.iter().filter_map(|amount| amount.amount).sum());
        sentences.push(format!("The full report lists {amounts} of the kind, of {value} in all."));
    }
    if agreeing.len() <= AGREEING_NAMED {
        sentences.extend(agreeing.iter().map(|amount| amount.explanation.clone()));
    } else {
        sentences.push(format!("{} in the files add up.", count(agreeing.len(), "other amount")));
    }
    let fixed = draft.amounts.iter().filter(|it| it.kind != AmountKind::Vat && it.charges.is_empty());
    let rates: Vec<String> =
        fixed.filter_map(|it| Some(format!("{} for {}", number(it.rate?, 2, 6), quote(&it.label)))).collect();
    sentences.extend(
        (!rates.is_empty()).then(|| format!("Hold these rates against your contract: {}.", list(rates))),
    );
    sentences
}

/// Whether a BSC party's difference could go to a Trading Dispute, and by when.
pub fn dispute(draft: &Draft, verdict: &Verdict) -> Option<String> {
    let differing = draft.lines.iter().filter(|line| line.status == Status::Differs);
    let deadlines = differing.filter_map(|line| dispute_deadline(line.settlement_date, line.run?));
    let by = deadlines.min().map(|day| format!(", which here is about {}", date(day))).unwrap_or_default();
    let size = if verdict.difference.abs() < DISPUTE_THRESHOLD {
        "This is less, so query it with Elexon."
    } else {
        "This is as much."
    };
    (!verdict.difference.is_zero()).then(|| format!(
        "A Trading Dispute needs an error of at least {}. {size} In general one must be raised by the 20th working day \
         after the run{by}, or for supplier volume data by the 70th after RF. Those deadlines are unconfirmed.",
        money(DISPUTE_THRESHOLD)
    ))
}

/// The question leads, and what the headline would have said is only a detail.
pub fn make_provisional(question: &Question, verdict: &mut Verdict) {
    let so_far = std::mem::replace(&mut verdict.headline, question.text.clone());
    let caution = "This result is provisional: do not pay or dispute on it until that is answered.";
    let so_far = (verdict.outcome != Outcome::NotChecked).then(|| format!("On the reading so far: {so_far}"));
    verdict.details.splice(..0, [caution.to_owned()].into_iter().chain(so_far));
}
