//! A metering system's supplier and profile, which only an event may change.

use crate::input::record::Record;
use crate::metering::{Event, HistoryRow, Profile};
use crate::model::{Problem, quote};

/// What holds for the whole system until an event changes it. Empty if not known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Standing {
    pub supplier: String,
    pub profile: Profile,
}

/// A part of `Standing`: its name, the events that may change it, and where to find it.
type Part = (&'static str, &'static [Event], for<'a> fn(&'a String, &'a Profile) -> &'a String);

const PARTS: [Part; 4] = [
    ("supplier", &[Event::Supplier, Event::HalfHourly], |supplier, _| supplier),
    ("profile class", &[Event::ProfileClass, Event::Configuration], |_, profile| &profile.class),
    ("configuration", &[Event::Configuration], |_, profile| &profile.configuration),
    ("GSP group", &[], |_, profile| &profile.gsp_group),
];

impl Standing {
    /// Each part as the history first gives it, before any event has changed it.
    pub fn at_first(entries: &[Record<HistoryRow>]) -> Self {
        let [supplier, class, configuration, gsp_group] = PARTS.map(|(_, changes, part)| {
            let changed_on =
                entries.iter().find(|entry| changes.contains(&entry.event)).map(|entry| entry.date);
            let before = entries.iter().take_while(|entry| Some(entry.date) != changed_on);
            before
                .map(|entry| part(&entry.supplier, &entry.profile))
                .find(|value| !value.is_empty())
                .cloned()
                .unwrap_or_default()
        });
        Self { supplier, profile: Profile { gsp_group, class, configuration, ..Profile::default() } }
    }

    /// Checks that a row gives either the value from `before` its day or the value after it.
    pub fn check(&self, before: &Self, entry: &Record<HistoryRow>) -> Result<(), Problem> {
        for (name, changes, part) in PARTS {
            let given = part(&entry.supplier, &entry.profile);
            let [old, new] = [before, self].map(|standing| part(&standing.supplier, &standing.profile));
            if ![old, new].iter().any(|known| known.is_empty() || known.eq_ignore_ascii_case(given))
                && !given.is_empty()
            {
                let cause = format!(
                    "The {name} here is {}, but it was {} and no event changed it.",
                    quote(given),
                    quote(new)
                );
                let cure = changes.first().map_or("Correct it.".into(), |event| {
                    format!(
                        "Correct it, or add a row with the event \"{}\" on the day that it changed.",
                        event.name()
                    )
                });
                return Err(entry.place.problem(cause, cure));
            }
        }
        Ok(())
    }
}
