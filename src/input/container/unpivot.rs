//! Sites or days that stand side by side, set one below another with a column that names them.

use csv::StringRecord;

use super::header::is_repeated;
use super::{Lookahead, Merged, RawTable, Room, Rows, Sheet};
use crate::input::shape::{SAMPLE_ROWS, are_unlike, is_a_date};
use crate::input::text::{is_mpan, trim};
use crate::input::{Dimension, Heading, Hints, Kind, Shape, slots};
use crate::model::{Problem, quote};

/// The columns of one site or day.
struct Block {
    name: String,
    columns: Vec<usize>,
}

/// `uppers` has the upper heading over each column.
pub fn apply(table: &mut RawTable, uppers: &[String]) -> Result<(), Problem> {
    let lone = |name_in: fn(&str) -> Option<&str>| -> Vec<Block> {
        let block = |(index, text): (usize, &String)| {
            Some(Block { name: name_in(text)?.to_owned(), columns: vec![index] })
        };
        table.headings.iter().enumerate().filter_map(block).collect()
    };
    let days = lone(|text| Some(text).filter(|text| is_a_date(text)));
    let meters = lone(|text| text.split(|c: char| !c.is_ascii_digit()).find(|digits| is_mpan(digits)));
    let is_whole = |blocks: &[Block]| blocks.len() > 1 && blocks[0].columns[0] > 0;
    let (naming, blocks, headings) = if is_whole(&days) && slots::find(&table.full_headings).is_empty() {
        ("Date", days, vec!["Values".to_owned()])
    } else if let Some(rest) = common_heading(table, &meters).filter(|_| is_whole(&meters)) {
        ("MPAN", meters, vec![rest])
    } else if let Some(groups) = groups(table, uppers) {
        let headings = groups[0].columns.iter().map(|&index| table.headings[index].clone()).collect();
        (if groups.iter().all(|it| is_a_date(&it.name)) { "Date" } else { "Site" }, groups, headings)
    } else {
        return Ok(());
    };
    stack(table, naming, &blocks, headings)
}

/// What the meters' headings say beside their numbers, if it is the same for all.
fn common_heading(table: &RawTable, meters: &[Block]) -> Option<String> {
    let rest = |meter: &Block| {
        table.full_headings[meter.columns[0]]
            .text
            .replace(&meter.name, "")
            .replace("MPAN", "")
            .trim()
            .to_owned()
    };
    let first = rest(meters.first()?);
    meters
        .iter()
        .all(|meter| rest(meter) == first)
        .then(|| if first.is_empty() { "Values".into() } else { first })
}

/// The same headings again and again, each time under a date, or a name that is not that of a quantity or a version.
fn groups(table: &mut RawTable, uppers: &[String]) -> Option<Vec<Block>> {
    let mut blocks: Vec<Block> = Vec::new();
    for (index, name) in uppers
        .iter()
        .enumerate()
        .filter(|&(index, name)| !name.is_empty() && is_repeated(&table.headings, index))
    {
        match blocks.last_mut().filter(|block| block.name == *name) {
            Some(block) => block.columns.push(index),
            None => blocks.push(Block { name: name.clone(), columns: vec![index] }),
        }
    }
    let [first, second, ..] = &blocks[..] else { return None };
    let headings = |block: &Block| {
        block.columns.iter().map(|&index| table.headings[index].to_lowercase()).collect::<Vec<_>>()
    };
    let is_a_site = |block: &Block| {
        let hints = Hints::new(&block.name);
        let is_a_figure =
            matches!(hints.dimension(), Dimension::Energy | Dimension::Price) && hints.stated().is_some();
        headings(block) == headings(first)
            && !is_a_figure
            && !hints.states_direction()
            && !hints.names_another_series()
            && !hints.has_stem("meter contract forecast imbalance spill short")
    };
    if !blocks.iter().all(is_a_site) || first.columns.len() < 2 {
        return None;
    }
    let sample = table.rows.peek(SAMPLE_ROWS);
    let differ = |(&one, &other): (&usize, &usize)| {
        let (one, other) = (Shape::of(sample, one), Shape::of(sample, other));
        one.kind == Kind::Numbers && are_unlike(one.numbers.into_iter().zip(other.numbers))
    };
    first.columns.iter().zip(&second.columns).any(differ).then_some(blocks)
}

fn stack(table: &mut RawTable, naming: &str, blocks: &[Block], headings: Vec<String>) -> Result<(), Problem> {
    let is_in_a_block = |index: &usize| blocks.iter().any(|block| block.columns.contains(index));
    let is_a_total =
        |index: &usize| headings.len() == 1 && table.full_headings[*index].hints.has("total sum average");
    let (totals, kept): (Vec<usize>, Vec<usize>) =
        (0..table.headings.len()).filter(|index| !is_in_a_block(index)).partition(is_a_total);
    let mut rows: Vec<(u32, StringRecord)> = Vec::new();
    let mut room = Room::default();
    while let Some((line, cells)) = table.rows.next_row()? {
        room.take(Room { rows: 1, ..Room::default() })?;
        rows.push((line, cells.clone()));
    }
    let mut sheet = Sheet::default();
    for (position, block) in blocks.iter().enumerate() {
        for (line, cells) in &rows {
            let cell = |index: &usize| cells.get(*index).map_or("", trim);
            let is_blank = block.columns.iter().all(|index| cell(index).is_empty());
            // A footer belongs to no block, and is kept once.
            let is_a_footer = position == 0 && cells.iter().filter(|cell| !cell.is_empty()).count() <= 2;
            if !is_blank || is_a_footer {
                let name = if is_blank && naming != "Date" { "" } else { &block.name };
                sheet.push(
                    *line,
                    kept.iter().map(cell).chain([name]).chain(block.columns.iter().map(cell)).collect(),
                    &mut room,
                )?;
            }
        }
    }
    let (first, count) = (quote(&blocks[0].name), blocks.len());
    let what = if naming == "Date" { "days" } else { "sites" };
    table
        .notes
        .push(format!("{count} {what} stand side by side, from {first}. Each was read as rows of its own."));
    table.notes.extend(
        totals
            .iter()
            .map(|&index| format!("{} is across them, and was left out.", quote(&table.headings[index]))),
    );
    let old: Vec<(String, Heading)> = kept
        .iter()
        .map(|&index| (table.headings[index].clone(), table.full_headings[index].clone()))
        .collect();
    (table.headings, table.full_headings) = old.into_iter().unzip();
    std::iter::once(naming)
        .chain(headings.iter().map(String::as_str))
        .for_each(|heading| table.add_column(heading));
    (table.rows, table.merged) = (Lookahead::new(sheet), Merged::default());
    Ok(())
}
