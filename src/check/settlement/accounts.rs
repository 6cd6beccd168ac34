//! An energy account's volumes, its imbalance cashflow and its share of the residual cashflow.

use rust_decimal::Decimal;

use super::audit::{Audit, Billed, Period};
use super::credits::{Part, Share};
use super::division::{self, Basis, Division};
use super::facts::{Calculation, EnergyOrigin, FigureCheck, Pricing, Quantity, Reason, Subject};
use super::rounding::{MONEY_ERROR, Near, PRICE_ERROR, RATIO_ERROR, VOLUME_ERROR, denominator_error};
use crate::check::charges::{Position, residual_cashflow, residual_proportion};
use crate::check::findings::diagnose::Suspect;
use crate::check::read::settlement::{Account, RATIO};
use crate::check::{Cause, Charge, Status};
use crate::model::calendar::SettlementPeriod;
use crate::model::quantity::{Money, Volume};

/// The accounts that one line covers: one, or both if a fault cannot be laid on either.
struct Scope<'a> {
    accounts: &'a [Account],
    period: &'a Period<'a>,
    division: &'a Division<'a>,
}

pub fn check(audit: &mut Audit, period: &Period, division: &Division) {
    let accounts = &period.records.accounts[..];
    let both = Scope { accounts, period, division };
    let joins_imbalance = both.has_basis(&Part::IMBALANCE, Basis::Together);
    let joins_residual = both.has_basis(&[Part::ResidualWeight], Basis::Together);
    for accounts in accounts.chunks(1) {
        let one = Scope { accounts, ..both };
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

impl Scope<'_> {
    fn single(&self) -> Option<&Account> {
        self.accounts.first().filter(|_| self.accounts.len() == 1)
    }

    fn subject(&self) -> Subject<'static> {
        self.single().map_or(Subject::BothAccounts, |account| Subject::Account(account.kind))
    }

    fn has_basis(&self, parts: &[Part], basis: Basis) -> bool {
        parts.iter().any(|&part| self.division.basis(self.period, part) == basis)
    }

    fn shares(&self) -> impl Iterator<Item = &Share<'_>> {
        let is_in = |share: &&Share| {
            self.single()
                .is_none_or(|account| self.division.account(self.period, share) == Some(account.kind))
        };
        self.period.shares.iter().filter(is_in)
    }

    fn printed(&self, field: fn(&Account) -> Volume) -> Near<Volume> {
        self.accounts.iter().map(|account| Near::printed(field(account))).sum()
    }

    fn due(&self, part: Part) -> Option<Near<Volume>> {
        match self.single() {
            Some(account) => self.division.due(self.period, account, part),
            None => self.period.shares.iter().map(|share| share.part(part)).sum(),
        }
    }

    /// What is due, unless the report cannot show that the part is in the right account.
    fn vouched(&self, part: Part) -> Option<Near<Volume>> {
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

    /// A line allows for one amount's rounding. This is that of any other.
    fn extra_error(&self) -> Money {
        if self.single().is_some() { Money::ZERO } else { MONEY_ERROR }
    }

    fn check(&self, audit: &mut Audit, part: Part) -> Near<Volume> {
        let reported =
            self.accounts.iter().map(|account| division::reported(self.period, account, part)).sum();
        audit.figure(self.subject(), Quantity::Part(part), reported, self.vouched(part))
    }

    /// Checks a volume that is listed even if it matches, and is added up for the day.
    fn check_and_list(
        &self,
        audit: &mut Audit,
        quantity: Quantity<'static>,
        field: fn(&Account) -> Volume,
        due: Option<Near<Volume>>,
    ) -> Near<Volume> {
        let (figure, standing) = audit.compare(self.subject(), quantity, self.printed(field), due);
        for account in self.accounts {
            audit.add_to_day(FigureCheck {
                subject: Subject::Account(account.kind),
                reported: field(account).value().normalize(),
                recomputed: figure.recomputed.filter(|_| self.single().is_some()),
                ..figure
            });
        }
        audit.facts.figures.push(figure);
        standing
    }

    fn energy_origin(&self) -> EnergyOrigin {
        let shares = || self.shares().filter(|share| !share.energy().is_zero());
        let units = shares().map(|share| (share.unit.to_owned(), share.energy())).collect();
        if self.single().is_none() {
            EnergyOrigin::BothAccounts { units }
        } else if self.has_basis(&Part::IMBALANCE, Basis::TotalOnly) {
            EnergyOrigin::Undivided
        } else {
            let is_inferred = shares().any(|share| self.division.known_account(self.period, share).is_none());
            EnergyOrigin::OneAccount { units, is_inferred }
        }
    }
}

