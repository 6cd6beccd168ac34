//! A table whose columns have been recognised, whatever kind of file it came in.

mod blocks;
mod name;
mod report;
mod shape;
mod sheet_cells;
pub(crate) mod timing;

use std::sync::Arc;

use csv::StringRecord;
use rust_decimal::Decimal;

use self::blocks::Blocks;
pub(super) use self::blocks::{date_in_first_row, date_in_titles};
pub use self::name::TableName;
pub(crate) use self::shape::misshapen;
use self::shape::repeats;
use self::sheet_cells::SheetCells;
use self::timing::Timing;
use super::binding::{Binding, Evidence, LISTED};
use super::choices::{Choices, IGNORE};
use super::container::{RawTable, Rows};
use super::conventions::Conventions;
use super::text::{is_total, joined, trim};
use super::{
    Column, ColumnReport, DATE, Field, Heading, Layout, PERIOD, ReadOptions, Row, Shape, Unit, scale,
};
use crate::model::{Problem, When, limits, quote};

/// The most faults reported for one period, so that other periods' faults are still seen.
const FAULTS_IN_A_PERIOD: usize = 20;

const PREVIEW_ROWS: usize = 5;

/// A problem, and the period that it spoils if it spoils only one.
#[derive(Clone, Debug)]
pub struct Fault {
    pub when: Option<When>,
    pub problem: Problem,
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Self { when: None, problem }
    }
}

pub struct Table<'a> {
    pub file: &'a str,
    pub options: &'a ReadOptions,
    /// Another table that is read from the same file has the same layout.
    pub is_among_its_kind: bool,
    /// The first rows of the file's sheets of notes, each as one text.
    pub cover_rows: &'a [String],
    raw: RawTable,
    binding: Binding,
    conventions: &'a Conventions,
    /// For each column that the user gave a meaning, whether that was to leave it out.
    chosen: Vec<Option<bool>>,
    preview: Vec<StringRecord>,
    labels: Vec<ColumnReport>,
    row_count: u32,
    pub(super) notes: Vec<String>,
    pub(super) noted_options: Vec<&'static str>,
    pub(super) faults: Vec<Fault>,
}

impl<'a> Table<'a> {
    pub(super) fn new(
        file: &'a str,
        mut raw: RawTable,
        binding: Binding,
        options: &'a ReadOptions,
        conventions: &'a Conventions,
    ) -> Self {
        let chosen = Choices { options, file, sheet: raw.sheet.as_deref() }.columns(&raw.headings);
        let chosen = chosen.iter().map(|chosen| chosen.map(|it| it.meaning == IGNORE)).collect();
        let notes = std::mem::take(&mut raw.notes);
        let preview = raw.rows.peek(PREVIEW_ROWS).iter().map(|(_, cells)| cells.clone()).collect();
        Self {
            file,
            preview,
            options,
            is_among_its_kind: false,
            cover_rows: &[],
            raw,
            binding,
            conventions,
            chosen,
            labels: Vec::new(),
            row_count: 0,
            notes,
            noted_options: Vec::new(),
            faults: Vec::new(),
        }
    }

    pub fn is(&self, layout: &Layout) -> bool {
        self.binding.layout.name == layout.name
    }

    /// The name of the table's sheet, if it is in a workbook.
    pub fn sheet(&self) -> Option<&str> {
        self.raw.sheet.as_deref()
    }

    /// The file's name, without its folders.
    pub fn file_name(&self) -> &str {
        self.file.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    pub fn name(&self) -> Arc<TableName> {
        Arc::new(TableName { file: self.file.to_owned(), sheet: self.raw.sheet.clone() })
    }

    pub fn headings(&self) -> &[String] {
        &self.raw.headings
    }

    pub fn heading(&self, column: Column) -> &str {
        column.index.map_or("", |index| &self.raw.headings[index])
    }

    pub fn column(&self, field: &'static Field) -> Column {
        self.column_at(self.binding.indexes_of(field).next(), field)
    }

    /// Every column of a field, left to right. Only an additive field can have more than one.
    pub fn columns(&self, field: &'static Field) -> Vec<Column> {
        self.binding.indexes_of(field).map(|index| self.column_at(Some(index), field)).collect()
    }

    pub fn field_at(&self, index: usize) -> Option<&'static Field> {
        self.binding.field_at(index)
    }

