//! Checks an invoice.

use std::ops::Range;

use cashout::internal::check::browse::{Detail, Overview, Query, Reply, Window};
use cashout::internal::check::layout::{Prepared, prepare};
use cashout::internal::check::{Checked, LineReport, examine, export};
use cashout::internal::output::Value;
use wasm_bindgen::prelude::*;

use super::files::Files;

#[wasm_bindgen]
#[derive(Default)]
pub struct Checker {
    files: Files,
    checked: Option<Checked>,
    /// What was checked, from which a layout can be saved.
    prepared: Option<Prepared>,
    /// The last query and its lines, which turning a page does not change.
    selection: Option<(Query, Vec<usize>)>,
}

#[wasm_bindgen]
impl Checker {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.files.add(name, bytes);
    }

    /// Takes `CheckOptions` and gives a `Reply`, both as JSON.
    pub fn check(&mut self, options: &str) -> Result<String, JsError> {
        let prepared = match prepare(&self.files.take_sources(1.0), &serde_json::from_str(options)?) {
            Ok(prepared) => prepared,
            Err(error) => {
                return Ok(serde_json::to_string(&Reply { problems: error.problems, ..Reply::default() })?);
            }
        };
        let (attempt, parties) = examine(&prepared.sources, &prepared.options);
        let mut reply = Reply { files: attempt.files, parties, ..Reply::default() };
        match attempt.result {
            Ok(mut checked) => {
                prepared.annotate(&mut checked.report);
                reply.overview = Some(Overview::new(self.checked.insert(checked)));
            }
            Err(error) => reply.problems = error.problems,
        }
        self.prepared = Some(prepared);
        Ok(serde_json::to_string(&reply)?)
    }

    /// Takes a `Query` with a range of its lines, and gives a `Window`.
    pub fn window(&mut self, request: &str) -> Result<String, JsError> {
        let (query, range): (Query, Range<usize>) = serde_json::from_str(request)?;
        let last = self.selection.take().filter(|(last, _)| *last == query);
        let report = &self.checked()?.report;
        let selected = last.map_or_else(|| query.select(report), |(_, selected)| selected);
        let shown = selected.iter().take(range.end).skip(range.start);
        let window = Window {
            selected: selected.len(),
            lines: shown.map(|&index| (index, report.lines[index].clone())).collect(),
        };
        self.selection = Some((query, selected));
        Ok(serde_json::to_string(&window)?)
    }

    /// Takes a line's position, and gives its `Detail`.
    pub fn detail(&self, request: &str) -> Result<String, JsError> {
        let (checked, index) = (self.checked()?, serde_json::from_str(request)?);
        let working = checked.working(index).ok_or_else(|| JsError::new("There is no such line."))?;
        Ok(serde_json::to_string(&Detail { working, has_stack: checked.has_stack(index) })?)
    }

    /// Gives a line with its `Working`: the nearest to the top of its table that has a sum worth following.
    pub fn example(&self) -> Result<String, JsError> {
        let checked = self.checked()?;
        let is_dull = |line: &LineReport| {
            line.imbalance_volume.is_none_or(|volume| volume.is_zero())
                || line.price.is_some_and(|price| price.is_zero())
        };
        let lines = checked.report.lines.iter().enumerate();
        let first = lines.min_by_key(|(_, line)| (is_dull(line), line.recomputed.is_none(), line.line));
        Ok(serde_json::to_string(&first.and_then(|(index, line)| Some((line, checked.working(index)?))))?)
    }

    pub fn layout(&self) -> Result<Vec<u8>, JsError> {
        let report = &self.checked()?.report;
        Ok(self.prepared.iter().flat_map(|prepared| prepared.save(report).to_json().into_bytes()).collect())
    }

    /// With a byte-order mark, without which Excel would garble the pound signs.
    pub fn csv(&self) -> Result<Vec<u8>, JsError> {
        Ok(["\u{feff}", &export::lines_as_csv(&self.checked()?.report)].concat().into_bytes())
    }

    /// The report's sheets as JSON, for the module that writes workbooks. `notes` is the JSON of pairs of an item and
    /// its value, which end the summary: the core knows neither the date nor what the user was asked.
    pub fn sheets(&self, notes: &str) -> Result<Vec<u8>, JsError> {
        let notes: Vec<[String; 2]> = serde_json::from_str(notes)?;
        let sheets = export::sheets(&self.checked()?.report).into_iter();
        let mut sheets: Vec<(_, _, Vec<_>)> =
            sheets.map(|(name, headings, rows)| (name, headings, rows.collect())).collect();
        if let Some((.., summary)) = sheets.iter_mut().find(|sheet| sheet.0 == "Summary") {
            summary.extend(notes.into_iter().map(|note| note.map(Value::text).into()));
        }
        Ok(serde_json::to_vec(&sheets)?)
    }

    fn checked(&self) -> Result<&Checked, JsError> {
        self.checked.as_ref().ok_or_else(|| JsError::new("Nothing has been checked."))
    }
}
