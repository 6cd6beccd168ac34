//! What to ask before the verdict on an invoice can be firm.
//!
//! A question needs a cause: something in the files that the reading does not account for. Each of the
//! modules here looks for one kind. An answer only adds to the options, so the questions come to an end.

mod answers;
mod blanks;
mod columns;
mod differences;
mod flags;
mod meter;
mod outside;
mod readings;
mod repeats;
mod tally;
mod times;
mod wording;

use self::answers::Asker;
use crate::check::explain::Draft;
use crate::check::invoice::InvoiceFacts;
use crate::check::invoice::trial::Trials;
use crate::check::{Question, Status};
use crate::input::FileReport;

/// The rest would change with the answers to these.
const MOST_QUESTIONS: usize = 4;

pub fn ask(facts: &InvoiceFacts, files: &[FileReport], draft: &mut Draft) {
    let trials = Trials::new(&facts.ledger, &facts.unused, &draft.lines);
    let asker = Asker { ledger: &facts.ledger, trials: &trials, facts, files, lines: &draft.lines };
    let mut questions = about_the_reading(&asker, &mut draft.details);
    let is_read = questions.is_empty();
    questions.extend(outside::sheets(&asker));
    questions.extend(outside::other_tables(&asker));
    // Prices and totals are only in doubt once the lines themselves are not.
    if is_read {
        questions.extend(outside::early_prices(&asker));
        questions.extend(outside::total(&asker));
    }
    questions.truncate(MOST_QUESTIONS);
    draft.questions = questions;
}

/// The first kind of doubt that has a cause, since each would cloud those after it.
fn about_the_reading(asker: &Asker, details: &mut Vec<String>) -> Vec<Question> {
    let repeats = || repeats::ask(asker).or_else(|| repeats::copies(asker));
    if let Some(question) = times::date_order(asker).or_else(repeats) {
        return vec![question];
    } else if !asker.ledger.book.has_prices {
        return Vec::new();
    } else if let Some(question) = readings::ask(asker) {
        return vec![question];
    }
    let columns = columns::unused(asker);
    if !columns.is_empty() {
        return columns;
    }
    // Amounts that add up vouch for the units, the signs and the times behind them.
    let has_amounts = asker.lines.iter().any(|line| line.status != Status::NotChecked);
    let unproven = match (has_amounts, asker.trials.as_read.adds_up()) {
        (true, false) => times::of_day(asker).or_else(|| blanks::hourly(asker)),
        (true, true) if !asker.is_on_prices() => None,
        _ => meter::ask(asker).or_else(|| times::of_day(asker)).or_else(|| blanks::hourly(asker)),
    };
    let question = unproven.or_else(|| blanks::contracts(asker)).or_else(|| differences::ask(asker, details));
    question.into_iter().collect()
}
