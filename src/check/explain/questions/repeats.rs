//! Lines for one half-hour that may be for different sites or days, and so not repeats at all.

use std::collections::BTreeSet;

use super::Context;
use crate::check::explain::words::inflect;
use crate::check::invoice::{Change, JoinedRow, Ledger, meanings_of};
use crate::check::plan::Meaning;
use crate::check::read::{Direction, Figures, Measure};
use crate::check::{Answer, Cause, Question, Topic};
use crate::input::{SheetChoice, Word};
use crate::model::{Money, quote};
use crate::output::figures::{count, money};

/// A column that names sites gives each at least this many rows. One that numbers the lines does not.
const ROWS_OF_A_SITE: usize = 2;

pub fn ask(context: &Context) -> Option<Question> {
    let with = |cause: Cause| context.lines.iter().filter(|line| line.cause == Some(cause)).count();
    let (doubled, conflicting) = (with(Cause::Doubled), with(Cause::Conflicting));
    if doubled + conflicting == 0 || context.options().confirms(Topic::Repeats) {
        return None;
    }
    let (ledger, trials) = (context.ledger, context.trials);
    let splitter = |(number, _)| Some(Change::Column(number, could_split(ledger, number)?));
    let columns = trials.distinct_columns().filter_map(splitter);
    let tables = (ledger.tables.len() > 1 && !ledger.options.site_per_table).then_some(Change::SitePerTable);
    let separates = |change: &Change| trials.score(&[*change]).repeats * 2 <= trials.as_read.repeats;
    let splits: Vec<Change> = columns.chain(tables).filter(separates).take(3).collect();
    // A line or two billed twice, with nothing to tell them apart, is a fault.
    if splits.is_empty() && conflicting == 0 && (doubled < 3 || doubled * 10 < context.lines.len()) {
        return None;
    }

    let mut answers: Vec<Answer> = splits.iter().map(|&split| context.alternative(&[split])).collect();
    let table = ledger.rows.iter().find(|row| row.repeat.is_some())?.entry.table;
    answers.extend(leaving_out(context, table));
    let as_read =
        if conflicting == 0 { "they are billed twice" } else { "check the first line for each half-hour" };
    answers.push(context.answer(format!("Nothing does: {as_read}"), &[], &[Topic::Repeats]));
    if splits.is_empty() {
        answers.push(Answer::by_hand("I will add a column for the site, the BM unit or the run"));
    }
    let (lines, verb) = (count(doubled + conflicting, "line"), inflect(doubled + conflicting, "is", "are"));
    let text = format!("{lines} {verb} for a half-hour that already has one. What tells them apart?");
    Some(context.in_table(Question::new(Topic::Repeats, text, answers), table))
}

/// A sheet that repeats another's half-hours may be an estimate or a draft.
fn leaving_out(context: &Context, table: u32) -> Option<Answer> {
    let name = &context.ledger.table(table).name;
    let mut rows = context.ledger.rows.iter().filter(|row| row.entry.table == table);
    let sheet = name.sheet.as_deref().filter(|_| rows.all(|row| row.repeat.is_some()))?;
    let key = format!("{}!{sheet}", name.file);
    Some(context.setting(
        format!("The sheet {} is no part of the bill: leave it out", quote(sheet)),
        |options| {
            options.read.sheets.insert(key.clone(), SheetChoice::Ignore);
        },
    ))
}

/// Amounts that two tables both give. A whole file given twice, or pasted twice with no title between, is taken as
/// an accident, and a table of amounts alone is a summary.
pub fn copies(context: &Context) -> Option<Question> {
    let ledger = context.ledger;
    let is_a_whole_file = |table: u32, copy: u32| {
        let mut rows = ledger.rows.iter().filter(|row| [table, copy].contains(&row.entry.table));
        ledger.table(table).name.file != ledger.table(copy).name.file
            && rows.all(|row| row.copied_in.is_some())
    };
    let has_energy = |table: u32| ledger.has_any(table, &Measure::ENERGY);
    let pair = |row: &JoinedRow| Some((row.entry.table, row.copied_in?));
    let pairs: BTreeSet<(u32, u32)> = ledger.rows.iter().filter_map(pair).collect();
    let is_doubtful = |&(table, copy): &(u32, u32)| {
        let is_an_accident =
            if table == copy { ledger.table(table).remarks.is_empty() } else { is_a_whole_file(table, copy) };
        has_energy(table) && has_energy(copy) && !is_an_accident
    };
    let (table, copy) =
        pairs.into_iter().find(is_doubtful).filter(|_| !context.options().confirms(Topic::Repeats))?;

    let rows = ledger.rows.iter().filter(|row| pair(row) == Some((table, copy)));
    let amounts: Vec<Money> = rows.filter_map(|row| row.entry.amount()).map(Money::from).collect();
    let [first, second] = [table, copy].map(|table| &ledger.table(table).name);
    let places =
        if table == copy { format!("in {first} twice") } else { format!("both in {first} and in {second}") };
    let text = format!(
        "{} for {} in all {} {places}. Billed once, or twice?",
        count(amounts.len(), "line"),
        money(amounts.iter().copied().sum()),
        inflect(amounts.len(), "is", "are")
    );
    let mut answers = vec![
        context.confirming("Once: the same lines are shown twice", Topic::Repeats),
        context.setting("Twice: the bill counts both", |options| {
            options.repeats_are_billed = true;
            options.confirm.insert(Topic::Repeats);
        }),
    ];
    if table != copy {
        answers.push(context.setting("Neither: each sheet or file is a site of its own", |options| {
            options.site_per_table = true
        }));
    }
    Some(context.in_table(Question::new(Topic::Repeats, text, answers), copy))
}

fn could_split(ledger: &Ledger, number: u32) -> Option<Meaning> {
    let column = ledger.column(number);
    let channel = Meaning::Direction(Direction::Energy);
    let profile = &column.profile;
    let is_open = column.measure.is_none() && !column.name.is_chosen;
    let names = profile.words.len() > 1 && profile.words.len() * ROWS_OF_A_SITE <= profile.others;
    let numbers =
        profile.numbers > 0 && !profile.has_fractions && profile.changes * ROWS_OF_A_SITE <= profile.numbers;
    let cycles = profile.numbers > 0
        && !profile.has_fractions
        && column.hints.has(Word::Site | Word::Metered | Word::Document | Word::Unit);
    match profile.dates {
        _ if !is_open => None,
        // Import and export are two sides of one site.
        _ if meanings_of(ledger, number).contains(&channel) => Some(channel),
        0 => (names || numbers || cycles).then_some(Meaning::Account),
        _ => Some(Meaning::Date),
    }
}
