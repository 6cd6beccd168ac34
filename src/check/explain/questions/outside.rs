//! Questions about what lies outside the lines: other sheets and files, and the prices.

use std::collections::BTreeSet;

use super::Context;
use crate::check::explain::words;
use crate::check::invoice::{is_a_table, latest};
use crate::check::load::Unread;
use crate::input::{Dimension, Hints, LeftOutReason, SheetChoice, TableName, TableReport};

use crate::check::{Answer, Cause, LineReport, Question, Topic};
use crate::model::quote;
use crate::output::figures::{count, list};
use crate::price::read::{stack, system_prices};

pub fn sheets(context: &Context) -> impl Iterator<Item = Question> {
    context.facts.statement.sheets.iter().filter(|it| it.is_open).filter_map(|it| sheet(context, it.unread))
}

fn sheet(context: &Context, unread: &Unread) -> Option<Question> {
    let Unread { file, part, .. } = unread;
    let name = part.sheet.as_deref()?;
    let sheets = context.files.iter().flat_map(|file| &file.sheets);
    let is_unique = sheets.filter(|sheet| sheet.name.eq_ignore_ascii_case(name)).count() == 1;
    let key = if is_unique && !name.starts_with('-') { name.to_owned() } else { format!("{file}!{name}") };
    let choose = |text: &str, choice| {
        context.setting(text, |options| options.read.sheets.extend([(key.clone(), choice)]))
    };

    let is_hidden = part.reason == LeftOutReason::Hidden;
    let mut answers = vec![choose("No: leave it out", SheetChoice::Ignore)];
    answers.extend(like_its_neighbour(context, file, name, &part.rows).filter(|_| !is_hidden));
    answers.push(match (is_hidden, is_a_table(&part.rows)) {
        (true, true) => choose("Yes: read it too", SheetChoice::Read),
        (true, false) => Answer::by_hand("Yes: I will unhide it, and give the workbook again"),
        (false, _) => Answer::by_hand("Yes: I will take it in, and say what its columns hold"),
    });
    let why = if is_hidden { "is hidden" } else { "was not understood" };
    let rows = count(part.row_count, "row");
    let text =
        format!("The sheet {}, of {rows}, {why} and was left out. Is it part of the bill?", quote(name));
    Some(Question::new(Topic::Sheets, text, answers).at(&unread.name()))
}

/// Another month's sheet often has the same columns under other headings.
fn like_its_neighbour(
    context: &Context,
    file: &str,
    name: &str,
    rows: &[(u32, Vec<String>)],
) -> Option<Answer> {
    let width = |cells: &[String]| cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let widest = rows.iter().map(|(_, cells)| width(cells)).max()?;
    let headings = &rows.iter().find(|(_, cells)| width(cells) == widest)?.1[..widest];
    let is_a_bill = |table: &&TableReport| {
        context.ledger.tables.iter().any(|bill| bill.name.file == file && bill.name.sheet == table.sheet)
    };
    let mut tables =
        context.files.iter().filter(|report| report.name == file).flat_map(|report| &report.tables);
    let model = tables.find(|table| is_a_bill(table) && table.columns.len() == widest)?;
    let are_words = headings.iter().all(|heading| heading.contains(char::is_alphabetic));
    let text = format!("Yes: it has the same columns as the sheet {}", quote(model.sheet.as_deref()?));
    are_words.then(|| {
        context.setting(text, |options| {
            for (heading, column) in headings.iter().zip(&model.columns) {
                let key = format!("{file}!{name}!{heading}");
                options.read.columns.extend(column.field.clone().map(|field| (key, field)));
            }
        })
    })
}

