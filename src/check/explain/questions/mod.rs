//! What to ask before the verdict on an invoice can be firm.
//!
//! A question needs a cause: something in the files that the reading does not account for. Each of the
//! modules here looks for one kind. An answer only adds to the options, so the questions come to an end.

mod amounts;
mod answers;
mod blanks;
mod cluster;
mod columns;
mod differences;
mod flags;
mod left_off;
mod meter;
mod outside;
pub(super) mod party;
mod readings;
mod repeats;
mod scope;
mod signs;
mod times;
pub(super) mod wording;

use self::answers::Context;

use crate::check::explain::Draft;

use crate::check::invoice::{Doubt, InvoiceFacts, Trials};
use crate::check::{Cause, Question, Status, Topic};
use crate::input::FileReport;

/// Further questions are held back, since the answers to these may change them.
const MOST_QUESTIONS: usize = 4;

pub fn ask(
    facts: &InvoiceFacts,
    trials: &Trials,
    files: &[FileReport],
    doubt: Option<&Doubt>,
    draft: &mut Draft,
) {
    let context = Context { ledger: &facts.ledger, trials, facts, files, lines: &draft.lines, doubt };
    let mut questions = about_the_reading(&context, &mut draft.details);

    let is_read = questions.is_empty();
    questions.extend(outside::sheets(&context));
    questions.extend(outside::other_tables(&context));
    // Prices and totals are only in doubt once the lines themselves are not.
    if is_read {
        questions.extend(outside::early_prices(&context));
        questions.extend(
            scope::meter(&context)
                .or_else(|| scope::period(&context))
                .or_else(|| amounts::ask(&context, &draft.gaps)),
        );
    }
    questions.truncate(MOST_QUESTIONS);
    (draft.other_way_round, draft.questions) = (signs::other_way_round(&context), questions);
}

/// Returns only the first kind of question that arises, since its answer may settle the later kinds.
fn about_the_reading(context: &Context, details: &mut Vec<String>) -> Vec<Question> {
    let repeats = || repeats::ask(context).or_else(|| repeats::copies(context));
    if let Some(question) = times::date_order(context).or_else(|| times::clock(context)).or_else(repeats) {
        return vec![question];
    } else if !context.ledger.book.has_prices {
        return Vec::new();
    } else if let Some(question) = scope::runs(context) {
        return vec![question];
    }
    // A spread or a fee changes its sign with the bill, so terms wait until it is known who pays.
    let is_contested = context.doubt.is_some_and(|doubt| doubt.is_contested);
    // What the user brings outranks the bill, so differences that it explains are no sign of a misreading.
    let differing = || context.lines.iter().filter(|line| line.status == Status::Differs);
    let explained =
        differing().filter(|line| matches!(line.cause, Some(Cause::MeterDiffers | Cause::LossFactorDiffers)));
    let is_explained = explained.count() * 10 > differing().count() * 9;
    if let Some(question) = readings::ask(context)
        .filter(|_| !is_explained)
        .filter(|it| it.topic != Topic::Terms || !is_contested)
    {
        return vec![question];
    }
    let columns = columns::unused(context);
    if !columns.is_empty() {
        return columns;
    }
    // Amounts that add up vouch for the units, the signs and the times behind them.
    let has_amounts = context.lines.iter().any(|line| line.status != Status::NotChecked);
    let unproven = match (has_amounts, context.trials.as_read.adds_up()) {
        (true, false) => times::of_day(context).or_else(|| blanks::hourly(context)),
        (true, true) if !context.is_on_prices() => meter::unit_in_a_title(context),
        _ => meter::ask(context).or_else(|| times::of_day(context)).or_else(|| blanks::hourly(context)),
    };
    let question = unproven
        .or_else(|| blanks::contracts(context))
        .or_else(|| signs::ask(context).filter(|_| is_contested));
    question
        .or_else(|| if is_explained { None } else { differences::ask(context, details) })
        .or_else(|| signs::ask(context))
        .into_iter()
        .collect()
}
