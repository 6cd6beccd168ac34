//! Tells from serial numbers which meters replaced others, and which run side by side.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

use crate::metering::calculate::notice::{Concern, Notice};
use crate::metering::{Entry, Event, ReadingType};
use crate::model::{Problem, quote};

/// An event may touch every register, so their number is bounded.
pub const MOST_REGISTERS: usize = 100;

const SAY_WHICH: &str = "Give each old meter the event \"meter removed\", and each new one the event \
    \"meter added\" with its EAC.";

/// What the rows say of one serial number.
struct Meter {
    /// Its first row.
    entry: Entry,
    /// The last day on which it was read, or deemed to be.
    last: Date,
    /// A row of its first day says that it had just been fitted.
    is_new: bool,
    /// Such a row has the event "meter added".
    is_added: bool,
    /// Such a row has the event "meter change".
    is_change: bool,
    /// The latest day on which a row says that its reading was the last.
    ended: Option<Date>,
    is_removed: bool,
    position: usize,
    replaces: Option<usize>,
}

impl Meter {
    fn new(entry: &Entry) -> Self {
        Self {
            entry: entry.clone(),
            last: entry.date,
            is_new: false,
            is_added: false,
            is_change: false,
            ended: None,
            is_removed: false,
            position: 0,
            replaces: None,
        }
    }

    fn take(&mut self, entry: &Entry) {
        if entry.date == self.entry.date {
            self.is_new |= entry.event.opens_a_meter() || entry.reading_type == Some(ReadingType::Initial);
            self.is_added |= entry.event == Event::MeterAdded;
            self.is_change |= entry.event == Event::MeterChange;
        }
        let is_removal = entry.event == Event::MeterRemoved;
        if entry.reading.is_some() || entry.event.is_deemed() || is_removal {
            self.last = entry.date;
        }
        if is_removal || entry.reading_type == Some(ReadingType::Final) {
            self.ended = Some(entry.date);
        }
        self.is_removed |= is_removal;
    }
}

/// A row of facts about a later meter waits for that meter's first day, so that it does not start it early.
pub fn defer_early_facts(entries: &mut [Entry]) {
    let is_waiting = |entry: &Entry| entry.is_only_facts() && !entry.meter.is_empty();
    if !entries.iter().any(is_waiting) {
        return;
    }
    let mut first_days = BTreeMap::<String, Date>::new();
    for entry in entries.iter().filter(|entry| !entry.is_only_facts() && !entry.meter.is_empty()) {
        let first = first_days.entry(entry.meter_key()).or_insert(entry.date);
        *first = entry.date.min(*first);
    }
    let earliest = first_days.values().min().copied();
    for entry in entries.iter_mut().filter(|entry| is_waiting(entry)) {
        if let Some(&first) = first_days.get(&entry.meter_key()).filter(|&&first| Some(first) > earliest) {
            entry.value.date = entry.date.max(first);
        }
    }
}

/// Gives each row its meter's position, and marks the first readings of a replacement as a meter change.
pub fn place(entries: &mut [Entry], notices: &mut Vec<Notice>) -> Result<(), Problem> {
    let (mut meters, mut indexes) = (Vec::new(), BTreeMap::new());
    let mut owners = Vec::new();
    for entry in entries.iter() {
        let owner =
            (!entry.meter.is_empty()).then(|| *indexes.entry(entry.meter_key()).or_insert(meters.len()));
        if let Some(index) = owner {
            if index == meters.len() {
                meters.push(Meter::new(entry));
            }
            meters[index].take(entry);
        }
        owners.push(owner);
    }
    let mut site = Site { meters, fitted: Vec::new() };
    let mut next = 0;
    while let Some(day) = site.meters.get(next).map(|meter| meter.entry.date) {
        let count = site.meters[next..].iter().take_while(|meter| meter.entry.date == day).count();
        let rows = &entries[entries.partition_point(|entry| entry.date < day)..];
        let is_reconfigured = rows
            .iter()
            .take_while(|entry| entry.date == day)
            .any(|entry| entry.event == Event::Configuration);
        site.fit((next..next + count).collect(), day, is_reconfigured, notices)?;
        next += count;
    }

    let Site { meters, fitted } = site;
    let mut opened = BTreeSet::new();
    let replaced: BTreeSet<(Date, Option<usize>)> =
        meters.iter().filter_map(|meter| Some((meter.entry.date, Some(meter.replaces?)))).collect();
    for (Entry { value: entry, .. }, owner) in entries.iter_mut().zip(owners) {
        entry.position = owner.map(|index| meters[index].position).or((fitted.len() <= 1).then_some(0));
        // The new meter's rows carry the change, which ends the old meter and passes on its EAC.
        if matches!(entry.event, Event::MeterRemoved | Event::MeterChange)
            && replaced.contains(&(entry.date, owner))
        {
            entry.event = Event::Reading;
        }
        let Some(meter) = owner.map(|index| &meters[index]).filter(|meter| meter.replaces.is_some()) else {
            continue;
        };
        let register = format!("{}|{}", entry.meter_key(), entry.profile.register);
        let is_first = entry.reading.is_some() && (opened.insert(register) || entry.date == meter.entry.date);
        if is_first && matches!(entry.event, Event::Reading | Event::NewSystem) {
            entry.event = Event::MeterChange;
        }
    }
    Ok(())
}

