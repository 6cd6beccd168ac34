//! Undoes what printing did to a long table: its page numbers, its running heads, and columns sent on to later pages.

use super::lines::Line;
use super::text::Cell;
use crate::input::shape::is_a_value;
use crate::input::{Hints, Word};

/// A page with this many rows of data is part of a long table.
const ROWS: usize = 8;
/// How far to the right a page's overflow is put. No page is as wide.
const OVERFLOW: f64 = 20_000.0;

/// The lines of the pages in order, and apart from them the first of each running foot.
pub fn join(mut pages: Vec<Vec<Line>>) -> (Vec<Line>, Vec<Line>) {
    (1..).zip(&mut pages).for_each(|(number, page)| remove_its_number(page, number));
    rejoin_columns(&mut pages);
    let mut feet = Vec::<Line>::new();
    // Each page is compared with the one before, so they are taken from the last.
    for at in (1..pages.len()).rev() {
        let [before, page] = &mut pages[at - 1..=at] else { continue };
        let rows = || before.iter().enumerate().filter(|it| it.1.is_data()).map(|it| it.0);
        let Some((first, last)) = rows().next().zip(rows().next_back()).filter(|_| rows().count() >= ROWS)
        else {
            continue;
        };
        let is_among =
            |line: &Line, others: &[Line]| !line.has_figures() && others.iter().any(|it| is_a_copy(it, line));
        let foot: Vec<Line> =
            before.extract_if(last + 1.., |line| is_among(line, page) || is_among(line, &feet)).collect();
        let has_rows = page.iter().any(Line::is_data);
        page.retain(|line| !(is_among(line, &foot) || has_rows && is_among(line, &before[..first])));
        feet.retain(|line| !is_among(line, &foot));
        feet.splice(..0, foot);
    }
    (pages.concat(), feet)
}

fn is_a_copy(one: &Line, other: &Line) -> bool {
    let is_alike = |(a, b): (&Cell, &Cell)| {
        a.text == b.text && (a.left - b.left).abs() + (a.baseline - b.baseline).abs() < 2.0
    };
    one.cells.len() == other.cells.len() && one.cells.iter().zip(&other.cells).all(is_alike)
}

/// Such as `Page 2 of 5`, or `2/5` at the foot of the second page.
fn remove_its_number(page: &mut Vec<Line>, number: usize) {
    let (last, width) =
        (page.len().saturating_sub(1), page.iter().map(|line| line.cells.len()).max().unwrap_or_default());
    // A foot may have a date and a time too, but it is narrower than a row.
    let is_apart = |at: usize, line: &Line| !line.is_data() || at == last && line.cells.len() + 2 <= width;
    for (at, line) in
        page.iter_mut().enumerate().filter(|(at, line)| (*at < 2 || at + 2 > last) && is_apart(*at, line))
    {
        line.cells.retain(|cell| {
            let (hints, mut numbers) =
                (Hints::new(&cell.text), cell.text.split(|c: char| !c.is_ascii_digit()));
            let is_bare =
                !cell.text.contains(|c: char| c.is_alphabetic() || ".£".contains(c)) && cell.text.len() < 10;
            let is_its_own =
                at == last && is_bare && numbers.find(|it| !it.is_empty()) == Some(&number.to_string());
            !(is_its_own || hints.has(Word::Page) && hints.has_only(Word::Page | Word::Filler))
        });
        line.values = line.cells.iter().filter(|cell| is_a_value(&cell.text)).count();
    }
    page.retain(|line| !line.cells.is_empty());
}

/// A sheet too wide for its paper goes on over as many pages again, with the same rows and no dates.
fn rejoin_columns(pages: &mut Vec<Vec<Line>>) {
    let is_dated = |line: &&Line| line.is_data() && line.cells.iter().take(4).any(Cell::is_a_date);
    let (mut start, mut offset, mut fewest) = (0, OVERFLOW, ROWS * 2);
    while start < pages.len() {
        let length = pages[start..]
            .iter()
            .take_while(|page| page.iter().filter(is_dated).count() * 3 > page.len())
            .count();
        let (dated, rest) = pages[start..].split_at_mut(length);
        let row_in = |page: &[Line], line: &Line| {
            page.iter().position(|it| (it.baseline() - line.baseline()).abs() < line.cells[0].size / 2.0)
        };
        let continues = |(page, more): (&Vec<Line>, &Vec<Line>)| {
            let rows = more.iter().filter(|line| line.values > 0);
            rows.clone().all(|line| !is_dated(&line) && row_in(page, line).is_some())
                && rows.count() * 10 >= page.iter().filter(is_dated).count() * 9
        };
        let rows: usize = dated.iter().map(|page| page.iter().filter(is_dated).count()).sum();
        if rows < fewest || rest.len() < length || !dated.iter().zip(&*rest).all(continues) {
            (start, offset) = (start + length.saturating_sub(1).max(1), OVERFLOW);
            continue;
        }
        for (page, more) in dated.iter_mut().zip(&*rest) {
            for line in more {
                // Words that are beside no row are a running head, which the earlier page has too.
                let Some(row) = row_in(page, line).filter(|&row| !is_a_copy(&page[row], line)) else {
                    continue;
                };
                let moved = |cell: &Cell| Cell {
                    left: cell.left + offset,
                    right: cell.right + offset,
                    ..cell.clone()
                };
                page[row].cells.extend(line.cells.iter().map(moved));
                page[row].values += line.values;
            }
        }
        pages.drain(start + length..start + length * 2);
        // Printed across and then down, a sheet may end on pages with hardly a row.
        (offset, fewest) = (offset + OVERFLOW, 1);
    }
}
