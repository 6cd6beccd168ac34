//! Names of sheets and columns, as they stay the same from one month's bill to the next.

use std::collections::BTreeSet;

use crate::input::TableReport;
pub use crate::input::text::undated;

/// The name without its date, unless only the date tells it from one of the others.
pub fn lasting(name: &str, all: &[&str]) -> String {
    let stem = undated(name);
    if stem == name || find(&stem, all) == Some(name) { stem } else { name.to_owned() }
}

pub fn all_lasting(all: &[&str]) -> Vec<String> {
    all.iter().map(|name| lasting(name, all)).collect()
}

/// The one of `all` that a saved name stands for.
pub fn find<'a>(saved: &str, all: &[&'a str]) -> Option<&'a str> {
    let exact = all.iter().find(|name| name.eq_ignore_ascii_case(saved));
    let mut dated = all.iter().filter(|name| undated(name).eq_ignore_ascii_case(saved));
    exact.or_else(|| dated.next().filter(|_| dated.next().is_none())).copied()
}

/// A blank heading is reported only if its column is used, so it is no mark of a table.
pub fn headings(table: &TableReport) -> Vec<&str> {
    table.columns.iter().map(|column| column.heading.as_str()).filter(|text| !text.is_empty()).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// More than three in four of the headings are shared.
    Near,
    Same,
}

/// Digits are left out, so that a day's half-hours count as one heading and do not outweigh the rest.
pub fn likeness(first: &[String], second: &[String]) -> Option<Likeness> {
    let [first, second]: [BTreeSet<String>; 2] = [first, second].map(|headings| {
        headings.iter().map(|text| text.to_lowercase().replace(char::is_numeric, "")).collect()
    });
    let is_near = first.intersection(&second).count() * 4 > first.len().max(second.len()) * 3;
    if first == second { Some(Likeness::Same) } else { is_near.then_some(Likeness::Near) }
}
