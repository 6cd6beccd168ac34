//! Which registers a day's rows are about, and the start of new ones.

use jiff::civil::Date;

use super::{Aimed, Day, History, named};
use crate::metering::calculate::Context;
use crate::metering::calculate::prepare::{MOST_REGISTERS, too_many_registers};
use crate::metering::{Entry, Event, Profile, Register};
use crate::model::Problem;

impl History {
    /// Pairs each row with its registers, starting those that are new.
    pub(super) fn aim<'a>(&mut self, day: &Day<'a>, context: &Context) -> Result<Vec<Aimed<'a>>, Problem> {
        for entry in day.rows.iter().filter(|entry| day.names_one_register(entry)) {
            self.enrol(entry, day, context)?;
        }
        day.rows.iter().map(|entry| Ok((entry, self.targets(entry, day)?))).collect()
    }

    pub(super) fn in_use(&self) -> Vec<usize> {
        (0..self.registers.len()).filter(|&index| self.registers[index].closed.is_none()).collect()
    }

    fn find(&self, entry: &Entry) -> Option<usize> {
        self.registers.iter().position(|register| register.is_named_by(entry))
    }

    /// Makes sure that the entry's register exists and is in use.
    fn enrol(&mut self, entry: &Entry, day: &Day, context: &Context) -> Result<(), Problem> {
        let index = match self.find(entry) {
            Some(index) if self.registers[index].closed.is_some() && entry.event.opens_a_meter() => index,
            Some(_) => return Ok(()),
            None if self.registers.len() == MOST_REGISTERS => return Err(too_many_registers(entry)),
            None => {
                self.registers.push(Register::default());
                self.registers.len() - 1
            }
        };
        let register = &mut self.registers[index];
        (register.name, register.mpan) = (named(&entry.register), self.mpan.clone());
        register.profile =
            Profile { register: entry.profile.register.clone(), ..self.standing.profile.clone() };
        (register.supplier, register.meter) = (named(&self.standing.supplier), named(&entry.meter));
        (register.position, register.began, register.closed) =
            (entry.position.unwrap_or_default(), entry.date, None);
        register.digits = context.options.digits;
        register.take_details(day)
    }

    /// A row that does not name one register applies to all in use that it covers.
    fn targets(&self, entry: &Entry, day: &Day) -> Result<Vec<usize>, Problem> {
        if let Some(index) = self.find(entry).filter(|_| day.names_one_register(entry)) {
            return self.registers[index]
                .closed
                .map_or(Ok(vec![index]), |ended| Err(has_ended(entry, ended)));
        }
        let mut covered = self.in_use();
        let last_end = self.registers.iter().filter_map(|register| register.closed).max();
        if let Some(ended) = last_end.filter(|_| covered.is_empty()) {
            return Err(has_ended(entry, ended));
        }
        covered.retain(|&index| self.registers[index].is_covered_by(entry));
        let is_for_one =
            entry.reading.or(entry.eac).or(entry.aa).is_some() || !entry.profile.regime.is_empty();
        if covered.len() != 1 && is_for_one || covered.is_empty() && !entry.register.is_empty() {
            let (what, column) = if day.has_names && entry.register.is_empty() {
                ("register", "register")
            } else {
                ("meter", "meterId")
            };
            let cause = format!("This row has a figure for one {what}, and does not say which.");
            return Err(entry
                .place
                .problem(cause, format!("Name the {what}, with a row for each."))
                .in_column(column));
        }
        Ok(covered)
    }

    /// Makes sure that each register first read today has an EAC of its own, and does not double another's.
    pub(super) fn check_new_registers(
        &mut self,
        day: &Day,
        aimed: &[Aimed],
        context: &Context,
    ) -> Result<(), Problem> {
        let any_has_ended = self.registers.iter().any(|register| register.closed.is_some());
        for (entry, targets) in aimed {
            let Some(&index) = targets.first().filter(|&&index| self.registers[index].closed.is_none())
            else {
                continue;
            };
            if day.has_begun && self.registers[index].began == entry.date {
                self.check_replaces_none(index, entry, day)?;
            }
            let register = &mut self.registers[index];
            if entry.reading.is_none() || register.estimate().is_some() {
                continue;
            }
            if any_has_ended || day.has_begun && entry.event == Event::MeterChange {
                let cause = format!(
                    "There is no EAC for {} from {}, and none can be carried over.",
                    register.described(),
                    entry.date
                );
                let cure =
                    "Give the supplier's initial EAC for it, in a row of that day with a column called eac.";
                return Err(entry.place.problem(cause, cure));
            }
            if let Some(eac) = context.options.previous_eac {
                register.take_default_estimate(entry.date, eac);
            }
        }
        Ok(())
    }

    /// A register that begins as another falls silent may have replaced it.
    fn check_replaces_none(&self, index: usize, entry: &Entry, day: &Day) -> Result<(), Problem> {
        let new = &self.registers[index];
        let has = |event: Event| day.rows.iter().any(|row| row.event == event && new.is_covered_by(row));
        let is_explained = [Event::MeterAdded, Event::MeterChange, Event::Configuration].into_iter().any(has);
        if is_explained || !(has(Event::NewSystem) || has(Event::Unmetered) || new.is_named_in(day.later)) {
            return Ok(());
        }
        let is_silent = |old: &&Register| {
            old.closed.is_none()
                && old.position == new.position
                && old.began < entry.date
                && !old.is_named_in(day.later)
        };
        self.registers.iter().find(is_silent).map_or(Ok(()), |old| {
            Err(entry.place.problem(
                format!("From {} there is {}, and {} is never read after that.", entry.date, new.described(), old.described()),
                "If one replaced the other, give this row the event \"meter change\" or \"configuration change\". \
                 If both are in use, give it the event \"meter added\" and its EAC.",
            ))
        })
    }
}

fn has_ended(entry: &Entry, ended: Date) -> Problem {
    let cause = format!("This register stopped being settled on readings on {ended}.");
    entry.place.problem(cause, "Remove the row, or start the register again with the event \"new\".")
}
