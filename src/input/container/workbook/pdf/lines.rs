//! Puts a page's cells on their baselines, with wrapped text made whole again.

use std::ops::RangeInclusive;

use super::past_the_limit;
use super::text::Cell;
use crate::input::shape::{self, is_a_value};
use crate::input::{DecimalMark, number};
use crate::model::{Problem, place};

/// The lines of one cell are no further apart than this many times the size of their text.
const LEADING: f64 = 1.65;

#[derive(Clone)]
pub struct Line {
    /// Its place, as `place::line` gives it. Numbers are skipped at a wide gap, as they are at a sheet's empty row.
    pub number: u32,
    /// From left to right. There is at least one.
    pub cells: Vec<Cell>,
    pub values: usize,
}

impl Line {
    pub fn baseline(&self) -> f64 {
        self.cells[0].baseline
    }

    /// Whether it could be a row of half-hourly figures.
    pub fn is_data(&self) -> bool {
        self.values >= 2 && self.values * 2 >= self.cells.len() && self.has_figures()
    }

    pub fn has_figures(&self) -> bool {
        self.cells.iter().any(Cell::is_a_figure)
    }

    pub fn could_be_headings(&self) -> bool {
        self.values == 0 && self.cells.len() > 1
    }
}

fn is_a_date(text: &str) -> bool {
    shape::is_a_date(text) && number::parse_loose(text, DecimalMark::Point).is_none()
}

impl Cell {
    pub fn is_a_date(&self) -> bool {
        is_a_date(&self.text)
    }

    pub fn is_a_figure(&self) -> bool {
        self.text.contains(|c: char| c.is_ascii_digit())
            && number::parse_loose(&self.text, DecimalMark::Point).is_some()
    }
    /// How far it shares the same stretch of the page's width. It is negative for a gap.
    pub fn overlap(&self, left: f64, right: f64) -> f64 {
        self.right.min(right) - self.left.max(left)
    }
}

pub fn arrange(cells: Vec<Cell>, page: u32) -> Result<Vec<Line>, Problem> {
    // Text that runs another way, such as a watermark, comes after the rest.
    let mut cells = cells;
    cells.sort_by_key(|cell| cell.angle);
    let mut directions: Vec<&[Cell]> = cells.chunk_by(|a, b| a.angle == b.angle).collect();
    directions.sort_by_key(|cells| std::cmp::Reverse(cells.len()));
    let mut lines: Vec<Line> = directions.into_iter().flat_map(unwrapped).map(line).collect();

    let mut steps: Vec<f64> = lines.windows(2).map(|it| it[1].baseline() - it[0].baseline()).collect();
    let gaps = steps.clone();
    steps.sort_by(f64::total_cmp);
    let usual = steps.get(steps.len() / 2).copied().unwrap_or_default();
    let mut row = 0;
    for (line, gap) in lines.iter_mut().zip([0.0].into_iter().chain(gaps)) {
        row += if (0.0..=usual * 1.7).contains(&gap) { 1 } else { 2 };
        let too_long = || past_the_limit(format!("has a page of {} lines or more", place::PAGE_LINES));
        line.number = place::line(page, row).ok_or_else(too_long)?;
    }
    Ok(lines)
}

/// For each cell, which baseline it is on, counted from the top.
fn rows_of(cells: &[Cell]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..cells.len()).collect();
    order.sort_by(|&a, &b| cells[a].baseline.total_cmp(&cells[b].baseline));
    let (mut rows, mut row, mut first) = (vec![0; cells.len()], 0, &cells[order[0]]);
    for at in order {
        if cells[at].baseline - first.baseline > cells[at].size.min(first.size) * 0.4 {
            (row, first) = (row + 1, &cells[at]);
        }
        rows[at] = row;
    }
    rows
}

