//! Questions that the bill's own arithmetic raises, where it adds up if it is read another way.

use std::collections::BTreeSet;

use super::Context;
use super::wording::{self, capitalised, lines_out_of};
use crate::check::explain::columns;
use crate::check::invoice::{Change, OtherReading, Search, Term, latest};
use crate::check::plan::Meaning;
use crate::check::read::Measure;
use crate::check::{Answer, Question, Status, Topic};
use crate::output::figures::list;

pub fn ask(context: &Context) -> Option<Question> {
    let score = context.trials.as_read;
    let is_incomplete = score.matching == 0 && context.facts.unused.iter().any(|column| column.is_open());
    let mut readings =
        (score.differing > 0 || is_incomplete).then(|| Search::new(context.trials, false).run())?;
    // Signs have a question of their own, which no other answer may settle.
    readings.retain(|reading| !reading.changes.iter().all(|change| change.is_a_sign(context.ledger)));
    // Arithmetic can show what a column means, but only the user knows what is owed, so the two are asked apart.
    let (of_terms, others): (Vec<&OtherReading>, Vec<&OtherReading>) =
        readings.iter().partition(|reading| is_all_terms(context, reading));
    let (question, first) = match (others.first(), of_terms.first()) {
        (Some(first), _) => {
            (two_amounts(context, first).unwrap_or_else(|| another_way(context, &others)), first)
        }
        (None, first) => (terms(context, &of_terms)?, first?),
    };
    Some(match first.changes.first()? {
        &Change::Column(column, _) => context.in_column(question, context.ledger.column(column)),
        _ => {
            let differing =
                context.ledger.accounts().zip(context.lines).find(|(_, line)| line.status == Status::Differs);
            context.in_table(question, differing.map_or(0, |(rows, _)| latest(rows)[0].entry.table))
        }
    })
}

pub fn is_all_terms(context: &Context, reading: &OtherReading) -> bool {
    reading.changes.iter().any(|change| change.is_a_term(context.ledger))
        && reading
            .changes
            .iter()
            .all(|change| change.is_a_term(context.ledger) || change.is_a_sign(context.ledger))
}

/// `Every line is billed at 95% of the system price.`
pub fn pattern(context: &Context, reading: &OtherReading) -> String {
    let (fitting, tried) = (reading.score.matching, reading.score.matching + reading.score.differing);
    let subject = match context.trials.is_whole() {
        true => capitalised(&lines_out_of(fitting, tried, "is", "are")),
        false if fitting == tried => "Every line tried is".into(),
        false => "Nearly every line is".into(),
    };
    let is_vat = reading.changes == [Change::Term(Term::Share, 120.into())];
    let hint = if is_vat { ", as if it included VAT" } else { "" };
    format!("{subject} billed {}{hint}.", wording::terms(context.ledger, &reading.changes))
}

fn terms(context: &Context, readings: &[&OtherReading]) -> Option<Question> {
    let text = format!("{} Does your contract say so?", pattern(context, readings.first()?));
    let yes = |reading: &&OtherReading| {
        let text = format!("Yes: it is to be billed {}", wording::terms(context.ledger, &reading.changes));
        context.without_signs(text, &reading.changes)
    };
    let no = context.answer("No: my contract does not say so", &[], &[Topic::Terms]);
    Some(Question::new(Topic::Terms, text, readings.iter().map(yes).chain([no]).collect()))
}

/// Of two columns of amounts, the one that adds up may be the user's own estimate, so neither is favoured.
fn two_amounts(context: &Context, reading: &OtherReading) -> Option<Question> {
    let &[change @ Change::Column(other, Meaning::Figure(Measure::Amount))] = &reading.changes[..] else {
        return None;
    };
    let ledger = context.ledger;
    let rival = ledger.column(other);
    let read = ledger.columns_of(rival.table).find(|column| column.measure == Some(Measure::Amount))?;
    let [read, rival] = [read, rival].map(columns::name);
    let text = format!("Two columns could be the amount billed, and they differ. Is it {read} or {rival}?");
    let answers = vec![
        context.answer(read, &[Change::Column(other, Meaning::Ignore)], &[]),
        context.answer(rival, &[change], &[]),
    ];
    Some(Question::new(Topic::Columns, text, answers))
}

/// `readings` is never empty. Any terms in them are left for the next question.
fn another_way(context: &Context, readings: &[&OtherReading]) -> Question {
    let ledger = context.ledger;
    let mut ways: Vec<(Vec<Change>, bool)> = Vec::new();
    for reading in readings {
        let (terms, changes): (Vec<Change>, _) =
            reading.changes.iter().partition(|change| change.is_a_term(ledger));
        let unsigned =
            |all: &[Change]| all.iter().copied().filter(|it| !it.is_a_sign(ledger)).collect::<Vec<_>>();
        if ways.iter().all(|way| unsigned(&way.0) != unsigned(&changes)) {
            ways.push((changes, !terms.is_empty()));
        }
    }
    let state = match context.lines.iter().filter(|line| line.status == Status::Differs).count() {
        0 => "no line could be checked".to_owned(),
        differing => lines_out_of(differing, context.lines.len(), "differs", "differ"),
    };
    let proposal = match &ways[..] {
        [(only, false)] => format!("It adds up if {}. Is that right?", wording::reading(ledger, only)),
        [(only, true)] => {
            format!("It follows a pattern if {}. Is that right?", wording::reading(ledger, only))
        }
        _ => "It makes sense if it is read another way. Which is right?".into(),
    };
    let text = format!("As the table was read, {state}. {proposal}");
    let yes = |(changes, has_terms): &(Vec<Change>, bool)| {
        let way = wording::reading(ledger, changes);
        let text = if ways.len() == 1 { format!("Yes: {way}") } else { capitalised(&way) };
        let answer = context.without_signs(text, changes);
        let next = has_terms.then(|| "then a question about your contract's terms".to_owned());
        Answer { consequence: next.or(answer.consequence.clone()), ..answer }
    };
    let changes: Vec<Change> =
        ways.iter().flat_map(|(changes, _)| changes).copied().filter(|it| !it.is_a_sign(ledger)).collect();
    let answers = ways.iter().map(yes).chain([refusal(context, &changes, ways.len())]).collect();
    Question::new(changes.first().map_or(Topic::Reading, |change| change.topic(ledger)), text, answers)
}

/// Leaves out the unused columns that `changes` would take in. If there are none, closes their topics.
fn refusal(context: &Context, changes: &[Change], ways: usize) -> Answer {
    let unused_column = |change: &Change| match *change {
        Change::Column(column, _) if context.ledger.column(column).measure.is_none() => Some(column),
        _ => None,
    };
    let unused: BTreeSet<u32> = changes.iter().filter_map(unused_column).collect();
    if unused.is_empty() {
        let topics: Vec<Topic> = changes.iter().map(|change| change.topic(context.ledger)).collect();
        let no = if ways == 1 { "No" } else { "None of these" };
        return context.answer(format!("{no}: it was read correctly"), &[], &topics);
    }
    let names = list(unused.iter().map(|&column| columns::name(context.ledger.column(column))));
    let ignored: Vec<Change> =
        unused.into_iter().map(|column| Change::Column(column, Meaning::Ignore)).collect();
    context.answer(format!("No: leave out {names}"), &ignored, &[])
}
