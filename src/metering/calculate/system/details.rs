//! A register's Time Pattern Regime and number of digits, which any of its rows may give (4.3.3).

use super::{Day, History};
use crate::metering::{Entry, Event, HistoryRow, Register};
use crate::model::{Problem, quote};

struct Detail {
    name: &'static str,
    changed_by: Event,
    value: fn(&HistoryRow) -> String,
    /// Whether a row ends the time for which the register has one value.
    ends_at: fn(&HistoryRow, &Register) -> bool,
}

const REGIME: Detail = Detail {
    name: "TPR",
    changed_by: Event::Configuration,
    value: |row| row.profile.regime.clone(),
    ends_at: |row, register| match row.event {
        Event::Configuration | Event::HalfHourly => true,
        Event::NewSystem | Event::MeterAdded => register.is_covered_by(row),
        _ => false,
    },
};
const DIGITS: Detail = Detail {
    name: "number of digits",
    changed_by: Event::MeterChange,
    value: |row| row.digits.map(|digits| digits.to_string()).unwrap_or_default(),
    ends_at: |row, register| row.event.opens_a_meter() && register.is_covered_by(row),
};

impl Detail {
    /// The value that the rows give from `day` to the next change, or nothing. On the day of a change, a
    /// closing reading belongs to the time before it.
    fn ahead(&self, register: &Register, day: &Day) -> Result<String, Problem> {
        let is_closing = |entry: &&Entry| {
            entry.reading.is_some() && !entry.event.opens_a_meter() || entry.event.is_deemed()
        };
        let end = day.later.iter().find(|entry| (self.ends_at)(entry, register)).map(|entry| entry.date);
        let today = day.rows.iter().filter(|entry| register.began == entry.date || !is_closing(entry));
        let later = day.later.iter().take_while(|entry| end.is_none_or(|end| entry.date <= end));
        let rows = today.chain(later.filter(|entry| Some(entry.date) != end || is_closing(entry)));
        let mut known = String::new();
        for entry in rows.filter(|entry| register.is_covered_by(entry)) {
            let given = (self.value)(entry);
            if known.is_empty() {
                known = given;
            } else if !given.is_empty() && given != known {
                let cause = format!(
                    "The {} here is {}, but it was {} and no event changed it.",
                    self.name,
                    quote(&given),
                    quote(&known)
                );
                let cure = format!(
                    "Correct it, or give the new one in a row with the event \"{}\" on the day that it changed.",
                    self.changed_by.name()
                );
                return Err(entry.place.problem(cause, cure));
            }
        }
        Ok(known)
    }
}

impl Register {
    /// For a register that begins on this day.
    pub(super) fn take_details(&mut self, day: &Day) -> Result<(), Problem> {
        self.profile.regime = REGIME.ahead(self, day)?;
        self.take_digits(day)
    }

    /// A new meter is taken to have as many digits as the old, unless a row says otherwise.
    fn take_digits(&mut self, day: &Day) -> Result<(), Problem> {
        self.digits = DIGITS.ahead(self, day)?.parse().ok().or(self.digits);
        Ok(())
    }
}

impl History {
    /// Looks again for the details that today's events may have changed.
    pub(super) fn take_new_details(&mut self, day: &Day) -> Result<(), Problem> {
        let is_running =
            |register: &&mut Register| register.closed.is_none() && register.began < day.rows[0].date;
        for register in self.registers.iter_mut().filter(is_running) {
            if day.rows.iter().any(|entry| (REGIME.ends_at)(entry, register)) {
                register.profile.regime = REGIME.ahead(register, day)?;
            }
            if day.rows.iter().any(|entry| (DIGITS.ends_at)(entry, register)) {
                register.take_digits(day)?;
            }
        }
        Ok(())
    }
}
