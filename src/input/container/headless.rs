//! A meter's export with a day to a row and no headings, which its shape alone explains.

use super::RawTable;
use crate::input::shape::{is_a_date, is_a_day, is_a_value};
use crate::input::slots;
use crate::input::text::is_mpan;

/// With one figure more or fewer, nothing would show which is a total or which half-hour is missing.
const HALF_HOURS: usize = 48;

/// Gives the table headings, if its first row is a date and then just a day's figures, with or without flags.
pub fn apply(table: &mut RawTable) {
    let Some(date) = table.headings.iter().position(|cell| is_a_day(cell)) else {
        return;
    };
    let (before, after) = (&table.headings[..date], &table.headings[date + 1..]);
    let figures: Vec<usize> = (0..after.len()).filter(|&index| is_a_value(&after[index])).collect();
    let is_evenly_spaced = (1..=2).any(|step| figures.windows(2).all(|pair| pair[1] - pair[0] == step));
    let are_headings = !slots::find(&table.full_headings).is_empty() || after.iter().any(|it| is_a_date(it));
    if figures.len() != HALF_HOURS || !is_evenly_spaced || are_headings {
        return;
    }
    let names = before.iter().enumerate().map(|(index, cell)| match is_mpan(cell) {
        true => "MPAN".to_owned(),
        false => format!("Column {}", index + 1),
    });
    let half_hours = (0..after.len()).map(|index| match figures.binary_search(&index) {
        Ok(position) => format!("HH{}", position + 1),
        Err(0) => format!("Column {}", date + index + 2),
        Err(_) => "Flag".to_owned(),
    });
    let headings: Vec<String> = names.chain(["Date".to_owned()]).chain(half_hours).collect();

    table.rows.put_back(table.heading_line, std::mem::take(&mut table.headings).into());
    table.full_headings.clear();
    headings.iter().for_each(|heading| table.add_column(heading));
    table
        .notes
        .push("There are no headings. The 48 figures after each date were read as its half-hours.".into());
}
