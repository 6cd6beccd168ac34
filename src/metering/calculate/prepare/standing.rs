//! A metering system's supplier and profile, which only an event may change.

use super::days_mut;
use crate::metering::calculate::notice::{Concern, Notice};
use crate::metering::calculate::steady::Steady;
use crate::metering::{Entry, Event, HistoryRow, Profile};
use crate::model::{Problem, quote};

/// What holds for the whole system until an event changes it. Empty if not known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Standing {
    pub supplier: String,
    pub profile: Profile,
}

struct Part {
    fact: Steady,
    /// An event that changes it only if a new value is given that day.
    may_change_with: Option<Event>,
    cell: fn(&mut HistoryRow) -> &mut String,
}

const SUPPLIER: Part = Part {
    fact: Steady { name: "supplier", changed_by: &[Event::Supplier, Event::HalfHourly] },
    may_change_with: None,
    cell: |row| &mut row.supplier,
};
const CLASS: Part = Part {
    fact: Steady { name: "profile class", changed_by: &[Event::ProfileClass] },
    may_change_with: Some(Event::Configuration),
    cell: |row| &mut row.profile.class,
};
const CONFIGURATION: Part = Part {
    fact: Steady { name: "configuration", changed_by: &[Event::Configuration] },
    may_change_with: None,
    cell: |row| &mut row.profile.configuration,
};
const GSP_GROUP: Part = Part {
    fact: Steady { name: "GSP group", changed_by: &[] },
    may_change_with: None,
    cell: |row| &mut row.profile.gsp_group,
};

/// Returns what held at first, and writes on every row what holds once its day's events have happened.
/// A value holds from one change to the next, whichever row between them gives it.
pub fn settle(entries: &mut [Entry], notices: &mut Vec<Notice>) -> Result<Standing, Problem> {
    let [supplier, class, configuration, gsp_group] =
        [SUPPLIER, CLASS, CONFIGURATION, GSP_GROUP].map(|part| part.settle(entries));
    let profile =
        Profile { gsp_group: gsp_group?, class: class?, configuration: configuration?, ..Profile::default() };
    let first_with_class =
        entries.iter().find(|entry| !entry.profile.class.is_empty()).map(|entry| entry.date);
    if let Some(date) = first_with_class.filter(|&date| profile.class.is_empty() && entries[0].date < date) {
        let mut day = entries.iter().filter(|entry| entry.date == date);
        if day.all(|entry| entry.event != Event::ProfileClass) {
            notices.push(Notice { concern: Concern::EarlierClassUnknown, date, register: String::new() });
        }
    }
    Ok(Standing { supplier: supplier?, profile })
}

impl Part {
    fn settle(&self, entries: &mut [Entry]) -> Result<String, Problem> {
        // The value from each change to the next, and which of them holds after each day.
        let (mut values, mut holding) = (vec![String::new()], Vec::new());
        for day in days_mut(entries) {
            let given: Vec<String> =
                day.iter_mut().map(|entry| std::mem::take((self.cell)(&mut entry.value))).collect();
            let rows: Vec<(&Entry, &String)> =
                day.iter().zip(&given).filter(|(_, value)| !value.is_empty()).collect();
            let mut old = values.pop().unwrap_or_default();
            let new = self.new_value(day, &rows, &old)?;
            for (entry, value) in rows {
                if !new.as_ref().is_some_and(|new| new.eq_ignore_ascii_case(value)) {
                    self.fact.hold(&mut old, entry, value)?;
                }
            }
            values.extend([old].into_iter().chain(new));
            holding.push(values.len() - 1);
        }
        for (day, index) in days_mut(entries).zip(holding) {
            day.iter_mut().for_each(|entry| (self.cell)(&mut entry.value).clone_from(&values[index]));
        }
        Ok(values.swap_remove(0))
    }

    /// `None` if nothing changes on this day, and empty if only a later row can say what to.
    fn new_value(
        &self,
        day: &[Entry],
        rows: &[(&Entry, &String)],
        old: &str,
    ) -> Result<Option<String>, Problem> {
        let must_change = |entry: &Entry| self.fact.changed_by.contains(&entry.event);
        let changes = |entry: &Entry| must_change(entry) || self.may_change_with == Some(entry.event);
        if !day.iter().any(changes) {
            return Ok(None);
        }
        let is_on_the_event = rows.iter().any(|(entry, _)| changes(entry));
        // A row with a closing reading may still bear the old value.
        let is_new = |entry: &Entry, value: &str| match (is_on_the_event, old.is_empty()) {
            (true, _) => changes(entry),
            (false, true) => entry.reading.is_none(),
            (false, false) => !value.eq_ignore_ascii_case(old),
        };
        let mut new = String::new();
        for (entry, value) in rows.iter().filter(|(entry, value)| is_new(entry, value)) {
            if !new.is_empty() && !new.eq_ignore_ascii_case(value) {
                let cause = format!(
                    "The new {} on {} is given as both {} and {}.",
                    self.fact.name,
                    entry.date,
                    quote(&new),
                    quote(value)
                );
                return Err(entry.place.problem(cause, "Correct one of them."));
            }
            new.clone_from(value);
        }
        Ok(Some(new).filter(|new| !new.is_empty() || day.iter().any(must_change)))
    }
}
