//! Headings that are wrapped over two rows, as "Supply" is over "date".

use super::{RawTable, Rows, headings_of};
use crate::input::Hints;
use crate::input::shape::is_a_value;
use crate::model::Problem;

/// Fewer cells than this may be a title and its subtitle.
const NARROWEST: usize = 4;

/// Joins the table's headings to their other halves, in the row below them or else in the row above.
pub fn apply(table: &mut RawTable) -> Result<(), Problem> {
    let below = table.rows.peek(1).first().map(|(_, cells)| headings_of(cells));
    let above = table.titles.last().filter(|(line, _)| line + 1 == table.heading_line);
    let above = above.map(|(_, cells)| headings_of(cells));
    // Only small letters show that the lower row is not whole, under the names of groups of columns.
    let runs_on = table.headings.iter().filter(|text| text.starts_with(char::is_lowercase)).count() * 2
        > table.headings.len();
    let joined = if let Some(joined) = below.and_then(|below| join(&table.headings, &below)) {
        table.rows.next_row()?;
        joined
    } else if let Some(joined) = above.filter(|_| runs_on).and_then(|above| join(&above, &table.headings)) {
        table.titles.pop();
        joined
    } else {
        return Ok(());
    };
    table.notes.push("The headings run over two rows, which were read as one.".into());
    (table.headings, table.full_headings) = (Vec::new(), Vec::new());
    joined.iter().for_each(|heading| table.add_column(heading));
    Ok(())
}

/// `None` unless nearly every column has a word or two in each row.
fn join(upper: &[String], lower: &[String]) -> Option<Vec<String>> {
    // Whole headings may have a database's names for them below.
    let is_a_code = |text: &str| {
        text.contains('_')
            || text
                .chars()
                .zip(text.chars().skip(1))
                .any(|(one, next)| one.is_lowercase() && next.is_uppercase())
    };
    let is_a_half = |text: &String| {
        text.split(' ').count() <= 2
            && !is_a_code(text)
            && !text.contains(':')
            && !is_a_value(text)
            && !Hints::new(text).is_a_unit()
    };
    let pairs = || upper.iter().zip(lower);
    let whole = pairs().filter(|(upper, lower)| !upper.is_empty() && !lower.is_empty()).count();
    let is_wrapped = upper.len() == lower.len()
        && whole >= NARROWEST.max(upper.len() * 3 / 4)
        && pairs().all(|(upper, lower)| {
            is_a_half(upper) && is_a_half(lower) && (upper.is_empty() || !upper.eq_ignore_ascii_case(lower))
        });
    is_wrapped.then(|| pairs().map(|(upper, lower)| format!("{upper} {lower}").trim().to_owned()).collect())
}
