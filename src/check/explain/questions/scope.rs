//! Questions about what a bill is for: whose meter, which days, and which part of a day that is settled again.

use super::Context;
use crate::check::explain::words::{self, inflect};
use crate::check::invoice::{Change, Outside, by_run};
use crate::check::{Answer, Cause, Question, Status, Topic};
use crate::model::{Money, Run};
use crate::output::figures::{count, date};

pub fn meter(context: &Context) -> Option<Question> {
    let meter = &context.ledger.meter;
    let table = meter.table.filter(|_| meter.is_in_doubt && !context.options().confirms(Topic::Meter))?;
    let answers = vec![
        context.confirming("Yes: the bill's volumes are wrong", Topic::Meter),
        Answer::by_hand("Yes, but the bill's volumes are after losses: I will give the line loss factor"),
        Answer::by_hand("No: I will take it away"),
    ];
    let text = format!(
        "{} disagrees with most of the bill's volumes. Is it the meter that the bill is for?",
        context.ledger.table(table).name
    );
    Some(context.in_table(Question::new(Topic::Meter, text, answers), table))
}

pub fn period(context: &Context) -> Option<Question> {
    let is_open = !context.options().confirms(Topic::Period) && !context.options().stated_period_only;
    let Outside { period, table, first, lines, billed } =
        context.facts.statement.outside.as_ref().filter(|_| is_open)?;
    let answers = vec![
        context.confirming("Yes: they belong on this bill", Topic::Period),
        context.setting("No: nothing is due for them here", |options| options.stated_period_only = true),
    ];
    let text = format!(
        "The bill says that it is for {} to {}, but {} {} outside that, from {}, and there {}. Do they belong on it?",
        date(*period.start()),
        date(*period.end()),
        count(*lines, "line"),
        inflect(*lines, "is", "are"),
        date(*first),
        words::owing((*billed).into())
    );
    Some(context.in_table(Question::new(Topic::Period, text, answers), *table))
}

pub fn runs(context: &Context) -> Option<Question> {
    let (ledger, options) = (context.ledger, context.options());
    if options.confirms(Topic::Runs) || options.runs_change_volumes {
        return None;
    }
    let in_full = || context.confirming("The whole amount", Topic::Runs);
    if ledger.may_change_volumes() {
        let answers = vec![
            context.setting("Only the change, in volume and in amount", |it| it.runs_change_volumes = true),
            in_full(),
        ];
        let text = "A later run's lines have far less energy than the lines before them. Do they give the whole amount, or only the change?";
        return Some(Question::new(Topic::Runs, text.into(), answers));
    }
    let lines = ledger.accounts().zip(context.lines);
    let alone = lines.filter(|(rows, line)| {
        line.run > Some(Run::Sf) && by_run(rows).count() == 1 && line.billed != Some(Money::ZERO)
    });
    let (differing, others): (Vec<_>, Vec<_>) = alone.partition(|(_, line)| {
        line.status == Status::Differs && !matches!(line.cause, Some(Cause::PriceRevised | Cause::Doubled))
    });
    let is_telling = differing.len() > 2 || context.lines.len() > differing.len();
    let (rows, first) = differing
        .first()
        .filter(|_| is_telling && differing.len() > others.len() && !options.runs_bill_changes)?;
    let answers = vec![
        context.answer("Only the change since a run on an earlier bill", &[Change::RunsBillChanges], &[]),
        in_full(),
    ];
    let (lines, verb) = (count(differing.len(), "line"), inflect(differing.len(), "differs", "differ"));
    let text = format!(
        "{lines} of the {} run {verb}. Does that run give the whole amount, or only the change?",
        first.run?.code()
    );
    Some(context.in_table(Question::new(Topic::Runs, text, answers), rows[0].entry.table))
}
