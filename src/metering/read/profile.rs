//! What a set of daily profile coefficients is for, and the days that one covers.

use jiff::civil::Date;
use rust_decimal::Decimal;

/// The key of a set of coefficients. A part that is not given is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Profile {
    pub gsp_group: String,
    pub class: String,
    /// The Standard Settlement Configuration.
    pub configuration: String,
    /// The Time Pattern Regime.
    pub regime: String,
    pub register: String,
}

pub type Parts = [String; 5];

impl Profile {
    pub fn parts(&self) -> Parts {
        [&self.gsp_group, &self.class, &self.configuration, &self.regime, &self.register].map(String::clone)
    }

    /// ` (profile class 1, register NT)`, or nothing.
    pub fn in_brackets(&self) -> String {
        let labelled = ["GSP group", "profile class", "SSC", "TPR", "register"].into_iter().zip(self.parts());
        let given: Vec<String> = labelled
            .filter(|(_, part)| !part.is_empty())
            .map(|(label, part)| format!("{label} {part}"))
            .collect();
        if given.is_empty() { String::new() } else { format!(" ({})", given.join(", ")) }
    }
}

/// Days that each have the same coefficient.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub first: Date,
    pub last: Date,
    pub daily: Decimal,
}
