//! What a check asks when it cannot be sure.

use serde::{Deserialize, Serialize};

use crate::check::CheckOptions;

/// Something that the files leave open, and that the verdict depends on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Question {
    /// What it is about.
    pub topic: Topic,
    /// Why it is asked, and then the question.
    pub text: String,
    /// The source in which it arose, if it arose in one.
    pub file: Option<String>,
    /// The sheet, if that is a workbook.
    pub sheet: Option<String>,
    /// The heading of the column, if it is about one.
    pub column: Option<String>,
    /// The likeliest first.
    pub answers: Vec<Answer>,
}

/// One answer to a question, and how to give it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Answer {
    /// The answer in words.
    pub text: String,
    /// What to add to the command, quoted for a shell. Absent if no option can give this answer.
    pub option: Option<String>,
    /// The options with which to check again: those of this check, with the answer added.
    pub options: Option<CheckOptions>,
    /// What would follow, as in "then 95 of 96 lines match".
    pub consequence: Option<String>,
}

/// What a question is about. [`CheckOptions::confirm`] closes a topic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Topic {
    /// What a column holds.
    Columns,
    /// Whether a sheet or a file that was left out is part of the bill.
    Sheets,
    /// Whether volumes are in kWh or MWh.
    Units,
    /// What a positive amount or volume means.
    Signs,
    /// The order of day and month.
    Dates,
    /// Whether times start or end their half-hours, and on which clock.
    Times,
    /// Whether a later run bills in full or only the change.
    Runs,
    /// Whether lines for one half-hour are for different sites.
    Repeats,
    /// Whether a figure that is missing was zero.
    Blanks,
    /// Whether volumes are shown rounded.
    Rounding,
    /// What the contract adds to the Code's sum.
    Terms,
    /// Whether an early price, or another run's, is the one to check against.
    Prices,
    /// Whether a figure outside the lines is the bill's total.
    Totals,
    /// Whether a table of which many lines differ was read correctly.
    Reading,
}

#[doc(hidden)]
impl Topic {
    /// Each with its name in JSON and on the command line.
    pub const NAMED: [(&'static str, Self); 14] = [
        ("columns", Self::Columns),
        ("sheets", Self::Sheets),
        ("units", Self::Units),
        ("signs", Self::Signs),
        ("dates", Self::Dates),
        ("times", Self::Times),
        ("runs", Self::Runs),
        ("repeats", Self::Repeats),
        ("blanks", Self::Blanks),
        ("rounding", Self::Rounding),
        ("terms", Self::Terms),
        ("prices", Self::Prices),
        ("totals", Self::Totals),
        ("reading", Self::Reading),
    ];
}
