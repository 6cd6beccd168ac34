//! The question about a charge that no line of the invoice bills.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rust_decimal::Decimal;

use super::Context;
use crate::check::explain::invoice::amount_name;
use crate::check::explain::words;
use crate::check::invoice::{Item, LeftOff, MISSING, REACH, Source};
use crate::check::{AmountKind, Answer, Question, Topic};
use crate::input::IGNORE;
use crate::model::quote;
use crate::output::figures::money;

/// This many lines are offered, and as many runs of them.
const MOST_OFFERED: usize = 3;

pub fn ask(context: &Context, LeftOff { name, table, sum, .. }: &LeftOff) -> Question {
    let is_open = |Item { kind, source, stated, .. }: &&Item| {
        *kind == AmountKind::Line
            && matches!(source, Source::Nothing | Source::Product { .. })
            && stated.among_lines.is_none()
            && !stated.text.is_empty()
            && context.options().trace_of(&stated.text).is_none()
    };
    let mut lines: Vec<&Item> = context.facts.statement.items.iter().filter(is_open).collect();
    let as_run = |run: &[&Item]| {
        let [first, last] = [run[0], run[run.len() - 1]].map(amount_name);
        let text = match run.len() {
            2 => format!("{first} and {last} together"),
            lines => format!("The {lines} lines from {first} to {last} together"),
        };
        let traces = run.iter().map(|it| (it.stated.text.clone(), name.clone()));
        context.setting(text, |options| options.traces.extend(traces.clone()))
    };
    let mut answers: Vec<Answer> = runs(&lines, *sum).into_iter().take(MOST_OFFERED).map(as_run).collect();

    lines.sort_by_key(|it| distance(&[it], *sum));
    let mut seen = BTreeSet::new();
    lines.retain(|it| seen.insert(&it.stated.text));
    let as_line = |item: &&Item| {
        let text = format!("{}, {}", amount_name(item), money(item.stated.value.unwrap_or_default().into()));
        context.tracing(text, &item.stated.text, name)
    };
    answers.extend(lines.iter().take(MOST_OFFERED).map(as_line));
    answers.push(context.tracing("None: it has been left off".into(), name, MISSING));
    answers.push(context.tracing("None: it is not for this invoice".into(), name, IGNORE));
    let text = format!(
        "No line of the invoice accounts for half-hours of {} on which {}. Which line is for them?",
        quote(name),
        words::owing((*sum).into())
    );
    context.in_table(Question::new(Topic::Totals, text, answers), *table)
}

fn distance(lines: &[&Item], sum: Decimal) -> Decimal {
    (lines.iter().map(|it| it.amount).sum::<Decimal>() - sum).abs()
}

/// The lines that stand together and may share a charge, as those for the day and the night do. The likeliest are first.
fn runs<'a>(lines: &'a [&'a Item], sum: Decimal) -> Vec<&'a [&'a Item]> {
    // An answer names lines by their labels, so it cannot pick out one whose label another has.
    let mut seen = BTreeSet::new();
    let repeated: BTreeSet<&String> =
        lines.iter().map(|it| &it.stated.text).filter(|it| !seen.insert(*it)).collect();
    let stretches = lines.split(|it| repeated.contains(&it.stated.text));
    let runs = stretches.flat_map(|lines| (2..=REACH).flat_map(|length| lines.windows(length)));

    let nearest = lines.iter().map(|it| distance(&[it], sum)).min().unwrap_or_default();
    let are_bands =
        |run: &[&Item]| run.iter().all(|it| it.source == Source::Nothing && it.stated.quantity.is_some());
    let mut runs: Vec<_> = runs.filter(|run| are_bands(run) || distance(run, sum) < nearest).collect();
    runs.sort_by_cached_key(|run| (Reverse(are_bands(run).then_some(run.len())), distance(run, sum)));
    runs
}
