//! Cuts a PDF's lines into sheets: one for each long table, and one for what stands between them.

use std::ops::Range;

use csv::StringRecord;

use super::super::{Extent, Kind, Room, Worksheet};
use super::columns;
use super::lines::Line;
use super::text::Cell;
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

/// `asides` are words that belong to no table, and make a last sheet.
pub fn cut(lines: &[Line], mut asides: Vec<Line>) -> Result<Vec<Worksheet>, Problem> {
    let texts = |block: &Block| lines[block.headings].cells.iter().map(|cell| &cell.text);
    let continues = |a: &Block, b: &Block| {
        texts(a).eq(texts(b)) && !lines[a.lines.end..b.lines.start].iter().any(Line::has_figures)
    };
    let (blocks, mut parts, mut end) = (blocks(lines), Vec::<Rows>::new(), 0);
    for table in blocks.chunk_by(continues) {
        if table.iter().flat_map(|block| &lines[block.lines.clone()]).filter(|line| line.is_data()).count()
            < LONG
        {
            continue;
        }
        parts.push(columns::of_a_cover(&lines[end..table[0].lines.start])?);
        end = table[0].lines.start;
        let mut opening = None;
        for Block { lines: own, headings } in table {
            asides.extend_from_slice(&lines[end..own.start]);
            // Each block may have widths of its own.
            let (mut rows, at) = (columns::of_a_table(&lines[own.clone()])?, headings - own.start);
            let first =
                lines[*headings..own.end].iter().find(|line| line.is_data()).map(|line| &line.cells[..2]);
            let start = (
                rows[at].1.clone(),
                first.map(|it| [Some(&it[0].text), it[0].is_a_date().then_some(&it[1].text)]),
            );
            match (&opening, parts.last_mut()) {
                // A block that starts again from the first half-hour, under a title, is another site's or another day's.
                (Some((headings, first)), Some(part))
                    if *headings == start.0 && (at == 0 || *first != start.1) =>
                {
                    let is_dated = lines[own.start..][..at]
                        .iter()
                        .flat_map(|line| &line.cells)
                        .any(|it| it.text.contains(char::is_numeric));
                    if !is_dated {
                        asides.extend_from_slice(&lines[own.start..][..at]);
                        rows.drain(..=at);
                    }
                    part.append(&mut rows);
                }
                _ => {
                    parts.push(rows);
                    opening = Some(start);
                }
            }
            end = own.end;
        }
    }
    asides.sort_by_key(|line| line.number);
    parts.extend([columns::of_a_cover(&lines[end..])?, columns::of_a_cover(&asides)?]);

    let (mut sheets, mut room) = (Vec::<Worksheet>::new(), Room::default());
    for rows in parts.into_iter().filter(|rows| !rows.is_empty()) {
        let pages = place::pages(place::page(rows[0].0), place::page(rows[rows.len() - 1].0));
        let alike = sheets.iter().filter(|sheet| sheet.name.split(" (").next() == Some(&pages)).count();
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
                && !line.has_figures()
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
    let first: Vec<&Line> = lines.iter().filter(|line| line.is_data()).take(LONG).collect();
    let width = first.iter().map(|line| line.cells.len()).min().unwrap_or_default();
    let is_in_its_columns = |line: &Line| {
        let columns = || first.iter().copied().chain(&lines[..1]).flat_map(|line| &line.cells);
        let is_in_one = |cell: &Cell| columns().any(|it| cell.overlap(it.left, it.right) > 0.0);
        line.cells.iter().filter(|cell| cell.is_a_figure()).all(is_in_one)
    };
    let is_a_row =
        |line: &Line| line.is_data() && line.cells.len() * 3 > width * 2 && is_in_its_columns(line);
    let last = lines.iter().rposition(is_a_row).unwrap_or_default();
    // A total may be alone at the top of the next page, but words there start something else.
    let is_its_own = |line: &&Line| {
        is_in_its_columns(line)
            && (place::page(line.number) == place::page(lines[last].number) || line.has_figures())
    };
    let below: Vec<&Line> = lines[last + 1..].iter().take_while(is_its_own).collect();
    last + 1 + below.iter().rposition(|line| line.has_figures()).map_or(0, |at| at + 1)
}