/// A bill with unfamiliar headings can pass for a table of prices or a stack, and its amounts go unseen.
pub fn other_tables(context: &Context) -> Option<Question> {
    let tables = context.files.iter().flat_map(|file| file.tables.iter().map(move |table| (file, table)));
    let mut suspects = tables.filter_map(|(file, table)| Some((file, table, unaccounted_for(table)?)));
    let (file, table, headings) = suspects.next().filter(|_| !context.options().confirms(Topic::Sheets))?;
    let answers = vec![
        context.confirming("No: it is only there for the prices", Topic::Sheets),
        Answer::by_hand("Yes: I will say which columns hold the energy and the amount"),
    ];
    let source = TableName { file: file.name.clone(), sheet: table.sheet.clone() };
    let (content, headings) = (&table.content, list(headings));
    let text = format!("{source} was read as {content}, but it also has {headings}. Is it part of the bill?");
    Some(Question::new(Topic::Sheets, text, answers).at(&source))
}

/// The headings that make a table of prices or a stack look like a bill, if any do.
fn unaccounted_for(table: &TableReport) -> Option<Vec<String>> {
    let has = |name: &str| table.columns.iter().any(|column| column.field.as_deref() == Some(name));
    let is_bare_stack = table.content == stack::LAYOUT.name
        && !["id", "bmUnit", "acceptanceId", "soFlag"].into_iter().any(has);
    let is_odd =
        |field: Option<&str>, recognised: bool| !recognised || is_bare_stack && field == Some("cost");
    let odd = table.columns.iter().filter(|column| is_odd(column.field.as_deref(), column.recognised));
    let kinds = odd.map(|column| (quote(&column.heading), Hints::new(&column.heading).dimension()));
    let figures: Vec<_> = kinds
        .filter(|(_, kind)| matches!(kind, Dimension::Money | Dimension::Energy | Dimension::Unknown))
        .collect();
    let has_money = figures.iter().any(|(_, kind)| *kind == Dimension::Money);
    let is_doubtful = match table.content == system_prices::LAYOUT.name {
        true => has_money || has("systemPrice") && figures.len() > 1,
        false => is_bare_stack && !figures.is_empty(),
    };
    is_doubtful.then(|| figures.into_iter().map(|(heading, _)| heading).collect())
}

pub fn early_prices(context: &Context) -> Option<Question> {
    let is_revised = |line: &LineReport| line.cause == Some(Cause::PriceRevised);
    let revised = || context.lines.iter().filter(|line| is_revised(line));
    let (first, lines) = (revised().next()?, revised().count());
    let mut runs_billed = Vec::new();
    for (rows, line) in context.ledger.accounts().zip(context.lines).filter(|(_, line)| is_revised(line)) {
        let quote = context.ledger.quote_for(&latest(rows)[0].entry)?;
        runs_billed.extend(line.run.filter(|_| quote.is_for_another_run(line.run)));
    }
    let runs = BTreeSet::from_iter(&runs_billed);
    let codes = list(runs.iter().map(|run| run.code().to_owned()));
    let wanted = match runs.len() {
        0 => "the settled prices from the Elexon Portal".to_owned(),
        1 => format!("the prices of the {codes} run, from its settlement report or the Elexon Portal"),
        _ => format!(
            "the prices of the runs billed ({codes}), from their settlement reports or the Elexon Portal"
        ),
    };
    let price = match runs_billed.len() {
        0 => "an early price, which may since have been revised",
        all if all == lines => "another run's price, and a price can change between runs",
        _ => "an early price or another run's, and a price can change between runs",
    };
    let adding =
        if runs.is_empty() { "the file of system prices from the Elexon Portal" } else { "those prices" };
    let answers = vec![
        Answer::by_hand(format!("Yes: I will add {adding}")),
        context.confirming("No: check against the prices that I gave", Topic::Prices),
    ];
    let verb = words::inflect(lines, "differs", "differ");
    let text = format!("{} {verb} at {price}. Can you add {wanted}?", count(lines, "line"));
    let table = TableName { file: first.file.clone(), sheet: first.sheet.clone() };
    Some(Question::new(Topic::Prices, text, answers).at(&table))
}
