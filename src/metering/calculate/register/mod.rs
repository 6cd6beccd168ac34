//! One settlement register, as readings turn into advances and advances into estimates.

mod estimates;

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::Context;
use super::formulas::{adjustment_factor, annualised_advance, smoothed, tidy};
use crate::metering::{EacBasis, EacEstimate, Entry, Event, HistoryRow, MeterAdvance, Profile};
use crate::model::{Problem, quote};

/// How an advance was arrived at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// `closing` + `rollover` − `opening`, less what had been `deemed` in between.
    Read { opening: Decimal, closing: Decimal, rollover: Decimal, deemed: Decimal },
    /// The sum of each fraction of a year times its yearly rate.
    Deemed { event: Event, terms: Vec<(Decimal, Decimal)> },
}

/// The register's last reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Count {
    reading: Decimal,
    read_on: Date,
    /// Advances deemed since that reading.
    deemed: Decimal,
    /// The first day of the advance period now running.
    since: Date,
}

/// Part of the running advance period that lay under an earlier profile class.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Spell {
    until: Date,
    profile: Profile,
    eac: Option<Decimal>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Register {
    pub name: Option<String>,
    pub advances: Vec<MeterAdvance>,
    pub estimates: Vec<EacEstimate>,
    pub(in crate::metering) mpan: Option<String>,
    pub(in crate::metering) supplier: Option<String>,
    pub(in crate::metering) profile: Profile,
    pub(in crate::metering) digits: Option<u8>,
    /// Which of the system's meters it is on.
    pub(in crate::metering) position: usize,
    pub(in crate::metering) began: Date,
    /// The day on which it stopped being settled this way.
    pub(in crate::metering) closed: Option<Date>,
    pub(in crate::metering) took_the_default_eac: bool,
    /// The serial number of its present meter.
    pub meter: Option<String>,
    count: Option<Count>,
    earlier: Vec<Spell>,
}

impl Register {
    pub(super) fn is_named_by(&self, entry: &HistoryRow) -> bool {
        entry.position == Some(self.position) && entry.profile.register == self.profile.register
    }

    pub(super) fn is_named_in(&self, entries: &[Entry]) -> bool {
        entries.iter().any(|entry| self.is_named_by(entry))
    }

    pub(super) fn is_covered_by(&self, entry: &HistoryRow) -> bool {
        entry.covers(Some(self.position), &self.profile.register)
    }

    /// `register "01" of meter "A1"`, as far as those are named.
    pub(super) fn described(&self) -> String {
        let meter = self.meter.as_deref().map(|serial| format!("meter {}", quote(serial)));
        match (self.name.as_deref().map(quote), meter) {
            (Some(name), Some(meter)) => format!("register {name} of {meter}"),
            (Some(name), None) => format!("register {name}"),
            (None, meter) => meter.unwrap_or("the meter".into()),
        }
    }

    /// The advance that ends the day before `day`, and the one that holds it.
    pub(super) fn advances_around(&self, day: Date) -> impl Iterator<Item = &MeterAdvance> {
        let first = self.advances.partition_point(|advance| advance.to < eve(day));
        self.advances[first..].iter().take_while(move |advance| advance.from <= day)
    }

    /// Whether every day before `day` is covered by an advance.
    pub(super) fn is_up_to(&self, day: Date) -> bool {
        self.count.is_none_or(|count| count.since == day)
    }

    /// A change needs an advance period that ends the day before it (4.3.12 to 4.3.14).
    pub(super) fn insist_on_an_advance(&self, entry: &Entry) -> Result<(), Problem> {
        if self.is_up_to(entry.date) {
            return Ok(());
        }
        Err(entry.place.problem(
            format!(
                "The {} on {} needs a closing reading of {} on that day.",
                if entry.event == Event::MeterRemoved { "removal" } else { entry.event.name() },
                entry.date,
                self.described()
            ),
            "Add a row with that reading, or one with the event \"deemed from EAC\" or \"deemed from AA\".",
        ))
    }

