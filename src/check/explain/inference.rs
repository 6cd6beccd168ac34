//! What the check settled for itself about how to read a bill, and why, in words.

use std::collections::BTreeSet;

use super::questions::wording;
use crate::check::invoice::{Change, Grounds, Settled, Trials};
use crate::check::{CheckOptions, Topic};
use crate::input::FileReport;
use crate::model::quote;
use crate::output::figures::{count, number};

pub struct Inference {
    /// The user's own options, without what was settled.
    pub given: CheckOptions,
    pub topics: BTreeSet<Topic>,
    pub assumes_who_pays: bool,
    pub sentences: Vec<String>,
    /// The key of each column that got its meaning in this way, with the reason.
    reasons: Vec<(String, String)>,
}

impl Inference {
    pub fn new(given: &CheckOptions) -> Self {
        Self {
            given: given.clone(),
            topics: BTreeSet::new(),
            assumes_who_pays: false,
            sentences: Vec::new(),
            reasons: Vec::new(),
        }
    }

    pub fn add(&mut self, trials: &Trials, Settled { changes, grounds, assumes_who_pays }: &Settled) {
        let ledger = trials.ledger;
        self.assumes_who_pays |= assumes_who_pays;
        let reason = match grounds {
            Grounds::Arithmetic(score) => {
                let (matching, lines) =
                    (number(score.matching.into(), 0, 0), count(score.matching + score.differing, "line"));
                format!("{matching} of {lines}{} then add up", if trials.is_whole() { "" } else { " tried" })
            }
            Grounds::WholeDays => "the times then make whole days".to_owned(),
            Grounds::Remark(text) => format!("the file says {}", quote(text)),
        };
        self.sentences
            .push(format!("It was taken that {}, because {reason}.", wording::reading(ledger, changes)));
        for &change in changes {
            self.topics.insert(change.topic(ledger));
            let names: Vec<_> = match change {
                Change::Column(column, _) => trials.alike(column).map(|(_, column)| &column.name).collect(),
                Change::EndTimes | Change::Utc => ledger
                    .tables
                    .iter()
                    .filter(|it| change.moves(it))
                    .flat_map(|it| &it.time_column)
                    .collect(),
                _ => Vec::new(),
            };
            self.reasons.extend(names.into_iter().map(|name| (name.key.clone(), reason.clone())));
        }
    }

    /// The reader saw what was settled as the user's own choices.
    pub fn correct(&self, files: &mut [FileReport]) {
        self.reasons.iter().for_each(|(key, reason)| FileReport::set_reason(files, key, reason));
    }
}
