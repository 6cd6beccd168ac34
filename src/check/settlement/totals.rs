//! Whether a report's totals for each period and for the day are the sums of their parts.

use super::audit::{Audit, Billed};
use super::rounding::{MONEY_ERROR, Near};
use crate::check::explain::words::owing;
use crate::check::read::settlement::{Charges, Item};
use crate::check::{Cause, Charge, DayReport, Status};
use crate::model::quantity::Money;
use crate::output::working::Working;

const RECOMPUTED: [(Charge, Item); 5] = [
    (Charge::EnergyImbalance, Item::EnergyImbalance),
    (Charge::BmUnit, Item::BmUnit),
    (Charge::NonDelivery, Item::NonDelivery),
    (Charge::InformationImbalance, Item::InformationImbalance),
    (Charge::Residual, Item::Residual),
];

const OTHERS: [(&str, Item); 7] = [
    ("BSCCo costs", Item::Costs),
    ("System operator cashflow", Item::SystemOperator),
    ("Replacement Reserve cashflow", Item::Reserve),
    ("Replacement Reserve deviation", Item::ReserveDeviation),
    ("Virtual lead party compensation", Item::VirtualCompensation),
    ("Supplier compensation", Item::SupplierCompensation),
    ("Direct compensation", Item::DirectCompensation),
];

pub fn check_period(audit: &mut Audit, charges: &Charges) {
    for (charge, item) in RECOMPUTED {
        let parts = audit.subtotals.get(&charge).copied().unwrap_or_default();
        adds_up(audit, total(charge, None, charges, item), parts);
    }
    audit.subtotals.clear();
}

pub fn check_day(audit: &mut Audit, day: &Charges) {
    for (charge, item) in RECOMPUTED {
        let parts = over_periods(audit, item);
        adds_up(audit, total(charge, None, day, item), parts.unwrap_or_else(|| nothing_printed(audit)));
        list_day(audit, charge, day.get(item).unwrap_or_default());
    }

    for (name, item) in OTHERS {
        let (mut billed, parts) = (total(Charge::Other, Some(name), day, item), over_periods(audit, item));
        if parts.is_none() && day.get(item).is_none() {
            list_untotalled(audit, name, item);
            continue;
        }
        if let Some(parts) = parts.filter(|&parts| !adds_up(audit, billed, parts)) {
            billed.amount = parts.value;
        }
        audit.charge(billed, None, Working::default());
    }
    let item = Item::InformationImbalance;
    if day.get(item).is_none() && over_periods(audit, item).is_none() {
        list_untotalled(audit, "An account's information imbalance", item);
    }
    let others = audit.lines.iter().filter(|line| line.charge == Charge::Other);
    if let Some(billed) = others.filter_map(|line| line.billed).reduce(|a, b| a + b) {
        list_day(audit, Charge::Other, billed);
    }
}

fn total<'a>(charge: Charge, subject: Option<&'a str>, charges: &Charges, item: Item) -> Billed<'a> {
    Billed { charge, subject, amount: charges.get(item).unwrap_or_default(), terms: 1, line: charges.line }
}

/// The sum of the periods' totals; `None` if each is zero.
fn over_periods(audit: &Audit, item: Item) -> Option<Near<Money>> {
    let amounts = audit.report.periods.iter().filter_map(|period| period.charges.as_ref()?.get(item));
    Some(Near { value: amounts.reduce(|a, b| a + b)?, ..nothing_printed(audit) })
}

/// A total of zero in every period, each of which may be up to half a penny.
fn nothing_printed(audit: &Audit) -> Near<Money> {
    Near { value: Money::ZERO, error: audit.report.periods.iter().map(|_| MONEY_ERROR).sum() }
}

/// Whatever a total has beyond its parts is a line of its own, on which nothing is due.
fn adds_up(audit: &mut Audit, total: Billed, parts: Near<Money>) -> bool {
    let amount = total.amount - parts.value;
    if amount.abs() <= audit.options.allowed() + parts.error + MONEY_ERROR {
        return true;
    }
    let explanation = format!(
        "The total says that {}, but its parts say that {}.",
        owing(total.amount),
        owing(parts.value)
    );
    let line = audit.charge(Billed { amount, ..total }, Some(Near::default()), Working::default());
    if line.status == Status::Differs {
        line.blame(Cause::DoesNotAddUp, explanation);
    }
    false
}

/// Money that is shown against an account or a unit, but in no total.
fn list_untotalled(audit: &mut Audit, name: &str, item: Item) {
    let itemised = &audit.report.itemised;
    if itemised.get(item).is_some() {
        audit.charge(total(Charge::Other, Some(name), itemised, item), None, Working::default()).blame(
            Cause::NotRecomputable,
            "The report shows this against accounts or units, but leaves it out of the party's totals.",
        );
    }
}

fn list_day(audit: &mut Audit, charge: Charge, billed: Money) {
    let lines = || audit.lines.iter().filter(|line| line.charge == charge);
    let status = lines().map(|line| line.status).max().unwrap_or(Status::Matches);
    let recomputed = lines().map(|line| line.recomputed).sum();
    audit.days.push(DayReport { settlement_date: audit.report.date, charge, billed, recomputed, status });
}