struct Site {
    /// In the order of their first rows.
    meters: Vec<Meter>,
    /// The latest meter in each position.
    fitted: Vec<usize>,
}

impl Site {
    /// Places the meters whose first rows are on `day`.
    fn fit(
        &mut self,
        mut arriving: Vec<usize>,
        day: Date,
        is_reconfigured: bool,
        notices: &mut Vec<Notice>,
    ) -> Result<(), Problem> {
        // A history may begin with an exchange, and so with the old meter's last reading.
        let is_exchange = arriving.iter().any(|&index| self.meters[index].is_change);
        let is_outgoing =
            |meter: &Meter| meter.last == day && (meter.ended == Some(day) || is_exchange && !meter.is_new);
        let is_first_day = self.fitted.is_empty();
        let outgoing: Vec<usize> =
            arriving.extract_if(.., |index| is_first_day && is_outgoing(&self.meters[*index])).collect();
        outgoing.into_iter().try_for_each(|index| self.add(index))?;

        let (leaving, replacing) = (self.leaving(day), self.replacing(&arriving));
        let is_clear = leaving.len().min(replacing.len()) == 0 || leaving.len().max(replacing.len()) == 1;
        if !is_clear && !is_reconfigured {
            let cause =
                format!("Several meters end or begin on {day}, and nothing says which replaced which.");
            return Err(self.meters[replacing[0]].entry.place.problem(cause, SAY_WHICH));
        }
        for (&old, &new) in leaving.iter().zip(&replacing) {
            let (position, is_ended) = (self.meters[old].position, self.meters[old].ended == Some(day));
            let meter = &mut self.meters[new];
            (meter.position, meter.replaces, self.fitted[position]) = (position, Some(old), new);
            if !meter.is_new && !is_ended && !is_reconfigured && meter.last == day {
                notices.push(Concern::AssumedMeterChange.at(&meter.entry));
            }
        }
        let beside = self
            .fitted
            .iter()
            .copied()
            .find(|&index| self.meters[index].last > day && self.meters[index].entry.date < day);
        for index in arriving {
            if self.meters[index].replaces.is_none() {
                beside.map_or(Ok(()), |other| self.check_beside(index, other))?;
                self.add(index)?;
            }
        }
        Ok(())
    }

    /// The meters that may be replaced on `day`: those said to end then, or else those last read then, or else earlier.
    fn leaving(&self, day: Date) -> Vec<usize> {
        let mut leaving = self.fitted.clone();
        leaving.retain(|&index| {
            let meter = &self.meters[index];
            if meter.is_removed { meter.last == day } else { meter.last <= day }
        });
        self.prefer(&mut leaving, |meter| meter.last == day);
        self.prefer(&mut leaving, |meter| meter.ended == Some(day));
        leaving
    }

    /// Those of the `arriving` meters that may replace another.
    fn replacing(&self, arriving: &[usize]) -> Vec<usize> {
        let mut replacing = arriving.to_vec();
        replacing.retain(|&index| !self.meters[index].is_added);
        self.prefer(&mut replacing, |meter| meter.is_new);
        replacing
    }

    /// Keeps only the meters that pass the test, if any does.
    fn prefer(&self, meters: &mut Vec<usize>, test: impl Fn(&Meter) -> bool) {
        if meters.iter().any(|&index| test(&self.meters[index])) {
            meters.retain(|&index| test(&self.meters[index]));
        }
    }

    /// A meter that turns up while `other` is still being read is a second meter only if nothing says otherwise.
    fn check_beside(&self, index: usize, other: usize) -> Result<(), Problem> {
        let (meter, other) = (&self.meters[index], &self.meters[other]);
        let is_lone_row = meter.last == meter.entry.date && meter.entry.reading_type.is_none();
        if meter.is_added || !is_lone_row && !meter.is_change {
            return Ok(());
        }
        let cause = format!(
            "Meter {} first appears on {}, but meter {} is still read on {}.",
            quote(&meter.entry.meter),
            meter.entry.date,
            quote(&other.entry.meter),
            other.last
        );
        let cure = "Correct the serial number or the date. If both meters are in use, give this one the event \"meter added\" and its EAC.";
        Err(meter.entry.place.problem(cause, cure))
    }

    fn add(&mut self, index: usize) -> Result<(), Problem> {
        if self.fitted.len() == MOST_REGISTERS {
            return Err(too_many_registers(&self.meters[index].entry));
        }
        self.meters[index].position = self.fitted.len();
        self.fitted.push(index);
        Ok(())
    }
}

pub fn too_many_registers(entry: &Entry) -> Problem {
    let cause =
        format!("One metering system has more than {MOST_REGISTERS} registers, which is past the limit.");
    entry.place.problem(cause, "Name each metering system in a column called mpan.")
}
