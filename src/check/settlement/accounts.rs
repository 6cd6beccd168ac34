//! An energy account's volumes, its imbalance cashflow and its share of the residual cashflow.

use rust_decimal::Decimal;

use super::audit::{Audit, Billed, CheckedPeriod};
use super::credits::{CREDITED, Component, UnitShare};
use super::division::{self, Division, Grouping};
use super::facts::{Calculation, EnergyOrigin, FigureCheck, Pricing, Quantity, Reason, Subject};
use super::rounding::{Approx, MONEY_ERROR, PRICE_ERROR, RATIO_ERROR, VOLUME_ERROR, denominator_error};
use crate::check::charges::{Position, residual_cashflow, residual_proportion};
use crate::check::findings::diagnose::Suspect;
use crate::check::read::settlement::{Account, RATIO};
use crate::check::{Cause, Charge, Status};
use crate::model::{Money, SettlementPeriod, Volume};

/// The accounts that one line covers: one, or both if a fault cannot be attributed to either.
struct AccountSet<'a> {
    accounts: &'a [Account],
    period: &'a CheckedPeriod<'a>,
    division: &'a Division<'a>,
}

pub fn check(audit: &mut Audit, period: &CheckedPeriod, division: &Division) {
    let accounts = &period.records.accounts[..];
    let both = AccountSet { accounts, period, division };
    let joins_imbalance = both.has_grouping(&Component::IMBALANCE, Grouping::Together);
    let joins_residual = both.has_grouping(&[Component::ResidualWeight], Grouping::Together);
    for accounts in accounts.chunks(1) {
        let one = AccountSet { accounts, ..both };
        if !joins_imbalance {
            imbalance(audit, &one);
        }
        if !joins_residual {
            residual(audit, &one);
        }
    }
    if joins_imbalance {
        imbalance(audit, &both);
    }
    if joins_residual {
        residual(audit, &both);
    }
}

impl AccountSet<'_> {
    fn single(&self) -> Option<&Account> {
        self.accounts.first().filter(|_| self.accounts.len() == 1)
    }

    fn subject(&self) -> Subject<'static> {
        self.single().map_or(Subject::BothAccounts, |account| Subject::Account(account.kind))
    }

    fn has_grouping(&self, parts: &[Component], grouping: Grouping) -> bool {
        parts.iter().any(|&part| self.division.grouping(self.period, part) == grouping)
    }

    fn shares(&self) -> impl Iterator<Item = &UnitShare<'_>> {
        let is_in = |share: &&UnitShare| {
            let kind = self.division.account(self.period, share);
            self.single().is_none_or(|account| kind == Some(account.kind))
        };
        self.period.shares.iter().filter(is_in)
    }

    fn printed(&self, field: fn(&Account) -> Volume) -> Approx<Volume> {
        self.accounts.iter().map(|account| Approx::printed(field(account))).sum()
    }

    fn due(&self, part: Component) -> Option<Approx<Volume>> {
        match self.single() {
            Some(account) => self.division.due(self.period, account, part),
            None => self.period.shares.iter().map(|share| share.part(part)).sum(),
        }
    }

    /// What is due, unless the report cannot show that the part is in the right account.
    fn verified(&self, part: Component) -> Option<Approx<Volume>> {
        self.due(part).filter(|_| !self.division.is_in_doubt(self.period, part))
    }

    fn billed(&self, charge: Charge, amount: fn(&Account) -> Money) -> Billed<'static> {
        Billed {
            charge,
            subject: Some(self.subject()),
            amount: self.accounts.iter().map(amount).sum(),
            terms: self.accounts.len(),
            line: self.accounts.first().map_or(0, |account| account.line),
        }
    }

    /// A line allows for the rounding of one amount. This adds that of the second account's, if there is one.
    fn extra_error(&self) -> Money {
        if self.single().is_some() { Money::ZERO } else { MONEY_ERROR }
    }

    fn check(&self, audit: &mut Audit, part: Component) -> Approx<Volume> {
        let reported =
            self.accounts.iter().map(|account| division::reported(self.period, account, part)).sum();
        audit.figure(self.subject(), Quantity::Component(part), reported, self.verified(part))
    }

    /// Checks one of the volumes that are always listed, and adds it to each account's total for the day.
    fn check_and_list(
        &self,
        audit: &mut Audit,
        quantity: Quantity<'static>,
        field: fn(&Account) -> Volume,
        due: Option<Approx<Volume>>,
    ) -> Approx<Volume> {
        let accepted = audit.figure(self.subject(), quantity, self.printed(field), due);
        let Some(&figure) = audit.facts.figures.last() else { return accepted };
        for account in self.accounts {
            audit.add_to_day(FigureCheck {
                subject: Subject::Account(account.kind),
                reported: field(account).value().normalize(),
                recomputed: figure.recomputed.filter(|_| self.single().is_some()),
                ..figure
            });
        }

        accepted
    }

    fn energy_origin(&self) -> EnergyOrigin {
        let shares = || self.shares().filter(|share| !share.energy().is_zero());
        let units = shares().map(|share| (share.unit.to_owned(), share.energy())).collect();
        if self.single().is_none() {
            EnergyOrigin::BothAccounts { units }
        } else if self.has_grouping(&Component::IMBALANCE, Grouping::TotalOnly) {
            EnergyOrigin::Undivided
        } else {
            let is_inferred = shares().any(|share| self.division.known_account(self.period, share).is_none());
            EnergyOrigin::OneAccount { units, is_inferred }
        }
    }
}

