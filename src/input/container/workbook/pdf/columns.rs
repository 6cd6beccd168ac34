//! Gives each cell its column, from where the cells of the other lines stand.

use super::lines::Line;
use super::text::Cell;
use crate::input::container::too_wide;
use crate::model::{Problem, limits};

#[derive(Clone, Copy)]
struct Column {
    left: f64,
    right: f64,
    /// It has a cell in a row of data.
    has_data: bool,
    has_a_heading: bool,
}

pub fn of_a_cover(lines: &[Line]) -> Result<Vec<(u32, Vec<String>)>, Problem> {
    lay_out(lines, |line| line.values > 0)
}

pub fn of_a_table(lines: &[Line]) -> Result<Vec<(u32, Vec<String>)>, Problem> {
    lay_out(lines, Line::is_data)
}

/// The lines that `is_a_row` are placed first, the fullest leading, so that a title cannot run two columns together.
fn lay_out(lines: &[Line], is_a_row: fn(&Line) -> bool) -> Result<Vec<(u32, Vec<String>)>, Problem> {
    let mut order: Vec<usize> = (0..lines.len()).collect();
    order.sort_by_key(|&at| std::cmp::Reverse((is_a_row(&lines[at]), lines[at].cells.len())));
    let (mut columns, mut places) = (Vec::<Column>::new(), vec![Vec::new(); lines.len()]);
    for at in order {
        let line = &lines[at];
        for cell in &line.cells {
            let place = place(cell, &mut columns, &places[at], is_a_row(line));
            if line.cells.len() == 1 && line.values == 0 && place.is_none() {
                // Words on their own need no column of their own.
                places[at].push(None);
                continue;
            }
            let place = place.unwrap_or_else(|| {
                let Cell { left, right, .. } = *cell;
                columns.push(Column { left, right, has_data: false, has_a_heading: false });
                columns.len() - 1
            });
            columns[place].has_data |= is_a_row(line);
            columns[place].has_a_heading |= line.could_be_headings();
            places[at].push(Some(place));
        }
        if columns.len() > limits::COLUMNS {
            return Err(too_wide());
        }
    }
    let positions = positions(&columns, &places);
    let row = |(line, places): (&Line, Vec<Option<usize>>)| {
        let mut cells = Vec::new();
        for (cell, place) in line.cells.iter().zip(places) {
            let position = place.map_or(0, |place| positions[place]);
            cells.resize(cells.len().max(position + 1), String::new());
            cells[position].clone_from(&cell.text);
        }
        (line.number, cells)
    };
    Ok(lines.iter().zip(places).map(row).collect())
}

/// The column that a cell stands in, of those that its line has not `taken`. Of several, it is the best aligned.
fn place(cell: &Cell, columns: &mut [Column], taken: &[Option<usize>], widens: bool) -> Option<usize> {
    let touched: Vec<usize> =
        (0..columns.len()).filter(|&at| cell.overlap(columns[at].left, columns[at].right) > 0.0).collect();
    let misalignment = |at: &usize| {
        let (left, right) = (cell.left - columns[*at].left, cell.right - columns[*at].right);
        left.abs().min(right.abs()).min((left + right).abs() / 2.0)
    };
    let free = touched.iter().copied().filter(|at| !taken.contains(&Some(*at)));
    let place = free.min_by(|a, b| misalignment(a).total_cmp(&misalignment(b)))?;
    if touched.len() == 1 && widens {
        let column = &mut columns[place];
        (column.left, column.right) = (column.left.min(cell.left), column.right.max(cell.right));
    }
    Some(place)
}

/// Each column's position from the left. A heading or a label that is set to one side of its figures shares theirs.
fn positions(columns: &[Column], places: &[Vec<Option<usize>>]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..columns.len()).collect();
    order.sort_by(|&a, &b| columns[a].left.total_cmp(&columns[b].left));
    let belongs = |words: usize, data: usize| {
        let ([own, other], is_beside) = ([columns[words], columns[data]], |line: &Vec<_>| {
            line.contains(&Some(words)) && line.contains(&Some(data))
        });
        let are_apart = own.has_a_heading && other.has_a_heading || places.iter().any(is_beside);
        !own.has_data && other.has_data && !are_apart
    };
    let (mut positions, mut rest, mut position) = (vec![0; columns.len()], &order[..], 0);
    while !rest.is_empty() {
        let width = match *rest {
            [first, second, ..]
                if belongs(first, second) || columns[second].has_a_heading && belongs(second, first) =>
            {
                2
            }
            _ => 1,
        };
        rest[..width].iter().for_each(|&column| positions[column] = position);
        (rest, position) = (&rest[width..], position + 1);
    }
    positions
}
