//! Questions about who pays a positive amount, which no arithmetic can show.

use super::Context;
use crate::check::explain::columns::title;
use crate::check::invoice::Change;
use crate::check::read::{InvoiceColumn, Measure, table_has_any};
use crate::check::{Question, Status, Topic};
use crate::input::{Payer, Said, Word, said};
use crate::model::quote;

pub fn ask(context: &Context, details: &mut Vec<String>) -> Option<Question> {
    if context.options().confirms(Topic::Signs) {
        return None;
    }
    against_its_own_words(context).or_else(|| unstated(context, details))
}

/// Amounts that add up as charges, though the bill calls them payments to you, may all be the wrong way round.
fn against_its_own_words(context: &Context) -> Option<Question> {
    let ledger = context.ledger;
    if ledger.options.paid_is_positive || context.trials.as_read.non_zero_matches == 0 {
        return None;
    }
    let is_signed_by_itself = |column: &&InvoiceColumn| {
        column.measure == Some(Measure::Amount)
            && !column.has_debits_and_credits
            && !table_has_any(&ledger.columns, column.table, &[Measure::Credit])
    };
    let (column, words) = ledger.columns.iter().filter(is_signed_by_itself).find_map(|column| {
        let mut remarks = context.facts.remarks_in_file(column.table, Word::Positive | Word::Negative);
        let mut remark = || remarks.find(|remark| said::payer(remark) == Said::Plainly(Payer::They));
        match column.payer {
            Said::Plainly(Payer::They) => {
                Some((column, format!("The {} reads as money paid to you", title(column))))
            }
            Said::Unclear => Some((column, format!("The {} may be money paid to you", title(column)))),
            _ => Some((column, format!("The file says {}", quote(remark()?)))),
        }
    })?;
    let answers = vec![
        context.answer("It is paid to me", &[Change::PaidIsPositive], &[]),
        context.answer("I pay it", &[], &[Topic::Signs]),
    ];
    let text = format!("{words}, but the lines add up only as charges. Who pays a positive amount?");
    Some(context.in_column(Question::new(Topic::Signs, text, answers), column))
}

/// A bill that matches does so either way round. If it does not, the way round decides whether it is over or under.
fn unstated(context: &Context, details: &mut Vec<String>) -> Option<Question> {
    if !context.inference.assumes_who_pays {
        return None;
    } else if context.lines.iter().all(|line| line.status != Status::Differs)
        && context.facts.others.total_gap.is_none()
    {
        details.push(
            "Nothing in the bill shows who pays a positive amount, so it was taken that you do.".into(),
        );
        return None;
    }
    let answers = vec![
        context.confirming("I pay it", Topic::Signs),
        context.setting("It is paid to me", |options| options.paid_is_positive = true),
    ];
    let text =
        "The bill has a fault, but its headings do not show in whose favour. Who pays a positive amount?";
    Some(context.in_table(Question::new(Topic::Signs, text.into(), answers), 0))
}
