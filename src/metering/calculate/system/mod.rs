//! One metering system's history, taken a day at a time (4.3.2, and 4.3.9 to 4.3.18).

mod changes;
mod details;
mod registers;

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::Context;
use super::notice::{Concern, Notice};
use super::prepare::{Standing, days, prepare};
use super::register::Register;
use crate::metering::{Entry, Event, HistoryRow};
use crate::model::Problem;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct History {
    pub mpan: Option<String>,
    /// In the order in which they first appear.
    pub registers: Vec<Register>,
    /// Everything but readings and deemed advances, in date order.
    pub events: Vec<HistoryRow>,
    /// Two registers of one meter drew on one set of coefficients.
    pub shares_coefficients: bool,
    pub notices: Vec<Notice>,
    standing: Standing,
}

/// A row, and the registers that it applies to.
type Aimed<'a> = (&'a Entry, Vec<usize>);

/// One day's rows, with those before and after it.
struct Day<'a> {
    earlier: &'a [Entry],
    rows: &'a [Entry],
    later: &'a [Entry],
    /// Whether any row of the history names a register.
    has_names: bool,
    /// Whether any register was read before this day.
    has_begun: bool,
}

fn named(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}

impl History {
    pub(in crate::metering) fn new(entries: Vec<Entry>, context: &Context) -> Result<Self, Problem> {
        let mut history =
            Self { mpan: entries.first().and_then(|entry| named(&entry.system)), ..Self::default() };
        let (entries, standing) = prepare(entries, &mut history.notices)?;
        history.standing = standing;
        let has_names = entries.iter().any(|entry| !entry.register.is_empty());
        let (mut taken, mut has_begun) = (0, false);
        for rows in days(&entries) {
            let earlier = &entries[..taken];
            taken += rows.len();
            history
                .take_day(&Day { earlier, rows, later: &entries[taken..], has_names, has_begun }, context)?;
            has_begun |= rows.iter().any(|entry| entry.reading.is_some());
        }
        let unused =
            entries.iter().filter(|entry| entry.smoothing.is_some() && !history.used_its_smoothing(entry));
        let unused: Vec<Notice> = unused.map(|entry| Concern::UnusedSmoothing.at(entry)).collect();
        history.notices.extend(unused);

        let is_read = |register: &&Register| register.closed.is_none() && !register.advances.is_empty();
        let read: Vec<&Register> = history.registers.iter().filter(is_read).collect();
        history.shares_coefficients = read.windows(2).any(|pair| {
            pair[0].position == pair[1].position
                && context.coefficients.are_shared(&pair[0].profile, &pair[1].profile)
        });
        history.registers.shrink_to_fit();
        for register in &mut history.registers {
            register.advances.shrink_to_fit();
            register.estimates.shrink_to_fit();
        }
        Ok(history)
    }

    /// Whether the system has had a meter that replaced none.
    pub fn has_several_meters(&self) -> bool {
        self.registers.iter().any(|register| register.position > 0)
    }

    pub fn has_had_two_meters_at_once(&self) -> bool {
        let began_beside = |one: &Register, other: &Register| {
            one.position != other.position
                && other.began <= one.began
                && other.closed.is_none_or(|end| one.began < end)
        };
        self.registers.iter().any(|one| self.registers.iter().any(|other| began_beside(one, other)))
    }

    /// First the advances that end with the day before, then the meters fitted, then the other events.
    fn take_day(&mut self, day: &Day, context: &Context) -> Result<(), Problem> {
        let aimed = self.aim(day, context)?;
        let each =
            || aimed.iter().flat_map(|(entry, targets)| targets.iter().map(move |&target| (*entry, target)));
        let figures = |figure: fn(&Entry) -> Option<Decimal>| {
            each().filter_map(move |(entry, target)| Some((entry, target, figure(entry)?)))
        };

        let smoothing = agree(figures(|entry| entry.smoothing), "smoothing parameters")?;
        let smoothing = |target: usize| smoothing.get(&target).copied().or(context.options.smoothing);
        for (entry, target, reading) in
            figures(|entry| entry.reading.filter(|_| !entry.event.opens_a_meter()))
        {
            self.registers[target].read(entry, reading, smoothing(target), context)?;
        }
        for (entry, target) in each().filter(|(entry, _)| entry.event.is_deemed()) {
            let register = &mut self.registers[target];
            if day.names_one_register(entry) || !register.is_up_to(entry.date) {
                register.deem(entry, smoothing(target), context)?;
            }
        }
        self.take_new_details(day)?;
        let openings = || figures(|entry| entry.reading.filter(|_| entry.event.opens_a_meter()));
        agree(openings(), "first readings")?;
        openings().try_for_each(|(entry, target, reading)| self.registers[target].open(entry, reading))?;

        agree(figures(|entry| entry.eac.filter(|_| entry.event == Event::Override)), "EACs")?;
        agree(
            figures(|entry| entry.eac.filter(|_| entry.event != Event::Override && !entry.event.is_deemed())),
            "EACs",
        )?;
        for alike in aimed.chunk_by(|one, other| one.0.event == other.0.event) {
            self.change(alike, day)?;
            for (entry, targets) in alike {
                targets.iter().try_for_each(|&target| self.registers[target].take_estimate(entry))?;
            }
        }
        self.check_new_registers(day, &aimed, context)
    }

    /// A table may repeat the parameter on every row, so it counts as used by the advance on either side.
    fn used_its_smoothing(&self, entry: &HistoryRow) -> bool {
        let covered = self.registers.iter().filter(|register| register.is_covered_by(entry));
        covered.flat_map(|register| register.advances_around(entry.date)).any(|advance| {
            advance.smoothed_with.is_some_and(|(smoothing, _)| Some(smoothing) == entry.smoothing)
        })
    }
}

impl Day<'_> {
    fn names_one_register(&self, entry: &HistoryRow) -> bool {
        entry.position.is_some() && (!self.has_names || !entry.register.is_empty())
    }

    fn has(&self, event: Event) -> bool {
        self.rows.iter().any(|entry| entry.event == event)
    }
}

/// Rows of one day that give one register the same kind of figure must give the same one.
fn agree<'a>(
    figures: impl Iterator<Item = (&'a Entry, usize, Decimal)>,
    what: &str,
) -> Result<BTreeMap<usize, Decimal>, Problem> {
    let mut first = BTreeMap::new();
    for (entry, register, figure) in figures {
        let other = *first.entry(register).or_insert(figure);
        if other != figure {
            let cause = format!("There are two {what} for {}: {other} and {figure}.", entry.date);
            return Err(entry.place.problem(cause, "Keep one of them."));
        }
    }
    Ok(first)
}