    /// Starts the count afresh, as on a meter that has just been fitted.
    pub(super) fn open(&mut self, entry: &Entry, reading: Decimal) -> Result<(), Problem> {
        self.insist_on_an_advance(entry)?;
        let is_fitted = entry.event.opens_a_meter() && entry.eac.is_some();
        if self.is_unmetered() && !is_fitted {
            return Err(estimates::unmetered_reading(entry));
        }
        self.capacity(entry, reading)?;
        if self.count.is_some() && entry.event == Event::MeterChange || !entry.meter.is_empty() {
            self.meter = Some(entry.meter.clone()).filter(|serial| !serial.is_empty());
        }
        if let Some(estimate) = self.estimates.last_mut().filter(|estimate| estimate.from == entry.date) {
            estimate.meter_id.clone_from(&self.meter);
        }
        self.count = Some(Count { reading, read_on: entry.date, deemed: Decimal::ZERO, since: entry.date });
        Ok(())
    }

    pub(super) fn read(
        &mut self,
        entry: &Entry,
        closing: Decimal,
        smoothing: Option<Decimal>,
        context: &Context,
    ) -> Result<(), Problem> {
        let Some(Count { reading: opening, read_on, deemed, since }) = self.count else {
            return self.open(entry, closing);
        };
        let capacity = self.capacity(entry, closing.max(opening))?;
        let (earlier, later) = (opening.normalize(), closing.normalize());
        if since == entry.date {
            let cause = format!("There are two readings for {since}: {earlier} and {later}.");
            let cure = "Keep one. If they are of different registers or meters, say so in a column called register or meterId.";
            return if opening == closing { Ok(()) } else { Err(entry.place.problem(cause, cure)) };
        }
        let rollover = if closing >= opening { Some(Decimal::ZERO) } else { capacity };
        let rollover = rollover.ok_or_else(|| {
            entry.place.problem(
                format!("The reading of {later} on {} is below that of {earlier} on {read_on}.", entry.date),
                "Correct the reading or its date. If the register rolled over, give its number of digits.",
            ).cured_by("digits")
        })?;
        let fyc = self.fractions(entry, since, context)?.iter().map(|(fraction, _)| fraction).sum();
        if self.meter.is_none() && !entry.meter.is_empty() {
            self.meter = Some(entry.meter.clone());
        }
        let origin = Origin::Read { opening, closing, rollover, deemed };
        self.add_advance(entry, since, closing + rollover - opening - deemed, fyc, origin, smoothing)?;
        self.count =
            Some(Count { reading: closing, read_on: entry.date, deemed: Decimal::ZERO, since: entry.date });
        Ok(())
    }

    /// DMA = Σ (coefficient × EAC or AA), which then stands for a meter advance (4.3.15 and 4.3.16).
    pub(super) fn deem(
        &mut self,
        entry: &Entry,
        smoothing: Option<Decimal>,
        context: &Context,
    ) -> Result<(), Problem> {
        let count = self.count.filter(|count| count.since < entry.date).ok_or_else(|| {
            let cause =
                format!("There are no days to deem an advance for, between a reading and {}.", entry.date);
            entry.place.problem(cause, "Give an earlier reading, and none on this day.")
        })?;
        let last_aa = self.advances.last().map(|advance| advance.aa);
        let term = |(fraction, eac): (Decimal, Option<Decimal>)| {
            let (rate, column) = if entry.event == Event::DeemedFromAa {
                (entry.aa.or(last_aa), "aa")
            } else {
                (entry.eac.or(eac), "eac")
            };
            let cause = format!("There is no earlier {} to deem this advance from.", column.to_uppercase());
            Ok((
                fraction,
                rate.ok_or_else(|| entry.place.problem(cause, "Give one in this row.").in_column(column))?,
            ))
        };
        let terms: Vec<(Decimal, Decimal)> = self
            .fractions(entry, count.since, context)?
            .into_iter()
            .map(term)
            .collect::<Result<_, Problem>>()?;
        let advance = terms.iter().map(|(fraction, rate)| fraction * rate).sum();
        let fyc = terms.iter().map(|(fraction, _)| fraction).sum();
        self.add_advance(
            entry,
            count.since,
            advance,
            fyc,
            Origin::Deemed { event: entry.event, terms },
            smoothing,
        )?;
        self.count = Some(Count { deemed: count.deemed + advance, since: entry.date, ..count });
        Ok(())
    }

    pub(super) fn change_class(&mut self, day: Date, class: &str) {
        if self.count.is_some() {
            let eac = self.estimate().map(|estimate| estimate.eac);
            self.earlier.push(Spell { until: day, profile: self.profile.clone(), eac });
        }
        class.clone_into(&mut self.profile.class);
    }