/// Checks the volumes, and gives the position and the imbalance to go on with.
fn position(audit: &mut Audit, scope: &Scope) -> (Position, Near<Volume>) {
    let quantity = Quantity::Part(Part::Credited);
    let credited =
        scope.check_and_list(audit, quantity, |account| account.credited, scope.vouched(Part::Credited));
    let deviation = scope.check(audit, Part::Deviation);
    let services = scope.check(audit, Part::Services);
    let contracts = scope.printed(|account| account.contracts);
    let position = Position {
        credited: credited.value,
        deviation: deviation.value,
        balancing_services: services.value,
        contracts: contracts.value,
    };
    let due =
        Near { value: position.imbalance(), error: (credited + deviation + services + contracts).error };
    (position, scope.check_and_list(audit, Quantity::Imbalance, |account| account.imbalance, Some(due)))
}

fn imbalance(audit: &mut Audit, scope: &Scope) {
    let (position, Near { value: imbalance, error }) = position(audit, scope);
    let calculation = |pricing| Calculation::Imbalance { origin: scope.energy_origin(), position, pricing };

    let prices = scope.period.system.prices;
    let billed = scope.billed(Charge::EnergyImbalance, |account| account.imbalance_cashflow);
    if audit.is_system_operator() {
        let line = audit.charge(billed, Some(Near::default()), calculation(Pricing::SystemOperator));
        line.imbalance_volume = Some(imbalance);
        return;
    }
    let is_undivided = scope.single().is_none() || scope.has_basis(&Part::IMBALANCE, Basis::TotalOnly);
    if is_undivided && prices.buy != prices.sell {
        audit.charge(billed, None, calculation(Pricing::Unknown));
        return audit.set_reason(Reason::Undivided);
    }
    let (price, amount) = (prices.applied_to(imbalance), billed.amount);
    // An imbalance within its rounding of zero may be on either side of it.
    let dearest =
        if imbalance.abs() <= error { prices.buy.abs().max(prices.sell.abs()) } else { price.abs() };
    let due = Near {
        value: prices.cashflow(imbalance),
        error: error * dearest + imbalance.abs() * PRICE_ERROR + scope.extra_error(),
    };
    let period = SettlementPeriod::new(audit.report.date, scope.period.records.number.into()).ok();
    let line = audit.charge(billed, Some(due), calculation(Pricing::At(prices, imbalance)));
    (line.imbalance_volume, line.price) = (Some(imbalance), Some(price));
    if let Some(period) = period.filter(|_| line.status == Status::Differs) {
        let losses: Volume = scope.shares().map(|share| share.losses).sum();
        let other_volumes = vec![
            (Cause::TlmLeftOut, imbalance - losses),
            (Cause::ServicesLeftOut, imbalance + position.balancing_services),
            (Cause::BilledVolume, scope.printed(|account| account.imbalance).value),
        ];
        let suspect = Suspect {
            period,
            run: audit.report.run,
            billed: amount,
            imbalance,
            prices,
            doubt: error,
            other_volumes,
            billed_price: None,
            billed_before: None,
        };
        audit.suspects.push((audit.lines.len() - 1, suspect));
    }
}

fn residual(audit: &mut Audit, scope: &Scope) {
    let (all, total) = (scope.period.system.residual_denominator, scope.period.system.residual_total);
    let printed = |account: &Account| Near { value: account.residual_proportion, error: RATIO_ERROR };
    let reported: Near<Decimal> = scope.accounts.iter().map(printed).sum();
    let weight = scope.due(Part::ResidualWeight);
    let due = weight.and_then(|weight| {
        let value = residual_proportion(weight.value, all)?;
        // The error is greatest where the true denominator is the least that it could be.
        let least = Some(all.abs() - VOLUME_ERROR).filter(|least| least.is_positive())?;
        let error = residual_proportion(weight.error + denominator_error(value), least)?;
        (value.abs().max(error) <= RATIO).then_some(Near { value, error })
    });
    let vouched = due.filter(|_| !scope.division.is_in_doubt(scope.period, Part::ResidualWeight));
    let proportion = audit.figure(scope.subject(), Quantity::ResidualShare, reported, vouched);

    let paid = residual_cashflow(proportion.value, total);
    let weights = due.and(weight).map(|weight| (weight.value, all));
    let calculation = Calculation::Residual { weights, share: proportion.value, total, paid };
    let error = total.abs() * proportion.error + MONEY_ERROR * proportion.value.abs() + scope.extra_error();
    let billed = scope.billed(Charge::Residual, |account| -account.residual_cashflow);
    let follows_report =
        (billed.amount + residual_cashflow(reported.value, total)).abs() <= error + MONEY_ERROR;
    // An amount that only agrees with an unchecked share has not been checked, unless there was nothing to share.
    let is_unchecked = due.is_none() && follows_report && !total.is_zero();
    let line = audit.charge(billed, (!is_unchecked).then_some(Near { value: -paid, error }), calculation);
    if is_unchecked {
        audit.set_reason(Reason::UncheckedShare);
    } else if line.status == Status::Differs && follows_report {
        audit.set_reason(Reason::WrongShare);
    }
}
