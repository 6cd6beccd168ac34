//! Divides the party's own units between its two accounts, which the report does not do.
//!
//! A unit stays in one account all day, so the periods in which the two accounts add up to their units
//! show where it is. A fault is attributed to one account only if that is certain. Otherwise the two are
//! checked together, which gives the same money wherever there is a single imbalance price.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::audit::CheckedPeriod;
use super::credits::{Component, UnitShare};
use super::placement::{AccountSearch, Candidate, Placement};
use super::rounding::{Approx, RATIO_ERROR, denominator_error};
use crate::check::read::settlement::{Account, AccountKind};
use crate::model::Volume;

/// How one of the accounts' volumes can be checked in a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    /// Each account against its own units.
    Separate,
    /// The two add up to their units, but the units have not been divided between them.
    TotalOnly,
    /// The two do not add up to their units, and nothing shows which is wrong.
    Together,
}

#[derive(Default)]
pub struct Division<'a> {
    /// The only account with any volume or contract all day.
    sole_account: Option<AccountKind>,
    /// An account for each unit, with which every period that adds up is right in both accounts.
    inferred: Option<BTreeMap<&'a str, AccountKind>>,
    /// Of the units in the periods that do not add up, those that can be in no other account.
    certain: BTreeSet<&'a str>,
    /// No division fits the whole day.
    pub is_impossible: bool,
}

/// What an account gives for a part.
pub fn reported(period: &CheckedPeriod, account: &Account, part: Component) -> Approx<Volume> {
    match part {
        Component::Credited => Approx::printed(account.credited),
        Component::Deviation => Approx::printed(account.deviation),
        Component::Services => Approx::printed(account.balancing_services),
        Component::ResidualWeight => {
            let (all, share) = (period.system.residual_denominator, account.residual_proportion);
            Approx { value: all * share, error: all.abs() * RATIO_ERROR + denominator_error(share) }
        }
    }
}

