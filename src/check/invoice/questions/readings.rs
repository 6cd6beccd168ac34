//! Questions that the bill's own arithmetic raises: another reading adds up, or too many lines differ.

use std::collections::BTreeMap;

use super::answers::Asker;
use super::wording::{self, capitalised, lines_are};
use crate::check::invoice::join::latest;
use crate::check::invoice::trial::{Change, Meaning, Reading, Search, Term};
use crate::check::invoice::unused;
use crate::check::{Answer, Cause, LineReport, Question, Status, Topic, words};
use crate::explain::figures::{count, date, list, number};
use crate::quantity::Money;
use crate::read::billing::Figures;

/// Fewer lines than this may all differ by chance.
const SEVERAL: usize = 3;
/// With this many, a third of the lines is as telling as most of them.
const MANY: usize = 12;

pub fn another_that_adds_up(asker: &Asker) -> Option<Question> {
    let score = asker.trials.as_read;
    let is_incomplete = score.matching == 0 && asker.evidence.unused.iter().any(|column| column.is_open());
    let readings = (score.differing > 0 || is_incomplete).then(|| Search::new(asker.trials, false).run())?;
    let (best, ledger) = (readings.first()?, asker.ledger);
    let is_terms =
        |reading: &Reading| reading.changes.iter().all(|change| change.topic(ledger) == Topic::Terms);
    let is_all_terms = readings.iter().all(is_terms);

    let state = match asker.lines.iter().filter(|line| line.status == Status::Differs).count() {
        0 => "As the table was read, no line could be checked".to_owned(),
        differing => format!("As the table was read, {}", differ(differing, asker.lines.len())),
    };
    let text = match &readings[..] {
        _ if is_all_terms => format!("{} Does your contract say so?", pattern(asker, best)),
        [only] => {
            format!("{state}. It adds up if {}. Is that right?", wording::reading(ledger, &only.changes))
        }
        _ => format!("{state}. It adds up if it is read another way. Which is right?"),
    };
    let yes = |reading: &Reading| match (is_all_terms, readings.len()) {
        (true, _) => format!("Yes: it is to be billed {}", wording::terms(ledger, &reading.changes)),
        (false, 1) => format!("Yes: {}", wording::reading(ledger, &reading.changes)),
        (false, _) => capitalised(&wording::reading(ledger, &reading.changes)),
    };
    let mut answers: Vec<Answer> =
        readings.iter().map(|reading| asker.answer(yes(reading), &reading.changes, &[])).collect();
    answers.push(refusal(asker, &readings, is_all_terms));

    let question = Question::new(best.changes.first()?.topic(ledger), text, answers);
    Some(match best.changes[0] {
        Change::Column(column, _) => asker.in_column(question, ledger.column(column)),
        _ => asker.in_table(question, worst_table(asker)),
    })
}

/// Leaves out the unused columns that the readings would take in. If there are none, closes their topics.
fn refusal(asker: &Asker, readings: &[Reading], is_all_terms: bool) -> Answer {
    let changes = || readings.iter().flat_map(|reading| &reading.changes);
    let mut unused: Vec<u32> = changes()
        .filter_map(|change| if let &Change::Column(column, _) = change { Some(column) } else { None })
        .filter(|&column| asker.ledger.column(column).measure.is_none())
        .collect();
    unused.sort_unstable();
    unused.dedup();
    if !unused.is_empty() {
        let names = list(unused.iter().map(|&column| unused::name(asker.ledger.column(column))));
        let ignored: Vec<Change> =
            unused.into_iter().map(|column| Change::Column(column, Meaning::Ignore)).collect();
        return asker.answer(format!("No: leave out {names}"), &ignored, &[]);
    }
    let topics: Vec<Topic> = changes().map(|change| change.topic(asker.ledger)).collect();
    let text = match readings.len() {
        _ if is_all_terms => "No: my contract does not say so",
        1 => "No: it was read rightly",
        _ => "None of these: it was read rightly",
    };
    asker.answer(text, &[], &topics)
}

