//! What the user said about columns and sheets, and the keys that say which one is meant.
//!
//! A column's key is `HEADING`, `FILE!HEADING`, `SHEET!HEADING` or `FILE!SHEET!HEADING`, with `#7`
//! for the seventh column in place of a heading. A sheet's key is `SHEET` or `FILE!SHEET`.

use super::binding::Chosen;
use super::{FileReport, Heading, Layout, ReadOptions, SheetChoice};
use crate::model::{Problem, limits, quote};

/// What a column picker or `--column` says to leave a column out.
pub const IGNORE: &str = "ignore";

/// The user's choices, as they apply to one file or to one sheet of it.
#[derive(Clone, Copy)]
pub struct Choices<'a> {
    pub options: &'a ReadOptions,
    pub file: &'a str,
    pub sheet: Option<&'a str>,
}

impl<'a> Choices<'a> {
    /// The most specific choice for each column. Within one scope, a position beats a heading.
    pub fn columns(self, headings: &[String]) -> Vec<Option<Chosen<'a>>> {
        let mut chosen = vec![None; headings.len()];
        for targets in self.targets() {
            for &(target, meaning) in targets.iter().rev() {
                for (slot, _) in chosen.iter_mut().zip(headings).filter(|(_, text)| is_same(text, target)) {
                    *slot = Some(Chosen { meaning, is_by_position: false });
                }
            }
            for (target, meaning) in targets {
                if let Some(slot) = position(target, headings).and_then(|index| chosen.get_mut(index)) {
                    *slot = Some(Chosen { meaning, is_by_position: true });
                }
            }
        }
        chosen
    }

    /// How many columns there must be for every choice by position to name one.
    pub fn width(self, headings: &[String]) -> usize {
        let positions = self.targets().into_iter().flatten();
        positions.filter_map(|(target, _)| position(target, headings)).max().map_or(0, |index| index + 1)
    }

    /// The key that names this column and no other.
    pub fn column_key(self, headings: &[String], index: usize) -> String {
        let count = |name: &str| headings.iter().filter(|text| is_same(text, name)).count();
        // A heading with a line break in it could not be typed.
        let can_name_it =
            |text: &&String| !text.trim().is_empty() && !text.contains(char::is_control) && count(text) == 1;
        let heading = headings.get(index).filter(can_name_it);
        let target = heading.cloned().unwrap_or_else(|| {
            let mut target = format!("#{}", index + 1);
            // Another column may be headed `#7`, which `#07` cannot be taken for.
            while count(&target) > 0 {
                target.insert(1, '0');
            }
            target
        });
        format!("{}!{target}", self.key())
    }

    /// The key of the sheet, or outside a workbook the name of the file.
    pub fn key(self) -> String {
        self.sheet.map_or_else(|| self.file.to_owned(), |sheet| format!("{}!{sheet}", self.file))
    }

    /// Whether the user asked for the sheet to be read or left out.
    pub fn for_sheet(self) -> Option<SheetChoice> {
        let sheet = self.sheet?;
        let choices = || self.options.sheets.iter();
        let in_this_file =
            choices().find(|(key, _)| after_file(key, self.file).is_some_and(|name| is_same(name, sheet)));
        in_this_file.or_else(|| choices().find(|(key, _)| is_same(key, sheet))).map(|(_, choice)| *choice)
    }

    /// The headings or positions that apply here, with their meanings, from the widest scope to the narrowest.
    fn targets(self) -> [Vec<(&'a str, &'a str)>; 4] {
        let within = |strip: &dyn Fn(&'a str) -> Option<&'a str>| {
            let choices = self.options.columns.iter();
            choices.filter_map(|(key, meaning)| Some((strip(key)?.trim(), meaning.as_str()))).collect()
        };
        [
            within(&Some),
            within(&|key| after_file(key, self.file)),
            within(&|key| self.after_sheet(key)),
            within(&|key| self.after_sheet(after_file(key, self.file)?)),
        ]
    }

    fn after_sheet(self, key: &str) -> Option<&str> {
        let sheet = self.sheet?;
        let (name, rest) = key.split_at_checked(sheet.len())?;
        rest.strip_prefix('!').filter(|_| is_same(name, sheet))
    }
}

