//! Asks who pays, in pounds.

use super::Context;
use crate::check::invoice::{Doubt, Way, turned_round};
use crate::check::plan::Grounds;
use crate::check::read::Measure;
use crate::check::{Answer, Question, Topic};
use crate::input::Payer;
use crate::model::Money;
use crate::output::figures::money;

/// What the lines are billed at in all, as they are now read.
fn billed(context: &Context) -> Option<Money> {
    let billed = context.lines.iter().filter_map(|line| line.billed).reduce(|a, b| a + b);
    billed.filter(|_| context.ledger.shape.has_any(&Measure::AMOUNTS))
}

/// Whether you pay the bill's sum, if a positive amount is paid by `payer`.
fn you_pay(context: &Context, billed: Money, payer: Payer) -> bool {
    let is_as_read = (payer == Payer::They) == context.options().paid_is_positive;
    billed.is_negative() != is_as_read
}

pub fn ask(context: &Context) -> Option<Question> {
    let (Doubt { ways, wrong, .. }, billed) = (context.doubt?, billed(context)?);
    let answer = |way: &Way, [yours, theirs]: [&str; 2]| {
        context.answer(
            if you_pay(context, billed, way.payer) { yours } else { theirs },
            &way.changes,
            &[Topic::Signs],
        )
    };
    let mut answers: Vec<Answer> =
        ways.iter().map(|way| answer(way, ["I pay it", "It is paid to me"])).collect();
    let wrong = wrong.iter().filter(|wrong| ways.iter().all(|way| way.changes != wrong.changes));
    answers.extend(wrong.map(|way| {
        answer(
            way,
            [
                "The bill says that I pay it, but it has its signs wrong",
                "The bill says that I am paid it, but it has its signs wrong",
            ],
        )
    }));
    let has_more = context.facts.unused.iter().any(|it| it.is_a_product());
    let alone = if has_more { ", apart from its other charges," } else { "" };
    let text = format!(
        "This bill's imbalance{alone} comes to {}. Do you pay that, or is it paid to you?",
        money(billed.abs())
    );
    let table =
        context.ledger.columns.iter().find(|it| it.measure == Some(Measure::Amount)).map_or(0, |it| it.table);
    Some(context.in_table(Question::new(Topic::Signs, text, answers), table))
}

/// For a bill whose direction is not in question, the answer that reverses it all the same.
pub fn other_way_round(context: &Context) -> Option<Answer> {
    let billed = billed(context).filter(|_| context.doubt.is_none())?;
    let text = if billed.is_negative() { "I pay it" } else { "It is paid to me" };
    let plan =
        context.ledger.plan.with(context.trials, &turned_round(context.trials), &Grounds::User).ok()?;
    Some(context.giving(text, plan, |options| options.confirm.extend([Topic::Signs])))
}
