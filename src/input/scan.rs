//! Reads one source: finds its tables, recognises each, and hands them to the caller.

use std::collections::BTreeMap;

use super::binding::{Binding, Evidence};
use super::choices::Choices;
use super::container::{self, RawTable, Vocabulary};
use super::conventions::Conventions;
use super::fields::TIME_FROM;
use super::left_out::{COVER_ROWS, INVOICE_ROWS};
use super::shape::SAMPLE_ROWS;
use super::table::{date_in_first_row, date_in_titles};
use super::text::{capitalised, joined};
use super::{
    DATE, END, Fault, FileReport, Kind, Layout, LeftOut, LeftOutReason, ReadOptions, START, Shape,
    SheetChoice, SheetReport, Source, Table,
};
use crate::model::{limits, place, quote};

/// What came of reading a source. The report is filled in even when there are faults.
#[derive(Default)]
pub struct Scanned<T> {
    pub value: T,
    pub report: FileReport,
    pub faults: Vec<Fault>,
    pub left_out: Vec<LeftOut>,
    /// Some date reads differently day first and month first, and none rules either order out.
    pub has_ambiguous_dates: bool,
}

/// `layouts` are tried in order, so put the most particular first. `visit` builds up a `T`, and
/// starts afresh if the file has to be read a second time.
pub fn scan<T: Default>(
    source: &Source,
    layouts: &[&'static Layout],
    options: &ReadOptions,
    visit: impl Fn(&mut T, &mut Table),
) -> Scanned<T> {
    Scanner { source, layouts, options, covers: None }.scan(visit)
}

/// As `scan`, but a sheet with no column of dates or times is left out if another sheet has dated
/// rows. It is usually a cover or a summary, but may not be, so the caller must ask about `left_out`.
/// The sheets named in `summaries` are left out in the same way.
pub fn scan_past_covers<T: Default>(
    source: &Source,
    layouts: &[&'static Layout],
    options: &ReadOptions,
    summaries: &[String],
    visit: impl Fn(&mut T, &mut Table),
) -> Scanned<T> {
    Scanner { source, layouts, options, covers: Some(summaries) }.scan(visit)
}

/// Reads no table, and leaves every one out as text.
pub fn scan_as_text<T: Default>(
    source: &Source,
    layouts: &[&'static Layout],
    options: &ReadOptions,
) -> Scanned<T> {
    let scanner = Scanner { source, layouts, options, covers: None };
    let mut scanned = Scanned::<T>::default();
    match container::open(source, &Vocabulary { layouts, choices: scanner.choices(None) }) {
        Ok(container) => {
            let note = "It has no half-hours, and was read as an invoice.".to_owned();
            scanned.report = FileReport {
                name: source.name().to_owned(),
                format: container.format,
                notes: vec![note],
                ..scanned.report
            };
            scanned.faults.extend(container.problems.into_iter().map(Fault::from));
            scanned.left_out.extend(LeftOut::beside_the_rows(&container.titles));
            for table in container.tables {
                let reason = match scanner.choices(table.sheet.as_deref()).for_sheet() {
                    Some(SheetChoice::Ignore) => LeftOutReason::Ignored,
                    None if table.is_hidden => LeftOutReason::Hidden,
                    _ => LeftOutReason::NotUnderstood,
                };
                scanned.report.sheets.extend(scanner.sheet_report(&table, false));
                scanned.left_out.push(LeftOut::whole(table, reason, INVOICE_ROWS));
            }
        }
        Err(problem) => scanned.faults.push(problem.into()),
    }
    scanned
}

/// Stands for a kind of table that the caller has no use for.
static UNWANTED: Layout = Layout { name: "", fields: &[], needs: &[], unused: "" };

struct Scanner<'a> {
    source: &'a Source,
    layouts: &'a [&'static Layout],
    options: &'a ReadOptions,
    /// Set if covers are left out. It names any further sheets to treat as covers.
    covers: Option<&'a [String]>,
}

/// A table, and what is to become of it.
struct Candidate {
    raw: RawTable,
    binding: Binding,
    left_out: Option<LeftOutReason>,
}

impl Scanner<'_> {
    fn scan<T: Default>(&self, visit: impl Fn(&mut T, &mut Table)) -> Scanned<T> {
        let mut conventions = Conventions::new(self.options);
        loop {
            let mut value = T::default();
            let Scanned { mut report, mut faults, left_out, .. } =
                self.attempt(&conventions, &mut |table| visit(&mut value, table));
            if let Some(corrected) = conventions.second_try() {
                conventions = corrected;
                continue;
            }
            faults.extend(conventions.open_question().map(Fault::from));
            report.notes.extend(conventions.notes());
            let has_ambiguous_dates = conventions.has_ambiguous_dates();
            if has_ambiguous_dates && self.options.date_order.is_none() {
                report.options.insert("dateOrder".to_owned());
            }
            return Scanned { value, report, faults, left_out, has_ambiguous_dates };
        }
    }

    fn attempt(&self, conventions: &Conventions, visit: &mut dyn FnMut(&mut Table)) -> Scanned<()> {
        let file = self.source.name();
        let mut scanned = Scanned::<()>::default();
        scanned.report.name = file.to_owned();
        let vocabulary = Vocabulary { layouts: self.layouts, choices: self.choices(None) };
        let container = match container::open(self.source, &vocabulary) {
            Ok(container) => container,
            Err(problem) => return Scanned { faults: vec![problem.in_file(file).into()], ..scanned },
        };
        (scanned.report.format, scanned.report.notes) = (container.format, container.notes);
        scanned.faults.extend(container.problems.into_iter().map(|problem| problem.in_file(file).into()));
        scanned.left_out.extend(LeftOut::beside_the_rows(&container.titles));

        let candidates = self.candidates(container.tables);
        let mut kinds = BTreeMap::<&str, usize>::new();
        for candidate in candidates.iter().filter(|it| it.left_out.is_none()) {
            *kinds.entry(candidate.binding.layout.name).or_default() += 1;
        }
        let cover_rows: Vec<String> = candidates.iter().flat_map(Candidate::as_a_cover).collect();
        for Candidate { raw, binding, left_out } in candidates {
            scanned.report.sheets.extend(self.sheet_report(&raw, left_out.is_none()));
            if let Some(reason) = left_out {
                scanned.report.notes.push(why_left_out(&raw, reason));
                scanned.report.options.extend((reason == LeftOutReason::Hidden).then(|| "sheets".to_owned()));
                let may_matter = raw.sheet.is_some() || self.covers.is_some() && raw.layout.is_none();
                scanned.left_out.extend(may_matter.then(|| LeftOut::whole(raw, reason, COVER_ROWS)));
                continue;
            }
            if let Some(titles) = LeftOut::titles(&raw) {
                scanned.report.notes.push(where_headings_are(&raw));
                scanned.left_out.push(titles);
            }
            let fault = (raw.headings.len() > limits::COLUMNS)
                .then(container::too_wide)
                .or_else(|| binding.fault(&raw.full_headings, &raw.headings));
            for index in
                binding.indexes_of(&DATE).chain(binding.indexes_of(&START)).chain(binding.indexes_of(&END))
            {
                conventions.take_order_from(&raw.full_headings[index].hints);
            }
            let is_among_its_kind = kinds.get(binding.layout.name) > Some(&1);
            let mut table = Table::new(file, raw, binding, self.options, conventions);
            (table.is_among_its_kind, table.cover_rows) = (is_among_its_kind, &cover_rows);
            match fault.or_else(|| table.doubtful_fraction()) {
                Some(problem) => table.refuse(problem),
                None => visit(&mut table),
            }
            let summary = table.report();
            if let Some(note) = summary.not_recognised().filter(|_| table.faults.is_empty()) {
                table.note(note);
            }
            scanned.report.tables.push(summary);
            let place = table
                .sheet()
                .map(|sheet| format!("{}: ", capitalised(&place::sheet(sheet))))
                .unwrap_or_default();
            scanned.report.notes.extend(table.notes.iter().map(|note| format!("{place}{note}")));
            scanned.report.options.extend(table.noted_options.iter().map(|&option| option.to_owned()));
            scanned.faults.append(&mut table.faults);
        }
        scanned
    }

    fn sheet_report(&self, table: &RawTable, read: bool) -> Option<SheetReport> {
        let name = table.sheet.clone()?;
        Some(SheetReport { key: self.choices(Some(&name)).key(), name, hidden: table.is_hidden, read })
    }

    fn choices<'a>(&'a self, sheet: Option<&'a str>) -> Choices<'a> {
        Choices { options: self.options, file: self.source.name(), sheet }
    }

    fn candidates(&self, tables: Vec<RawTable>) -> Vec<Candidate> {
        let mut candidates: Vec<Candidate> = tables.into_iter().filter_map(|raw| self.bind(raw)).collect();
        let with_data = || candidates.iter().filter(|it| it.left_out.is_none() && it.binding.is_complete());
        let has_data = with_data().next().is_some();
        let has_covers = self.covers.is_some() && with_data().any(|it| !it.is_undated());
        for candidate in candidates.iter_mut().filter(|candidate| candidate.left_out.is_none()) {
            let Candidate { raw, binding, .. } = &*candidate;
            // A workbook may have a sheet of notes, and an XML page a key to its chart.
            let is_unfamiliar =
                binding.recognised() < 2 || binding.distinctive() == 0 && !binding.has_half_hours();
            let is_beside_the_point = has_data && !binding.is_complete() && is_unfamiliar;
            let is_a_summary =
                |sheet: &String| self.covers.is_some_and(|summaries| summaries.contains(sheet));
            let is_cover = raw
                .sheet
                .as_ref()
                .is_some_and(|sheet| has_covers && candidate.is_undated() || is_a_summary(sheet));
            let is_wanted = self.layouts.iter().any(|layout| layout.name == binding.layout.name);
            let is_insisted_on = self.choices(raw.sheet.as_deref()).for_sheet().is_some();
            if (is_beside_the_point || is_cover || !is_wanted) && !is_insisted_on {
                candidate.left_out = Some(LeftOutReason::NotUnderstood);
            }
        }
        candidates
    }

    fn bind(&self, mut raw: RawTable) -> Option<Candidate> {
        let sheet = raw.sheet.clone();
        let choices = self.choices(sheet.as_deref());
        let binding = match raw.layout {
            Some(name) => {
                let layout = self.layouts.iter().copied().find(|layout| layout.name == name);
                let evidence = Evidence { headings: &raw.full_headings, chosen: &[], sample: &[] };
                Binding::listed(layout.unwrap_or(&UNWANTED), evidence)
            }
            None => self.infer(&mut raw, choices)?,
        };
        let left_out = match choices.for_sheet() {
            Some(SheetChoice::Read) => None,
            Some(SheetChoice::Ignore) => Some(LeftOutReason::Ignored),
            None => raw.is_hidden.then_some(LeftOutReason::Hidden),
        };
        Some(Candidate { raw, binding, left_out })
    }

    fn infer(&self, raw: &mut RawTable, choices: Choices) -> Option<Binding> {
        (raw.headings.len()..choices.width(&raw.headings)).for_each(|_| raw.add_column(""));
        raw.rows.peek(SAMPLE_ROWS);
        let best = |raw: &RawTable| {
            let chosen = choices.columns(&raw.headings);
            Binding::best(
                self.layouts,
                Evidence { headings: &raw.full_headings, chosen: &chosen, sample: raw.rows.held() },
            )
        };
        let binding = best(raw)?;
        let lacks_a_date = binding.missing().any(|field| *field == DATE)
            || self.covers.is_some() && is_timed_without_a_date(&binding, raw);
        let has_half_hours = || {
            let mut shapes = (0..raw.headings.len()).map(|index| Shape::of(raw.rows.held(), index));
            binding.has_half_hours()
                || shapes.any(|it| it.counts_periods() || it.kind == Kind::Times && it.is_on_half_hours())
        };
        let date = date_in_first_row(raw).or_else(|| date_in_titles(raw).filter(|_| has_half_hours()));
        let Some(date) = date.filter(|_| lacks_a_date) else {
            return Some(binding);
        };
        raw.notes.push(format!(
            "No column has the date, so the rows were taken to be for the date written above them, from {}.",
            quote(&date)
        ));
        raw.add_column("Date");
        raw.title_date = Some(date);
        best(raw)
    }
}

