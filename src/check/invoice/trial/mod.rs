//! Tries other readings of an invoice on a sample of its lines. `settle` takes one where there is only one.
//! Otherwise they show what to ask, and what each answer would lead to.

mod apply;
mod candidates;
mod change;
mod convert;
mod fit;
mod payer;
mod sample;
mod search;
mod settle;

mod stated;

use rustc_hash::FxHashMap;

pub use self::apply::Conflict;
pub use self::candidates::meanings_of;
pub use self::change::{Change, Term};
pub use self::payer::{Doubt, Way, turned_round, who_pays};
use self::sample::Sample;
pub use self::search::{OtherReading, Search};
pub use self::settle::{Settled, settle};
pub use self::stated::says_if_used;
use super::Ledger;
use super::columns::{ColumnRole, UnusedColumn, has_several_products};
use super::join::{self, JoinedRow};
use super::position::Calculator;
use super::shape::InvoiceShape;
use crate::check::plan::{Grounds, Meaning, Plan};
use crate::check::read::{Entry, InvoiceColumn, Measure};
use crate::check::{Cause, LineReport, Status};
use crate::model::Money;

const ORDINARY_COLUMNS: usize = 32;

/// The results of the lines tried, counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Score {
    pub lines: usize,
    pub priced: usize,
    pub matching: usize,
    /// Lines that match and are for some amount. A line for nothing matches under almost any reading.
    pub non_zero_matches: usize,
    pub differing: usize,
    /// Lines on which some amount is both billed and due, and those of them on which the two have opposite signs.
    pub non_zero: usize,
    pub opposite: usize,
    /// Lines for a half-hour that already has one.
    pub repeats: usize,
    pub due: Money,
}

impl Score {
    /// Whether at least nine lines in ten match.
    pub fn adds_up(self) -> bool {
        self.non_zero_matches >= 2 && self.non_zero_matches >= self.differing * 9
    }

    /// Whether this score adds up, and most of the lines that did not match `before` now do.
    pub fn fixes(self, before: Self) -> bool {
        let is_cleared = before.differing == 0
            || self.differing * 3 <= before.priced.saturating_sub(before.matching).max(before.differing);
        self.adds_up() && is_cleared && self.matching > before.matching + before.differing / 2
    }

    fn add(&mut self, line: &LineReport) {
        self.lines += 1;
        self.priced += usize::from(line.price.is_some());
        self.matching += usize::from(line.status == Status::Matches);
        self.non_zero_matches +=
            usize::from(line.status == Status::Matches && line.billed != Some(Money::ZERO));
        self.differing += usize::from(line.status == Status::Differs);
        let amounts =
            line.billed.zip(line.recomputed).filter(|(billed, due)| !billed.is_zero() && !due.is_zero());
        self.non_zero += usize::from(amounts.is_some());
        self.opposite +=
            usize::from(amounts.is_some_and(|(billed, due)| billed.is_negative() != due.is_negative()));
        self.repeats += usize::from(matches!(line.cause, Some(Cause::Doubled | Cause::Conflicting)));
        self.due += line.recomputed.unwrap_or_default();
    }
}

pub struct Trials<'a> {
    pub ledger: &'a Ledger,
    unused: &'a [UnusedColumn],
    sample: Sample,
    /// The columns that are read and headed alike, in any table.
    groups: Vec<Vec<u32>>,
    /// For each column, the position of its group.
    group_of: Vec<usize>,
    /// The columns that have a measure.
    used: Vec<u32>,
    /// The sample's score with no changes.
    pub as_read: Score,
}

impl<'a> Trials<'a> {
    pub fn new(ledger: &'a Ledger, unused: &'a [UnusedColumn], lines: &[LineReport]) -> Self {
        let (mut groups, mut positions) = (Vec::<Vec<u32>>::new(), FxHashMap::default());
        let add = |(number, column): (u32, &'a InvoiceColumn)| {
            let key = (column.measure, column.name.is_chosen, column.name.target());
            let position = *positions.entry(key).or_insert(groups.len());
            groups.resize_with(positions.len(), Vec::new);
            groups[position].push(number);
            position
        };
        let group_of = (0..).zip(&ledger.columns).map(add).collect();
        let sample = Sample::new(ledger, lines);
        let used = (0..).zip(&ledger.columns).filter(|(_, it)| it.measure.is_some()).map(|it| it.0).collect();
        let mut trials = Self { ledger, unused, sample, groups, group_of, used, as_read: Score::default() };
        trials.as_read = trials.score(&[]);
        trials
    }

