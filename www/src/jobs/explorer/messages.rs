//! What the explorer tells the page. None of it grows with the number of periods.

use std::ops::Range;

use cashout::internal::model::When;
use cashout::internal::price::browse::{Arrangement, Column, Extent, Filter};
use cashout::{FileReport, Price, Problem, Volume};
use serde::{Deserialize, Serialize};

/// The rows in a `Window`.
pub const PAGE: usize = 24;

#[derive(Default, Serialize, Deserialize)]
pub struct Loaded {
    pub files: Vec<FileReport>,
    pub notes: Vec<String>,
    /// Either why nothing could be priced, or why some periods could not.
    pub problems: Vec<Problem>,
    pub periods: usize,
    /// How many of them have actions.
    pub with_actions: usize,
    /// The first period to which several sources each give a stack, with their names. Nothing is priced until the user has chosen.
    pub rivals: Option<(When, Vec<String>)>,
}

/// What to do where several sources give a stack for one period.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Rivals {
    /// The sources whose stacks replace the others.
    pub preferred: Vec<String>,
    pub are_added: bool,
}

/// The periods of one stretch of time, at a glance.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Survey {
    /// The user's choice of period, if it is left over from other data.
    pub unknown: Option<When>,
    pub positions: Range<usize>,
    /// The furthest that the chart can zoom out.
    pub widest: Range<usize>,
    pub title: String,
    pub figures: Vec<Figure>,
    pub sentences: Vec<String>,
    pub caveats: Vec<String>,
    /// The periods to draw.
    pub points: Vec<Point>,
    pub is_dual: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub label: String,
    pub value: String,
    /// The period that it belongs to.
    pub when: Option<When>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub position: usize,
    pub when: When,
    pub buy: Price,
    pub sell: Price,
    pub niv: Option<Volume>,
    /// It has only Elexon's price, among others that were worked out.
    pub is_published: bool,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Query {
    pub extent: Extent,
    pub filter: Filter,
    pub arrangement: Arrangement,
}

/// One page of the table.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Window {
    pub page: usize,
    pub selected: usize,
    /// What was selected, in a sentence.
    pub caption: String,
    pub headings: Vec<(Column, String)>,
    pub rows: Vec<Row>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// `None` for a day or a month.
    pub when: Option<When>,
    /// The periods that it covers.
    pub positions: Range<usize>,
    /// One for each heading, or just a name and a reason for a period that could not be priced.
    pub cells: Vec<String>,
}
