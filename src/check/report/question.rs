//! What a check asks when it cannot be sure.

use serde::{Deserialize, Serialize};

use crate::check::{CheckOptions, Topic};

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
