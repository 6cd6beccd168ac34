//! What to make of a bill of which too many lines differ, when no other reading adds up.

use std::collections::BTreeMap;

use super::answers::Asker;
use super::readings::{is_all_terms, pattern};
use super::wording::{self, capitalised, differ};
use crate::check::invoice::join::latest;
use crate::check::invoice::trial::{Change, Search};
use crate::check::invoice::unused;
use crate::check::{Answer, Cause, LineReport, Question, Status, Topic, words};
use crate::error::quote;
use crate::explain::figures::date;
use crate::quantity::Money;
use crate::read::billing::Figures;

/// Fewer lines than this may all differ by chance.
const SEVERAL: usize = 3;
/// With this many, a third of the lines is as telling as most of them.
const MANY: usize = 12;

/// A misreading is likelier than a bill that is mostly wrong, unless the bill is wrong in a way that the
/// user has already spoken to.
pub fn ask(asker: &Asker, details: &mut Vec<String>) -> Option<Question> {
    let tally = Tally::worst(asker)?;
    let table = tally.table;
    let readings = Search::new(asker.trials, true).run();
    let is_ruled_out = |changes: &[Change]| changes.iter().all(|change| change.is_ruled_out(asker.ledger));
    if let Some(reading) = readings.iter().find(|reading| is_ruled_out(&reading.changes)) {
        details.push(match is_all_terms(asker, reading) {
            true => {
                format!("{} Those are not your contract's terms, as you gave them.", pattern(asker, reading))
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
    let text = format!("{state} A misreading is likelier than so many faults. Was the table read correctly?");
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
        let account = |line: &LineReport| {
            line.account.as_ref().map_or(" with no account".into(), |name| format!(" for {}", quote(name)))
        };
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
