//! One metering system's history, taken a day at a time (4.3.2, and 4.3.9 to 4.3.18).

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::Context;
use super::register::Register;
use super::standing::Standing;
use crate::input::record::Record;
use crate::metering::{EacBasis, Event, HistoryRow, Profile};
use crate::model::{Order, Problem, quote};

/// An event may touch every register, so their number is bounded.
const MOST_REGISTERS: usize = 100;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct History {
    pub mpan: Option<String>,
    /// In the order in which they first appear.
    pub registers: Vec<Register>,
    /// Everything but readings and deemed advances, in date order.
    pub events: Vec<HistoryRow>,
    /// Two registers in use together drew on one set of coefficients.
    pub shares_coefficients: bool,
    standing: Standing,
}

fn named(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}

impl History {
    pub(in crate::metering) fn new(
        mut entries: Vec<Record<HistoryRow>>,
        context: &Context,
    ) -> Result<Self, Problem> {
        entries.order_by_key(|entry| (entry.date, entry.event));
        let mpan = entries.first().and_then(|entry| named(&entry.system));
        let mut history = Self { mpan, standing: Standing::at_first(&entries), ..Self::default() };
        let has_names = entries.iter().any(|entry| !entry.register.is_empty());
        for day in entries.chunk_by(|one, other| one.date == other.date) {
            history.take_day(day, has_names, context)?;
        }
        let read: Vec<&Register> = history
            .registers
            .iter()
            .filter(|register| register.closed.is_none() && !register.advances.is_empty())
            .collect();
        history.shares_coefficients =
            read.windows(2).any(|pair| context.coefficients.are_shared(&pair[0].profile, &pair[1].profile));
        history.registers.shrink_to_fit();
        for register in &mut history.registers {
            register.advances.shrink_to_fit();
            register.estimates.shrink_to_fit();
        }
        Ok(history)
    }

    /// First the advances that end with the day before, then the meters fitted, then the other events.
    fn take_day(
        &mut self,
        entries: &[Record<HistoryRow>],
        has_names: bool,
        context: &Context,
    ) -> Result<(), Problem> {
        let before = self.standing.clone();
        for entry in entries.iter().filter(|entry| !has_names || !entry.register.is_empty()) {
            self.enrol(entry, context)?;
        }
        let day: Vec<(&Record<HistoryRow>, Vec<usize>)> = entries
            .iter()
            .map(|entry| Ok((entry, self.targets(entry, has_names)?)))
            .collect::<Result<_, Problem>>()?;
        let each =
            || day.iter().flat_map(|(entry, targets)| targets.iter().map(move |&target| (*entry, target)));

        let readings = each().filter_map(|(entry, target)| Some((entry, target, entry.reading?)));
        let (opening, closing): (Vec<_>, Vec<_>) = readings.partition(|&(entry, target, _)| {
            entry.event.opens_a_meter() || self.registers[target].is_swapped_by(entry)
        });
        for (entry, target, reading) in closing {
            self.registers[target].read(entry, reading, context)?;
        }
        for (entry, target) in each().filter(|(entry, _)| entry.event.is_deemed()) {
            let is_for_all = has_names && entry.register.is_empty();
            if !(is_for_all && self.registers[target].is_up_to(entry.date)) {
                self.registers[target].deem(entry, context)?;
            }
        }
        agree(opening.iter().copied(), "first readings")?;
        for (entry, target, reading) in opening {
            self.registers[target].open(entry, reading, context)?;
            if !entry.event.opens_a_meter() {
                self.events.push(HistoryRow { event: Event::MeterChange, eac: None, ..entry.value.clone() });
            }
        }

        for alike in day.chunk_by(|one, other| one.0.event == other.0.event) {
            let estimates =
                alike.iter().filter_map(|(entry, targets)| Some((*entry, *targets.first()?, entry.eac?)));
            agree(estimates, "EACs")?;
            self.change_system(alike)?;
            for (entry, targets) in alike {
                targets.iter().try_for_each(|&target| give_estimate(&mut self.registers[target], entry))?;
            }
        }
        entries.iter().try_for_each(|entry| self.standing.check(&before, entry))
    }

    /// Makes sure that the entry's register exists and is in use.
    fn enrol(&mut self, entry: &Record<HistoryRow>, context: &Context) -> Result<(), Problem> {
        let index = self.position(entry).unwrap_or(self.registers.len());
        if index == MOST_REGISTERS {
            let cause = format!(
                "One metering system has more than {MOST_REGISTERS} registers, which is past the limit."
            );
            return Err(entry.place.problem(cause, "Name each metering system in a column called mpan."));
        }
        let is_unknown = index == self.registers.len();
        if is_unknown {
            self.registers.push(Register::default());
        }
        let register = &mut self.registers[index];
        if is_unknown
            || register.closed.is_some() && matches!(entry.event, Event::NewSystem | Event::Configuration)
        {
            (register.name, register.mpan) = (named(&entry.register), self.mpan.clone());
            register.profile =
                Profile { register: entry.profile.register.clone(), ..self.standing.profile.clone() };
            let own_supplier = named(&entry.supplier).filter(|_| entry.event == Event::NewSystem);
            (register.supplier, register.closed) = (own_supplier.or(named(&self.standing.supplier)), None);
            register.digits = context.options.digits;
        }
        if register.profile.regime.is_empty() {
            register.profile.regime.clone_from(&entry.profile.regime);
        }
        if !entry.event.opens_a_meter() && !register.is_swapped_by(entry) {
            register.digits = entry.digits.or(register.digits);
        }
        Ok(())
    }

