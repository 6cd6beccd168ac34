//! Whether a report's totals for each period and for the day are the sums of their parts.

use super::audit::{Audit, Billed};
use super::facts::{Calculation, Reason, Subject};
use super::rounding::{Approx, MONEY_ERROR};
use crate::check::read::settlement::{Charges, Item};
use crate::check::{Charge, DayReport, Status};
use crate::model::Money;

const RECOMPUTED: [(Charge, Item); 5] = [
    (Charge::EnergyImbalance, Item::EnergyImbalance),
    (Charge::BmUnit, Item::BmUnit),
    (Charge::NonDelivery, Item::NonDelivery),
    (Charge::InformationImbalance, Item::InformationImbalance),
    (Charge::Residual, Item::Residual),
];

const OTHERS: [Item; 7] = [
    Item::Costs,
    Item::SystemOperator,
    Item::Reserve,
    Item::ReserveDeviation,
    Item::VirtualCompensation,
    Item::SupplierCompensation,
    Item::DirectCompensation,
];

pub fn check_period(audit: &mut Audit, charges: &Charges) {
    for (charge, item) in RECOMPUTED {
        let parts = audit.subtotals.get(&charge).copied().unwrap_or_default();
        adds_up(audit, total(charge, charges, item), parts);
    }
    audit.subtotals.clear();
}

pub fn check_day(audit: &mut Audit, day: &Charges) {
    for (charge, item) in RECOMPUTED {
        let parts = over_periods(audit, item);
        adds_up(audit, total(charge, day, item), parts.unwrap_or_else(|| nothing_printed(audit)));
        list_day(audit, charge, day.get(item).unwrap_or_default());
    }

    for item in OTHERS {
        let (mut billed, parts) = (total(Charge::Other, day, item), over_periods(audit, item));
        if parts.is_none() && day.get(item).is_none() {
            list_untotalled(audit, item);
            continue;
        }
        if let Some(parts) = parts.filter(|&parts| !adds_up(audit, billed, parts)) {
            billed.amount = parts.value;
        }
        audit.charge(billed, None, Calculation::None);
    }
    let item = Item::InformationImbalance;
    if day.get(item).is_none() && over_periods(audit, item).is_none() {
        list_untotalled(audit, item);
    }
    let others = audit.lines.iter().filter(|line| line.charge == Charge::Other);
    if let Some(billed) = others.filter_map(|line| line.billed).reduce(|a, b| a + b) {
        list_day(audit, Charge::Other, billed);
    }
}

fn total(charge: Charge, charges: &Charges, item: Item) -> Billed<'static> {
    let subject = (charge == Charge::Other).then_some(Subject::Item(item));
    Billed { charge, subject, amount: charges.get(item).unwrap_or_default(), terms: 1, line: charges.line }
}

/// The sum of the periods' totals; `None` if each is zero.
fn over_periods(audit: &Audit, item: Item) -> Option<Approx<Money>> {
    let amounts = audit.report.periods.iter().filter_map(|period| period.charges.as_ref()?.get(item));
    Some(Approx { value: amounts.reduce(|a, b| a + b)?, ..nothing_printed(audit) })
}

/// A total of zero in every period, each of which may be up to half a penny.
fn nothing_printed(audit: &Audit) -> Approx<Money> {
    Approx { value: Money::ZERO, error: audit.report.periods.iter().map(|_| MONEY_ERROR).sum() }
}

/// Whatever a total has beyond its parts is a line of its own, on which nothing is due.
fn adds_up(audit: &mut Audit, total: Billed<'static>, parts: Approx<Money>) -> bool {
    let amount = total.amount - parts.value;
    if amount.abs() <= audit.options.allowed() + parts.error + MONEY_ERROR {
        return true;
    }

    let line = audit.charge(Billed { amount, ..total }, Some(Approx::default()), Calculation::None);
    if line.status == Status::Differs {
        audit.set_reason(Reason::DoesNotAddUp { total: total.amount, parts: parts.value });
    }
    false
}

/// Money that is shown against an account or a unit, but in no total.
fn list_untotalled(audit: &mut Audit, item: Item) {
    let itemised = &audit.report.itemised;
    if itemised.get(item).is_some() {
        audit.charge(total(Charge::Other, itemised, item), None, Calculation::None);
        audit.set_reason(Reason::Untotalled);
    }
}

fn list_day(audit: &mut Audit, charge: Charge, billed: Money) {
    let lines = || audit.lines.iter().filter(|line| line.charge == charge);
    let status = lines().map(|line| line.status).max().unwrap_or(Status::Matches);
    let recomputed = lines().map(|line| line.recomputed).sum();
    audit.facts.days.push(DayReport {
        settlement_date: audit.report.date,
        charge,
        billed,
        recomputed,
        status,
    });
}
