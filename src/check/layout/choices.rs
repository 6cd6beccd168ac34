//! The user's choices that reach one table or one sheet, without the names of its file.

use std::collections::BTreeMap;

use super::names;
use crate::input::{ReadOptions, SheetChoice, SheetReport, TableReport};

pub fn for_sheet(sheet: &SheetReport, options: &ReadOptions) -> Option<SheetChoice> {
    let under = |name: &str| options.sheets.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
    under(&sheet.key).or_else(|| under(&sheet.name)).map(|(_, choice)| *choice)
}

/// Meanings by heading or by position. A key with a narrower scope displaces one with a wider.
pub fn for_columns(file: &str, table: &TableReport, options: &ReadOptions) -> BTreeMap<String, String> {
    let mut scopes = vec![String::new(), format!("{file}!")];
    scopes.extend(table.sheet.iter().flat_map(|sheet| [format!("{sheet}!"), format!("{file}!{sheet}!")]));
    let (headings, mut chosen) = (names::headings(table), BTreeMap::new());
    for scope in scopes {
        for (key, meaning) in &options.columns {
            let parts =
                key.split_at_checked(scope.len()).filter(|(start, _)| start.eq_ignore_ascii_case(&scope));
            let Some(target) = parts.map(|(_, target)| target.trim()) else { continue };
            let heading = headings.iter().copied().find(|heading| heading.eq_ignore_ascii_case(target));
            let target = heading.or(is_a_position(target).then_some(target));
            chosen.extend(target.map(|target| (target.to_owned(), meaning.clone())));
        }
    }
    chosen
}

pub fn is_a_position(target: &str) -> bool {
    target.strip_prefix('#').is_some_and(|number| number.parse::<usize>().is_ok())
}

/// The key for a heading or a position in this table alone.
pub fn key(file: &str, table: &TableReport, target: &str) -> String {
    table
        .sheet
        .as_ref()
        .map_or_else(|| format!("{file}!{target}"), |sheet| format!("{file}!{sheet}!{target}"))
}