    /// Whether every line is tried.
    pub fn is_whole(&self) -> bool {
        self.sample.is_whole
    }

    pub fn score(&self, changes: &[Change]) -> Score {
        self.score_on(&self.sample.entries, changes)
    }

    /// Returns the columns to which a change to `column` also applies.
    pub fn alike(&self, column: u32) -> impl Iterator<Item = (u32, &'a InvoiceColumn)> {
        let group = &self.groups[self.group_of[column as usize]];
        group.iter().map(|&number| (number, self.ledger.column(number)))
    }

    fn are_alike(&self, one: u32, other: u32) -> bool {
        self.group_of[one as usize] == self.group_of[other as usize]
    }

    fn holding(&self, measure: Measure) -> impl Iterator<Item = (u32, &'a InvoiceColumn)> {
        let columns = self.used.iter().map(|&number| (number, self.ledger.column(number)));
        columns.filter(move |(_, column)| column.measure == Some(measure))
    }

    fn may_matter(&self, column: u32) -> bool {
        self.ledger.column(column).may_matter()
    }

    fn role(&self, column: u32) -> Option<&'a ColumnRole> {
        Some(&self.unused[self.unused.binary_search_by_key(&column, |it| it.column).ok()?].role)
    }

    /// Whether a column could have this meaning in the imbalance, given any other charge that it is part of.
    fn may_mean(&self, column: u32, meaning: Meaning) -> bool {
        match self.role(column).filter(|_| has_several_products(self.unused)) {
            Some(ColumnRole::Quantity) => matches!(meaning, Meaning::Figure(it) if it.is_a_volume()),
            Some(ColumnRole::Rate | ColumnRole::Follows(_)) => false,
            _ => true,
        }
    }

    /// How many ordinary entries one of this bill's costs as much to try as.
    fn width(&self) -> usize {
        self.groups.len().div_ceil(ORDINARY_COLUMNS)
    }

    /// Returns the first column of each group that is read and headed alike.
    pub fn distinct_columns(&self) -> impl Iterator<Item = (u32, &'a InvoiceColumn)> {
        self.groups.iter().map(|group| (group[0], self.ledger.column(group[0])))
    }

    fn score_on(&self, entries: &[Entry], changes: &[Change]) -> Score {
        let mut score = Score::default();
        self.each_line(entries, changes, |_, _, line| score.add(&line));
        score
    }

    fn each_line(
        &self,
        entries: &[Entry],
        changes: &[Change],
        mut visit: impl FnMut(&Calculator, &[JoinedRow], LineReport),
    ) {
        let ledger = self.ledger;
        let Ok(Plan { options, columns, .. }) = ledger.plan.with(self, changes, &Grounds::Trial) else {
            return;
        };
        let meaning = |column: &InvoiceColumn| {
            let meaning = columns.get(&column.name.key)?.value;
            ledger
                .plan
                .columns
                .get(&column.name.key)
                .is_none_or(|old| old.value != meaning)
                .then_some(meaning)
        };
        let meanings: Vec<Option<Meaning>> = ledger.columns.iter().map(meaning).collect();
        let converted =
            entries.iter().map(|entry| convert::convert(ledger, entry, changes, &meanings, options.kwh));
        let mut entries: Vec<Entry> = converted.filter(|entry| !entry.figures.is_empty()).collect();
        join::name_sites(&mut entries, &ledger.tables, &options);
        let kept = ledger.columns.iter().zip(&meanings).filter(|(_, meaning)| meaning.is_none());
        let mut shape =
            InvoiceShape::new(&entries, kept.map(|(column, _)| column), ledger.book.has_multipliers);
        let is_in_the_way = |unused: &UnusedColumn| {
            unused.may_hold_amounts(ledger) && meanings[unused.column as usize].is_none()
        };
        (shape.is_biased, shape.leans_by_pennies) = (ledger.shape.is_biased, ledger.shape.leans_by_pennies);
        shape.prices_may_stand_in = !self.unused.iter().any(is_in_the_way);
        let calculator = Calculator::new(&ledger.book, &options, &shape);
        let (rows, _) = join::rows(entries, &options);
        for span in join::spans(&rows) {
            visit(&calculator, &rows[span.clone()], calculator.line(&rows[span]));
        }
    }
}
