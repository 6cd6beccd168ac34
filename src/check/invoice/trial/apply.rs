//! The one way in which a plan changes, for a trial, an inference or an answer.

use super::{Change, Trials};
use crate::check::Topic;
use crate::check::plan::{Decided, Grounds, Meaning, Plan};
use crate::check::read::{ColumnName, InvoiceColumn, Measure, TimeLayout};
use crate::input::{Clock, DateOrder, Dimension};

/// Why the files could not be read with a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conflict {
    /// The figures have no heading or label by which to name them.
    Unnamed,
    /// Some cell of the column could not be such a figure.
    Cells,
    /// The user gave that meaning to another column.
    Taken,
    NoVolumes,
}

impl Plan {
    pub fn with(&self, trials: &Trials, changes: &[Change], grounds: &Grounds) -> Result<Self, Conflict> {
        let mut plan = self.clone();
        for &change in changes {
            let topic = change.topic(trials.ledger);
            for (column, value) in columns_changed(trials, change, changes)? {
                let decided = Decided { value, topic, grounds: grounds.clone() };
                plan.columns.insert(column.key.clone(), decided);
            }
            plan.set(trials, change);
            match grounds {
                Grounds::User if topic == Topic::Signs => plan.given.take_signs_from(&plan.options),
                Grounds::User => {}
                _ => drop(plan.topics.insert(topic)),
            }
        }
        let may_be_energy = |(number, column): (u32, &InvoiceColumn)| match plan.columns.get(&column.name.key)
        {
            Some(Decided { value: Meaning::Figure(measure), .. }) => Measure::ENERGY.contains(measure),
            Some(_) => false,
            None if let Some(measure) = column.measure => Measure::ENERGY.contains(&measure),
            None => trials.may_matter(number) && column.hints.stated() != Some(Dimension::Money),
        };
        if (0..).zip(&trials.ledger.columns).any(may_be_energy) { Ok(plan) } else { Err(Conflict::NoVolumes) }
    }

    fn set(&mut self, trials: &Trials, change: Change) {
        let options = &mut self.options;
        match change {
            Change::PaidIsPositive => options.paid_is_positive ^= true,
            Change::ImportIsPositive => options.import_is_positive ^= true,
            Change::BoughtIsPositive => options.bought_is_positive ^= true,
            Change::Kwh => options.kwh ^= true,
            Change::RunsBillChanges => options.runs_bill_changes ^= true,
            Change::Utc if trials.ledger.tables.iter().any(|table| table.is_clock_assumed) => {
                options.read.clock = Some(Clock::Utc)
            }
            Change::MonthFirst => options.read.date_order = Some(DateOrder::MonthFirst),
            Change::SitePerTable => options.site_per_table = true,
            Change::VolumePlaces(places) => options.volume_places = Some(places),
            Change::Term(term, value) => term.set(options, value),
            Change::Column(..) | Change::EndTimes | Change::Utc => {}
        }
    }
}

/// The columns to which `change` gives a meaning, with those that it displaces or must keep.
fn columns_changed<'a>(
    trials: &Trials<'a>,
    change: Change,
    all: &[Change],
) -> Result<Vec<(&'a ColumnName, Meaning)>, Conflict> {
    let ledger = trials.ledger;
    let time_columns = |meaning: Meaning| {
        let moved = ledger.tables.iter().filter(|table| change.moves(table));
        let tables = moved.filter(|table| meaning == Meaning::EndTime || table.when == TimeLayout::Periods);
        Ok(tables.filter_map(|table| Some((table.time_column.as_ref()?, meaning))).collect())
    };
    let (number, meaning) = match change {
        Change::Column(number, meaning) => (number, meaning),
        Change::EndTimes => return time_columns(Meaning::EndTime),
        Change::Utc => return time_columns(Meaning::UtcPeriod),
        _ => return Ok(Vec::new()),
    };
    let mut changed = Vec::new();
    for (_, column) in trials.alike(number) {
        if column.name.key.is_empty() {
            return Err(Conflict::Unnamed);
        }
        changed.push((&column.name, meaning));
        let Meaning::Figure(measure) = meaning else { continue };
        if column.measure.is_none() && !column.could_hold(measure, ledger.options.kwh) {
            return Err(Conflict::Cells);
        }
        let is_changed = |other: u32| {
            all.iter().any(|it| matches!(*it, Change::Column(own, _) if trials.are_alike(own, other)))
        };
        let rivals =
            trials.holding(measure).filter(|(other, it)| it.table == column.table && !is_changed(*other));
        for (_, rival) in rivals {
            // The reader takes only the columns that were chosen for a field, so those that add up are all chosen.
            match (measure.is_additive(), rival.name.is_chosen) {
                (true, true) => {}
                (true, false) => changed.push((&rival.name, meaning)),
                (false, true) => return Err(Conflict::Taken),
                // A column headed as export has that measure under another field, which it keeps.
                (false, false) if measure == Measure::Export => {}
                (false, false) => changed.push((&rival.name, Meaning::Ignore)),
            }
        }
    }
    Ok(changed)
}
