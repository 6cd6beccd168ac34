//! An energy account's volumes, its imbalance cashflow and its share of the residual cashflow.

use rust_decimal::Decimal;

use super::audit::{Audit, Billed, Period};
use super::credits::{CREDITED, DEVIATION, Part, SERVICES, Share};
use super::division::{self, Basis, Division};
use super::rounding::{MONEY_ERROR, Near, PRICE_ERROR, RATIO_ERROR, VOLUME_ERROR, denominator_error};
use crate::check::charges::{Position, residual_cashflow, residual_proportion};
use crate::check::explain::words::{self, exact, mwh, term};
use crate::check::findings::diagnose::Suspect;
use crate::check::read::settlement::{Account, RATIO};
use crate::check::{Cause, Charge, FigureReport, Status};
use crate::model::calendar::SettlementPeriod;
use crate::model::quantity::{Money, Volume};
use crate::output::figures;
use crate::output::working::Working;

pub const BOTH_ACCOUNTS: &str = "Both accounts";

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

    fn name(&self) -> &'static str {
        self.single().map_or(BOTH_ACCOUNTS, |account| account.kind.name())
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
            subject: Some(self.name()),
            amount: self.accounts.iter().map(amount).sum(),
            terms: self.accounts.len(),
            line: self.accounts.first().map_or(0, |account| account.line),
        }
    }

    /// A line allows for one amount's rounding. This is that of any other.
    fn extra_error(&self) -> Money {
        if self.single().is_some() { Money::ZERO } else { MONEY_ERROR }
    }

    fn check(&self, audit: &mut Audit, quantity: &str, part: Part) -> Near<Volume> {
        let reported =
            self.accounts.iter().map(|account| division::reported(self.period, account, part)).sum();
        audit.figure(self.name(), quantity, reported, self.vouched(part))
    }

    /// Checks a volume that is listed even if it matches, and is added up for the day.
    fn check_and_list(
        &self,
        audit: &mut Audit,
        quantity: &str,
        field: fn(&Account) -> Volume,
        due: Option<Near<Volume>>,
    ) -> Near<Volume> {
        let (figure, standing) = audit.compare(self.name(), quantity, self.printed(field), due);
        for account in self.accounts {
            audit.add_to_day(FigureReport {
                subject: account.kind.name().to_owned(),
                reported: field(account).value().normalize(),
                recomputed: figure.recomputed.filter(|_| self.single().is_some()),
                ..figure.clone()
            });
        }
        audit.figures.push(figure);
        standing
    }

    /// Says where the energy comes from.
    fn describe(&self, working: &mut Working) {
        if self.single().is_some() && self.has_basis(&Part::IMBALANCE, Basis::TotalOnly) {
            working.say(
                "The report does not say which account a BM unit is in. The two accounts' volumes add up to those \
                 of the party's units.",
            );
            return;
        }
        let shares: Vec<&Share> = self.shares().filter(|share| !share.energy().is_zero()).collect();
        if !shares.is_empty() {
            let credits = figures::list(
                shares.iter().map(|share| format!("{} from {}", mwh(share.energy()), share.unit)),
            );
            let subject = if self.single().is_some() { "The account is" } else { "The two accounts are" };
            working.say(format!("{subject} credited with {credits}."));
        }
        if self.single().is_none() {
            working.say(
                "Their volumes do not add up to their units', and the report does not show which is wrong.",
            );
        } else if shares.iter().any(|share| self.division.known_account(self.period, share).is_none()) {
            working.say(
                "Which of the party's own units are in this account is inferred from the day's volumes.",
            );
        }
    }
}

/// Checks the volumes, and gives the position and the imbalance to go on with.
fn position(audit: &mut Audit, scope: &Scope) -> (Position, Near<Volume>) {
    let credited =
        scope.check_and_list(audit, CREDITED, |account| account.credited, scope.vouched(Part::Credited));
    let deviation = scope.check(audit, DEVIATION, Part::Deviation);
    let services = scope.check(audit, SERVICES, Part::Services);
    let contracts = scope.printed(|account| account.contracts);
    let position = Position {
        credited: credited.value,
        deviation: deviation.value,
        balancing_services: services.value,
        contracts: contracts.value,
    };
    let due =
        Near { value: position.imbalance(), error: (credited + deviation + services + contracts).error };
    (position, scope.check_and_list(audit, "Imbalance volume, MWh", |account| account.imbalance, Some(due)))
}

