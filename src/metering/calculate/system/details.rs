//! A register's Time Pattern Regime and number of digits, which any of its rows may give (4.3.3).

use super::{Day, History};
use crate::metering::calculate::prepare::days;
use crate::metering::calculate::steady::Steady;
use crate::metering::{Entry, Event, HistoryRow, Register};
use crate::model::Problem;

struct Detail {
    fact: Steady,
    value: fn(&HistoryRow) -> String,
    /// Whether a row ends the time for which the register has one value.
    ends_at: fn(&HistoryRow, &Register) -> bool,
}

const REGIME: Detail = Detail {
    fact: Steady { name: "TPR", changed_by: &[Event::Configuration] },
    value: |row| row.profile.regime.clone(),
    ends_at: |row, register| match row.event {
        Event::Configuration | Event::HalfHourly => true,
        Event::NewSystem | Event::MeterAdded => register.is_covered_by(row),
        _ => false,
    },
};
const DIGITS: Detail = Detail {
    fact: Steady { name: "number of digits", changed_by: &[Event::MeterChange] },
    value: |row| row.digits.map(|digits| digits.to_string()).unwrap_or_default(),
    ends_at: |row, register| {
        let replaces_its_meter = row.event == Event::MeterChange
            && !row.meter.is_empty()
            && row.position == Some(register.position);
        replaces_its_meter || row.event.opens_a_meter() && register.is_covered_by(row)
    },
};

impl Detail {
    /// The rows from `day` to the next change.
    fn rows_ahead<'a>(&self, register: &Register, day: &Day<'a>) -> Vec<&'a Entry> {
        let mut rows = Vec::new();
        if register.began < day.rows[0].date {
            rows.extend(day.rows.iter().filter(|entry| !is_before_the_change(entry, day.rows, register)));
        } else {
            rows.extend(day.earlier.iter().filter(|_| !day.has_begun).chain(day.rows));
        }
        for later in days(day.later) {
            if later.iter().any(|entry| (self.ends_at)(entry, register)) {
                rows.extend(later.iter().filter(|entry| is_before_the_change(entry, later, register)));
                break;
            }
            rows.extend(later);
        }
        rows
    }

    /// The value that those rows give, or nothing.
    fn ahead(&self, register: &Register, day: &Day) -> Result<String, Problem> {
        let rows = self.rows_ahead(register, day).into_iter();
        let mut known = String::new();
        for entry in rows.filter(|entry| register.is_covered_by(entry)) {
            self.fact.hold(&mut known, entry, &(self.value)(entry))?;
        }
        Ok(known)
    }
}

/// Whether a row on the day of a change is about the register as it was. A row of facts is about what the
/// register becomes, unless it ends that day or the row names the old meter.
fn is_before_the_change(entry: &Entry, day: &[Entry], register: &Register) -> bool {
    let fits_its_meter = |row: &Entry| {
        row.event == Event::MeterChange && !row.meter.is_empty() && row.meter_key() == entry.meter_key()
    };
    if entry.event.opens_a_meter() || day.iter().any(fits_its_meter) {
        return false;
    }
    let mut openings = day.iter().filter(|row| row.event.opens_a_meter() && register.is_covered_by(row));
    entry.reading.is_some()
        || entry.event.is_deemed()
        || openings.all(|opening| entry.names_another_meter_than(opening))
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
