//! Whether a report's totals for each period and for the day are the sums of their parts.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::accounts::{CREDITED, IMBALANCE};
use super::audit::{Audit, Billed, MONEY_DOUBT, Near};
use crate::check::words::owing;
use crate::check::{Cause, Charge, DayReport, FigureReport, Status};
use crate::explain::Working;
use crate::quantity::Money;
use crate::read::billing::settlement::Charges;

/// Where each charge stands in APC and PPC, and whether a positive amount there is paid to the party.
const RECOMPUTED: [(Charge, usize, bool); 5] = [
    (Charge::EnergyImbalance, 3, false),
    (Charge::BmUnit, 2, true),
    (Charge::NonDelivery, 5, false),
    (Charge::InformationImbalance, 4, false),
    (Charge::Residual, 6, true),
];

/// Likewise for the rest of APC.
const OTHERS: [(&str, usize, bool); 7] = [
    ("BSCCo costs", 1, false),
    ("System operator cashflow", 7, false),
    ("Replacement Reserve cashflow", 8, true),
    ("Replacement Reserve deviation", 9, true),
    ("Virtual lead party compensation", 11, false),
    ("Supplier compensation", 12, true),
    ("Direct compensation", 13, false),
];

fn payable(charges: &Charges, position: usize, is_paid: bool) -> Money {
    if is_paid { -charges.field(position) } else { charges.field(position) }
}

/// The period's lines start at `first`.
pub fn check_period(audit: &mut Audit, charges: &Charges, first: usize) {
    for (charge, position, is_paid) in RECOMPUTED {
        let lines = audit.lines[first..].iter().zip(&audit.workings[first..]);
        let parts = lines.filter(|(line, _)| line.charge == charge);
        // A unit's cashflow is itself a sum of rounded amounts, one for each sum in its working.
        let rounded =
            |(_, working): (_, &Working)| if charge == Charge::BmUnit { working.sums.len() } else { 1 };
        let (sum, count) =
            (parts.clone().filter_map(|(line, _)| line.billed).sum(), parts.map(rounded).sum());
        adds_up(audit, charge, (payable(charges, position, is_paid), charges.line), sum, count);
    }
}

pub fn check_day(audit: &mut Audit, day: &Charges) {
    let settlement_date = audit.report.date;
    for (charge, position, is_paid) in RECOMPUTED {
        let periods = audit.report.periods.iter().filter_map(|period| period.charges.as_ref());
        let parts = periods.map(|charges| payable(charges, position, is_paid)).sum();
        let billed = payable(day, position, is_paid);
        adds_up(audit, charge, (billed, day.line), parts, audit.report.periods.len());

        let lines = || audit.lines.iter().filter(|line| line.charge == charge);
        let status = lines().map(|line| line.status).max().unwrap_or(Status::Matches);
        let recomputed = lines().map(|line| line.recomputed).sum();
        audit.days.push(DayReport { settlement_date, charge, billed, recomputed, status });
    }

    let mut others = None;
    for (name, position, is_paid) in OTHERS {
        let amount = payable(day, position, is_paid);
        if !amount.is_zero() {
            audit.charge(
                Billed { charge: Charge::Other, subject: Some(name), amount, line: day.line },
                None,
                Working::default(),
            );
            *others.get_or_insert(Money::ZERO) += amount;
        }
    }
    let (charge, recomputed, status) = (Charge::Other, None, Status::NotChecked);
    audit.days.extend(others.map(|billed| DayReport { settlement_date, charge, billed, recomputed, status }));
    volumes_for_the_day(audit);
}

/// Whatever a total has beyond its parts is a line of its own, on which nothing is due.
fn adds_up(audit: &mut Audit, charge: Charge, (total, line): (Money, u32), parts: Money, count: usize) {
    if (total - parts).abs() <= audit.options.allowed() + MONEY_DOUBT * Decimal::from(count + 1) {
        return;
    }
    let billed = Billed { charge, subject: None, amount: total - parts, line };
    let explanation =
        format!("The total says that {}, but its parts say that {}.", owing(total), owing(parts));
    audit.charge(billed, Some(Near::default()), Working::default()).blame(Cause::DoesNotAddUp, explanation);
}

fn volumes_for_the_day(audit: &mut Audit) {
    let accounts: BTreeSet<&str> = audit
        .report
        .periods
        .iter()
        .flat_map(|period| &period.accounts)
        .map(|account| account.name.as_str())
        .collect();
    let is_daily = |figure: &&FigureReport| {
        [CREDITED, IMBALANCE].contains(&figure.quantity.as_str())
            && accounts.contains(figure.subject.as_str())
    };
    let mut sums = BTreeMap::<(String, String), FigureReport>::new();
    for figure in audit.figures.iter().filter(is_daily) {
        let add = |sum: &mut FigureReport| {
            sum.reported += figure.reported;
            sum.recomputed = sum.recomputed.zip(figure.recomputed).map(|(a, b)| a + b);
            sum.status = sum.status.max(figure.status);
        };
        let first = || FigureReport { settlement_period: None, ..figure.clone() };
        sums.entry((figure.subject.clone(), figure.quantity.clone())).and_modify(add).or_insert_with(first);
    }
    audit.figures.extend(sums.into_values());
}