fn is_timed_without_a_date(binding: &Binding, raw: &RawTable) -> bool {
    let mut times = binding.indexes_of(&START).chain(binding.indexes_of(&END));
    let kind = |index| Shape::of(raw.rows.held(), index).kind;
    !binding.has(&DATE) && times.all(|index| kind(index) == Kind::Times)
}

impl Candidate {
    /// Its first rows, each as one text, if it is a sheet of notes.
    fn as_a_cover(&self) -> Vec<String> {
        if self.left_out != Some(LeftOutReason::NotUnderstood) {
            return Vec::new();
        }
        let rows = self.raw.titles.iter().chain(self.raw.rows.held()).map(|(_, cells)| joined(cells));
        rows.chain([joined(self.raw.headings.iter().map(String::as_str))]).collect()
    }

    /// Whether the table does not say when its rows are, though tables of its kind do.
    fn is_undated(&self) -> bool {
        let binding = &self.binding;
        let has_when = [&DATE, &START, &END, &TIME_FROM].into_iter().any(|field| binding.has(field));
        match binding.is_complete() {
            true => !has_when && binding.layout.has(&DATE),
            false => !has_when || !binding.has_half_hours() && !binding.has(&TIME_FROM),
        }
    }
}

fn why_left_out(table: &RawTable, reason: LeftOutReason) -> String {
    let title = &table.title;
    match (reason, table.sheet.as_deref()) {
        (LeftOutReason::Hidden, _) => {
            format!("{title} is hidden, and was left out. To take it in, say so.")
        }
        (LeftOutReason::Ignored, _) => format!("{title} was left out, as you chose."),
        (_, Some(_)) => format!("{title} was not read as a table of data."),
        (_, None) => format!("{title} holds nothing that is needed here, and was left out."),
    }
}

fn where_headings_are(table: &RawTable) -> String {
    let line = table.heading_line;
    let place = match &table.sheet {
        Some(sheet) if place::is_in_a_pdf(sheet) => {
            format!("The headings are on {}", place::within(Some(sheet), line))
        }
        Some(sheet) => format!("On the sheet {}, the headings are in row {line}", quote(sheet)),
        None => format!("The headings are on line {line}"),
    };
    format!("{place}. What stands above them was left out.")
}
