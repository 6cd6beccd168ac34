//! Questions that the bill's own arithmetic raises, where it adds up if it is read another way.

use std::collections::BTreeSet;

use super::answers::Asker;
use super::wording::{self, capitalised, lines_out_of};
use crate::check::explain::columns;
use crate::check::invoice::join::latest;
use crate::check::invoice::trial::{Change, Meaning, Reading, Search, Term};
use crate::check::read::Measure;
use crate::check::{Answer, Question, Status, Topic};
use crate::output::figures::list;

pub fn ask(asker: &Asker) -> Option<Question> {
    let score = asker.trials.as_read;
    let is_incomplete = score.matching == 0 && asker.facts.unused.iter().any(|column| column.is_open());
    let readings = (score.differing > 0 || is_incomplete).then(|| Search::new(asker.trials, false).run())?;
    // Arithmetic can show what a column means, but only the user knows what is owed, so the two are asked apart.
    let (of_terms, others): (Vec<&Reading>, Vec<&Reading>) =
        readings.iter().partition(|reading| is_all_terms(asker, reading));
    let (question, first) = match (others.first(), of_terms.first()) {
        (Some(first), _) => (two_amounts(asker, first).unwrap_or_else(|| another_way(asker, &others)), first),
        (None, first) => (terms(asker, &of_terms)?, first?),
    };
    Some(match first.changes.first()? {
        &Change::Column(column, _) => asker.in_column(question, asker.ledger.column(column)),
        _ => {
            let differing =
                asker.ledger.accounts().zip(asker.lines).find(|(_, line)| line.status == Status::Differs);
            asker.in_table(question, differing.map_or(0, |(rows, _)| latest(rows)[0].entry.table))
        }
    })
}

pub fn is_all_terms(asker: &Asker, reading: &Reading) -> bool {
    reading.changes.iter().all(|change| change.is_a_term(asker.ledger))
}

/// `Every line is billed at 95% of the system price.`
pub fn pattern(asker: &Asker, reading: &Reading) -> String {
    let (fitting, tried) = (reading.score.matching, reading.score.matching + reading.score.differing);
    let subject = match asker.trials.is_whole() {
        true => capitalised(&lines_out_of(fitting, tried, "is", "are")),
        false if fitting == tried => "Every line tried is".into(),
        false => "Nearly every line is".into(),
    };
    let is_vat = reading.changes == [Change::Term(Term::Share, 120.into())];
    let hint = if is_vat { ", as if it included VAT" } else { "" };
    format!("{subject} billed {}{hint}.", wording::terms(asker.ledger, &reading.changes))
}

fn terms(asker: &Asker, readings: &[&Reading]) -> Option<Question> {
    let text = format!("{} Does your contract say so?", pattern(asker, readings.first()?));
    let yes = |reading: &&Reading| {
        let text = format!("Yes: it is to be billed {}", wording::terms(asker.ledger, &reading.changes));
        asker.answer(text, &reading.changes, &[])
    };
    let no = asker.answer("No: my contract does not say so", &[], &[Topic::Terms]);
    Some(Question::new(Topic::Terms, text, readings.iter().map(yes).chain([no]).collect()))
}

/// Of two columns of amounts, the one that adds up may be the user's own estimate, so neither is favoured.
fn two_amounts(asker: &Asker, reading: &Reading) -> Option<Question> {
    let &[change @ Change::Column(other, Meaning::Figure(Measure::Amount))] = &reading.changes[..] else {
        return None;
    };
    let ledger = asker.ledger;
    let rival = ledger.column(other);
    let read = ledger.columns_of(rival.table).find(|column| column.measure == Some(Measure::Amount))?;
    let [read, rival] = [read, rival].map(columns::name);
    let text = format!("Two columns could be the amount billed, and they differ. Is it {read} or {rival}?");
    let answers = vec![
        asker.answer(read, &[Change::Column(other, Meaning::Ignore)], &[]),
        asker.answer(rival, &[change], &[]),
    ];
    Some(Question::new(Topic::Columns, text, answers))
}

/// `readings` is never empty. Any terms in them are left for the next question.
fn another_way(asker: &Asker, readings: &[&Reading]) -> Question {
    let ledger = asker.ledger;
    let mut ways: Vec<(Vec<Change>, bool)> = Vec::new();
    for reading in readings {
        let (terms, changes): (Vec<Change>, _) =
            reading.changes.iter().partition(|change| change.is_a_term(ledger));
        ways.extend(Some((changes, !terms.is_empty())).filter(|way| !ways.contains(way)));
    }
    let state = match asker.lines.iter().filter(|line| line.status == Status::Differs).count() {
        0 => "no line could be checked".to_owned(),
        differing => lines_out_of(differing, asker.lines.len(), "differs", "differ"),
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
        let answer = asker.answer(text, changes, &[]);
        let next = has_terms.then(|| "then a question about your contract's terms".to_owned());
        Answer { consequence: next.or(answer.consequence.clone()), ..answer }
    };
    let changes: Vec<Change> = ways.iter().flat_map(|(changes, _)| changes).copied().collect();
    let answers = ways.iter().map(yes).chain([refusal(asker, &changes, ways.len())]).collect();
    Question::new(changes.first().map_or(Topic::Reading, |change| change.topic(ledger)), text, answers)
}

/// Leaves out the unused columns that `changes` would take in. If there are none, closes their topics.
fn refusal(asker: &Asker, changes: &[Change], ways: usize) -> Answer {
    let unused_column = |change: &Change| match *change {
        Change::Column(column, _) if asker.ledger.column(column).measure.is_none() => Some(column),
        _ => None,
    };
    let unused: BTreeSet<u32> = changes.iter().filter_map(unused_column).collect();
    if unused.is_empty() {
        let topics: Vec<Topic> = changes.iter().map(|change| change.topic(asker.ledger)).collect();
        let no = if ways == 1 { "No" } else { "None of these" };
        return asker.answer(format!("{no}: it was read correctly"), &[], &topics);
    }
    let names = list(unused.iter().map(|&column| columns::name(asker.ledger.column(column))));
    let ignored: Vec<Change> =
        unused.into_iter().map(|column| Change::Column(column, Meaning::Ignore)).collect();
    asker.answer(format!("No: leave out {names}"), &ignored, &[])
}
