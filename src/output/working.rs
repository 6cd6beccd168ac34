//! What a step found, and its sums.

use serde::{Deserialize, Serialize};

/// What a step of any calculation found, and the sums behind it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Working {
    /// Sentences with the data's own numbers.
    pub findings: Vec<String>,
    /// The arithmetic.
    pub sums: Vec<Sum>,
}

/// A formula with the numbers put in.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Sum {
    /// What is worked out, and how.
    pub label: String,
    /// The numbers, rounded for show.
    pub terms: String,
    /// What they come to.
    pub result: String,
}

#[doc(hidden)]
impl Working {
    pub fn say(&mut self, finding: impl Into<String>) {
        self.findings.push(finding.into());
    }

    pub fn sum(&mut self, label: impl Into<String>, terms: impl Into<String>, result: impl Into<String>) {
        self.sums.push(Sum { label: label.into(), terms: terms.into(), result: result.into() });
    }
}
