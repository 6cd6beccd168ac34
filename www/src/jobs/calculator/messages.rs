//! What the page and a calculation tell each other. A long list goes a page at a time.

use std::collections::BTreeMap;

use cashout::internal::output::Step;
use cashout::{FileReport, Problem, ReadOptions};
use serde::{Deserialize, Serialize};

use crate::calculators::PriceInput;
use crate::parts::Embed;
use crate::pictures::Picture;

pub const PARTS_ON_A_PAGE: usize = 8;
pub const STEPS_ON_A_PAGE: usize = 12;
pub const ROWS_ON_A_PAGE: usize = 20;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Request {
    /// Which calculator it is for.
    pub slug: String,
    pub read: ReadOptions,
    /// As typed, by name.
    pub settings: BTreeMap<String, String>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Outcome {
    pub files: Vec<FileReport>,
    /// Empty if there is a result.
    pub problems: Vec<Problem>,
}

/// What the user has turned to. Anything past the end of its list stands for the last.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub part: usize,
    pub parts_page: usize,
    pub steps_page: usize,
    /// The page of the table in each of the steps on show.
    pub rows_pages: [usize; STEPS_ON_A_PAGE],
}

/// All that is to be seen at one `Place`.
#[derive(Serialize, Deserialize)]
pub struct Shown {
    pub warnings: Vec<String>,
    pub part_count: usize,
    pub parts: Vec<Summary>,
    pub chosen: Summary,
    pub price_input: Option<PriceInput>,
    pub picture: Option<Picture>,
    pub embed: Option<Embed>,
    pub step_count: usize,
    pub steps: Vec<ShownStep>,
}

/// The results for one period, or for one metering system.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub position: usize,
    pub title: String,
    /// Each with its label.
    pub figures: Vec<(String, String)>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct ShownStep {
    /// Counted from 1.
    pub number: usize,
    /// Its table is cut to one page.
    pub step: Step,
    pub row_count: usize,
}
