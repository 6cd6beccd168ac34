//! One report's check, as it is built up.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, RoundingStrategy};

use super::activity::Activity;
use super::credits::{self, CREDITED, UnitShare};
use super::division::Division;
use super::facts::{Calculation, FigureCheck, LineFacts, Note, Quantity, Reason, SettlementFacts, Subject};
use super::rounding::{Approx, MONEY_ERROR, PRICE_ERROR};
use super::units::{self, CheckedUnit};
use super::{accounts, bias, totals};
use crate::check::findings::diagnose::Suspect;
use crate::check::read::settlement::{Charges, PartyPeriod, Settlement, System};
use crate::check::{Cause, Charge, CheckOptions, LineReport, Status};
use crate::model::{Money, Prices, Problem};

const SYSTEM_OPERATOR: &str = "NGC";

/// A period whose units' volumes have been checked.
pub struct CheckedPeriod<'a> {
    pub records: &'a PartyPeriod,
    pub charges: &'a Charges,
    pub system: System,
    pub units: Vec<CheckedUnit<'a>>,
    pub shares: Vec<UnitShare<'a>>,
}

/// A reported amount, positive when the party pays.
#[derive(Clone, Copy)]
pub struct Billed<'a> {
    pub charge: Charge,
    pub subject: Option<Subject<'a>>,
    pub amount: Money,
    /// How many of the report's rounded amounts were added up to make it.
    pub terms: usize,
    pub line: u32,
}

pub struct Audit<'a> {
    pub report: &'a Settlement,
    pub options: &'a CheckOptions,
    /// The period being checked; `None` while the day's totals are checked.
    pub period: Option<u8>,
    pub lines: Vec<LineReport>,
    /// There is one of these for each line.
    pub calculations: Vec<Calculation>,
    pub suspects: Vec<(usize, Suspect)>,
    pub facts: SettlementFacts<'a>,
    /// The amounts billed so far in the period.
    pub subtotals: BTreeMap<Charge, Approx<Money>>,
    /// The figures added up over the day.
    day_figures: BTreeMap<(Subject<'a>, Quantity<'a>), FigureCheck<'a>>,
}

impl<'a> Audit<'a> {
    pub fn of(report: &'a Settlement, options: &'a CheckOptions) -> Result<Self, Problem> {
        let mut audit = Self {
            report,
            options,
            period: None,
            lines: Vec::new(),
            calculations: Vec::new(),
            suspects: Vec::new(),
            facts: SettlementFacts::default(),
            subtotals: BTreeMap::new(),
            day_figures: BTreeMap::new(),
        };
        let activity = Activity::of(report);
        let mut ordered: Vec<&PartyPeriod> = report.periods.iter().collect();
        ordered.sort_by_key(|period| period.number);
        let prepared = ordered.into_iter().map(|period| audit.prepare(period, &activity));
        let periods = prepared.collect::<Result<Vec<_>, _>>()?;

        let division = Division::of(&periods);
        audit.facts.notes.extend(division.is_impossible.then_some(Note::Indivisible(&report.name)));
        for period in &periods {
            audit.period = Some(period.records.number);
            accounts::check(&mut audit, period, &division);
            units::check_charges(&mut audit, period);
            totals::check_period(&mut audit, period.charges);
        }
        audit.period = None;
        bias::check(&mut audit, &periods);
        let day = report.day.as_ref().ok_or_else(|| audit.lacks("the party's APC record", 1))?;
        totals::check_day(&mut audit, day);
        audit.facts.figures.sort_by_key(|figure| figure.period);
        audit.facts.figures.extend(std::mem::take(&mut audit.day_figures).into_values());
        Ok(audit)
    }

