//! Looks for the fewest changes under which a bill adds up.

use std::cmp::Reverse;

use super::{Change, Score, Trials, candidates, fit};
use crate::check::plan::Meaning;
use crate::check::read::Measure;
use crate::input::{Payer, Said};

const MOST_CHANGES: usize = 4;
/// How many entries a search may work through in all, which keeps it to a fraction of a second.
const BUDGET: usize = 120_000;
/// Contract terms are sought under the reading as it stands, and under this many others.
const FITTED_READINGS: usize = 24;
const MOST_READINGS: usize = 3;
/// A pattern needs at least this many lines.
const PATTERN_LINES: usize = 3;

/// Another way to read a bill, and how it comes out.
#[derive(Clone, Debug)]
pub struct OtherReading {
    pub changes: Vec<Change>,
    pub score: Score,
}

pub struct Search<'a> {
    trials: &'a Trials<'a>,
    pub candidates: Vec<Change>,
    /// Whether to try what the user has ruled out, so as to describe a fault.
    tries_ruled_out: bool,
    screened: Score,
    budget: usize,
    found: Vec<OtherReading>,
}

impl<'a> Search<'a> {
    pub fn new(trials: &'a Trials<'a>, tries_ruled_out: bool) -> Self {
        let mut candidates = candidates::all(trials);
        // A file's own dates may have overridden the order given, so that option cannot be reversed reliably.
        let may_try = |change: &Change| tries_ruled_out && *change != Change::MonthFirst;
        candidates.retain(|it| it.is_open(trials.ledger) || may_try(it) && it.is_ruled_out(trials.ledger));
        let screened = trials.score_on(&trials.sample.screen, &[]);
        Self { trials, candidates, tries_ruled_out, screened, budget: BUDGET, found: Vec::new() }
    }

    /// The best readings, which are equally short and come out equally well. Empty if none adds up.
    pub fn run(mut self) -> Vec<OtherReading> {
        for size in 1..=MOST_CHANGES {
            if self.found.is_empty() {
                self.extend(&mut Vec::new(), 0, size);
            }
        }
        // Terms can give the same sums as a column's meaning, so they are sought only if they would be simpler.
        // Rounded volumes would excuse a small term too, so they do not count as simpler.
        let is_exact = |it: &OtherReading| !it.changes.iter().any(|it| matches!(it, Change::VolumePlaces(_)));
        let shortest = |found: &[OtherReading]| {
            found
                .iter()
                .filter(|it| is_exact(it))
                .map(|reading| reading.changes.len())
                .min()
                .unwrap_or(usize::MAX)
        };
        if shortest(&self.found) > 1 {
            self.add_terms(&[]);
        }
        if shortest(&self.found) > 2 && self.trials.as_read.differing >= self.trials.as_read.non_zero_matches
        {
            let singles: Vec<Change> = self.candidates.iter().copied().take(FITTED_READINGS).collect();
            singles.into_iter().for_each(|change| self.add_terms(&[change]));
        }
        let rank = |reading: &OtherReading| {
            (reading.score.matching, Reverse(reading.changes.len()), is_exact(reading))
        };
        let best = self.found.iter().map(rank).max();
        self.found.retain(|reading| Some(rank(reading)) == best);
        self.found.truncate(MOST_READINGS);
        self.found
    }

    /// Every reading that has `given`, adds up and has no other change to spare. Empty if there were too many to try.
    pub fn all_minimal(mut self, given: &[Change]) -> Vec<OtherReading> {
        for size in usize::from(given.is_empty())..=MOST_CHANGES + 2 {
            self.extend(&mut given.to_vec(), 0, given.len() + size);
        }
        if self.budget == 0 { Vec::new() } else { self.found }
    }

    fn add_terms(&mut self, changes: &[Change]) {
        if self.is_complete(changes) {
            self.found.extend(fit::terms(self.trials, changes, self.trials.as_read, self.tries_ruled_out));
        }
    }

    fn extend(&mut self, changes: &mut Vec<Change>, from: usize, size: usize) {
        let is_within = |found: &OtherReading| found.changes.iter().all(|change| changes.contains(change));
        if self.found.iter().any(is_within) {
            return;
        } else if changes.len() == size {
            return self.consider(changes);
        }
        for index in from..self.candidates.len() {
            let next = self.candidates[index];
            if self.budget > 0 && changes.iter().all(|&change| go_together(change, next)) {
                changes.push(next);
                self.extend(changes, index + 1, size);
                changes.pop();
            }
        }
    }

    fn consider(&mut self, changes: &[Change]) {
        let (trials, sample) = (self.trials, &self.trials.sample);
        self.budget = self.budget.saturating_sub(1);
        if !self.is_complete(changes) || self.has_only_credits(changes) {
            return;
        }
        self.budget = self.budget.saturating_sub(sample.screen.len() * trials.width());
        let screened = trials.score_on(&sample.screen, changes);
        if screened.matching <= self.screened.matching || screened.matching < screened.differing {
            return;
        }
        self.budget = self.budget.saturating_sub(sample.entries.len() * trials.width());
        let score = trials.score(changes);
        let may_be_a_fault = changes
            .iter()
            .any(|it| matches!(it, Change::Column(_, Meaning::Ignore) | Change::VolumePlaces(_)));
        let is_a_pattern = score.matching >= trials.as_read.matching + PATTERN_LINES;
        if score.fixes(trials.as_read) && (is_a_pattern || !may_be_a_fault) {
            self.found.push(OtherReading { changes: changes.to_vec(), score });
        }
    }

    /// Reading the only amounts as credits would be the shortest way to reverse them, and so would hide the others.
    fn has_only_credits(&self, changes: &[Change]) -> bool {
        let ledger = self.trials.ledger;
        let is_unsaid = |change: &Change| match *change {
            Change::Column(number, Meaning::Figure(Measure::Credit)) => {
                ledger.column(number).payer != Said::Plainly(Payer::They)
            }
            _ => false,
        };
        changes.iter().any(is_unsaid)
            && !ledger.shape.has_any(&[Measure::Amount])
            && !changes.iter().any(|change| change.adds_any(&[Measure::Amount]))
    }

    /// Whether there would be volumes, and something billed to compare them with.
    fn is_complete(&self, changes: &[Change]) -> bool {
        let shape = &self.trials.ledger.shape;
        let has =
            |measures| shape.has_any(measures) || changes.iter().any(|change| change.adds_any(measures));
        has(&Measure::ENERGY) && (has(&Measure::AMOUNTS) || shape.prices_may_stand_in)
    }
}

/// A column has one meaning, and most meanings have one column.
fn go_together(first: Change, second: Change) -> bool {
    let (Change::Column(a, first), Change::Column(b, second)) = (first, second) else { return true };
    let may_repeat = first == Meaning::Ignore || matches!(first, Meaning::Figure(it) if it.is_additive());
    a != b && (first != second || may_repeat)
}