    /// Whether a column's heading is one of those listed for its field.
    pub fn is_listed(&self, index: usize) -> bool {
        self.binding.reason_at(index) == Some(LISTED)
    }

    /// Whether the table's layout was only known by the words of unlisted headings.
    pub fn is_known_by_words(&self) -> bool {
        self.binding.is_by_words
    }

    /// A column's heading, with any upper heading or unit that belongs to it.
    pub fn full_heading(&self, index: usize) -> &Heading {
        &self.raw.full_headings[index]
    }

    pub fn full_headings(&self) -> &[Heading] {
        &self.raw.full_headings
    }

    /// The texts that stand alone in a row: the last above the headings, and those among the first rows.
    pub fn captions(&self) -> (Option<&str>, Vec<&str>) {
        fn alone((_, cells): &(u32, StringRecord)) -> Option<&str> {
            let mut filled = cells.iter().map(trim).filter(|cell| !cell.is_empty());
            filled.next().filter(|_| filled.next().is_none())
        }
        (
            self.raw.titles.iter().rev().find_map(alone),
            self.raw.rows.held().iter().filter_map(alone).collect(),
        )
    }

    /// The rows above the headings, nearest first, each as one text.
    pub fn titles(&self) -> impl Iterator<Item = String> {
        self.raw.titles.iter().rev().map(|(_, cells)| joined(cells))
    }

    pub fn first_cell(&self, index: usize) -> &str {
        self.preview.first().and_then(|cells| cells.get(index)).unwrap_or_default()
    }

    /// What a column's first cells show. Ask before reading the rows.
    pub fn shape(&self, index: usize) -> Shape {
        Shape::of(self.raw.rows.held(), index)
    }

    /// Whether none of the first lines has a figure other than zero in both columns. A row of totals may.
    pub fn are_never_both_filled(&self, one: usize, other: usize) -> bool {
        let has_a_figure = |cells: &StringRecord, index| {
            cells.get(index).is_some_and(|cell| cell.contains(|c| matches!(c, '1'..='9')))
        };
        let mut lines =
            self.raw.rows.held().iter().map(|(_, cells)| cells).filter(|cells| !cells.iter().any(is_total));
        lines.all(|cells| !has_a_figure(cells, one) || !has_a_figure(cells, other))
    }

    /// The columns that have no meaning yet, from the user, their headings or their layout.
    pub fn free_columns(&self) -> impl Iterator<Item = usize> {
        self.free_under(&self.binding)
    }

    pub fn free_under(&self, binding: &Binding) -> impl Iterator<Item = usize> {
        let is_known = |index: usize| self.full_heading(index).is_one_of(binding.layout.unused);
        (0..self.headings().len()).filter(move |&index| {
            binding.field_at(index).is_none() && !self.is_chosen(index) && !is_known(index)
        })
    }

    /// Whether a column has no heading, and few of the first rows have anything in it.
    pub fn is_a_margin(&self, index: usize) -> bool {
        let sample = self.raw.rows.held();
        let filled =
            sample.iter().filter(|(_, cells)| cells.get(index).is_some_and(|cell| !trim(cell).is_empty()));
        self.headings()[index].is_empty() && filled.count() * 4 < sample.len()
    }

    pub fn binding(&self) -> &Binding {
        &self.binding
    }

    /// What the columns would mean under another layout.
    pub fn under(&self, layout: &'static Layout) -> Binding {
        let chosen = self.choices().columns(&self.raw.headings);
        let sample = self.raw.rows.held();
        Binding::inferred(layout, Evidence { headings: &self.raw.full_headings, chosen: &chosen, sample })
    }

    /// Takes what its reader has decided that the columns mean.
    pub fn adopt(&mut self, binding: Binding) {
        self.binding = binding;
    }

    /// Whether each row gives its own date and period, so that none depends on the rows above it.
    pub fn has_independent_rows(&self) -> bool {
        self.binding.has(&DATE) && self.binding.has(&PERIOD) && Blocks::of(self).is_none()
    }