impl<'a> Division<'a> {
    pub fn of(periods: &[CheckedPeriod<'a>]) -> Self {
        let mut division = Self { sole_account: sole_account(periods), ..Self::default() };
        let (mut candidates, mut targets) = (BTreeMap::<&str, Candidate>::new(), Vec::new());
        let mut in_faults = BTreeSet::new();
        for (period, part) in periods.iter().flat_map(|period| Component::ALL.map(|part| (period, part))) {
            let Some(target) = division.target(period, part) else { continue };
            for (share, term) in division.unplaced(period, part) {
                let candidate = candidates.entry(share.unit).or_default();
                candidate.likely = candidate.likely.or(share.likely_account).or(by_flow(share));
                if target.is_empty() {
                    in_faults.insert(share.unit);
                } else {
                    candidate.terms.push((targets.len(), term));
                }
            }
            targets.extend((!target.is_empty()).then_some(target));
        }

        let (units, candidates): (Vec<&str>, Vec<Candidate>) = candidates.into_iter().unzip();
        let search = AccountSearch::new(candidates, targets);
        match search.run() {
            Placement::Accounts(accounts) => {
                let is_certain = |&index: &usize| {
                    in_faults.contains(units[index]) && search.is_certain(index, accounts[index])
                };
                division.certain = (0..units.len()).filter(is_certain).map(|index| units[index]).collect();
                division.inferred = Some(units.into_iter().zip(accounts).collect());
            }
            Placement::Impossible => division.is_impossible = true,
            Placement::OutOfBudget => {}
        }
        division
    }

    /// Whether each account's part is in doubt, though the two add up.
    pub fn is_in_doubt(&self, period: &CheckedPeriod, part: Component) -> bool {
        self.is_impossible && self.grouping(period, part) == Grouping::TotalOnly
    }

    pub fn grouping(&self, period: &CheckedPeriod, part: Component) -> Grouping {
        match self.target(period, part) {
            None => Grouping::Separate,
            Some(target) if target.is_empty() => {
                // A unit whose energy is all reallocated keeps about a kWh: too little to place, or to matter.
                let uncertain = self.uncertain(period, part);
                let is_slight =
                    self.inferred.is_some() && uncertain.value <= uncertain.error + uncertain.error;
                if is_slight { Grouping::Separate } else { Grouping::Together }
            }
            Some(_) if self.inferred.is_some() => Grouping::Separate,
            Some(_) => Grouping::TotalOnly,
        }
    }

    /// What an account's units give for a part, where the grouping is not `Together`.
    pub fn due(&self, period: &CheckedPeriod, account: &Account, part: Component) -> Option<Approx<Volume>> {
        let kind = account.kind;
        if self.grouping(period, part) == Grouping::TotalOnly {
            // The account should have what the other leaves of the total.
            let other = period.records.accounts.iter().find(|other| other.kind != kind)?;
            let given = |kind| self.sum(period, kind, part, |_| false);
            let unplaced =
                Approx { value: self.unplaced(period, part).map(|each| each.1).sum(), error: Volume::ZERO };
            return Some(given(kind)? + given(kind.other())? + unplaced - reported(period, other, part));
        }
        let sum = self.sum(period, kind, part, |share| self.account(period, share) == Some(kind))?;
        let is_faulty = self.target(period, part).is_some_and(|target| target.is_empty());
        let misplaced = if is_faulty { self.uncertain(period, part).value } else { Volume::ZERO };
        Some(Approx { error: sum.error + misplaced, ..sum })
    }

    /// The sizes of the shares that may be in either account, added up.
    fn uncertain(&self, period: &CheckedPeriod, part: Component) -> Approx<Volume> {
        let shares = self.unplaced(period, part).filter(|(share, _)| !self.certain.contains(share.unit));
        shares.filter_map(|(share, term)| Some(Approx { value: term.abs(), ..share.part(part)? })).sum()
    }

    /// The share's account, as known or as inferred.
    pub fn account(&self, period: &CheckedPeriod, share: &UnitShare) -> Option<AccountKind> {
        self.known_account(period, share).or_else(|| self.inferred.as_ref()?.get(share.unit).copied())
    }

    pub fn known_account(&self, period: &CheckedPeriod, share: &UnitShare) -> Option<AccountKind> {
        match &period.records.accounts[..] {
            [only] => share.account.or(Some(only.kind)),
            _ => share.account.or(self.sole_account),
        }
    }

    /// An account's known shares, and those of the rest that are `included`. The rounding of all the rest
    /// counts, since a unit too small to be placed may be in either account.
    fn sum(
        &self,
        period: &CheckedPeriod,
        kind: AccountKind,
        part: Component,
        included: impl Fn(&UnitShare) -> bool,
    ) -> Option<Approx<Volume>> {
        let term = |share: &UnitShare| match self.known_account(period, share) {
            Some(known) if known != kind => Some(Approx::default()),
            None if !included(share) => share.part(part).map(|term| Approx { value: Volume::ZERO, ..term }),
            _ => share.part(part),
        };
        period.shares.iter().map(term).sum()
    }

    /// The shares of no known account that add something to a part, each with what it adds.
    fn unplaced<'p, 's>(
        &self,
        period: &'p CheckedPeriod<'s>,
        part: Component,
    ) -> impl Iterator<Item = (&'p UnitShare<'s>, Volume)> {
        let shares = period.shares.iter().filter(move |share| self.known_account(period, share).is_none());
        let terms = shares.filter_map(move |share| Some((share, share.part(part)?.value)));
        terms.filter(|(_, term)| !term.is_zero())
    }

    /// What the unplaced shares in the production account must come to, if both accounts are right. It is
    /// empty if the two do not add up, and `None` if there is nothing to divide.
    fn target(&self, period: &CheckedPeriod, part: Component) -> Option<RangeInclusive<Volume>> {
        let total = self.unplaced(period, part).map(|(_, term)| term).reduce(|a, b| a + b)?;
        let unexplained = |kind| {
            let account = period.records.accounts.iter().find(|account| account.kind == kind)?;
            Some(reported(period, account, part) - self.sum(period, kind, part, |_| false)?)
        };
        let (production, consumption) =
            (unexplained(AccountKind::Production)?, unexplained(AccountKind::Consumption)?);
        let rest = total - consumption.value;
        let least = (production.value - production.error).max(rest - consumption.error);
        Some(least..=(production.value + production.error).min(rest + consumption.error))
    }
}

fn sole_account(periods: &[CheckedPeriod]) -> Option<AccountKind> {
    let is_used = |it: &Account| {
        let volumes = [it.credited, it.deviation, it.balancing_services, it.contracts, it.imbalance];
        volumes.iter().any(|volume| !volume.is_zero()) || !it.residual_proportion.is_zero()
    };
    let is_live = |kind| {
        periods.iter().flat_map(|period| &period.records.accounts).any(|it| it.kind == kind && is_used(it))
    };
    let kinds = [AccountKind::Production, AccountKind::Consumption];
    kinds.into_iter().find(|kind| is_live(*kind) && !is_live(kind.other()))
}

fn by_flow(share: &UnitShare) -> Option<AccountKind> {
    let kind = if share.energy().is_positive() { AccountKind::Production } else { AccountKind::Consumption };
    (!share.energy().is_zero()).then_some(kind)
}