/// Checks the volumes, and returns the position and the imbalance that later steps should use.
fn position(audit: &mut Audit, set: &AccountSet) -> (Position, Approx<Volume>) {
    let due = set.verified(Component::Credited);
    let credited = set.check_and_list(audit, CREDITED, |account| account.credited, due);
    let deviation = set.check(audit, Component::Deviation);
    let services = set.check(audit, Component::Services);
    let contracts = set.printed(|account| account.contracts);
    let position = Position {
        credited: credited.value,
        deviation: deviation.value,
        balancing_services: services.value,
        contracts: contracts.value,
    };
    let due =
        Approx { value: position.imbalance(), error: (credited + deviation + services + contracts).error };
    (position, set.check_and_list(audit, Quantity::Imbalance, |account| account.imbalance, Some(due)))
}

fn imbalance(audit: &mut Audit, set: &AccountSet) {
    let (position, Approx { value: imbalance, error }) = position(audit, set);
    let calculation = |pricing| Calculation::Imbalance { origin: set.energy_origin(), position, pricing };

    let prices = set.period.system.prices;
    let billed = set.billed(Charge::EnergyImbalance, |account| account.imbalance_cashflow);
    if audit.is_system_operator() {
        let line = audit.charge(billed, Some(Approx::default()), calculation(Pricing::SystemOperator));
        line.imbalance_volume = Some(imbalance);
        return;
    }
    let is_undivided = set.single().is_none() || set.has_grouping(&Component::IMBALANCE, Grouping::TotalOnly);
    if is_undivided && prices.buy != prices.sell {
        audit.charge(billed, None, calculation(Pricing::Unknown));
        return audit.set_reason(Reason::Undivided);
    }
    let (price, amount) = (prices.applied_to(imbalance), billed.amount);
    // An imbalance within its rounding of zero may be on either side of it.
    let dearest =
        if imbalance.abs() <= error { prices.buy.abs().max(prices.sell.abs()) } else { price.abs() };
    let due = Approx {
        value: prices.cashflow(imbalance),
        error: error * dearest + imbalance.abs() * PRICE_ERROR + set.extra_error(),
    };
    let period = SettlementPeriod::new(audit.report.date, set.period.records.number.into()).ok();
    let line = audit.charge(billed, Some(due), calculation(Pricing::At(prices, imbalance)));
    (line.imbalance_volume, line.price) = (Some(imbalance), Some(price));
    line.metered_volume = Some(position.credited.abs());
    if let Some(period) = period.filter(|_| line.status == Status::Differs) {
        let losses: Volume = set.shares().map(|share| share.losses).sum();
        let other_volumes = vec![
            (Cause::TlmLeftOut, imbalance - losses),
            (Cause::ServicesLeftOut, imbalance + position.balancing_services),
            (Cause::BilledVolume, set.printed(|account| account.imbalance).value),
        ];
        let suspect = Suspect {
            period,
            run: audit.report.run,
            billed: amount,
            imbalance,
            prices,
            rounding_error: error,
            other_volumes,
            billed_price: None,
            billed_before: None,
        };
        audit.suspects.push((audit.lines.len() - 1, suspect));
    }
}

fn residual(audit: &mut Audit, set: &AccountSet) {
    let (all, total) = (set.period.system.residual_denominator, set.period.system.residual_total);
    let printed = |account: &Account| Approx { value: account.residual_proportion, error: RATIO_ERROR };
    let reported: Approx<Decimal> = set.accounts.iter().map(printed).sum();
    let weight = set.due(Component::ResidualWeight);
    let due = weight.and_then(|weight| {
        let value = residual_proportion(weight.value, all)?;
        // The error is greatest where the true denominator is the least that it could be.
        let least = Some(all.abs() - VOLUME_ERROR).filter(|least| least.is_positive())?;
        let error = residual_proportion(weight.error + denominator_error(value), least)?;
        (value.abs().max(error) <= RATIO).then_some(Approx { value, error })
    });
    let verified = due.filter(|_| !set.division.is_in_doubt(set.period, Component::ResidualWeight));
    let proportion = audit.figure(set.subject(), Quantity::ResidualShare, reported, verified);

    let paid = residual_cashflow(proportion.value, total);
    let weights = due.and(weight).map(|weight| (weight.value, all));
    let calculation = Calculation::Residual { weights, share: proportion.value, total, paid };
    let error = total.abs() * proportion.error + MONEY_ERROR * proportion.value.abs() + set.extra_error();
    let billed = set.billed(Charge::Residual, |account| -account.residual_cashflow);
    let follows_report =
        (billed.amount + residual_cashflow(reported.value, total)).abs() <= error + MONEY_ERROR;
    // An amount that only agrees with an unchecked share has not been checked, unless there was nothing to share.
    let is_unchecked = due.is_none() && follows_report && !total.is_zero();
    let line = audit.charge(billed, (!is_unchecked).then_some(Approx { value: -paid, error }), calculation);
    if is_unchecked {
        audit.set_reason(Reason::UncheckedShare);
    } else if line.status == Status::Differs && follows_report {
        audit.set_reason(Reason::WrongShare);
    }
}