    /// The key in `ReadOptions::columns` for this column and no other.
    pub fn column_key(&self, index: usize) -> String {
        self.choices().column_key(&self.raw.headings, index)
    }

    /// Whether the user chose to leave a column out.
    pub fn is_ignored(&self, index: usize) -> bool {
        self.chosen.get(index) == Some(&Some(true))
    }

    /// Whether the user said what a column means.
    pub fn is_chosen(&self, index: usize) -> bool {
        self.chosen.get(index).is_some_and(Option::is_some)
    }

    /// Tells the user of something ignored or assumed.
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// The same, where `option` would change it.
    pub fn note_on(&mut self, option: &'static str, note: &str) {
        self.note(note);
        self.noted_options.push(option);
    }

    /// A fault if only a title speaks of percentages, since a column of fractions may then be 100 times out.
    pub(super) fn doubtful_fraction(&self) -> Option<Problem> {
        let says_percent = |heading: &Heading| heading.qualifier() == "%";
        if self.binding.layout.is_of_a_bill() || self.full_headings().iter().any(says_percent) {
            return None;
        }
        let title = self
            .titles()
            .find(|title| says_percent(&Heading::new(&title.replace(" per cent", "%").replace(" %", "%"))))?;
        let is_bare = |index: &usize| {
            self.field_at(*index).is_some_and(|it| it.unit == Unit::Fraction)
                && !self.first_cell(*index).contains('%')
        };
        let heading = &self.headings()[(0..self.headings().len()).find(is_bare)?];
        let cause = format!("The title {} speaks of percentages, but this heading does not.", quote(&title));
        let cure = "Add (%) to the heading if its figures are percentages, or else remove the title.";
        Some(Problem::new(cause, cure).in_column(heading))
    }

    /// Reports a fault of the table as a whole.
    pub fn refuse(&mut self, problem: Problem) {
        let line = problem.line.unwrap_or(self.raw.heading_line);
        self.faults.push(problem.in_table(self.file, self.sheet()).on_line(line).into());
    }

    /// Visits each row of data. A fault is recorded, and reading goes on.
    pub fn each_row(&mut self, mut visit: impl FnMut(&Row) -> Result<(), Problem>) {
        self.walk(false, |row| misshapen(row).map_or_else(|| visit(row), Err).map_err(Fault::from));
    }

    /// As `each_row`, for a reader that deals with totals, and with rows of the wrong length, itself.
    pub fn each_row_and_total(&mut self, mut visit: impl FnMut(&Row) -> Result<(), Problem>) {
        self.walk(true, |row| visit(row).map_err(Fault::from));
    }

    /// As `each_row`, with each row's period. `given` fills in what the table has no column for.
    pub fn each_period(&mut self, given: When, mut visit: impl FnMut(When, &Row) -> Result<(), Problem>) {
        let mut timing = Timing::new(self, self.options.clock, given);
        self.walk(false, |row| {
            if let Some(problem) = misshapen(row) {
                // In a row cut short, the last cell may have been cut too.
                let is_dated = row.cells.len() < row.headings.len()
                    && timing.last_index().is_none_or(|index| index + 1 < row.cells.len());
                return Err(Fault { when: is_dated.then(|| timing.read(row).ok()).flatten(), problem });
            }
            let when = timing.read(row)?;
            visit(when, row).map_err(|problem| Fault { when: Some(when), problem })
        });
        self.finish_timing(&mut timing);
    }

    /// Call after the last row.
    pub(crate) fn finish_timing(&mut self, timing: &mut Timing) {
        self.faults.extend(timing.finish().map(Fault::from));
        if timing.assumed_local {
            self.note_on(
                "clock",
                "The times have no offset, so they were read as London time. If they are UTC, say so.",
            );
        }
    }

    /// Takes back the faults of rows dated in periods that do not exist, for a caller that can go on
    /// without them.
    pub fn take_impossible_periods(&mut self) -> Vec<Fault> {
        let is_impossible = |when: When| When::new(when.date, when.period.map(i64::from)).is_err();
        self.faults.extract_if(.., |fault| fault.when.is_some_and(is_impossible)).collect()
    }