    fn position(&self, entry: &HistoryRow) -> Option<usize> {
        self.registers.iter().position(|register| register.profile.register == entry.profile.register)
    }

    fn in_use(&self) -> Vec<usize> {
        (0..self.registers.len()).filter(|&index| self.registers[index].closed.is_none()).collect()
    }

    /// The registers that a row applies to. A row that names none applies to all that are in use.
    fn targets(&self, entry: &Record<HistoryRow>, has_names: bool) -> Result<Vec<usize>, Problem> {
        if let Some(index) = self.position(entry).filter(|_| !has_names || !entry.register.is_empty()) {
            return self.registers[index].closed.map_or(Ok(vec![index]), |day| {
                let cause = format!("This register stopped being settled on readings on {day}.");
                Err(entry
                    .place
                    .problem(cause, "Remove the row, or start the register again with the event \"new\"."))
            });
        }
        let in_use = self.in_use();
        if in_use.len() != 1 && entry.reading.or(entry.eac).or(entry.aa).is_some() {
            let cause = "This row has a figure for one register, and does not say which.";
            return Err(entry
                .place
                .problem(cause, "Name the register, with a row for each.")
                .in_column("register"));
        }
        Ok(in_use)
    }

    /// Applies one day's rows for one kind of event to the system as a whole.
    fn change_system(&mut self, rows: &[(&Record<HistoryRow>, Vec<usize>)]) -> Result<(), Problem> {
        let Some(&(entry, _)) = rows.first().filter(|row| row.0.event > Event::DeemedFromAa) else {
            return Ok(());
        };
        let (day, event) = (entry.date, entry.event);
        let is_once_for_all = matches!(event, Event::Supplier | Event::HalfHourly);
        self.events.extend(
            rows.iter().take(if is_once_for_all { 1 } else { rows.len() }).map(|row| row.0.value.clone()),
        );

        let Standing { supplier, profile } = &mut self.standing;
        match event {
            Event::Supplier | Event::HalfHourly => supplier.clone_from(&entry.supplier),
            Event::ProfileClass => profile.class.clone_from(&entry.profile.class),
            Event::Configuration => {
                profile.class = named(&entry.profile.class).unwrap_or_else(|| profile.class.clone());
                profile.configuration.clone_from(&entry.profile.configuration);
            }
            _ => return Ok(()),
        }
        for index in self.in_use() {
            let register = &mut self.registers[index];
            let own_row = rows.iter().find(|(_, targets)| targets.contains(&index)).map(|row| row.0);
            if event != Event::ProfileClass {
                register.insist_on_an_advance(entry, event)?;
            }
            match (event, own_row) {
                (Event::ProfileClass, Some(_)) => register.change_class(day, &entry.profile.class),
                (Event::ProfileClass, None) => {
                    let name = quote(register.name.as_deref().unwrap_or_default());
                    let cause =
                        format!("The new profile class needs an initial EAC for register {name} too.");
                    return Err(entry.place.problem(cause, "Add a row like this one for it."));
                }
                (Event::Configuration, Some(row)) => {
                    let (regime, name) = (row.profile.regime.clone(), register.profile.register.clone());
                    register.profile = Profile { regime, register: name, ..self.standing.profile.clone() };
                }
                // The last AA stays with the old supplier, and the EAC that it gave goes to the new (4.3.13).
                (Event::Supplier, _) => {
                    register.supplier = named(&entry.supplier);
                    if let Some((eac, basis)) =
                        register.estimate().map(|estimate| (estimate.eac, estimate.basis))
                    {
                        register.set_estimate(day, eac, basis);
                    }
                }
                // The last EAC of an old register, or of a meter that goes half-hourly, is not passed on.
                _ => register.close(day),
            }
        }
        Ok(())
    }
}

/// Rows of one day that give one register the same kind of figure must give the same one.
fn agree<'a>(
    figures: impl Iterator<Item = (&'a Record<HistoryRow>, usize, Decimal)>,
    what: &str,
) -> Result<(), Problem> {
    let mut first = BTreeMap::new();
    for (entry, register, figure) in figures {
        let other = *first.entry(register).or_insert(figure);
        if other != figure {
            let cause = format!("There are two {what} for {}: {other} and {figure}.", entry.date);
            return Err(entry.place.problem(cause, "Keep one of them."));
        }
    }
    Ok(())
}

/// Takes the EAC that a row gives for a register, unadjusted.
fn give_estimate(register: &mut Register, entry: &Record<HistoryRow>) -> Result<(), Problem> {
    let Some(eac) = entry.eac.filter(|_| !entry.event.is_deemed()) else { return Ok(()) };
    let is_fresh = register.is_up_to(entry.date)
        && register.estimate().is_none_or(|estimate| estimate.basis == EacBasis::Previous);
    let refuse = |cause: &str| {
        let cure = "Empty the cell, or say what happened: override, meter change, configuration change or profile class change.";
        Err(entry.place.problem(cause, cure).in_column("eac"))
    };
    let basis = match entry.event {
        Event::Override => return register.override_estimate(entry, eac),
        Event::Reading if is_fresh => EacBasis::Previous,
        Event::Reading => return refuse("Only a register's first reading can have an EAC beside it."),
        Event::NewSystem if !is_fresh => {
            return refuse("This register has an earlier history, so it is not new.");
        }
        Event::Unmetered if !register.is_up_to(entry.date) => return refuse("This register has a meter."),
        Event::Unmetered => EacBasis::Unmetered,
        _ => EacBasis::Initial,
    };
    register.set_estimate(entry.date, eac, basis);
    Ok(())
}
