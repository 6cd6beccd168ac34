//! Questions about columns that were not used, or that were empty.

use std::collections::BTreeSet;

use super::Context;
use super::wording::{self, capitalised};
use crate::check::explain::columns::{misfit_in_words, title, total_in_words};
use crate::check::invoice::{Change, Misfit, Search, Term, meanings_of};
use crate::check::plan::Meaning;
use crate::check::read::{Direction, InvoiceColumn, Measure};
use crate::check::{Answer, Question, Status, Topic};
use crate::model::quote;
use crate::output::figures::{count, list};

const MOST_MEANINGS: usize = 4;

pub fn unused(context: &Context) -> Vec<Question> {
    if context.options().confirms(Topic::Columns) {
        return Vec::new();
    }
    let unused = context.facts.unused.iter().filter(|unused| unused.is_open());
    let all_open: BTreeSet<u32> = unused.map(|unused| unused.column).collect();
    let first_open =
        |(column, _)| context.trials.alike(column).map(|alike| alike.0).find(|it| all_open.contains(it));
    let open: Vec<u32> = context.trials.distinct_columns().filter_map(first_open).collect();
    let question = |&column: &u32| {
        let misfit = context.facts.unused.iter().find(|it| it.column == column).and_then(|it| it.misfit);
        let as_a_fee = misfit.is_none().then(|| fee(context, column)).flatten();
        as_a_fee.unwrap_or_else(|| meaning(context, column, misfit, &open))
    };
    let questions = open.iter().take(super::MOST_QUESTIONS).map(question);
    questions.chain(empty_amounts(context)).chain(directions(context)).collect()
}

fn meaning(context: &Context, number: u32, misfit: Option<Misfit>, all_open: &[u32]) -> Question {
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
    let text = match misfit.map(misfit_in_words) {
        Some(misfit) => format!("The {} may be wrong: {misfit}. Does it hold something else?", title(column)),
        None => format!("The {} was not used; {}. What does it hold?", title(column), total_in_words(column)),
    };
    context.in_column(Question::new(Topic::Columns, text, answers), column)
}

/// A column of money that is the same fee for each MWh on every line.
fn fee(context: &Context, number: u32) -> Option<Question> {
    let (column, meaning) = (context.ledger.column(number), Meaning::Figure(Measure::Fee));
    if !context.trials.as_read.adds_up() || !meanings_of(context.ledger, number).contains(&meaning) {
        return None;
    }
    let as_fee = [Change::Column(number, meaning)];
    let mut readings = Search::new(context.trials, false).with_terms(&as_fee);
    // Where all the energy is imbalance, a spread gives the same sums as a fee.
    readings.sort_by_key(|reading| !matches!(reading.changes.last(), Some(Change::Term(Term::Fee, _))));
    let reading = readings.first()?;
    let terms = wording::terms(context.ledger, &reading.changes);
    let answers = vec![
        context.answer(format!("Yes: it is to be billed {terms}"), &reading.changes, &[]),
        context.answer("No: it is billed, but my contract does not say so", &as_fee, &[Topic::Terms]),
        context.answer("Leave the column out of the check", &[Change::Column(number, Meaning::Ignore)], &[]),
    ];
    let (title, total) = (title(column), total_in_words(column));
    let text =
        format!("Counting the {title}, every line is billed {terms}; {total}. Does your contract say so?");
    Some(context.in_column(Question::new(Topic::Terms, text, answers), column))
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