    fn choices(&self) -> Choices<'_> {
        Choices { options: self.options, file: self.file, sheet: self.sheet() }
    }

    pub fn column_at(&self, index: Option<usize>, field: &'static Field) -> Column {
        let factor = index.and_then(|index| scale(field.unit, self.full_heading(index).qualifier()));
        Column {
            index,
            name: field.name,
            unit: field.unit,
            scale: factor.filter(|factor| *factor != Decimal::ONE),
        }
    }

    fn walk(&mut self, visits_totals: bool, mut visit: impl FnMut(&Row) -> Result<(), Fault>) {
        let (mut blocks, mut sheet_cells) = (Blocks::of(self), SheetCells::of(self));
        let dated = [&DATE, &PERIOD].map(|field| self.column(field).index);
        let RawTable { headings, rows, punctuation, sheet, .. } = &mut self.raw;
        let sheet = sheet.as_deref();
        let (mut section, mut general_faults) = (0, 0);
        let mut totals = Vec::new();
        loop {
            let (line, cells) = match rows.next_row() {
                Ok(Some(row)) => row,
                Ok(None) => break,
                Err(problem) => {
                    self.faults.push(problem.in_table(self.file, sheet).into());
                    break;
                }
            };
            if sheet_cells.as_ref().is_some_and(|sheet_cells| sheet_cells.is_spare(cells)) {
                continue;
            }
            let filled = sheet_cells.as_mut().map(|sheet_cells| sheet_cells.fill(line, cells));
            let cells = filled.as_ref().unwrap_or(cells);
            let is_a_repeat = repeats(headings, cells);
            let carried = blocks.as_mut().filter(|_| !is_a_repeat).map(|blocks| blocks.fill(cells));
            let Some(cells) = carried.as_ref().map_or(Some(cells), Option::as_ref) else { continue };
            let Some(first) = cells.iter().map(trim).find(|cell| !cell.is_empty()) else { continue };
            let is_total = is_total(first);
            let is_an_average = || {
                first.eq_ignore_ascii_case("average")
                    && dated.iter().flatten().any(|&index| cells.get(index).map(trim) == Some(first))
            };
            if !visits_totals && (is_total || is_an_average())
                || cells.len() == 1 && (first.starts_with('#') || first.starts_with("```"))
            {
                totals.push(line);
                continue;
            }
            if is_a_repeat {
                section += 1;
                continue;
            }
            self.row_count += u32::from(!is_total);
            if !is_total && sheet_cells.as_mut().is_some_and(|sheet_cells| !sheet_cells.accept(line, cells)) {
                continue;
            }
            let row = Row {
                line,
                section,
                cells,
                file: self.file,
                sheet,
                headings,
                conventions: self.conventions,
                punctuation: *punctuation,
            };
            let Err(fault) = visit(&row) else { continue };
            // A fault that repeats the last will be merged with it, so it does not count towards the limit.
            let is_new = |last: &Fault| {
                (&last.problem.column, &last.problem.cure) != (&fault.problem.column, &fault.problem.cure)
            };
            general_faults += usize::from(fault.when.is_none() && self.faults.last().is_none_or(is_new));
            let recent = self.faults.iter().rev().take(FAULTS_IN_A_PERIOD);
            if recent.filter(|old| old.when.is_some() && old.when == fault.when).count() < FAULTS_IN_A_PERIOD
            {
                self.faults.push(fault);
            }
            if general_faults >= limits::PROBLEMS || self.faults.len() >= limits::PROBLEMS * 1000 {
                let stop = Problem::new(
                    "Reading stopped here, after so many faults.",
                    "Mend those above and try again.",
                );
                self.faults.push(stop.in_table(self.file, sheet).on_line(line).into());
                break;
            }
        }
        let flaws = sheet_cells.into_iter().flat_map(|sheet_cells| sheet_cells.problems(headings));
        self.faults.extend(flaws.map(|problem| problem.in_table(self.file, sheet).into()));
        let first =
            totals.first().map(|&line| crate::model::place::within(self.sheet(), line)).unwrap_or_default();
        match totals.len() {
            0 => {}
            1 => self.note(format!("A total or a comment on {first} was left out.")),
            count => self.note(format!("{count} lines of totals or comments were left out, from {first}.")),
        }
    }
}