/// `Every line is billed at 95% of the system price.`
fn pattern(asker: &Asker, reading: &Reading) -> String {
    let (fitting, tried) = (reading.score.matching, reading.score.matching + reading.score.differing);
    let subject = if fitting == tried || asker.trials.is_whole() {
        lines_are(fitting, tried)
    } else {
        "Nearly every line is".into()
    };
    let is_vat = reading.changes == [Change::Term(Term::Share, 120.into())];
    let hint = if is_vat { ", as if it included VAT" } else { "" };
    format!("{subject} billed {}{hint}.", wording::terms(asker.ledger, &reading.changes))
}

/// A misreading is likelier than a bill that is mostly wrong, unless the bill is wrong in a way that the
/// user has already spoken to.
pub fn many_differences(asker: &Asker, details: &mut Vec<String>) -> Option<Question> {
    let tally = Tally::worst(asker)?;
    let table = tally.table;
    if let Some(reading) = Search::new(asker.trials, true).run().first() {
        let is_terms = reading.changes.iter().all(|change| change.topic(asker.ledger) == Topic::Terms);
        details.push(match is_terms {
            true => {
                format!("{} That is not what you gave as your contract's terms.", pattern(asker, reading))
            }
            false => format!(
                "The bill would add up if {}, but you said otherwise.",
                wording::reading(asker.ledger, &reading.changes)
            ),
        });
        return None;
    }
    let state = format!("{}{}.", capitalised(&differ(tally.differing, tally.compared)), tally.scope);
    let state = in_common(asker).map_or(state.clone(), |pattern| format!("{state} {pattern}"));
    if asker.options().confirms(Topic::Reading) {
        details.push(state);
        return None;
    }
    let used = asker.ledger.columns.iter().filter(|column| column.table == table).filter_map(|column| {
        let name = if column.name.heading.is_empty() { "the rows".into() } else { unused::name(column) };
        Some(format!("{name} as the {}", column.measure?.field()?.label))
    });
    details.push(format!("The table was read with {}.", used.collect::<Vec<_>>().join("; ")));

    let mut answers = vec![asker.answer("Yes: the bill itself is wrong", &[], &[Topic::Reading])];
    let search = Search::new(asker.trials, false);
    let helps = |change: &&Change| {
        **change == Change::RunsBillChanges
            || asker.trials.score(&[**change]).telling > asker.trials.as_read.telling + 1
    };
    let no = |change: &Change| {
        asker.answer(format!("No: {}", wording::reading(asker.ledger, &[*change])), &[*change], &[])
    };
    answers.extend(search.candidates().iter().filter(helps).take(3).map(no));
    answers.push(Answer::by_hand("No: a column, a sign or my contract's terms must be put right"));
    let text = format!("{state} A misreading is likelier than so many faults. Was the table read rightly?");
    Some(asker.in_table(Question::new(Topic::Reading, text, answers), table))
}

/// What most of the lines that differ have in common, as a sentence.
fn in_common(asker: &Asker) -> Option<String> {
    let mut differences = BTreeMap::<Money, usize>::new();
    let differing = || asker.lines.iter().filter(|line| line.status == Status::Differs);
    differing()
        .filter_map(|line| line.difference)
        .for_each(|amount| *differences.entry(amount).or_default() += 1);
    let all = differing().count();
    let subject = |lines: usize| if lines == all { "Each is" } else { "Most are" };
    let slip = asker.evidence.commonest_slip.as_ref().filter(|(_, lines)| lines * 2 > all);
    let flat = differences.into_iter().find(|&(_, lines)| lines * 2 > all);
    let slip = slip.map(|(how, lines)| format!("{} billed {how}.", subject(*lines)));
    slip.or(flat.map(|(amount, lines)| format!("{} {}.", subject(lines), words::difference(amount))))
}

