//! Questions about a BSC party's invoice.

use super::flags;
use crate::check::explain::words::owing;
use crate::check::invoice::{MISSING, Stated};
use crate::check::{Answer, CheckOptions, Question, Topic};
use crate::input::{IGNORE, TableName};
use crate::model::{Money, quote};
use crate::output::figures::money;

fn answer(text: &str, given: &CheckOptions, options: CheckOptions) -> Answer {
    Answer { option: flags::added(given, &options), options: Some(options), ..Answer::by_hand(text) }
}

/// Its lines come to `written` in its own signs.
pub fn who_pays(written: Money, file: &TableName, given: &CheckOptions) -> Question {
    let answers = [("I pay it", false), ("It is paid to me", true)].map(|(text, is_paid)| {
        let options = given
            .clone()
            .with_confirmed(Topic::Signs)
            .with_paid_is_positive(is_paid != written.is_negative());
        answer(text, given, options)
    });
    let text = format!(
        "The invoice's lines come to {}. Does it ask you to pay that, or pay it to you?",
        money(written.abs())
    );
    Question::new(Topic::Signs, text, answers.into()).at(file)
}

/// The reports bill `amount` for the charge called `name`, on the days and at the runs in `what`.
pub fn was_it_left_off(
    name: &str,
    what: &str,
    amount: Money,
    file: &TableName,
    given: &CheckOptions,
) -> Question {
    let answers = [
        ("Yes: it should be on this invoice", MISSING),
        ("No: it is billed elsewhere, or in another line", IGNORE),
    ]
    .map(|(text, trace)| {
        let mut options = given.clone();
        options.traces.insert(name.into(), trace.into());
        answer(text, given, options)
    });
    let text = format!(
        "No line of the invoice is for {what}, on which the reports say that {}. Has it been left off?",
        owing(amount)
    );
    Question::new(Topic::Totals, text, answers.into()).at(file)
}

pub fn is_it_the_total(stated: &Stated, amount: Money, sum: Money, given: &CheckOptions) -> Question {
    let answers = vec![
        answer(
            "Yes: it should be their sum",
            given,
            CheckOptions { total: Some(amount.value()), ..given.clone() },
        ),
        answer("No: it holds something else too", given, given.clone().with_confirmed(Topic::Totals)),
    ];
    let text = format!(
        "{} says that {}, but the invoice's amounts say that {}. Is it the total of just those?",
        quote(&stated.text),
        owing(amount),
        owing(sum)
    );
    Question::new(Topic::Totals, text, answers).at(&stated.name)
}
