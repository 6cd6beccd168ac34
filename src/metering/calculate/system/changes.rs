//! What each event does to a metering system as a whole.

use super::{Aimed, Day, History, named};
use crate::metering::calculate::notice::{Concern, Notice};
use crate::metering::{Entry, Event, Profile};
use crate::model::Problem;

impl History {
    /// Applies one day's rows for one kind of event.
    pub(super) fn change(&mut self, rows: &[Aimed], day: &Day) -> Result<(), Problem> {
        let Some(&(entry, _)) =
            rows.first().filter(|(entry, _)| entry.event != Event::Reading && !entry.event.is_deemed())
        else {
            return Ok(());
        };
        let is_once_for_all = matches!(entry.event, Event::Supplier | Event::HalfHourly);
        let told = if is_once_for_all { &rows[..1] } else { rows };
        self.events.extend(told.iter().map(|row| row.0.value.clone()));
        let touched: Vec<usize> = rows.iter().flat_map(|(_, targets)| targets.iter().copied()).collect();
        match entry.event {
            Event::MeterRemoved => self.remove_meter(entry, &touched, day),
            Event::MeterChange => self.change_meter(entry, &touched, day),
            Event::Configuration => self.change_configuration(entry, &touched, day),
            Event::ProfileClass => self.change_class(entry, &touched),
            Event::Supplier | Event::HalfHourly => self.change_supplier(entry),
            _ => Ok(()),
        }
    }

    fn remove_meter(&mut self, entry: &Entry, removed: &[usize], day: &Day) -> Result<(), Problem> {
        for &index in removed {
            let register = &mut self.registers[index];
            if register.began < entry.date || !day.has_begun {
                register.end(entry)?;
            }
        }
        Ok(())
    }

    /// A new meter ends those of the old one's registers that it does not have (4.3.12).
    fn change_meter(&mut self, entry: &Entry, opened: &[usize], day: &Day) -> Result<(), Problem> {
        if day.has(Event::Configuration) {
            return Ok(());
        }
        let mut positions: Vec<usize> = opened.iter().map(|&index| self.registers[index].position).collect();
        positions.dedup();
        for position in positions {
            let (mut old, mut new, mut count) = (Vec::new(), Vec::new(), 0);
            for index in self.in_use().into_iter().filter(|&index| self.registers[index].position == position)
            {
                let register = &self.registers[index];
                count += 1;
                if opened.contains(&index) {
                    new.extend(Some(index).filter(|_| register.began == entry.date));
                } else if (register.began < entry.date || !day.has_begun) && !register.is_named_in(day.later)
                {
                    old.push(index);
                }
            }
            let is_one_for_one = (old.len(), new.len(), count) == (1, 1, 2);
            for index in old {
                self.pass_on(index, &new, is_one_for_one, entry);
                self.registers[index].end(entry)?;
            }
        }
        Ok(())
    }

    /// An old register lives on under another name if each meter has only one, or if a new one has its TPR.
    fn pass_on(&mut self, old: usize, new: &[usize], is_one_for_one: bool, entry: &Entry) {
        let regime = &self.registers[old].profile.regime;
        let is_heir = |&&index: &&usize| {
            is_one_for_one || !regime.is_empty() && self.registers[index].profile.regime == *regime
        };
        let heirs: Vec<usize> = new.iter().filter(is_heir).copied().collect();
        if let [heir] = heirs[..]
            && let Ok([old, heir]) = self.registers.get_disjoint_mut([old, heir])
        {
            return heir.succeed(old, entry.date);
        }
        let register = self.registers[old].name.clone().unwrap_or_default();
        self.notices.push(Notice { concern: Concern::RegisterEnded, date: entry.date, register });
    }

    /// The last EAC of an old register is not passed on (4.3.12).
    fn change_configuration(&mut self, entry: &Entry, kept: &[usize], day: &Day) -> Result<(), Problem> {
        let old_class = self.standing.profile.class.clone();
        let is_new_class = !old_class.is_empty() && !old_class.eq_ignore_ascii_case(&entry.profile.class);
        self.standing.profile.class.clone_from(&entry.profile.class);
        self.standing.profile.configuration.clone_from(&entry.profile.configuration);
        let meters: Vec<usize> = kept.iter().map(|&index| self.registers[index].position).collect();
        for index in self.in_use() {
            let register = &mut self.registers[index];
            if kept.contains(&index) {
                register.insist_on_an_advance(entry)?;
                if is_new_class {
                    register.change_class(entry.date, &entry.profile.class);
                }
                let Profile { regime, register: name, .. } = register.profile.clone();
                register.profile = Profile { regime, register: name, ..self.standing.profile.clone() };
            } else if day.has_begun && register.began == entry.date || !meters.contains(&register.position) {
                return Err(register.lacks_an_initial_eac(entry));
            } else {
                register.end(entry)?;
            }
        }
        Ok(())
    }

    fn change_class(&mut self, entry: &Entry, given: &[usize]) -> Result<(), Problem> {
        self.standing.profile.class.clone_from(&entry.profile.class);
        for index in self.in_use() {
            let register = &mut self.registers[index];
            if !given.contains(&index) {
                return Err(register.lacks_an_initial_eac(entry));
            }
            register.change_class(entry.date, &entry.profile.class);
        }
        Ok(())
    }

    /// The last AA stays with the old supplier. The EAC that it gave goes to the new one (4.3.13), unless the
    /// meter goes half-hourly (4.3.14).
    fn change_supplier(&mut self, entry: &Entry) -> Result<(), Problem> {
        self.standing.supplier.clone_from(&entry.supplier);
        for index in self.in_use() {
            let register = &mut self.registers[index];
            if entry.event == Event::HalfHourly {
                register.end(entry)?;
                continue;
            }
            register.insist_on_an_advance(entry)?;
            register.supplier = named(&entry.supplier);
            register.renew_estimate(entry.date);
        }
        Ok(())
    }
}