fn imbalance(audit: &mut Audit, scope: &Scope) {
    let (position, Near { value: imbalance, error }) = position(audit, scope);
    let Position { credited, deviation, balancing_services, contracts } = position;
    let mut working = Working::default();
    scope.describe(&mut working);
    working.sum(
        "Imbalance = credited energy + deviation - balancing services - contracts (T4.6.3)",
        format!(
            "{} + {} - {} - {}",
            term(credited),
            term(deviation),
            term(balancing_services),
            term(contracts)
        ),
        mwh(position.imbalance()),
    );

    let prices = scope.period.system.prices;
    let billed = scope.billed(Charge::EnergyImbalance, |account| account.imbalance_cashflow);
    if audit.is_system_operator() {
        working.say("The system operator pays no imbalance charge (T4.7.1).");
        audit.charge(billed, Some(Near::default()), working).imbalance_volume = Some(imbalance);
        return;
    }
    let is_undivided = scope.single().is_none() || scope.has_basis(&Part::IMBALANCE, Basis::TotalOnly);
    if is_undivided && prices.buy != prices.sell {
        audit.charge(billed, None, working).blame(
            Cause::NotRecomputable,
            "With two imbalance prices, the amount depends on which account each BM unit is in, and the report does \
             not show that.",
        );
        return;
    }
    words::cashflow(imbalance, prices, &mut working);
    let (price, amount) = (prices.applied_to(imbalance), billed.amount);
    // An imbalance within its rounding of zero may be on either side of it.
    let dearest =
        if imbalance.abs() <= error { prices.buy.abs().max(prices.sell.abs()) } else { price.abs() };
    let due = Near {
        value: prices.cashflow(imbalance),
        error: error * dearest + imbalance.abs() * PRICE_ERROR + scope.extra_error(),
    };
    let period = SettlementPeriod::new(audit.report.date, scope.period.records.number.into()).ok();
    let line = audit.charge(billed, Some(due), working);
    (line.imbalance_volume, line.price) = (Some(imbalance), Some(price));
    if let Some(period) = period.filter(|_| line.status == Status::Differs) {
        let losses: Volume = scope.shares().map(|share| share.losses).sum();
        let other_volumes = vec![
            (Cause::TlmLeftOut, imbalance - losses),
            (Cause::ServicesLeftOut, imbalance + balancing_services),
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
    let proportion = audit.figure(scope.name(), "Share of the residual cashflow", reported, vouched);

    let mut working = Working::default();
    let shown = figures::number(proportion.value, 0, 7);
    match weight.filter(|_| due.is_some()) {
        Some(weight) => working.sum(
            "Share = the account's energy ÷ all accounts' energy (T4.10.2)",
            format!("{} ÷ {}", term(weight.value), term(all)),
            shown.clone(),
        ),
        None => working.say("The share itself cannot be worked out from this report."),
    }
    let paid = residual_cashflow(proportion.value, total);
    working.sum(
        "Paid to you = share × total residual cashflow (T4.10.3)",
        format!("{shown} × {}", exact(total)),
        exact(paid),
    );
    let error = total.abs() * proportion.error + MONEY_ERROR * proportion.value.abs() + scope.extra_error();
    let billed = scope.billed(Charge::Residual, |account| -account.residual_cashflow);
    let follows_report =
        (billed.amount + residual_cashflow(reported.value, total)).abs() <= error + MONEY_ERROR;
    // An amount that only agrees with an unchecked share has not been checked, unless there was nothing to share.
    let is_unchecked = due.is_none() && follows_report && !total.is_zero();
    let line = audit.charge(billed, (!is_unchecked).then_some(Near { value: -paid, error }), working);
    if is_unchecked {
        line.blame(
            Cause::NotRecomputable,
            "The amount follows from the share in the report, but the report lacks what that share is made from.",
        );
    } else if line.status == Status::Differs && follows_report {
        line.blame(
            Cause::BilledVolume,
            "The amount billed follows from the share in the report, which its volumes do not give.",
        );
    }
}
