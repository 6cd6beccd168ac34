//! Runs one of the calculators.

pub mod messages;

use cashout::internal::output::{Step, as_csv};
use wasm_bindgen::prelude::*;

use self::messages::*;
use super::files::Files;
use crate::calculators::{CALCULATORS, CalculatorInput, Parts};
use crate::parts::page_range;

/// Reading is about this much of the work.
const READING: f64 = 0.8;

/// Every request and reply is JSON.
#[wasm_bindgen]
#[derive(Default)]
pub struct Calculation {
    files: Files,
    parts: Parts,
    warnings: Vec<String>,
}

#[wasm_bindgen]
impl Calculation {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.files.add(name, bytes);
    }

    /// Takes a `Request`, and gives its `Outcome`.
    pub fn calculate(&mut self, request: &str) -> Result<String, JsError> {
        let Request { slug, read, settings } = serde_json::from_str(request)?;
        let calculator = CALCULATORS.iter().find(|calculator| calculator.slug == slug);
        let calculator = calculator.ok_or_else(|| JsError::new("There is no such calculator."))?;
        let sources = self.files.take_sources(READING);
        let attempt = (calculator.calculate)(&CalculatorInput { sources, read, settings });
        let mut outcome = Outcome { files: attempt.files, problems: Vec::new() };
        match attempt.result {
            Ok(parts) => (self.parts, self.warnings) = (parts, attempt.warnings),
            Err(error) => outcome.problems = error.problems,
        }
        Ok(serde_json::to_string(&outcome)?)
    }

    /// Takes a `Place`, and gives what is `Shown` there, if there is a result.
    pub fn show(&self, request: &str) -> Result<String, JsError> {
        Ok(serde_json::to_string(&self.shown_at(serde_json::from_str(request)?))?)
    }

    pub fn csv(&self) -> Vec<u8> {
        as_csv(self.parts.iter().map(Box::as_ref)).collect::<String>().into()
    }
}

impl Calculation {
    fn shown_at(&self, place: Place) -> Option<Shown> {
        let position = place.part.min(self.parts.len().checked_sub(1)?);
        let part = &self.parts[position];
        let mut steps = part.steps();
        let step_count = steps.len();
        let range = page_range(place.steps_page, STEPS_ON_A_PAGE, step_count);
        let steps = steps.drain(range.clone()).zip(range).zip(place.rows_pages);
        let listed = page_range(place.parts_page, PARTS_ON_A_PAGE, self.parts.len());
        Some(Shown {
            warnings: self.warnings.clone(),
            part_count: self.parts.len(),
            parts: listed.map(|position| self.summary(position)).collect(),
            chosen: self.summary(position),
            price_input: part.price_input(),
            picture: part.picture(),
            embed: part.embed(),
            step_count,
            steps: steps.map(|((step, index), page)| cut_to_page(step, index + 1, page)).collect(),
        })
    }

    fn summary(&self, position: usize) -> Summary {
        let part = &self.parts[position];
        let figures = part.figures().into_iter().map(|(label, value)| (label.into(), value)).collect();
        Summary { position, title: part.title(), figures }
    }
}

fn cut_to_page(mut step: Step, number: usize, page: usize) -> ShownStep {
    let mut row_count = 0;
    if let Some(listing) = &mut step.listing {
        row_count = listing.rows.len();
        listing.rows = listing.rows[page_range(page, ROWS_ON_A_PAGE, row_count)].to_vec();
    }
    ShownStep { number, step, row_count }
}