fn after_file<'a>(key: &'a str, file: &str) -> Option<&'a str> {
    key.strip_prefix(file)?.strip_prefix('!')
}

fn is_same(first: &str, second: &str) -> bool {
    first.eq_ignore_ascii_case(second)
}

/// The index that `#7` stands for, unless a column has that very heading.
fn position(target: &str, headings: &[String]) -> Option<usize> {
    let index = target.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1)?;
    (index < limits::COLUMNS && !headings.iter().any(|text| is_same(text, target))).then_some(index)
}

/// Refuses a chosen meaning that no layout has, which would otherwise just drop the column.
pub fn check_column_choices(layouts: &[&'static Layout], options: &ReadOptions) -> Result<(), Problem> {
    let fields = || layouts.iter().flat_map(|layout| layout.fields);
    let is_known = |meaning: &str| {
        let heading = Heading::new(meaning);
        meaning == IGNORE
            || fields()
                .any(|field| field.name.eq_ignore_ascii_case(meaning) || heading.is_one_of(field.aliases))
    };
    let Some(meaning) = options.columns.values().find(|meaning| !is_known(meaning)) else { return Ok(()) };
    let mut names: Vec<&str> = fields().map(|field| field.name).collect();
    names.sort();
    names.dedup();
    let cure = format!("Use {IGNORE}, or one of: {}.", names.join(", "));
    Err(Problem::new(format!("There is no field called {}.", quote(meaning)), cure)
        .in_column("column")
        .cured_by("columns"))
}

/// A warning for each choice that names no column, since the column that was meant is then read without it.
pub fn idle_column_choices(files: &[FileReport], options: &ReadOptions) -> Vec<String> {
    let names_a_column = |key: &str| {
        let targets = || key.match_indices('!').map(|(at, _)| &key[at + 1..]).chain([key]).map(str::trim);
        let mut columns = files.iter().flat_map(|file| &file.tables).flat_map(|table| &table.columns);
        targets().any(|target| position(target, &[]).is_some())
            || columns.any(|column| targets().any(|target| is_same(target, &column.heading)))
    };
    let idle = options.columns.keys().filter(|key| !names_a_column(key)).take(limits::PROBLEMS);
    idle.map(|key| format!("No column that was read is headed {}, so that choice had no effect.", quote(key)))
        .collect()
}

/// Whether a key names a sheet in one of the files. `None` if a file could not be opened to see.
pub fn sheet_exists(key: &str, files: &[FileReport]) -> Option<bool> {
    let is_in = |file: &FileReport| {
        let names = || std::iter::once(key).chain(after_file(key, &file.name));
        file.sheets.iter().any(|sheet| names().any(|name| is_same(name, &sheet.name)))
    };
    files.iter().all(|file| !file.format.is_empty()).then(|| files.iter().any(is_in))
}

/// Refuses a choice that names no sheet, since the sheet that was meant is then read against the
/// user's wish. Call it once every file has been scanned.
pub fn check_sheet_choices(files: &[FileReport], options: &ReadOptions) -> Result<(), Problem> {
    let Some(key) = options.sheets.keys().find(|key| sheet_exists(key, files) == Some(false)) else {
        return Ok(());
    };
    let sheets = files.iter().flat_map(|file| &file.sheets);
    let names: Vec<String> = sheets.take(12).map(|sheet| quote(&sheet.name)).collect();
    let cure = if names.is_empty() {
        "Leave the option out, as none of the files is a workbook.".to_owned()
    } else {
        format!("Name one of {}, alone or as FILE!SHEET.", names.join(", "))
    };
    Err(Problem::new(format!("There is no sheet called {}.", quote(key)), cure)
        .in_column("sheet")
        .cured_by("sheets"))
}