    fn prepare(
        &mut self,
        records: &'a PartyPeriod,
        activity: &Activity,
    ) -> Result<CheckedPeriod<'a>, Problem> {
        self.period = Some(records.number);
        let line = records.line;
        let charges = records.charges.as_ref().ok_or_else(|| self.lacks("this period's PPC record", line))?;
        let mut system = records.system.ok_or_else(|| self.lacks("this period's SSD record", line))?;
        system.prices = self.prices(records.number, system.prices);
        let units: Vec<_> = records.units.iter().map(|unit| units::check_volumes(self, unit)).collect();
        let shares = credits::shares(self, records, &units, activity);
        if let Some(account) = credits::missing_account(records, &shares) {
            return Err(self.lacks(&format!("this period's APD record for {account}"), line));
        }
        Ok(CheckedPeriod { records, charges, system, units, shares })
    }

    /// An S0142 states each period's prices once for the system, and again for each party.
    fn prices(&mut self, period: u8, own: Prices) -> Prices {
        let common = self.report.prices.get(&period).map_or(own, |&(prices, _)| prices);
        let printed = |value| Approx { value, error: PRICE_ERROR };
        let mut check =
            |name, own, common| self.figure(Subject::System, name, printed(own), Some(printed(common))).value;
        Prices {
            buy: check(Quantity::BuyPrice, own.buy, common.buy),
            sell: check(Quantity::SellPrice, own.sell, common.sell),
        }
    }

    fn lacks(&self, what: &str, line: u32) -> Problem {
        Problem::new(format!("The report lacks {what}."), "Download it again.")
            .in_file(&self.report.name.file)
            .on_line(line)
    }

    pub fn is_system_operator(&self) -> bool {
        self.report.party.as_deref() == Some(SYSTEM_OPERATOR)
    }

    /// Where a file stops short, a difference may be no more than the records that are missing.
    fn may_lack_records(&self) -> bool {
        let last = self.report.periods.last().map(|period| period.number);
        self.report.is_cut_short && (self.period.is_none() || self.period == last)
    }

    /// Lets the period's total hold one more amount that is too small to show.
    pub fn allow_unshown(&mut self, charge: Charge) {
        self.subtotals.entry(charge).or_default().error += MONEY_ERROR;
    }

    /// Adds a line. `due` is `None` if it cannot be recomputed.
    pub fn charge(
        &mut self,
        billed: Billed<'a>,
        due: Option<Approx<Money>>,
        calculation: Calculation,
    ) -> &mut LineReport {
        let printed = Approx { value: billed.amount, error: MONEY_ERROR * Decimal::from(billed.terms) };
        let subtotal = self.subtotals.entry(billed.charge).or_default();
        *subtotal = *subtotal + printed;
        let mut line = LineReport {
            settlement_date: self.report.date,
            settlement_period: self.period,

            run: self.report.run,
            charge: billed.charge,
            billed: Some(billed.amount),
            cause: Some(Cause::NotRecomputable),
            file: self.report.name.file.clone(),
            line: billed.line,
            ..LineReport::default()
        };
        let mut reason = None;
        if let Some(Approx { value, error }) = due {
            // Both amounts are rounded to the penny, so any error at all may make them differ by a penny.
            let widening = error.value().round_dp_with_strategy(2, RoundingStrategy::AwayFromZero);
            let mut compared = line.clone();
            compared.compare(self.options.round(value), self.options.allowed() + widening.into());
            let differs = compared.status == Status::Differs;
            if differs && self.may_lack_records() {
                reason = Some(Reason::CutShort);
            } else {
                line = compared;
                reason = (differs && (billed.amount + value).abs() <= error + MONEY_ERROR)
                    .then_some(Reason::SignReversed);
            }
        }
        let index = self.lines.len();
        self.lines.push(line);
        self.calculations.push(calculation);
        self.facts.lines.push(LineFacts { subject: billed.subject, reason: None });
        reason.into_iter().for_each(|reason| self.set_reason(reason));
        &mut self.lines[index]
    }

    /// Records why the line last added differs, or was not checked.
    pub fn set_reason(&mut self, reason: Reason) {
        let Some((line, facts)) = self.lines.last_mut().zip(self.facts.lines.last_mut()) else { return };
        facts.reason = Some(reason);
        line.cause = Some(match reason {
            Reason::SignReversed => Cause::SignReversed,
            Reason::WrongShare => Cause::BilledVolume,
            Reason::DoesNotAddUp { .. } => Cause::DoesNotAddUp,
            Reason::CutShort | Reason::Undivided | Reason::UncheckedShare | Reason::Untotalled => {
                Cause::NotRecomputable
            }
        });
    }

    /// Checks a figure and lists it. Returns the value that later steps should use: its recomputation if it
    /// differs. Of the figures that match, only the accounts' main volumes are listed.
    pub fn figure<T: Copy + Into<Decimal>>(
        &mut self,
        subject: Subject<'a>,
        quantity: Quantity<'a>,
        reported: Approx<T>,
        due: Option<Approx<T>>,
    ) -> Approx<T> {
        let (status, recomputed, accepted) = match due {
            Some(due) if due.agrees_with(reported) => (Status::Matches, Some(due), reported),
            Some(due) if !self.may_lack_records() => (Status::Differs, Some(due), due),
            _ => (Status::NotChecked, None, reported),
        };
        let is_main =
            !matches!(subject, Subject::Unit(_)) && [CREDITED, Quantity::Imbalance].contains(&quantity);
        if status != Status::Matches || is_main {
            let plain = |figure: Approx<T>| figure.value.into().normalize();
            let (date, period) = (self.report.date, self.period);
            let (reported, recomputed) = (plain(reported), recomputed.map(plain));
            self.facts.figures.push(FigureCheck {
                date,
                period,
                subject,
                quantity,
                reported,
                recomputed,
                status,
            });
        }
        accepted
    }

    pub fn add_to_day(&mut self, figure: FigureCheck<'a>) {
        let add = |sum: &mut FigureCheck<'a>| {
            sum.reported += figure.reported;
            sum.recomputed = sum.recomputed.zip(figure.recomputed).map(|(a, b)| a + b);
            sum.status = sum.status.max(figure.status);
        };
        let first = FigureCheck { period: None, ..figure };
        self.day_figures.entry((figure.subject, figure.quantity)).and_modify(add).or_insert(first);
    }
}
