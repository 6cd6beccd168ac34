//! A fact that only an event may change, such as a supplier or a number of digits.

use crate::metering::{Entry, Event};
use crate::model::{Problem, quote};

pub struct Steady {
    pub name: &'static str,
    /// The first is the one that a message suggests.
    pub changed_by: &'static [Event],
}

impl Steady {
    /// Takes what a row gives if nothing is known yet, and otherwise insists that it is the same.
    pub fn hold(&self, known: &mut String, entry: &Entry, given: &str) -> Result<(), Problem> {
        if known.is_empty() {
            given.clone_into(known);
        }
        if given.is_empty() || known.eq_ignore_ascii_case(given) {
            return Ok(());
        }
        let cause = format!(
            "The {} here is {}, but it was {} and no event changed it.",
            self.name,
            quote(given),
            quote(known)
        );
        let cure = self.changed_by.first().map_or("Correct it.".into(), |event| {
            format!(
                "Correct it, or give the new one in a row with the event \"{}\" on the day that it changed.",
                event.name()
            )
        });
        Err(entry.place.problem(cause, cure))
    }
}
