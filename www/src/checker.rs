//! Checks an invoice in a worker and keeps the result there. The page asks for what it can show.

use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::sync::Arc;

use cashout::Source;
use cashout::internal::check::browse::{Detail, Overview, Query, Reply, Window};
use cashout::internal::check::layout::{Prepared, prepare};
use cashout::internal::check::{Checked, LineReport, examine, export};
use cashout::internal::output::Value;
use wasm_bindgen::prelude::*;

const REPORT_EVERY_BYTES: u64 = 1 << 18;

#[wasm_bindgen]
extern "C" {
    /// The worker's own `postMessage`. A bare number tells the page how many bytes have been read.
    #[wasm_bindgen(js_name = postMessage)]
    fn report_progress(bytes: f64);
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Checker {
    sources: Vec<Source>,
    bytes: u64,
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

    pub fn add(&mut self, name: &str, bytes: Vec<u8>) {
        let (before, bytes): (u64, Arc<[u8]>) = (self.bytes, bytes.into());
        self.bytes += bytes.len() as u64;
        let open = move || Ok(ProgressReader { bytes: Cursor::new(Arc::clone(&bytes)), before });
        self.sources.push(Source::streamed(name, open));
    }

    /// Takes `CheckOptions` and gives a `Reply`, both as JSON.
    pub fn check(&mut self, options: &str) -> Result<String, JsError> {
        let prepared = match prepare(&std::mem::take(&mut self.sources), &serde_json::from_str(options)?) {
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
        let lines = &self.checked()?.report.lines;
        let selected = last.map_or_else(|| query.select(lines), |(_, selected)| selected);
        let shown = selected.iter().take(range.end).skip(range.start);
        let window = Window {
            selected: selected.len(),
            lines: shown.map(|&index| (index, lines[index].clone())).collect(),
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
        let is_dull = |line: &LineReport| line.imbalance_volume.is_none_or(|volume| volume.is_zero());
        let lines = checked.report.lines.iter().enumerate();
        let first = lines.min_by_key(|(_, line)| (is_dull(line), line.recomputed.is_none(), line.line));
        Ok(serde_json::to_string(&first.and_then(|(index, line)| Some((line, checked.working(index)?))))?)
    }

    pub fn layout(&self) -> Result<Vec<u8>, JsError> {
        let files = &self.checked()?.report.files;
        Ok(self.prepared.iter().flat_map(|prepared| prepared.save(files).to_json().into_bytes()).collect())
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
        if let Some((.., summary)) = sheets.first_mut() {
            summary.extend(notes.into_iter().map(|note| note.map(Value::text).into()));
        }
        Ok(serde_json::to_vec(&sheets)?)
    }

    fn checked(&self) -> Result<&Checked, JsError> {
        self.checked.as_ref().ok_or_else(|| JsError::new("Nothing has been checked."))
    }
}

/// Reports to the page how far a file has been read.
struct ProgressReader {
    bytes: Cursor<Arc<[u8]>>,
    /// The size of the files before it.
    before: u64,
}

impl Read for ProgressReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let from = self.bytes.position();
        let length = self.bytes.read(buffer)?;
        if from / REPORT_EVERY_BYTES != self.bytes.position() / REPORT_EVERY_BYTES {
            report_progress((self.before + self.bytes.position()) as f64);
        }
        Ok(length)
    }
}
