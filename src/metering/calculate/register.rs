//! One settlement register, as readings turn into advances and advances into estimates.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::Context;
use super::formulas::{adjustment_factor, annualised_advance, smoothed, tidy};
use crate::input::record::Record;
use crate::metering::{EacBasis, EacEstimate, Event, HistoryRow, MeterAdvance, Profile};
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
    /// The day on which it stopped being settled this way.
    pub(in crate::metering) closed: Option<Date>,
    pub(in crate::metering) took_the_default_eac: bool,
    pub(in crate::metering) meter: String,
    count: Option<Count>,
    earlier: Vec<Spell>,
}

impl Register {
    /// The EAC now in force.
    pub fn estimate(&self) -> Option<&EacEstimate> {
        self.estimates.last().filter(|estimate| estimate.to.is_none())
    }

    /// Whether the entry's reading is from another meter than the last was.
    pub(super) fn is_swapped_by(&self, entry: &HistoryRow) -> bool {
        !self.meter.is_empty() && !entry.meter.is_empty() && !self.meter.eq_ignore_ascii_case(&entry.meter)
    }

    /// Whether every day before `day` is covered by an advance.
    pub(super) fn is_up_to(&self, day: Date) -> bool {
        self.count.is_none_or(|count| count.since == day)
    }

    /// A change needs an advance period that ends the day before it (4.3.12 to 4.3.14).
    pub(super) fn insist_on_an_advance(
        &self,
        entry: &Record<HistoryRow>,
        change: Event,
    ) -> Result<(), Problem> {
        if self.is_up_to(entry.date) {
            return Ok(());
        }
        let which =
            self.name.as_deref().map_or("the meter".into(), |name| format!("register {}", quote(name)));
        Err(entry.place.problem(
            format!(
                "The {} on {} needs a closing reading of {which} on that day.",
                change.name(),
                entry.date
            ),
            "Add a row with that reading, or one with the event \"deemed from EAC\" or \"deemed from AA\".",
        ))
    }

    /// Starts the count afresh, as on a meter that has just been fitted.
    pub(super) fn open(
        &mut self,
        entry: &Record<HistoryRow>,
        reading: Decimal,
        context: &Context,
    ) -> Result<(), Problem> {
        self.insist_on_an_advance(entry, Event::MeterChange)?;
        if self.estimate().is_some_and(|estimate| estimate.basis == EacBasis::Unmetered) {
            return Err(entry
                .place
                .problem("An unmetered supply has no readings.", "Remove one or the other."));
        }
        self.digits = entry.digits.or(self.digits);
        self.capacity(entry, reading)?;
        self.meter.clone_from(&entry.meter);
        self.count = Some(Count { reading, read_on: entry.date, deemed: Decimal::ZERO, since: entry.date });
        if let Some(eac) = context.options.previous_eac.filter(|_| self.estimate().is_none()) {
            self.set_estimate(entry.date, eac, EacBasis::Previous);
            self.took_the_default_eac = true;
        }
        Ok(())
    }

    pub(super) fn read(
        &mut self,
        entry: &Record<HistoryRow>,
        closing: Decimal,
        context: &Context,
    ) -> Result<(), Problem> {
        let Some(Count { reading: opening, read_on, deemed, since }) = self.count else {
            return self.open(entry, closing, context);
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
        let origin = Origin::Read { opening, closing, rollover, deemed };
        self.add_advance(entry, since, closing + rollover - opening - deemed, fyc, origin, context)?;
        self.count =
            Some(Count { reading: closing, read_on: entry.date, deemed: Decimal::ZERO, since: entry.date });
        if !entry.meter.is_empty() {
            self.meter.clone_from(&entry.meter);
        }
        Ok(())
    }

    /// DMA = Σ (coefficient × EAC or AA), which then stands for a meter advance (4.3.15 and 4.3.16).
    pub(super) fn deem(&mut self, entry: &Record<HistoryRow>, context: &Context) -> Result<(), Problem> {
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
            context,
        )?;
        self.count = Some(Count { deemed: count.deemed + advance, since: entry.date, ..count });
        Ok(())
    }

    /// 4.3.17: the EAC that an advance has just given is set aside.
    pub(super) fn override_estimate(
        &mut self,
        entry: &Record<HistoryRow>,
        eac: Decimal,
    ) -> Result<(), Problem> {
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

    pub(super) fn change_class(&mut self, day: Date, class: &str) {
        if self.count.is_some() {
            let eac = self.estimate().map(|estimate| estimate.eac);
            self.earlier.push(Spell { until: day, profile: self.profile.clone(), eac });
        }
        class.clone_into(&mut self.profile.class);
    }

    /// An EAC replaces any other from its first day.
    pub(super) fn set_estimate(&mut self, from: Date, eac: Decimal, basis: EacBasis) {
        self.end_estimate(from);
        let (mpan, register, supplier) = (self.mpan.clone(), self.name.clone(), self.supplier.clone());
        self.estimates.push(EacEstimate { mpan, register, supplier, from, to: None, eac: tidy(eac), basis });
    }

    pub(super) fn close(&mut self, day: Date) {
        self.end_estimate(day);
        (self.closed, self.count) = (Some(day), None);
        self.earlier.clear();
    }

    fn end_estimate(&mut self, day: Date) {
        if self
            .estimates
            .pop_if(|estimate| estimate.from == day)
            .is_some_and(|old| old.basis == EacBasis::Previous)
        {
            self.took_the_default_eac = false;
        }
        if let Some(estimate) = self.estimates.last_mut() {
            estimate.to.get_or_insert(eve(day));
        }
    }

    /// The count at which the register returns to zero, if that is known.
    fn capacity(&self, entry: &Record<HistoryRow>, reading: Decimal) -> Result<Option<Decimal>, Problem> {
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
        entry: &Record<HistoryRow>,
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
        entry: &Record<HistoryRow>,
        from: Date,
        advance: Decimal,
        fyc: Decimal,
        origin: Origin,
        context: &Context,
    ) -> Result<(), Problem> {
        let aa = annualised_advance(advance, fyc).ok_or_else(|| {
            let cause =
                format!("An advance of {} kWh in {} of a year is past the limit.", tidy(advance), tidy(fyc));
            entry.place.problem(cause, "Check the readings and the profile coefficients.")
        })?;
        // Across a change of profile class no EAC is worked out, and the initial one stands (4.3.10).
        let smoothed_with =
            self.earlier.is_empty().then(|| self.smoothing_inputs(entry, context)).transpose()?;
        self.earlier.clear();
        let aaaf = smoothed_with.map(|(smoothing, _)| adjustment_factor(fyc, smoothing));
        let eac = aaaf.zip(smoothed_with).map(|(aaaf, (_, previous))| smoothed(aaaf, aa, previous));
        self.advances.push(MeterAdvance {
            mpan: self.mpan.clone(),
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

    fn smoothing_inputs(&self, entry: &HistoryRow, context: &Context) -> Result<(Decimal, Decimal), Problem> {
        let smoothing = entry.smoothing.or(context.options.smoothing).ok_or_else(|| {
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
