//! From sources to each period's BM units, with their shares and any published multipliers.

use std::collections::BTreeMap;
use std::mem;

use rust_decimal::Decimal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::system;
use crate::input::Layout;
use crate::input::load::{Loader, all};
use crate::input::record::{Groups, Record, latest};
use crate::losses::read::{shares, units};
use crate::losses::{BmUnit, BmUnitKind, LossesOptions, Share};
use crate::model::{Error, Problem, When, quote};
use crate::price::join::Facts;
use crate::price::read::{Records, portal};

pub static LAYOUTS: [&Layout; 3] = [&shares::LAYOUT, &units::LAYOUT, &portal::LOSS_MULTIPLIERS];

/// Standing shares are copied into every period, so their number is bounded.
const SHARES_OF_A_UNIT: usize = 100;

pub type Units = Vec<Record<BmUnit>>;

pub struct Tables {
    pub units: Groups<When, BmUnit>,
    shares: FxHashMap<(When, String), Vec<Record<Share>>>,
    /// The Portal's file of multipliers.
    portal: BTreeMap<When, Facts>,
}

impl Tables {
    pub fn read(loader: &mut Loader, options: &LossesOptions) -> Result<Self, Error> {
        type Found = (Groups<When, BmUnit>, Vec<Record<Share>>, Records);
        let given = options.when()?;
        let found = loader.read(&LAYOUTS, |found: &mut Found, table| {
            if table.is(&units::LAYOUT) {
                units::read(table, given, &mut found.0);
            } else if table.is(&shares::LAYOUT) {
                found.1.extend(shares::read(table));
            } else {
                found.2.read(table, given);
            }
        })?;
        let (mut units, mut claims, mut portal) =
            (Groups::default(), Vec::new(), BTreeMap::<When, Facts>::new());
        for (more_units, more_claims, records) in found {
            units.append(more_units);
            claims.extend(more_claims);
            for statement in records.statements {
                portal.entry(statement.when).or_default().statements.push(statement);
            }
        }

        let warnings = &mut loader.warnings;
        units.keep_latest(BmUnit::key, |unit| quote(&unit.id), warnings)?;
        let holder = |share: &Share| (share.unit.to_uppercase(), share.party.to_uppercase());
        let claims =
            latest(claims, holder, |share| format!("the share of {}", quote(&share.party)), warnings)?;
        if units.0.is_empty() {
            let cure = "Give a table with the columns bmUnit, tradingUnit, meteredVolume and transmissionLossFactor.";
            return Err(Problem::new("There are no BM units to share the losses among.", cure).into());
        }
        let known: FxHashSet<String> = units
            .records()
            .filter(|unit| !claims.is_empty() && unit.is_primary())
            .map(|unit| unit.key())
            .collect();
        let mut shares = FxHashMap::<_, Vec<_>>::default();
        all(claims.into_iter().map(|share| {
            let unit = share.unit.to_uppercase();
            if !known.contains(&unit) {
                let cause = format!("There is no primary BM unit called {}.", quote(&share.unit));
                return Err(share.place.problem(cause, "Spell it as the table of units does."));
            }
            shares.entry((share.when, unit)).or_default().push(share);
            Ok(())
        }))?;
        Ok(Self { units, shares, portal })
    }

    /// Takes the units of each `wanted` period, and gives them their shares.
    pub fn periods(&mut self, wanted: When) -> Result<BTreeMap<When, Units>, Error> {
        let mut periods = mem::take(&mut self.units).select(wanted)?;
        if !self.shares.is_empty() {
            all(periods.values_mut().flatten().map(|unit| {
                let shares = self.shares_of(unit)?;
                if !shares.is_empty() {
                    unit.value.details_mut().shares = shares;
                }
                Ok(())
            }))?;
        }
        Ok(periods)
    }

    /// If the Portal's file was given, units with no multiplier of their own take theirs from it.
    pub fn publish_multipliers(&self, when: When, units: &mut Units) -> Result<(), Problem> {
        if self.portal.is_empty() {
            return Ok(());
        }
        let (directions, mut by_zone) = (system::directions(units), FxHashMap::default());
        for (unit, direction) in units.iter_mut().zip(directions) {
            let is_exempt = unit.kind == BmUnitKind::Interconnector && system::exempts_interconnectors(when);
            if unit.published_tlm.is_some() || is_exempt || !unit.is_primary() {
                continue;
            }
            let look_up =
                || self.portal.get(&when).map_or(Ok(None), |facts| facts.loss_multipliers(unit.zone));
            let pair = by_zone.entry(unit.zone).or_insert_with(look_up).clone();
            let pair = pair.map_err(|problem| match problem.file {
                Some(_) => problem,
                None => unit.place.problem(problem.cause, "Give each unit's zone, in a column called zone."),
            })?;
            let pair = pair.ok_or_else(|| {
                let cause = format!("The file of multipliers has none for {} in {when}.", quote(&unit.id));
                unit.place.problem(cause, "Check the unit's date, period and zone, or leave that file out.")
            })?;
            unit.value.details_mut().published_tlm = Some(<[Decimal; 2]>::from(pair)[direction as usize]);
        }
        Ok(())
    }

    fn shares_of(&self, unit: &Record<BmUnit>) -> Result<Vec<Share>, Problem> {
        let when = unit.when;
        let mut scopes =
            vec![When::default(), When { date: None, ..when }, When { period: None, ..when }, when];
        scopes.sort();
        scopes.dedup();
        let (mut shares, mut total) = (Vec::<Share>::new(), Decimal::ZERO);
        for share in scopes.into_iter().filter_map(|scope| self.shares.get(&(scope, unit.key()))).flatten() {
            total += share.claim.percentage;
            let name = quote(&unit.id);
            let (cause, cure) = if total > Decimal::ONE_HUNDRED {
                (
                    format!("The shares of {name} come to {}%.", total.normalize()),
                    "Bring them down to 100% or less.",
                )
            } else if shares.iter().any(|other| other.party.eq_ignore_ascii_case(&share.party)) {
                (format!("{} has two shares of {name} in {when}.", quote(&share.party)), "Keep one of them.")
            } else if shares.len() == SHARES_OF_A_UNIT {
                (
                    format!("{name} has more than {SHARES_OF_A_UNIT} shares, which is past the limit."),
                    "Merge some.",
                )
            } else {
                shares.push(share.value.clone());
                continue;
            };
            return Err(share.place.problem(cause, cure));
        }
        Ok(shares)
    }
}
