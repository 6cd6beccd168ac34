//! The EACs of a register that come from somewhere other than an advance.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::{Register, eve};
use crate::metering::calculate::formulas::tidy;
use crate::metering::{EacBasis, EacEstimate, Entry, Event};
use crate::model::Problem;

impl Register {
    /// The EAC now in force.
    pub fn estimate(&self) -> Option<&EacEstimate> {
        self.estimates.last().filter(|estimate| estimate.to.is_none())
    }

    pub(super) fn is_unmetered(&self) -> bool {
        self.estimate().is_some_and(|estimate| estimate.basis == EacBasis::Unmetered)
    }

    /// Takes the EAC that a row gives, unadjusted.
    pub(in crate::metering) fn take_estimate(&mut self, entry: &Entry) -> Result<(), Problem> {
        let Some(eac) = entry.eac.filter(|_| !entry.event.is_deemed()) else { return Ok(()) };
        let is_fresh = self.is_up_to(entry.date)
            && self.estimate().is_none_or(|estimate| estimate.basis == EacBasis::Previous);
        let refuse = |cause: &str| {
            let cure = "Empty the cell, or say what happened: override, meter change, configuration change or profile class change.";
            Err(entry.place.problem(cause, cure).in_column("eac"))
        };
        let basis = match entry.event {
            _ if self.closed.is_some() => {
                return refuse("This register ends on this day, so it can have no EAC.");
            }
            Event::Override => return self.override_estimate(entry, eac),
            Event::Reading if is_fresh => EacBasis::Previous,
            Event::Reading => return refuse("Only a register's first reading can have an EAC beside it."),
            Event::NewSystem | Event::MeterAdded if !is_fresh && !self.is_unmetered() => {
                return refuse("This register has an earlier history, so it is not new.");
            }
            Event::Unmetered => {
                self.become_unmetered(entry)?;
                EacBasis::Unmetered
            }
            _ => EacBasis::Initial,
        };
        self.set_estimate(entry.date, eac, basis);
        Ok(())
    }

    pub(in crate::metering) fn take_default_estimate(&mut self, day: Date, eac: Decimal) {
        self.set_estimate(day, eac, EacBasis::Previous);
        self.took_the_default_eac = true;
    }

    /// Starts the EAC in force again from `day`, so that it bears the present supplier.
    pub(in crate::metering) fn renew_estimate(&mut self, day: Date) {
        if let Some(&EacEstimate { eac, basis, .. }) = self.estimate() {
            self.set_estimate(day, eac, basis);
        }
    }

    /// A new meter may give another name to the register that records the same hours. Its EAC carries on.
    pub(in crate::metering) fn succeed(&mut self, old: &Self, day: Date) {
        if self.profile.regime.is_empty() {
            self.profile.regime.clone_from(&old.profile.regime);
        }
        let is_alike = old.profile.regime.is_empty() || old.profile.regime == self.profile.regime;
        if let Some(estimate) = old.estimate().filter(|_| is_alike && self.estimate().is_none()) {
            self.set_estimate(day, estimate.eac, estimate.basis);
        }
    }

    pub(in crate::metering) fn lacks_an_initial_eac(&self, change: &Entry) -> Problem {
        let cause = format!("The {} needs an initial EAC for {} too.", change.event.name(), self.described());
        change.place.problem(cause, "Add a row like this one for it, or give it the event \"meter removed\".")
    }

    /// 4.3.17: the EAC that an advance has just given is set aside.
    fn override_estimate(&mut self, entry: &Entry, eac: Decimal) -> Result<(), Problem> {
        let advance =
            self.advances.last_mut().filter(|advance| advance.to == eve(entry.date)).ok_or_else(|| {
                let cause = format!(
                    "No advance ends the day before {}, so there is no new EAC to override.",
                    entry.date
                );
                entry.place.problem(cause, "Give the override the date of a reading.")
            })?;
        advance.eac = Some(tidy(eac));
        self.set_estimate(entry.date, eac, EacBasis::Override);
        Ok(())
    }

    /// 4.3.18: the only reading that an unmetered supply can have is the one that closes its old meter.
    fn become_unmetered(&mut self, entry: &Entry) -> Result<(), Problem> {
        self.insist_on_an_advance(entry)?;
        let is_closed = self.advances.last().is_some_and(|advance| advance.to == eve(entry.date));
        if self.count.is_some() && !is_closed {
            return Err(unmetered_reading(entry));
        }
        self.stop_counting();
        Ok(())
    }

    /// An EAC replaces any other from its first day.
    pub(super) fn set_estimate(&mut self, from: Date, eac: Decimal, basis: EacBasis) {
        self.end_estimate(from);
        let (mpan, meter_id) = (self.mpan.clone(), self.meter.clone());
        let (register, supplier) = (self.name.clone(), self.supplier.clone());
        self.estimates.push(EacEstimate {
            mpan,
            meter_id,
            register,
            supplier,
            from,
            to: None,
            eac: tidy(eac),
            basis,
        });
    }

    pub(super) fn end_estimate(&mut self, day: Date) {
        self.estimates.pop_if(|estimate| estimate.from == day);
        if let Some(estimate) = self.estimates.last_mut() {
            estimate.to.get_or_insert(eve(day));
        }
    }
}

pub(super) fn unmetered_reading(entry: &Entry) -> Problem {
    entry
        .place
        .problem("An unmetered supply has no readings.", "Remove the reading, or the event \"unmetered\".")
}