/// `95 of 96 lines differ`.
fn differ(some: usize, all: usize) -> String {
    match some {
        _ if some == all && all > 1 => "every line differs".into(),
        _ => format!(
            "{} of {} differ{}",
            number(some.into(), 0, 0),
            count(all, "line"),
            if some == 1 { "s" } else { "" }
        ),
    }
}

fn worst_table(asker: &Asker) -> u32 {
    let differing = asker.ledger.accounts().zip(asker.lines).find(|(_, line)| line.status == Status::Differs);
    differing.map_or(0, |(rows, _)| latest(rows)[0].entry.table)
}

/// Some lines that might have been misread together.
#[derive(Default)]
struct Tally {
    compared: usize,
    differing: usize,
    table: u32,
    /// Completes "… lines differ".
    scope: String,
}

impl Tally {
    /// The widest set of lines of which too many differ: the bill, a table, an account, or a day whose
    /// prices are shifted.
    fn worst(asker: &Asker) -> Option<Self> {
        let ledger = asker.ledger;
        let is_out = |line: &LineReport| line.status == Status::Differs;
        let source =
            |line: &LineReport| format!(" in {}", words::source(&line.file, line.sheet.as_deref(), None));
        let account = |line: &LineReport| format!(" for {}", line.account.as_deref().unwrap_or("no account"));
        let day = |line: &LineReport| format!(" on {}", date(line.settlement_date));
        if asker.lines.iter().filter(|line| is_out(line)).count() < SEVERAL {
            return None;
        }
        let is_shifted = |line: &LineReport| line.cause == Some(Cause::WrongPeriod);
        let is_unsigned =
            ledger.rows.iter().all(|row| row.entry.amount().is_none_or(|amount| amount.is_sign_positive()));
        let is_reversed = |line: &LineReport| is_unsigned && line.cause == Some(Cause::SignReversed);
        let is_owed_to_you = |line: &LineReport| {
            line.recomputed.is_some_and(Money::is_negative) != ledger.options.paid_is_positive
        };
        Self::find(asker, |_| Some(()), is_out, SEVERAL, |_| String::new())
            .or_else(|| Self::find(asker, |line| Some((&line.file, &line.sheet)), is_out, SEVERAL, source))
            .or_else(|| Self::find(asker, |line| Some(&line.account), is_out, SEVERAL, account))
            .or_else(|| Self::find(asker, |line| Some(line.settlement_date), is_shifted, MANY, day))
            .or_else(|| {
                Self::find(
                    asker,
                    |line| is_owed_to_you(line).then_some(()),
                    is_reversed,
                    SEVERAL,
                    |_| " among those that should be negative".into(),
                )
            })
    }

    fn find<'a, K: Ord>(
        asker: &Asker<'a>,
        key: impl Fn(&'a LineReport) -> Option<K>,
        is_out: impl Fn(&LineReport) -> bool,
        least: usize,
        scope: impl Fn(&LineReport) -> String,
    ) -> Option<Self> {
        let mut tallies = BTreeMap::<K, Self>::new();
        for (rows, line) in asker.ledger.accounts().zip(asker.lines) {
            let is_telling = line.status == Status::Differs
                || line.status == Status::Matches && line.billed != Some(Money::ZERO);
            let Some(key) = key(line).filter(|_| is_telling) else { continue };
            let tally = tallies.entry(key).or_default();
            tally.compared += 1;
            tally.differing += usize::from(is_out(line));
            if is_out(line) && tally.differing == 1 {
                (tally.table, tally.scope) = (latest(rows)[0].entry.table, scope(line));
            }
        }
        let is_too_many = |&Self { compared, differing, .. }: &Self| {
            differing >= least && (differing * 2 > compared || differing >= MANY && differing * 3 > compared)
        };
        tallies.into_values().filter(is_too_many).max_by_key(|tally| tally.differing)
    }
}