    /// Stops settling the register, which must have been read up to the entry's day.
    pub(super) fn end(&mut self, entry: &Entry) -> Result<(), Problem> {
        self.insist_on_an_advance(entry)?;
        self.end_estimate(entry.date);
        self.stop_counting();
        self.closed = Some(entry.date);
        Ok(())
    }

    fn stop_counting(&mut self) {
        self.count = None;
        self.earlier.clear();
    }

    /// The count at which the register returns to zero, if that is known.
    fn capacity(&self, entry: &Entry, reading: Decimal) -> Result<Option<Decimal>, Problem> {
        let Some(digits) = self.digits else { return Ok(None) };
        let capacity = Decimal::from(10_u64.pow(digits.into()));
        if reading >= capacity {
            let cause = format!("The reading {reading} does not fit a register of {digits} digits.");
            return Err(entry.place.problem(cause, "Correct the reading, or the number of digits."));
        }
        Ok(Some(capacity))
    }

    /// The FYC under each profile class from `since` to the day before the entry, with the EAC then in force.
    fn fractions(
        &self,
        entry: &Entry,
        mut since: Date,
        context: &Context,
    ) -> Result<Vec<(Decimal, Option<Decimal>)>, Problem> {
        let earlier = self.earlier.iter().map(|spell| (spell.until, &spell.profile, spell.eac));
        let current = (entry.date, &self.profile, self.estimate().map(|estimate| estimate.eac));
        let mut fractions = Vec::new();
        for (until, profile, eac) in earlier.chain([current]) {
            if since < until {
                let fraction = context.coefficients.fraction(profile, since, eve(until));
                fractions.push((
                    fraction.map_err(|problem| entry.place.problem(problem.cause, problem.cure))?,
                    eac,
                ));
            }
            since = until;
        }
        Ok(fractions)
    }

    fn add_advance(
        &mut self,
        entry: &Entry,
        from: Date,
        advance: Decimal,
        fyc: Decimal,
        origin: Origin,
        smoothing: Option<Decimal>,
    ) -> Result<(), Problem> {
        let aa = annualised_advance(advance, fyc).ok_or_else(|| {
            let cause =
                format!("An advance of {} kWh in {} of a year is past the limit.", tidy(advance), tidy(fyc));
            entry.place.problem(cause, "Check the readings and the profile coefficients.")
        })?;
        // Across a change of profile class no EAC is worked out, and the initial one stands (4.3.10).
        let smoothed_with = self.earlier.is_empty().then(|| self.smoothing_inputs(smoothing)).transpose()?;
        self.earlier.clear();
        let aaaf = smoothed_with.map(|(smoothing, _)| adjustment_factor(fyc, smoothing));
        let eac = aaaf.zip(smoothed_with).map(|(aaaf, (_, previous))| smoothed(aaaf, aa, previous));
        self.advances.push(MeterAdvance {
            mpan: self.mpan.clone(),
            meter_id: self.meter.clone(),
            register: self.name.clone(),
            supplier: self.supplier.clone(),
            from,
            to: eve(entry.date),
            advance: tidy(advance),
            deemed: matches!(origin, Origin::Deemed { .. }),
            fyc: tidy(fyc),
            aa,
            aaaf,
            eac,
            origin,
            smoothed_with,
        });
        if let Some(eac) = eac {
            self.set_estimate(entry.date, eac, EacBasis::Smoothed);
        }
        Ok(())
    }

    fn smoothing_inputs(&self, smoothing: Option<Decimal>) -> Result<(Decimal, Decimal), Problem> {
        let smoothing = smoothing.ok_or_else(|| {
            let cause = "A new EAC needs the smoothing parameter, which the BSC Panel sets and the Code does not print.";
            Problem::new(cause, "Give its value.").in_option("smoothing")
        })?;
        let previous = self.estimate().ok_or_else(|| {
            let cure =
                "Give it, or put each register's own beside its first reading, in a column called eac.";
            Problem::new("A new EAC needs the one before it.", cure)
                .in_column("previous-eac")
                .cured_by("previousEac")
        })?;
        Ok((smoothing, previous.eac))
    }
}

fn eve(day: Date) -> Date {
    day.yesterday().unwrap_or(day)
}
