//! Reads one source: finds its tables, recognises each, and hands them to the caller.

use super::container::{self, RawTable, Vocabulary};
use super::conventions::Conventions;
use super::heading::{Binding, Heading, IGNORE};
use super::{Fault, FileReport, Layout, ReadOptions, Source, Table};
use crate::error::{Problem, quote};
use crate::limits;

/// What came of reading a source. The report is filled in even when there are faults.
pub struct Scanned<T> {
    pub value: T,
    pub report: FileReport,
    pub faults: Vec<Fault>,
}

/// `layouts` are tried in order, so put the most particular first. `visit` builds up a `T`, and
/// starts afresh if the file has to be read a second time.
pub fn scan<T: Default>(
    source: &Source,
    layouts: &[&'static Layout],
    options: &ReadOptions,
    visit: impl Fn(&mut T, &mut Table),
) -> Scanned<T> {
    let mut options = options.clone();
    let mut notes = Vec::new();
    loop {
        let mut value = T::default();
        let conventions = Conventions::new(&options);
        let vocabulary = Vocabulary { layouts, options: &options };
        let (mut report, mut faults) =
            attempt(source, &vocabulary, &conventions, &mut |table| visit(&mut value, table));
        if let Some(corrected) = conventions.second_try(&options, &mut notes) {
            options = corrected;
            continue;
        }
        faults.extend(conventions.open_question().map(Fault::from));
        if conventions.assumed_day_first() {
            notes.push("Dates were read day first.".into());
        }
        report.notes.append(&mut notes);
        return Scanned { value, report, faults };
    }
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
    names.sort_unstable();
    names.dedup();
    let cure = format!("Use {IGNORE}, or one of: {}.", names.join(", "));
    Err(Problem::new(format!("There is no field called {}.", quote(meaning)), cure).in_column("column"))
}

fn attempt(
    source: &Source,
    vocabulary: &Vocabulary,
    conventions: &Conventions,
    visit: &mut dyn FnMut(&mut Table),
) -> (FileReport, Vec<Fault>) {
    let file = source.name();
    let mut report = FileReport { name: file.to_owned(), ..FileReport::default() };
    let container = match container::open(source, vocabulary) {
        Ok(container) => container,
        Err(problem) => return (report, vec![problem.in_file(file).into()]),
    };
    (report.format, report.notes) = (container.format, container.notes);
    let mut faults: Vec<Fault> =
        container.problems.into_iter().map(|problem| problem.in_file(file).into()).collect();

    let tables: Vec<(Binding, RawTable)> =
        container.tables.into_iter().filter_map(|raw| Some((bind(&raw, vocabulary)?, raw))).collect();
    let has_data = tables.iter().any(|(binding, _)| binding.missing().next().is_none());
    for (binding, raw) in tables {
        // A workbook may have a sheet of notes, and an XML page a key to its chart.
        let is_beside_the_point = has_data && binding.missing().next().is_some() && binding.recognised() < 2;
        if is_beside_the_point || !vocabulary.layouts.iter().any(|layout| layout.name == binding.layout.name)
        {
            report.notes.push(format!("{} holds nothing that is needed here, and was left out.", raw.title));
            continue;
        }
        let fault = (raw.headings.len() > limits::COLUMNS)
            .then(container::too_wide)
            .or_else(|| binding.fault(&raw.headings));
        let mut table = Table::new(file, raw, binding, vocabulary.options, conventions);
        match fault {
            Some(problem) => table.refuse(problem),
            None => visit(&mut table),
        }
        let summary = table.report();
        let unknown: Vec<String> = summary
            .columns
            .iter()
            .filter(|column| !column.recognised)
            .map(|column| quote(&column.heading))
            .collect();
        if !unknown.is_empty() && table.faults.is_empty() {
            table.note(format!("Not recognised, and so not used: {}.", unknown.join(", ")));
        }
        report.tables.push(summary);
        report.notes.append(&mut table.notes);
        faults.append(&mut table.faults);
    }
    (report, faults)
}

fn bind(raw: &RawTable, vocabulary: &Vocabulary) -> Option<Binding> {
    match raw.layout {
        Some(layout) => Some(Binding::new(layout, &raw.headings, &ReadOptions::default())),
        None => Binding::best(vocabulary.layouts, &raw.headings, vocabulary.options),
    }
}
