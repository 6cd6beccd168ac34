//! Cuts a PDF's lines into sheets: one for each long table, and one for what stands between them.

use std::ops::Range;

use csv::StringRecord;

use super::super::{Extent, Kind, Room, Worksheet};
use super::columns;
use super::lines::Line;
use super::pages::is_a_figure;
use crate::model::{Problem, place};

/// A table with fewer rows is left among the lines around it, as an invoice's own lines should be.
const LONG: usize = 12;
/// So many lines of words above a table's headings may be its titles.
const TITLES: usize = 3;

type Rows = Vec<(u32, Vec<String>)>;

/// A row of headings, with its titles and the rows beneath it.
struct Block {
    lines: Range<usize>,
    headings: usize,
}

pub fn cut(lines: Vec<Line>) -> Result<Vec<Worksheet>, Problem> {
    let texts = |block: &Block| lines[block.headings].cells.iter().map(|cell| &cell.text);
    let (blocks, mut parts, mut end) = (blocks(&lines), Vec::<Rows>::new(), 0);
    for table in blocks.chunk_by(|a, b| texts(a).eq(texts(b)) && a.lines.end == b.lines.start) {
        let whole = table[0].lines.start..table[table.len() - 1].lines.end;
        if lines[whole.clone()].iter().filter(|line| line.is_data()).count() < LONG {
            continue;
        }
        parts.extend([columns::of_a_cover(&lines[end..whole.start])?, Vec::new()]);
        let mut first_headings = None;
        for block in table {
            // Each block may have widths of its own.
            let (mut rows, at) =
                (columns::of_a_table(&lines[block.lines.clone()])?, block.headings - block.lines.start);
            match first_headings.replace(rows[at].1.clone()) {
                Some(first) if first != rows[at].1 => parts.push(Vec::new()),
                Some(_) if at == 0 => drop(rows.remove(0)),
                _ => {}
            }
            parts.last_mut().into_iter().for_each(|part| part.append(&mut rows));
        }
        end = whole.end;
    }
    parts.push(columns::of_a_cover(&lines[end..])?);

    let (mut sheets, mut room) = (Vec::<Worksheet>::new(), Room::default());
    for rows in parts.into_iter().filter(|rows| !rows.is_empty()) {
        let pages = place::pages(place::page(rows[0].0), place::page(rows[rows.len() - 1].0));
        let alike =
            sheets.iter().rev().take_while(|sheet| sheet.name.split(" (").next() == Some(&pages)).count();
        let name = if alike == 0 { pages } else { format!("{pages} (part {})", alike + 1) };
        let (mut sheet, mut extent) =
            (Worksheet { name, kind: Kind::Pdf, ..Worksheet::default() }, Extent::default());
        rows.into_iter().try_for_each(|(line, cells)| {
            sheet.push(line, StringRecord::from(cells), &mut extent, &mut room)
        })?;
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn blocks(lines: &[Line]) -> Vec<Block> {
    // A row of units, or one that names a site or a day, may come between the headings and the figures.
    let heads_rows = |at: usize| {
        let between = lines[at + 1..].iter().take(3).take_while(|line| !line.is_data()).count();
        let width = lines.get(at + 1 + between).filter(|line| line.is_data()).map(|line| line.cells.len());
        let is_outdone = lines[at + 1..][..between]
            .iter()
            .any(|it| it.could_be_headings() && it.cells.len() >= lines[at].cells.len());
        lines[at].could_be_headings()
            && !is_outdone
            && width.is_some_and(|width| lines[at].cells.len() * 3 > width * 2)
    };
    let mut heads: Vec<usize> = (0..lines.len()).filter(|&at| heads_rows(at)).collect();
    heads.dedup_by(|later, earlier| lines[*earlier..*later].iter().all(|line| !line.is_data()));
    let start_of = |at: usize| {
        let is_a_title = |line: &&Line| {
            place::page(line.number) == place::page(lines[at].number)
                && !line.is_data()
                && !line.cells.iter().any(is_a_figure)
        };
        at - lines[..at].iter().rev().take(TITLES).take_while(is_a_title).count()
    };
    let nexts = heads.iter().skip(1).map(|&at| start_of(at)).chain([lines.len()]);
    let block = |(&headings, next): (&usize, usize)| Block {
        lines: start_of(headings)..headings + length(&lines[headings..next]),
        headings,
    };
    heads.iter().zip(nexts).map(block).collect()
}

/// How many of these lines, from the headings on, belong to their table. Its totals do, as they stand in its columns.
fn length(lines: &[Line]) -> usize {
    let Some(first) = lines.iter().find(|line| line.is_data()) else { return lines.len() };
    let is_a_row = |line: &Line| {
        line.is_data()
            && line.cells[0].overlap(first.cells[0].left, first.cells[0].right) > 0.0
            && line.cells.len() * 3 > first.cells.len() * 2
    };
    let last = lines.iter().rposition(is_a_row).unwrap_or_default();
    let columns = || lines[..=last].iter().rev().take(LONG).flat_map(|line| &line.cells);
    let is_in_its_columns = |line: &&Line| {
        let mut figures = line.cells.iter().filter(|cell| is_a_figure(cell));
        figures.all(|cell| columns().any(|it| cell.overlap(it.left, it.right) > 0.0))
    };
    // A total may be alone at the top of the next page, but a page with more on it starts something else.
    let is_on_its_page = |line: &&Line| {
        place::page(line.number) == place::page(lines[last].number) || lines.len() - last <= TITLES * 2
    };
    last + 1
        + lines[last + 1..].iter().take_while(|line| is_on_its_page(line) && is_in_its_columns(line)).count()
}
