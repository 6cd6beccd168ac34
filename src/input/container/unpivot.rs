//! Sites or days that stand side by side, set one below another with a column that names them.

use csv::StringRecord;
use rust_decimal::Decimal;

use super::header::is_repeated;
use super::{Lookahead, Merged, RawTable, Room, Rows, Sheet};
use crate::input::shape::{SAMPLE_ROWS, are_unlike, is_a_date};
use crate::input::text::{mpan_in, trim};
use crate::input::{Dimension, Heading, Hints, Kind, Shape, Word, slots};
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
    let meters = lone(mpan_in);
    let is_whole = |blocks: &[Block]| blocks.len() > 1 && blocks[0].columns[0] > 0;
    let (naming, blocks, headings) = if is_whole(&days) && slots::find(&table.full_headings).is_empty() {
        ("Date", days, vec!["Values".to_owned()])
    } else if let Some(rest) =
        common_heading(table, &meters).filter(|_| is_whole(&meters) && are_all_the_energy(table, &meters))
    {
        ("MPAN", meters, vec![rest])
    } else if let Some(groups) = groups(table, uppers) {
        let headings = groups[0].columns.iter().map(|&index| table.headings[index].clone()).collect();
        (if groups.iter().all(|it| is_a_date(&it.name)) { "Date" } else { "Site" }, groups, headings)
    } else if let Some((sites, rest)) = named_sites(table) {
        ("Site", sites, vec![rest])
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

/// Columns such as "Library import (kWh)", with the words that end them all. One might be a part of another, or a
/// version of it, so a column of totals must show that they add up.
fn named_sites(table: &mut RawTable) -> Option<(Vec<Block>, String)> {
    // Money or a price beside them would be of all the sites together.
    if table
        .full_headings
        .iter()
        .any(|it| matches!(it.hints.dimension(), Dimension::Money | Dimension::Price))
    {
        return None;
    }
    let with_unit = |index: &usize| table.full_headings[*index].hints.stated() == Some(Dimension::Energy);
    let (totals, parts): (Vec<usize>, Vec<usize>) = (0..table.headings.len())
        .filter(with_unit)
        .partition(|&index| is_a_total(&table.full_headings[index]));
    let ([total], [first, _, ..]) = (&totals[..], &parts[..]) else { return None };
    let text = |index: usize| table.full_headings[index].text.as_str();
    let mut endings = text(*first).match_indices(' ').map(|(at, _)| &text(*first)[at..]);
    let ending = endings.find(|ending| parts.iter().all(|&index| text(index).ends_with(ending)))?.to_owned();
    let site = |&index: &usize| {
        let name = text(index).strip_suffix(&ending).filter(|name| could_name_a_site(&Hints::new(name)))?;
        Some(Block { name: name.to_owned(), columns: vec![index] })
    };
    let sites = parts.iter().map(site).collect::<Option<_>>()?;
    let is_whole = adds_up(table, *total, &parts) && Hints::new(&ending).states_direction();
    is_whole.then(|| (sites, ending.trim().to_owned()))
}

fn adds_up(table: &mut RawTable, total: usize, parts: &[usize]) -> bool {
    let sample = table.rows.peek(SAMPLE_ROWS);
    let sum = |indexes: &[usize]| Shape::sum(indexes.iter().map(|&index| Shape::of(sample, index)));
    let (stated, added) = (sum(&[total]), sum(parts));
    // The total may be in MWh.
    let totals = [stated, stated.saturating_mul(Decimal::ONE_THOUSAND)];
    totals.iter().any(|total| total.saturating_sub(added).abs() < total.abs() / Decimal::ONE_THOUSAND)
}

/// Another column of energy beside the meters may be a meter too, which would be lost or counted once for each.
fn are_all_the_energy(table: &mut RawTable, meters: &[Block]) -> bool {
    let parts: Vec<usize> = meters.iter().map(|meter| meter.columns[0]).collect();
    (0..table.headings.len()).filter(|index| !parts.contains(index)).all(|index| {
        let heading = &table.full_headings[index];
        let is_energy = heading.hints.stated() == Some(Dimension::Energy) && !heading.hints.is_reactive();
        if !is_energy || heading.hints.has(Word::Average) {
            return true;
        }
        is_a_total(heading)
            && (Shape::of(table.rows.peek(SAMPLE_ROWS), index).numbers.is_empty()
                || adds_up(table, index, &parts))
    })
}

fn is_a_total(heading: &Heading) -> bool {
    heading.hints.has(Word::Total | Word::Average | Word::All)
}

fn could_name_a_site(hints: &Hints) -> bool {
    let is_a_figure =
        matches!(hints.dimension(), Dimension::Energy | Dimension::Price) && hints.stated().is_some();
    !is_a_figure
        && !hints.states_direction()
        && !hints.names_another_series()
        && !hints.has(Word::Metered | Word::Contract | Word::Forecast | Word::Imbalance)
        && !hints.has(Word::Spill | Word::Short | Word::Shortfall)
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
    let is_a_site =
        |block: &Block| headings(block) == headings(first) && could_name_a_site(&Hints::new(&block.name));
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
    let is_across = |index: &usize| headings.len() == 1 && is_a_total(&table.full_headings[*index]);
    let (totals, kept): (Vec<usize>, Vec<usize>) =
        (0..table.headings.len()).filter(|index| !is_in_a_block(index)).partition(is_across);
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
