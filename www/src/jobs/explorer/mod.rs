//! Reads and prices any number of periods.

mod carried;
mod edits;
pub mod messages;
mod survey;
mod table;

use std::cmp::Reverse;

use cashout::internal::model::{When, harmless_json, merge_alike};
use cashout::internal::price::browse::{Extent, Summary};
use cashout::internal::price::calculate::{self, PeriodFailure};
use cashout::internal::price::join::Case;
use cashout::internal::price::report::{
    Overview, overviews, overviews_as_csv, overviews_as_json, periods_as_csv,
};
use cashout::internal::price::scenario::Scenario;
use cashout::{Basis, Error, PeriodReport, PriceOptions, PriceReport, Source};
use wasm_bindgen::prelude::*;

pub use self::carried::{Carried, options_for};
pub use self::edits::{Edits, GRID};
use self::messages::{Loaded, Query, Rivals};
use super::files::{Files, report_progress};

/// Reading is about this much of the work, and pricing the rest.
const READING: f64 = 0.7;
const REPORTS_WHILE_PRICING: usize = 20;

/// Every request and reply is JSON.
#[wasm_bindgen]
#[derive(Default)]
pub struct Explorer {
    files: Files,
    loaded: Loaded,
    cases: Vec<Result<Case, PeriodFailure>>,
    options: PriceOptions,
    edits: Vec<Edits>,
    carried: Vec<Carried>,
    /// One for each case.
    summaries: Vec<Summary>,
}

#[wasm_bindgen]
impl Explorer {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.files.add(name, bytes);
    }

    /// Takes the options that bear on reading and the choice among `Rivals`, and gives what was `Loaded`.
    pub fn load(&mut self, request: &str) -> Result<String, JsError> {
        let (options, rivals) = serde_json::from_str(request)?;
        let sources = self.files.take_sources(READING);
        if let Err(error) = self.read(&sources, &options, &rivals) {
            self.loaded.problems = error.problems;
        }
        Ok(serde_json::to_string(&self.loaded)?)
    }

    /// Takes the options, the edits and the carried figures, and prices every period.
    pub fn price(&mut self, request: &str) -> Result<String, JsError> {
        (self.options, self.edits, self.carried) = serde_json::from_str(request)?;
        self.summaries = self.reports(&(0..self.cases.len()).collect::<Vec<_>>(), true, READING);
        Ok(serde_json::to_string(&())?)
    }

    /// Takes the chosen period, if any, and gives the `Case` to walk through. Failing that one, it is the first
    /// that has been edited, or else the dearest.
    pub fn case(&self, request: &str) -> Result<String, JsError> {
        let chosen: Option<When> = serde_json::from_str(request)?;
        let cases = self.cases.iter().zip(&self.summaries);
        let walkable = cases.filter_map(|(case, summary)| {
            Some((case.as_ref().ok().filter(|case| case.basis != Basis::Published)?, summary))
        });
        let best = walkable.min_by_key(|(case, summary)| {
            let price = summary.as_ref().ok().map(|period| period.system_buy_price);
            let is_changed = self.edits.iter().any(|it| it.is_for(case))
                || self.carried.iter().any(|it| it.when == case.period.when);
            Reverse((Some(case.period.when) == chosen, is_changed, price))
        });
        Ok(serde_json::to_string(&best.map(|(case, _)| case))?)
    }

    /// Takes an `Extent`, the user's choice of period and the one that must be drawn, and gives a `Survey`.
    pub fn survey(&self, request: &str) -> Result<String, JsError> {
        let (extent, wanted, chosen): (Extent, _, _) = serde_json::from_str(request)?;
        Ok(serde_json::to_string(&survey::of(&self.summaries, &extent, wanted, chosen))?)
    }

    /// Takes a `Query`, a page, and any period whose page is wanted instead. Gives a `Window`.
    pub fn window(&self, request: &str) -> Result<String, JsError> {
        let (query, page, sought): (Query, _, _) = serde_json::from_str(request)?;
        Ok(serde_json::to_string(&table::window(&self.summaries, &query, page, sought))?)
    }

    /// Takes a `Query`, and gives its periods, days or months as the command would print them.
    pub fn csv(&self, request: &str) -> Result<Vec<u8>, JsError> {
        let query: Query = serde_json::from_str(request)?;
        let positions = table::select(&self.summaries, &query);
        let by_period = || periods_as_csv(table::priced(&self.summaries, &positions));
        Ok(self
            .overviews(&query, &positions)
            .map_or_else(by_period, |overviews| overviews_as_csv(&overviews))
            .into())
    }

    /// Takes a `Query`, and gives its periods in full, or its days or months.
    pub fn json(&self, request: &str) -> Result<Vec<u8>, JsError> {
        let query: Query = serde_json::from_str(request)?;
        let positions = table::select(&self.summaries, &query);
        let by_span = self.overviews(&query, &positions);
        let reports = self.reports(&positions, by_span.is_some(), 0.0);
        let json = match (
            PriceReport::new(reports, self.loaded.files.clone(), self.loaded.notes.clone()),
            by_span,
        ) {
            (Ok(report), Some(overviews)) => {
                serde_json::to_string_pretty(&overviews_as_json(&overviews, &report))
            }
            (Ok(report), None) => serde_json::to_string_pretty(&report),
            (Err(error), _) => serde_json::to_string_pretty(&error),
        };
        Ok(harmless_json(&json?).into_owned().into())
    }
}

