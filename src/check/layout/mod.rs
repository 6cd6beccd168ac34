//! A bill's layout and terms, saved so that the next bill from the same sender needs no answers.
//!
//! It holds no amount or volume of the bill, and no file's name. A table is known again by its headings.

mod choices;
mod fit;
mod names;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::invoice::MISSING;
use super::{AmountKind, CheckOptions, CheckReport, Topic, read};
use crate::input::decode::{self, Content};
use crate::input::{
    FileReport, IGNORE, ReadOptions, SheetChoice, Source, TableRole, check_column_choices, scan_past_covers,
};
use crate::model::{Error, Problem, harmless_json, quote};

/// Version 2 adds the options for an invoice's lines. A layout that has none is saved as version 1.
const VERSION: u64 = 2;
/// The member that gives the version, and by which a layout is told from other JSON.
const MARK: &str = "cashoutLayout";

/// The topics that are settled by how a sender writes its bills. The others are about one bill's own figures.
pub const LASTING: [Topic; 7] =
    [Topic::Columns, Topic::Units, Topic::Signs, Topic::Dates, Topic::Times, Topic::Runs, Topic::Rounding];

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SavedLayout {
    cashout_layout: u64,
    #[serde(default)]
    files: Vec<SavedFile>,
    #[serde(default)]
    pub options: CheckOptions,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct SavedFile {
    sheets: BTreeMap<String, SheetChoice>,
    tables: Vec<SavedTable>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
struct SavedTable {
    is_bill: bool,
    /// The sheets that it was on, which tell apart tables with the same headings.
    on_sheets: Vec<String>,
    headings: Vec<String>,
    /// Meanings, by heading or by a position such as `#7`.
    columns: BTreeMap<String, String>,
}

/// What to check, once any layout has been taken from among the sources and applied to the rest.
pub struct Prepared {
    pub sources: Vec<Source>,
    pub options: CheckOptions,
    /// The name of the layout's source.
    pub layout: Option<String>,
    warnings: Vec<String>,
}

/// Whatever `given` sets outranks the layout.
pub fn prepare(sources: &[Source], given: &CheckOptions) -> Result<Prepared, Error> {
    let (mut others, mut found) = (Vec::new(), None);
    let sources = crate::input::archive::unzip(sources)?;
    for source in &sources {
        match (SavedLayout::from_source(source).transpose()?, &found) {
            (None, _) => others.push(source.clone()),
            (Some(layout), None) => found = Some((source.name(), layout)),
            (Some(_), Some((first, _))) => {
                let cause = format!("This is a second layout, beside {}.", quote(first));
                return Err(Problem::new(cause, "Remove one of them.").in_file(source.name()).into());
            }
        }
    }
    let Some((name, layout)) = found else {
        return Ok(Prepared { sources: others, options: given.clone(), layout: None, warnings: Vec::new() });
    };
    let (options, warnings) = fit::fit(&layout, &others, given).map_err(|problem| problem.in_file(name))?;
    Ok(Prepared { sources: others, options, layout: Some(name.to_owned()), warnings })
}

impl Prepared {
    /// The layout of the check that gave `report`, with the fixed rates that it found.
    pub fn save(&self, CheckReport { files, amounts, .. }: &CheckReport) -> SavedLayout {
        let mut saved = Vec::new();
        for source in &self.sources {
            let Some(file) = files.iter().find(|file| file.name == source.name()) else { continue };
            let file = SavedFile::new(file, &survey(source, &self.options.read), &self.options.read);
            if !file.tables.is_empty() && !saved.contains(&file) {
                saved.push(file);
            }
        }
        let mut options = lasting(&self.options);
        let rates = || {
            amounts
                .iter()
                .filter(|it| it.kind != AmountKind::Vat)
                .filter_map(|it| Some((names::undated(&it.label), it.rate?)))
        };
        for (label, rate) in rates().filter(|(label, rate)| {
            !label.is_empty() && rates().all(|other| other.0 != *label || other.1 == *rate)
        }) {
            options.rates.entry(label).or_insert(rate);
        }
        let is_as_before = options.rates.is_empty()
            && options.traces.is_empty()
            && options.invoice_share.is_none()
            && !options.runs_change_volumes;
        SavedLayout { cashout_layout: if is_as_before { 1 } else { VERSION }, files: saved, options }
    }

    /// Says in a report that a layout was used, and where it did not fit.
    pub fn annotate(&self, report: &mut CheckReport) {
        let used = |name: &String| format!("The saved layout {} was used.", quote(name));
        report.assumptions.splice(..0, self.layout.iter().map(used));
        report.warnings.splice(..0, self.warnings.iter().cloned());
    }
}

impl SavedLayout {
    /// `None` if the source is not a layout at all.
    pub fn from_source(source: &Source) -> Option<Result<Self, Problem>> {
        let Ok(Content::Text(text)) = decode::open(source) else { return None };
        let is_a_layout =
            text.head.trim_start().starts_with('{') && text.head.contains(&format!("\"{MARK}\""));
        let read = || text.read_whole().and_then(|text| Self::from_json(&text));
        is_a_layout.then(|| read().map_err(|problem| problem.in_file(source.name())))
    }

    pub fn to_json(&self) -> String {
        let mut value = serde_json::to_value(self).unwrap_or_default();
        drop_unset(&mut value);
        harmless_json(&format!("{value:#}\n")).into_owned()
    }

    /// The layout's options, under any that `given` sets.
    pub fn options_under(&self, given: &CheckOptions) -> CheckOptions {
        let mut own = self.options.clone();
        // A term for one direction would otherwise displace the term that was given for both.
        if given.share.is_some() {
            (own.short_share, own.long_share) = (None, None);
        }
        if given.spread.is_some() {
            (own.short_spread, own.long_spread) = (None, None);
        }
        let [mut merged, mut over] = [&own, given].map(|it| serde_json::to_value(it).unwrap_or_default());
        drop_unset(&mut over);
        overlay(&mut merged, over);
        let mut merged: CheckOptions =
            serde_json::from_str(&merged.to_string()).unwrap_or_else(|_| given.clone());
        merged.confirm.extend(own.confirm);
        merged
    }

    fn from_json(text: &str) -> Result<Self, Problem> {
        let damaged = |cause: &str| {
            Problem::new(
                format!("This saved layout is damaged. {cause}"),
                "Remove it, and save the layout again.",
            )
        };
        let unreadable = |error: serde_json::Error| {
            let is_cut_short = error.is_eof() || !text.trim_end().ends_with('}');
            let cause = if is_cut_short { "It is cut short." } else { "This line cannot be understood." };
            damaged(cause).on_line(error.line().try_into().unwrap_or(u32::MAX))
        };
        match serde_json::from_str::<Value>(text).map_err(unreadable)?[MARK].as_u64() {
            Some(1..=VERSION) => {}
            Some(version) if version > VERSION => {
                let cause = format!("This layout is of version {version}, and was saved by a newer cashout.");
                return Err(Problem::new(
                    cause,
                    "Use the newer cashout, or save the layout again with this one.",
                ));
            }
            _ => return Err(damaged("It does not give its version.")),
        }
        let layout: Self = serde_json::from_str(text).map_err(unreadable)?;
        if layout.options != lasting(&layout.options) {
            return Err(damaged("It holds a total, or some other option that is true of one bill only."));
        }
        if let Some(problem) =
            layout.options.validate().err().and_then(|error| error.problems.into_iter().next())
        {
            return Err(damaged(&format!("One of its numbers is wrong. {}", problem.cause)));
        }
        for table in layout.tables() {
            let chosen = ReadOptions { columns: table.columns.clone(), ..ReadOptions::default() };
            check_column_choices(&read::layouts(), &chosen).map_err(|problem| damaged(&problem.cause))?;
        }
        Ok(layout)
    }

    fn tables(&self) -> impl Iterator<Item = &SavedTable> {
        self.files.iter().flat_map(|file| &file.tables)
    }
}

impl SavedFile {
    /// Keeps the bill's tables, and others only if a choice was made about them. Headings come from the survey,
    /// since that is all that they will be compared with.
    fn new(file: &FileReport, surveyed: &FileReport, options: &ReadOptions) -> Self {
        let mut saved = Self::default();
        let sheets: Vec<&str> = file.sheets.iter().map(|sheet| sheet.name.as_str()).collect();
        for sheet in &file.sheets {
            let choice = choices::for_sheet(sheet, options);
            saved.sheets.extend(choice.map(|choice| (names::lasting(&sheet.name, &sheets), choice)));
        }
        for table in file.tables.iter().filter(|table| !table.columns.is_empty()) {
            let (all, is_bill) = (names::headings(table), table.role == TableRole::Bill);
            let alike = surveyed.tables.iter().filter(|it| it.sheet == table.sheet).map(names::headings);
            let Some(headings) = alike.filter(|headings| all.starts_with(headings)).max_by_key(Vec::len)
            else {
                continue;
            };
            let chosen = choices::for_columns(&file.name, table, options).into_iter();
            let columns: BTreeMap<String, String> =
                chosen.map(|(target, meaning)| (names::lasting(&target, &headings), meaning)).collect();
            if !is_bill && columns.is_empty() && saved.sheets.is_empty() {
                continue;
            }
            let (headings, sheet) =
                (names::all_lasting(&headings), table.sheet.as_deref().map(names::undated));
            match saved.tables.iter_mut().find(|it| it.headings == headings && it.columns == columns) {
                Some(same) => same.on_sheets.extend(sheet.filter(|sheet| !same.on_sheets.contains(sheet))),
                None => saved.tables.push(SavedTable {
                    is_bill,
                    on_sheets: Vec::from_iter(sheet),
                    headings,
                    columns,
                }),
            }
        }
        saved
    }
}

/// A source's sheets and headings, found without reading its rows.
fn survey(source: &Source, options: &ReadOptions) -> FileReport {
    scan_past_covers(source, &read::layouts(), options, &[], |(), _| {}).report
}

/// The options without those that are true of one bill only, or that name its files.
fn lasting(options: &CheckOptions) -> CheckOptions {
    let mut options =
        CheckOptions { total: None, ignore_checksum: false, stated_period_only: false, ..options.clone() };
    options.traces.retain(|_, source| ![MISSING, IGNORE].contains(&source.as_str()));
    options.confirm.retain(|topic| LASTING.contains(topic));
    options.read.columns.clear();
    options.read.sheets.clear();
    options
}

fn drop_unset(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(drop_unset),
        Value::Object(members) => members.retain(|_, member| {
            drop_unset(member);
            match member {
                Value::Null | Value::Bool(false) => false,
                Value::Array(items) => !items.is_empty(),
                Value::Object(members) => !members.is_empty(),
                _ => true,
            }
        }),
        _ => {}
    }
}

fn overlay(under: &mut Value, over: Value) {
    match (under, over) {
        (Value::Object(under), Value::Object(over)) => {
            over.into_iter()
                .for_each(|(name, value)| overlay(under.entry(name).or_insert(Value::Null), value));
        }
        (under, over) => *under = over,
    }
}
