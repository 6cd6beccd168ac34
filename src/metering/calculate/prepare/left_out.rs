//! Readings that play no part in an advance.

use std::collections::BTreeSet;

use super::{days, days_mut};
use crate::metering::calculate::notice::{Concern, Notice};
use crate::metering::{Entry, Event, HistoryRow, ReadingType};
use crate::model::{Problem, quote};

/// A register is one of maximum demand in every file if any of its readings shows it.
pub fn drop_maximum_demand(entries: &mut Vec<Entry>, notices: &mut Vec<Notice>) {
    let key = |entry: &Entry| format!("{}|{}", entry.meter_key(), entry.profile.register);
    let mut registers = BTreeSet::new();
    for entry in entries.iter().filter(|entry| entry.reading_type == Some(ReadingType::MaximumDemand)) {
        if registers.insert(key(entry)) {
            notices.push(Concern::MaximumDemand.at(entry));
        }
    }
    if !registers.is_empty() {
        entries.retain(|entry| !registers.contains(&key(entry)));
    }
}

/// A table that repeats its supplier or serial number on every row would otherwise hide a blank reading.
pub fn note_missing_readings(entries: &[Entry], notices: &mut Vec<Notice>) {
    let is_idle = |entry: &Entry| entry.is_only_facts() && entry.eac.is_none();
    let idle_days = days(entries).skip(1).filter(|day| day.iter().all(is_idle));
    notices.extend(idle_days.map(|day| Concern::NoReading.at(&day[0])));
}

/// Cancels each withdrawn reading wherever else it is given. The other facts on its row stand.
pub fn withdraw(entries: &mut Vec<Entry>, notices: &mut Vec<Notice>) -> Result<(), Problem> {
    for day in days_mut(entries) {
        let withdrawals: Vec<Entry> =
            day.iter().filter(|entry| entry.event == Event::Withdrawn).cloned().collect();
        for withdrawal in &withdrawals {
            notices.push(check_match(withdrawal, day)?.at(withdrawal));
        }
        for Entry { value: entry, .. } in day.iter_mut() {
            if withdrawals.iter().any(|withdrawal| cancels(withdrawal, entry)) {
                entry.reading = None;
                if entry.event == Event::Withdrawn {
                    entry.event = Event::Reading;
                }
            }
        }
    }
    // A row that is left with nothing to say must not start a register or a meter.
    entries.retain(|entry| !entry.is_only_facts() || entry.gives_a_fact());
    Ok(())
}

fn cancels(withdrawal: &HistoryRow, entry: &HistoryRow) -> bool {
    let (one, other) = (&withdrawal.profile.register, &entry.profile.register);
    withdrawal.reading == entry.reading
        && (one.is_empty() || other.is_empty() || one == other)
        && !withdrawal.names_another_meter_than(entry)
}

fn check_match(withdrawal: &Entry, day: &[Entry]) -> Result<Concern, Problem> {
    let mut matches =
        day.iter().filter(|entry| entry.event != Event::Withdrawn && cancels(withdrawal, entry));
    let reading = withdrawal.reading.unwrap_or_default().normalize();
    let Some(first) = matches.next() else {
        // A flow may withdraw a reading from an earlier file that the user does not hold.
        if withdrawal.reading_type.is_some() {
            return Ok(Concern::NothingToWithdraw);
        }
        let register = Some(&withdrawal.register).filter(|name| !name.is_empty());
        let on = register.map_or_else(String::new, |name| format!(" of register {}", quote(name)));
        return Err(withdrawal.place.problem(
            format!("There is no reading{on} of {reading} on {} to withdraw.", withdrawal.date),
            "Give the withdrawal the date and figure of that reading. If no other row has it, delete this one.",
        ));
    };
    if matches.any(|other| !cancels(first, other)) {
        let cause = format!("More than one register read {reading} on {}.", withdrawal.date);
        return Err(withdrawal
            .place
            .problem(cause, "Name the register and meter whose reading is withdrawn."));
    }
    Ok(Concern::Withdrawn)
}
