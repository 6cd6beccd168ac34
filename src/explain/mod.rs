//! A calculation in words. The command, the JSON and the page all show these same sentences.

mod digits;
mod effects;
pub mod figures;
mod findings;
mod stage;
pub mod step;
mod verdict;

use serde::{Deserialize, Serialize};

pub use self::effects::{effect, flag_names, name, noun, story};
pub use self::findings::working;
pub use self::stage::Stage;
pub use self::verdict::{against_elexon, caveats, setters, warnings};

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