/// The cells of each row. The lines of a wrapped cell are drawn one after another, which tells them from rows.
fn unwrapped(cells: &[Cell]) -> Vec<Vec<Cell>> {
    let rows = rows_of(cells);
    let height = rows.iter().max().map_or(0, |last| last + 1);
    let (mut counts, mut has_value, mut margins) =
        (vec![0; height], vec![false; height], vec![f64::MAX; height]);
    for (cell, &row) in cells.iter().zip(&rows) {
        counts[row] += 1;
        has_value[row] |= is_a_value(&cell.text);
        margins[row] = margins[row].min(cell.left);
    }
    let mut whole: Vec<(Cell, RangeInclusive<usize>)> = Vec::new();
    for (cell, &row) in cells.iter().zip(&rows) {
        let wraps = |(above, span): &&mut (Cell, RangeInclusive<usize>)| {
            let is_beneath = row > *span.end()
                && cell.baseline - above.baseline < cell.size * LEADING
                && (cell.size - above.size).abs() < 0.5
                && cell.overlap(above.left, above.right) > 0.0;
            if !is_beneath || is_a_value(&above.text) || is_a_value(&cell.text) {
                return is_beneath
                    && is_a_date(&format!("{} {}", above.text, cell.text))
                    && !is_a_date(&cell.text);
            }
            let has_neighbours =
                counts[*span.start()] > 1 || row > span.end() + 1 || margins[row] < cell.left - cell.size;
            let reads_on = cell.text.starts_with(|c: char| c.is_lowercase() || c == '(');
            has_value[*span.start()..=row].iter().filter(|it| **it).count() < 2
                && (reads_on || has_neighbours && !has_value[row] && !cell.text.contains(':'))
        };
        match whole.last_mut().filter(wraps) {
            Some((above, span)) => {
                above.text.extend((!above.text.ends_with(['-', '/'])).then_some(' '));
                above.text += &cell.text;
                (above.left, above.right) = (above.left.min(cell.left), above.right.max(cell.right));
                (above.baseline, *span) = (cell.baseline, *span.start()..=row);
            }
            None => whole.push((cell.clone(), row..=row)),
        }
    }
    // A wrapped cell goes on the baseline that has its figures, or else that most cells reach.
    let mut reach = vec![0; height];
    whole.iter().flat_map(|(_, span)| span.clone()).for_each(|row| reach[row] += 1);
    let mut baselines = vec![0.0; height];
    cells.iter().zip(&rows).for_each(|(cell, &row)| baselines[row] = cell.baseline);
    let mut by_row = vec![Vec::new(); height];
    for (cell, span) in whole {
        let row = span.max_by_key(|&row| (has_value[row], reach[row])).unwrap_or_default();
        by_row[row].push(Cell { baseline: baselines[row], ..cell });
    }
    by_row.retain(|cells| !cells.is_empty());
    by_row
}

fn line(mut parts: Vec<Cell>) -> Line {
    parts.sort_by(|a, b| a.left.total_cmp(&b.left));
    // Bold type may be made by drawing the text twice.
    parts.dedup_by(|b, a| a.text == b.text && b.left - a.left < a.size * 0.2);
    let mut cells: Vec<Cell> = Vec::new();
    for part in parts {
        // An accounting format sets the currency, and any sign before it, apart from the figure.
        let is_its_figure = |sign: &Cell| {
            sign.text.ends_with(['£', '€', '$']) && sign.text.chars().count() <= 2 && is_a_value(&part.text)
        };
        let touches = |last: &Cell| {
            (part.left - last.right).abs() < last.size * 0.05
                && !is_a_value(&last.text)
                && !last.ends_before(&part)
        };
        match cells.last_mut() {
            Some(last) if last.text == "£" && part.text == "-" => {
                *last = Cell { text: "£0".into(), ..part }
            }
            Some(last) if is_its_figure(last) => {
                *last = Cell { text: last.text.clone() + &part.text, ..part }
            }
            Some(last) if touches(last) => {
                (last.text, last.right) = (last.text.clone() + &part.text, part.right)
            }
            _ => cells.push(part),
        }
    }
    Line { number: 0, values: cells.iter().filter(|cell| is_a_value(&cell.text)).count(), cells }
}