impl Explorer {
    fn read(&mut self, sources: &[Source], options: &PriceOptions, rivals: &Rivals) -> Result<(), Error> {
        // A scenario that can be opened has already replaced the workspace's files.
        sources.iter().filter_map(Scenario::from_source).try_for_each(|scenario| scenario.map(drop))?;
        let attempt = calculate::load_all(sources, options);
        (self.loaded.files, self.loaded.notes) = (attempt.files, attempt.warnings);
        let mut bundles = attempt.result?;
        for bundle in &mut bundles {
            rivals.preferred.iter().for_each(|file| bundle.drop_rivals_of(file));
            let names = if rivals.are_added { Vec::new() } else { bundle.rivals() };
            if !names.is_empty() {
                self.loaded.rivals = Some((bundle.when, names));
                return Ok(());
            }
        }
        self.loaded.with_actions = bundles.iter().filter(|it| it.basis() != Some(Basis::Published)).count();
        self.cases = bundles.into_iter().map(|bundle| calculate::assemble(bundle, options)).collect();
        let failures = self.cases.iter().filter_map(|case| case.as_ref().err());
        self.loaded.problems = merge_alike(failures.flat_map(|it| it.problems.clone()));
        self.loaded.periods = if self.cases.iter().any(Result::is_ok) { self.cases.len() } else { 0 };
        Ok(())
    }

    /// The days or months of these periods, if the query is for those and the periods have dates.
    fn overviews(&self, query: &Query, positions: &[usize]) -> Option<Vec<Overview>> {
        overviews(&table::priced(&self.summaries, positions), query.arrangement.by?).ok()
    }

    /// Tells the page of its progress, which starts from the share `done`.
    fn reports(&self, positions: &[usize], summary: bool, done: f64) -> Vec<Summary> {
        let report = |(index, &position): (usize, &usize)| {
            if index.is_multiple_of(positions.len().div_ceil(REPORTS_WHILE_PRICING)) {
                report_progress(done + (1.0 - done) * index as f64 / positions.len() as f64);
            }
            self.report(position, summary)
        };
        positions.iter().enumerate().map(report).collect()
    }

    fn report(&self, position: usize, summary: bool) -> Summary {
        let case = self.cases[position].as_ref().map_err(PeriodFailure::clone)?;
        let edited = self.edits.iter().find(|edits| edits.is_for(case)).map(|edits| edits.apply_to(case));
        let case = edited
            .unwrap_or_else(|| Ok(case.clone()))
            .map_err(|problems| PeriodFailure { when: case.period.when, problems })?;
        let is_alone = self.loaded.with_actions == 1 && case.basis != Basis::Published;
        let options = options_for(&case.period, &self.options, &self.carried, is_alone);
        PeriodReport::new(case, &options, summary)
    }
}
