//! Rows that are not data, or that do not fit their headings.

use csv::StringRecord;

use crate::input::Row;
use crate::input::text::trim;
use crate::model::{Problem, quote};

/// A message names this many of the cells that a row lacks.
const NAMED: usize = 4;

/// Files joined end to end, or pasted twice, repeat their headings. A block may leave out the last of them.
pub fn repeats(headings: &[String], cells: &StringRecord) -> bool {
    let pairs = cells.iter().map(trim).zip(headings);
    let alike = pairs.take_while(|(cell, heading)| cell.eq_ignore_ascii_case(heading)).count();
    alike >= headings.len().min(2)
        && cells.iter().take(headings.len()).skip(alike).all(|cell| trim(cell).is_empty())
}

/// A row with too few cells, or too many.
#[inline]
pub fn misshapen(row: &Row) -> Option<Problem> {
    if row.cells.len() == row.headings.len() { None } else { too_short_or_long(row) }
}

#[cold]
fn too_short_or_long(row: &Row) -> Option<Problem> {
    let (cells, headings) = (row.cells, row.headings);
    let missing: Vec<&String> =
        headings.iter().skip(cells.len()).filter(|heading| !heading.is_empty()).collect();
    let problem = if let Some(first) = missing.first() {
        let mut names: Vec<String> = missing.iter().take(NAMED).map(|heading| quote(heading)).collect();
        names.extend((missing.len() > NAMED).then(|| format!("and {} more", missing.len() - NAMED)));
        let cause = format!("The row is cut short: it has nothing for {}.", names.join(", "));
        Problem::new(cause, "Complete the row, keeping a separator for each empty cell, or delete it.")
            .in_column(first)
    } else {
        let extra = cells.iter().skip(headings.len()).map(trim).find(|cell| !cell.is_empty())?;
        let cause = format!("The row has more cells than there are headings: {} is left over.", quote(extra));
        Problem::new(
            cause,
            "Put quotation marks round any value with a comma in it, or add the missing heading.",
        )
    };
    Some(row.place(problem))
}
