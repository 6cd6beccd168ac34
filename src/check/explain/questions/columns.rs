//! Questions about columns that were not used, or that were empty.

use std::collections::BTreeSet;

use super::Context;
use super::wording::{self, capitalised};
use crate::check::explain::columns::{title, total_in_words};
use crate::check::invoice::{Change, meanings_of};
use crate::check::plan::Meaning;
use crate::check::read::meanings::{Suggestion, suggested};
use crate::check::read::{Direction, InvoiceColumn, Measure};
use crate::check::{Answer, Question, Status, Topic};
use crate::model::quote;
use crate::output::figures::{count, list};

const MOST_MEANINGS: usize = 4;

pub fn unused(context: &Context) -> Vec<Question> {
    if context.options().confirms(Topic::Columns) {
        return Vec::new();
    }
    // Once the bill adds up, only money matters, or a figure that is headed as part of the sum.
    let matters = |column: &InvoiceColumn| {
        let is_idle = matches!(
            suggested(&column.hints),
            None | Some(Suggestion::Energy | Suggestion::Is(Measure::Price))
        );
        column.may_be_money()
            || column.profile.formulas > 0
            || !is_idle
            || !context.trials.as_read.adds_up()
            || context.is_on_prices()
    };
    let unused =
        context.facts.unused.iter().filter(|it| it.is_open() && matters(context.ledger.column(it.column)));
    let all_open: BTreeSet<u32> = unused.map(|unused| unused.column).collect();
    let first_open =
        |(column, _)| context.trials.alike(column).map(|alike| alike.0).find(|it| all_open.contains(it));
    let open: Vec<u32> = context.trials.distinct_columns().filter_map(first_open).collect();
    let question = |&column: &u32| meaning(context, column, &open);
    let questions = open.iter().take(super::MOST_QUESTIONS).map(question);
    questions.chain(empty_amounts(context)).chain(directions(context)).collect()
}

fn meaning(context: &Context, number: u32, all_open: &[u32]) -> Question {
    let (ledger, trials) = (context.ledger, context.trials);
    let column = ledger.column(number);
    let mut meanings = meanings_of(ledger, number);
    meanings.sort_by_cached_key(|&meaning| {
        // Beside amounts that add up, more money is likeliest to be on top of them.
        let is_likeliest = trials.as_read.adds_up() && meaning == Meaning::Figure(Measure::Fee);
        std::cmp::Reverse((is_likeliest, trials.score(&[Change::Column(number, meaning)]).matching))
    });
    let answer = |&meaning: &Meaning| {
        context.answer(capitalised(wording::meaning(meaning)), &[Change::Column(number, meaning)], &[])
    };
    let mut answers: Vec<Answer> = meanings.iter().take(MOST_MEANINGS).map(answer).collect();

    let ignore = |column: &u32| Change::Column(*column, Meaning::Ignore);
    let mut leaving =
        vec![context.answer("Nothing that is to be checked: leave it out", &[ignore(&number)], &[])];
    if all_open.len() > 1 {
        let all = if all_open.len() == 2 {
            "both columns".into()
        } else {
            format!("all {}", count(all_open.len(), "column"))
        };
        let text = format!("Leave out {all} that were not used");
        leaving.push(context.answer(text, &all_open.iter().map(ignore).collect::<Vec<_>>(), &[]));
    }
    let place = if trials.as_read.adds_up() { 0 } else { answers.len() };
    answers.splice(place..place, leaving);
    let text = format!("The {} was not used; {}. What does it hold?", title(column), total_in_words(column));
    context.in_column(Question::new(Topic::Columns, text, answers), column)
}

/// An empty column may have lost its amounts, so the bill's prices do not stand in for them unasked.
fn empty_amounts(context: &Context) -> Option<Question> {
    let shape = &context.ledger.shape;
    let mut columns = (0..).zip(&context.ledger.columns);
    let (number, column) =
        columns.find(|(_, column)| column.measure == Some(Measure::Amount) && !column.name.key.is_empty())?;
    if !shape.has_any(&[Measure::Price]) || !context.is_on_prices() || context.options().total.is_some() {
        return None;
    }
    let answers = vec![
        context.answer("Yes: check it on its prices", &[Change::Column(number, Meaning::Ignore)], &[]),
        Answer::by_hand("No: I will give a copy that has the amounts"),
    ];
    let title = title(column);
    let text = format!("The {title} is empty on every line. Should the bill be checked on its prices alone?");
    Some(context.in_column(Question::new(Topic::Columns, text, answers), column))
}

/// With no amounts to show otherwise, a column of words such as "import" and "export" may give the signs.
fn directions(context: &Context) -> Option<Question> {
    let ledger = context.ledger;
    if context.lines.iter().any(|line| line.status != Status::NotChecked) && !context.is_on_prices() {
        return None;
    }
    let direction_of = |number: u32, column: &InvoiceColumn| {
        // One letter throughout is likelier to be a flag.
        let is_evidence =
            !column.name.is_chosen && column.profile.words.iter().map(|word| word.len()).sum::<usize>() > 1;
        let applies = |meaning: &Meaning| match meaning {
            Meaning::Direction(Direction::Energy) => ledger.shape.has_any(&Measure::METER),
            Meaning::Direction(Direction::Imbalance) => {
                !ledger.shape.has_any(&Measure::METER) && ledger.shape.has_any(&[Measure::Imbalance])
            }
            Meaning::Direction(Direction::Contracts) => ledger.shape.has_any(&[Measure::Contracts]),
            _ => false,
        };
        meanings_of(ledger, number).into_iter().find(applies).filter(|_| is_evidence)
    };
    let changes_the_sum = |&(number, meaning): &(u32, Meaning)| {
        ledger.column(number).profile.words.len() > 1
            || !ledger.options.import_is_positive
                && context.trials.score(&[Change::Column(number, meaning)]).due != context.trials.as_read.due
    };
    let mut found = (0..)
        .zip(&ledger.columns)
        .filter_map(|(number, column)| Some((number, direction_of(number, column)?)));
    let (number, meaning) = found.find(changes_the_sum)?;
    let column = ledger.column(number);
    let answers = vec![
        context.answer("Yes", &[Change::Column(number, meaning)], &[]),
        context.answer("No: leave it out", &[Change::Column(number, Meaning::Ignore)], &[]),
    ];
    let words = list(column.profile.words.iter().map(|word| quote(word)));
    let text = format!("The {} says {words}. Is that {}?", title(column), wording::meaning(meaning));
    Some(context.in_column(Question::new(Topic::Columns, text, answers), column))
}
