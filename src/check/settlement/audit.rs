//! One report's check, as it is built up.

use rust_decimal::{Decimal, dec};

use super::{accounts, totals, units};
use crate::check::diagnose::Suspect;
use crate::check::{Cause, Charge, CheckOptions, DayReport, FigureReport, LineReport, Status};
use crate::error::Problem;
use crate::explain::Working;
use crate::quantity::{Money, Price, Volume};
use crate::read::billing::settlement::{PartyPeriod, Settlement};

// The most that the report's rounding moves each kind of figure.
pub const VOLUME_DOUBT: Volume = Volume::exactly(dec!(0.0005));
pub const PRICE_DOUBT: Price = Price::exactly(dec!(0.000005));
pub const MONEY_DOUBT: Money = Money::exactly(dec!(0.005));
pub const RATIO_DOUBT: Decimal = dec!(0.00000005);

/// The doubt in a reported volume times a reported TLM.
pub fn product_doubt(volume: Volume, tlm: Decimal) -> Volume {
    VOLUME_DOUBT * tlm.abs() + volume.abs() * RATIO_DOUBT
}

/// A figure worked out from rounded ones, and how far from the true one that may leave it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Near<T> {
    pub value: T,
    pub doubt: T,
}

impl<T: std::ops::Add<Output = T> + Default> std::iter::Sum for Near<T> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |a, b| Self { value: a.value + b.value, doubt: a.doubt + b.doubt })
    }
}

/// A reported amount, positive when the party pays.
pub struct Billed<'a> {
    pub charge: Charge,
    pub subject: Option<&'a str>,
    pub amount: Money,
    pub line: u32,
}

pub struct Audit<'a> {
    pub report: &'a Settlement,
    pub options: &'a CheckOptions,
    /// The period being checked; `None` once it is the turn of the day's totals.
    pub period: Option<u8>,
    pub lines: Vec<LineReport>,
    /// One for each line.
    pub workings: Vec<Working>,
    pub suspects: Vec<(usize, Suspect)>,
    pub figures: Vec<FigureReport>,
    pub days: Vec<DayReport>,
}

impl<'a> Audit<'a> {
    pub fn of(report: &'a Settlement, options: &'a CheckOptions) -> Result<Self, Problem> {
        let (lines, workings, suspects, figures, days) = Default::default();
        let mut audit = Self { report, options, period: None, lines, workings, suspects, figures, days };
        let lacks = |what: &str, line: u32| {
            Problem::new(format!("The report lacks {what}."), "Download it again.")
                .in_file(&report.file)
                .on_line(line)
        };
        let mut periods: Vec<&PartyPeriod> = report.periods.iter().collect();
        periods.sort_by_key(|period| period.number);
        for period in periods {
            let system = period.system.ok_or_else(|| lacks("this period's SSD record", period.line))?;
            let charges =
                period.charges.as_ref().ok_or_else(|| lacks("this period's PPC record", period.line))?;
            let first = audit.lines.len();
            audit.period = Some(period.number);
            accounts::check(&mut audit, period, system);
            units::check(&mut audit, period, system);
            totals::check_period(&mut audit, charges, first);
        }
        audit.period = None;
        totals::check_day(&mut audit, report.day.as_ref().ok_or_else(|| lacks("the party's APC record", 1))?);
        Ok(audit)
    }

    /// Adds a line. `due` is `None` if it cannot be recomputed.
    pub fn charge(&mut self, billed: Billed, due: Option<Near<Money>>, working: Working) -> &mut LineReport {
        let mut line = LineReport {
            settlement_date: self.report.date,
            settlement_period: self.period,
            account: billed.subject.map(str::to_owned),
            run: self.report.run,
            charge: billed.charge,
            billed: Some(billed.amount),
            cause: Some(Cause::NotRecomputable),
            file: self.report.file.clone(),
            line: billed.line,
            ..LineReport::default()
        };
        if let Some(Near { value, doubt }) = due {
            // Both amounts are rounded to the penny, so any doubt at all may part them by one.
            let widening =
                doubt.value().round_dp_with_strategy(2, rust_decimal::RoundingStrategy::AwayFromZero);
            let allowed = self.options.allowed() + widening.into();
            line.compare(self.options.round(value), allowed);
            if line.status == Status::Differs && (billed.amount + value).abs() <= doubt + MONEY_DOUBT {
                line.blame(
                    Cause::SignReversed,
                    "The amount billed is the amount due with its sign reversed.",
                );
            }
        }
        self.workings.push(working);
        self.lines.push(line);
        let last = self.lines.len() - 1;
        &mut self.lines[last]
    }

    /// Checks a volume, and gives the one to go on with. It is listed if it does not match.
    pub fn volume(
        &mut self,
        subject: &str,
        quantity: &str,
        reported: Volume,
        due: Option<Near<Volume>>,
    ) -> Volume {
        let volume = self.listed_volume(subject, quantity, reported, due);
        self.figures.pop_if(|figure| figure.status == Status::Matches);
        volume
    }

    /// As `volume`, but it is listed even if it matches.
    pub fn listed_volume(
        &mut self,
        subject: &str,
        quantity: &str,
        reported: Volume,
        due: Option<Near<Volume>>,
    ) -> Volume {
        let due = due.map(|due| Near { value: due.value.value(), doubt: (due.doubt + VOLUME_DOUBT).value() });
        self.figure(subject, quantity, reported.value(), due).into()
    }

    pub fn figure(
        &mut self,
        subject: &str,
        quantity: &str,
        reported: Decimal,
        due: Option<Near<Decimal>>,
    ) -> Decimal {
        let (status, standing) = match due {
            None => (Status::NotChecked, reported),
            Some(due) if (reported - due.value).abs() <= due.doubt => (Status::Matches, reported),
            Some(due) => (Status::Differs, due.value),
        };
        self.figures.push(FigureReport {
            settlement_date: self.report.date,
            settlement_period: self.period,
            subject: subject.to_owned(),
            quantity: quantity.to_owned(),
            reported: reported.normalize(),
            recomputed: due.map(|due| due.value.normalize()),
            status,
        });
        standing
    }
}
