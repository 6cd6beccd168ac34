//! What to make of a bill of which too many lines differ, when no other reading adds up.

use std::collections::BTreeMap;

use super::Context;
use super::cluster::Cluster;
use super::readings::{is_all_terms, pattern};
use super::wording::{self, capitalised, lines_out_of};
use crate::check::explain::{columns, slips, words};
use crate::check::invoice::{Change, Search};
use crate::check::{Answer, Question, Status, Topic};
use crate::model::Money;

/// A misreading is likelier than a bill that is mostly wrong, unless the bill is wrong in a way that the
/// user has already spoken to.
pub fn ask(context: &Context, details: &mut Vec<String>) -> Option<Question> {
    let cluster = Cluster::worst(context)?;
    let table = cluster.table;
    let readings = Search::new(context.trials, true).run();
    let is_ruled_out = |changes: &[Change]| changes.iter().all(|change| change.is_ruled_out(context.ledger));
    if let Some(reading) = readings.iter().find(|reading| is_ruled_out(&reading.changes)) {
        details.push(if is_all_terms(context, reading) {
            format!("{} Those are not your contract's terms, as you gave them.", pattern(context, reading))
        } else {
            let reading = wording::reading(context.ledger, &reading.changes);
            format!("The bill would add up if {reading}, but you said otherwise.")
        });
        return None;
    }
    let differ = lines_out_of(cluster.differing, cluster.compared, "differs", "differ");
    let state = format!("{}{}.", capitalised(&differ), cluster.scope);
    let state = in_common(context).map_or(state.clone(), |pattern| format!("{state} {pattern}"));
    if context.options().confirms(Topic::Reading) {
        details.push(state);
        return None;
    }
    let used = context.ledger.columns_of(table).filter_map(|column| {
        let name = if column.name.heading.is_empty() { "the rows".into() } else { columns::name(column) };
        Some(format!("{name} as the {}", column.measure?.field()?.label))
    });
    details.push(format!("The table was read with {}.", used.collect::<Vec<_>>().join("; ")));

    let mut answers = vec![context.answer("Yes: the bill itself is wrong", &[], &[Topic::Reading])];
    let search = Search::new(context.trials, false);
    let helps = |change: &&Change| {
        **change == Change::RunsBillChanges
            || context.trials.score(&[**change]).non_zero_matches
                > context.trials.as_read.non_zero_matches + 1
    };
    let no = |change: &Change| context.correction(&[*change]);
    answers.extend(
        search.candidates.iter().filter(|it| !it.is_a_sign(context.ledger)).filter(helps).take(3).map(no),
    );
    answers.push(Answer::by_hand("No: a column, a sign or my contract's terms must be put right"));
    let text = format!("{state} A misreading is likelier than so many faults. Was the table read correctly?");
    Some(context.in_table(Question::new(Topic::Reading, text, answers), table))
}

/// What most of the lines that differ have in common, as a sentence.
fn in_common(context: &Context) -> Option<String> {
    let mut differences = BTreeMap::<Money, usize>::new();
    let differing = || context.lines.iter().filter(|line| line.status == Status::Differs);
    for amount in differing().filter_map(|line| line.difference) {
        *differences.entry(amount).or_default() += 1;
    }
    let all = differing().count();
    let subject = |lines: usize| if lines == all { "Each is" } else { "Most are" };
    let slip = context.facts.commonest_slip.filter(|(_, lines)| lines * 2 > all);
    let flat = differences.into_iter().find(|&(_, lines)| lines * 2 > all);
    let slip = slip.map(|(slip, lines)| format!("{} billed {}.", subject(lines), slips::in_general(slip)));
    slip.or(flat.map(|(amount, lines)| format!("{} {}.", subject(lines), words::difference(amount))))
}
