//! One report's check, as it is built up.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, RoundingStrategy};

use super::activity::Activity;
use super::credits::{self, Share};
use super::division::Division;
use super::rounding::{MONEY_ERROR, Near, PRICE_ERROR};
use super::units::{self, CheckedUnit};
use super::{accounts, bias, totals};
use crate::check::findings::diagnose::Suspect;
use crate::check::read::settlement::{Charges, PartyPeriod, Settlement, System};
use crate::check::{Cause, Charge, CheckOptions, DayReport, FigureReport, LineReport, Status};
use crate::model::error::Problem;
use crate::model::prices::Prices;
use crate::model::quantity::Money;
use crate::output::working::Working;

const SYSTEM_OPERATOR: &str = "NGC";

/// A period whose units' volumes have been checked.
pub struct Period<'a> {
    pub records: &'a PartyPeriod,
    pub charges: &'a Charges,
    pub system: System,
    pub units: Vec<CheckedUnit<'a>>,
    pub shares: Vec<Share<'a>>,
}

/// A reported amount, positive when the party pays.
#[derive(Clone, Copy)]
pub struct Billed<'a> {
    pub charge: Charge,
    pub subject: Option<&'a str>,
    pub amount: Money,
    /// How many of the report's rounded amounts were added up to make it.
    pub terms: usize,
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
    /// Sentences that belong in the verdict.
    pub details: Vec<String>,
    /// The amounts billed so far in the period.
    pub subtotals: BTreeMap<Charge, Near<Money>>,
    /// Figures added up over the day, by subject and quantity.
    day_figures: BTreeMap<(String, String), FigureReport>,
}

impl<'a> Audit<'a> {
    fn new(report: &'a Settlement, options: &'a CheckOptions) -> Self {
        Self {
            report,
            options,
            period: None,
            lines: Vec::new(),
            workings: Vec::new(),
            suspects: Vec::new(),
            figures: Vec::new(),
            days: Vec::new(),
            details: Vec::new(),
            subtotals: BTreeMap::new(),
            day_figures: BTreeMap::new(),
        }
    }

    pub fn of(report: &'a Settlement, options: &'a CheckOptions) -> Result<Self, Problem> {
        let (mut audit, activity) = (Self::new(report, options), Activity::of(report));
        let mut ordered: Vec<&PartyPeriod> = report.periods.iter().collect();
        ordered.sort_by_key(|period| period.number);
        let periods = ordered
            .into_iter()
            .map(|period| audit.prepare(period, &activity))
            .collect::<Result<Vec<_>, _>>()?;

        let division = Division::of(&periods);
        audit.details.extend(division.caveat(&report.name.file));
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
        audit.figures.sort_by_key(|figure| figure.settlement_period);
        audit.figures.extend(std::mem::take(&mut audit.day_figures).into_values());
        Ok(audit)
    }

    fn prepare(&mut self, records: &'a PartyPeriod, activity: &Activity) -> Result<Period<'a>, Problem> {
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
        Ok(Period { records, charges, system, units, shares })
    }

    /// An S0142 states each period's prices once for the system, and again for each party.
    fn prices(&mut self, period: u8, own: Prices) -> Prices {
        let common = self.report.prices.get(&period).map_or(own, |&(prices, _)| prices);
        let printed = |value| Near { value, error: PRICE_ERROR };
        let mut check =
            |name, own, common| self.figure("System", name, printed(own), Some(printed(common))).value;
        Prices {
            buy: check("System Buy Price, £/MWh", own.buy, common.buy),
            sell: check("System Sell Price, £/MWh", own.sell, common.sell),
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
    pub fn charge(&mut self, billed: Billed, due: Option<Near<Money>>, working: Working) -> &mut LineReport {
        let printed = Near { value: billed.amount, error: MONEY_ERROR * Decimal::from(billed.terms) };
        let subtotal = self.subtotals.entry(billed.charge).or_default();
        *subtotal = *subtotal + printed;
        let mut line = LineReport {
            settlement_date: self.report.date,
            settlement_period: self.period,
            account: billed.subject.map(str::to_owned),
            run: self.report.run,
            charge: billed.charge,
            billed: Some(billed.amount),
            cause: Some(Cause::NotRecomputable),
            file: self.report.name.file.clone(),
            line: billed.line,
            ..LineReport::default()
        };
        if let Some(Near { value, error }) = due {
            // Both amounts are rounded to the penny, so any error at all may part them by one.
            let widening = error.value().round_dp_with_strategy(2, RoundingStrategy::AwayFromZero);
            let mut compared = line.clone();
            compared.compare(self.options.round(value), self.options.allowed() + widening.into());
            if compared.status == Status::Differs && (billed.amount + value).abs() <= error + MONEY_ERROR {
                compared.blame(
                    Cause::SignReversed,
                    "The amount billed is the amount due with its sign reversed.",
                );
            }
            if compared.status == Status::Differs && self.may_lack_records() {
                line.blame(
                    Cause::NotRecomputable,
                    "The file is cut short, and may lack records behind this amount.",
                );
            } else {
                line = compared;
            }
        }
        self.workings.push(working);
        self.lines.push(line);
        let last = self.lines.len() - 1;
        &mut self.lines[last]
    }

    /// Checks a figure, lists it unless it matches, and gives the one to go on with.
    pub fn figure<T>(
        &mut self,
        subject: &str,
        quantity: &str,
        reported: Near<T>,
        due: Option<Near<T>>,
    ) -> Near<T>
    where
        T: Copy + Into<Decimal>,
    {
        if due.is_some_and(|due| due.agrees_with(reported)) {
            return reported;
        }
        let (figure, standing) = self.compare(subject, quantity, reported, due);
        self.figures.push(figure);
        standing
    }

    /// How a figure compares, and the one to go on with: its recomputation if it differs.
    pub fn compare<T>(
        &self,
        subject: &str,
        quantity: &str,
        reported: Near<T>,
        due: Option<Near<T>>,
    ) -> (FigureReport, Near<T>)
    where
        T: Copy + Into<Decimal>,
    {
        let due = due.filter(|due| due.agrees_with(reported) || !self.may_lack_records());
        let (status, standing) = match due {
            None => (Status::NotChecked, reported),
            Some(due) if due.agrees_with(reported) => (Status::Matches, reported),
            Some(due) => (Status::Differs, due),
        };
        let figure = FigureReport {
            settlement_date: self.report.date,
            settlement_period: self.period,
            subject: subject.to_owned(),
            quantity: quantity.to_owned(),
            reported: reported.value.into().normalize(),
            recomputed: due.map(|due| due.value.into().normalize()),
            status,
        };
        (figure, standing)
    }

    pub fn add_to_day(&mut self, figure: FigureReport) {
        let add = |sum: &mut FigureReport| {
            sum.reported += figure.reported;
            sum.recomputed = sum.recomputed.zip(figure.recomputed).map(|(a, b)| a + b);
            sum.status = sum.status.max(figure.status);
        };
        let key = (figure.subject.clone(), figure.quantity.clone());
        let first = || FigureReport { settlement_period: None, ..figure.clone() };
        self.day_figures.entry(key).and_modify(add).or_insert_with(first);
    }
}
