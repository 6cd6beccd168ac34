//! Joins the records of all the files by settlement date and period.

mod facts;
mod published;
mod raw;
mod revisions;
mod stack;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::facts::Facts;
pub use self::published::{PriceRow, winning_prices};
use self::raw::RawData;
use super::read::Records;
use super::read::stack::{Batch, PublishedRow};
use super::read::system_prices::PublishedPrices;
use super::steps::{Action, Kind, Period, Side};
use super::volumes::{UnitPeriod, demand_control_actions};
use crate::input::Fault;
use crate::input::version::Version;
use crate::model::{Method, Problem, Rules, Volume, When, limits};

/// What a period's price can be worked out from, best first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Basis {
    /// A list of actions.
    #[default]
    Stack,
    /// Physical notifications, bid-offer data and acceptances.
    Acceptances,
    /// No actions: only the prices that Elexon published.
    Published,
    /// Only adjustment actions.
    Adjustments,
}

/// One period as the files give it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Case {
    pub period: Period,
    pub basis: Basis,
    /// Elexon's own stages, by the position of the action.
    pub published_rows: Vec<(usize, PublishedRow)>,
    pub published: Option<PublishedPrices>,
    /// The working behind actions that came from raw data.
    pub units: Vec<UnitPeriod>,
    /// What was superseded, doubled or seems to be missing.
    pub notes: Vec<String>,
}

/// A period's records, not yet checked against one another.
#[derive(Debug, Default)]
pub struct Bundle {
    pub when: When,
    pub facts: Facts,
    pub problems: Vec<Problem>,
    /// Before P217 the net totals were themselves the adjustment actions (T4.4.5, T4.4.6).
    pub prices_net_totals: bool,
    batches: Vec<Batch>,
    raw: Option<Arc<RawData>>,
}

/// Every period that the records mention, in time order, with notes on the raw data as a whole.
pub fn by_period(
    records: Records,
    faults: Vec<Fault>,
    notes: &mut Vec<String>,
) -> Result<BTreeMap<When, Bundle>, Problem> {
    fn bundle(bundles: &mut BTreeMap<When, Bundle>, when: When) -> &mut Bundle {
        bundles.entry(when).or_insert_with(|| Bundle { when, ..Bundle::default() })
    }
    let mut bundles = BTreeMap::new();
    for batch in records.batches {
        bundle(&mut bundles, batch.when).batches.push(batch);
    }
    for statement in records.statements {
        bundle(&mut bundles, statement.when).facts.statements.push(statement);
    }
    for Fault { when, problem } in faults {
        bundle(&mut bundles, when.unwrap_or_default()).problems.push(problem);
    }
    if !records.levels.is_empty() || !records.stages.is_empty() {
        let raw = Arc::new(RawData::new(records.levels, &records.stages, notes)?);
        for period in raw.periods() {
            bundle(&mut bundles, period.into());
        }
        for bundle in bundles.values_mut() {
            bundle.raw = Some(Arc::clone(&raw));
        }
    }
    Ok(bundles)
}

impl Bundle {
    /// `None` if there is nothing here to give a price.
    pub fn basis(&self) -> Option<Basis> {
        let has_raw = || {
            self.raw
                .as_ref()
                .zip(self.when.settlement_period())
                .is_some_and(|(raw, period)| raw.covers(period))
        };
        if !self.batches.is_empty() {
            Some(Basis::Stack)
        } else if has_raw() {
            Some(Basis::Acceptances)
        } else if self.facts.has_published_prices() {
            Some(Basis::Published)
        } else {
            let has_totals = self.prices_net_totals && self.facts.has_net_adjustments();
            (has_totals || self.facts.has_adjustments()).then_some(Basis::Adjustments)
        }
    }

    /// For each file with rows of the stack, the sides that it has, and whether its rows are Elexon's, which say which of them stand.
    fn sides_by_file(&self) -> BTreeMap<&str, ([bool; 2], bool)> {
        let mut files = BTreeMap::new();
        for batch in &self.batches {
            let (sides, is_published) = files.entry(&*batch.table.file).or_insert(([false; 2], true));
            for row in &batch.rows {
                row.action.side().into_iter().for_each(|side| sides[side as usize] = true);
                *is_published &= row.published.is_some() || batch.version != Version::default();
            }
        }
        files
    }

    /// The other files that give a side of the stack which `file` gives too.
    fn rivals_of(&self, file: &str) -> Vec<String> {
        let files = self.sides_by_file();
        let Some(&(own, is_published)) = files.get(file) else { return Vec::new() };
        let clashes = |&(sides, other): &([bool; 2], bool)| {
            !(is_published && other) && (own[0] && sides[0] || own[1] && sides[1])
        };
        files.into_iter().filter(|it| it.0 != file && clashes(&it.1)).map(|it| it.0.to_owned()).collect()
    }

    /// Some files that may each be meant as the whole stack, or none.
    pub fn rivals(&self) -> Vec<String> {
        let with_rivals = |file: &str| Some([vec![file.to_owned()], self.rivals_of(file)].concat());
        self.sides_by_file()
            .into_keys()
            .find_map(|file| with_rivals(file).filter(|it| it.len() > 1))
            .unwrap_or_default()
    }

    pub fn drop_rivals_of(&mut self, file: &str) {
        let rivals = self.rivals_of(file);
        self.batches.retain(|batch| !rivals.contains(&batch.table.file));
    }

    /// `zone` picks among zonal loss multipliers.
    pub fn into_case(self, rules: &Rules, zone: Option<i64>) -> Result<Case, Vec<Problem>> {
        let basis = self.basis().unwrap_or_default();
        let Self { when, facts, problems, batches, raw, .. } = self;
        if !problems.is_empty() {
            return Err(problems);
        }
        let assemble = || {
            let mut case = Case { basis, ..Case::default() };
            case.period.when = when;
            stack::merge(batches, &mut case)?;
            let raw = raw.as_deref().zip(when.settlement_period());
            if let Some((raw, period)) = raw.filter(|_| basis == Basis::Acceptances) {
                raw.add_acceptances(period, rules.cadl_minutes, &mut case)?;
            }
            if basis != Basis::Published {
                let demand_control = raw.map(|(raw, period)| {
                    demand_control_actions(&raw.instructions, period, rules.cadl_minutes)
                });
                case.add_unless_present(Kind::DemandControl, demand_control.unwrap_or_default());
                let net = if rules.method == Method::DualUnflagged { facts.net_adjustments()? } else { None };
                let adjustments = net.map_or_else(|| facts.adjustments(&mut case.notes), Ok)?;
                case.add_unless_present(Kind::Adjustment, adjustments);
                facts.add_loss_multipliers(zone, &mut case)?;
            }
            facts.add_inputs(&mut case)?;
            case.check_size()?;
            Ok(case)
        };
        assemble().map_err(|problem: Problem| vec![problem])
    }
}

impl Case {
    /// A published stack already holds the adjustments that other files list, so they never add to it.
    fn add_unless_present(&mut self, kind: Kind, listed: Vec<Action>) {
        let actions = &mut self.period.actions;
        if listed.is_empty() {
            return;
        }
        if self.published_rows.is_empty() && actions.iter().all(|action| action.kind != kind) {
            return actions.extend(listed);
        }
        let total = |actions: &[Action], side: Side| -> Volume {
            // A published stack lists demand control as it does an adjustment.
            let is_alike = |action: &&Action| !action.kind.is_from_bm_unit() && action.side() == Some(side);
            actions.iter().filter(is_alike).map(|action| action.volume.abs()).sum::<Volume>().rounded(2)
        };
        if Side::BOTH.into_iter().any(|side| total(&listed, side) > total(actions, side)) {
            self.notes.push(format!(
                "Another file lists more {} volume than the stack holds. Only the stack's was counted.",
                kind.name()
            ));
        }
    }

    pub fn check_size(&self) -> Result<(), Problem> {
        let actions = &self.period.actions;
        let may_exceed = rust_decimal::Decimal::from(actions.len()) * limits::VOLUME > limits::PERIOD_VOLUME;
        if may_exceed
            && actions.iter().map(|action| action.volume.abs()).sum::<Volume>().value()
                > limits::PERIOD_VOLUME
        {
            let cause = format!(
                "The volumes add up to more than {} MWh, which is past the limit.",
                limits::PERIOD_VOLUME
            );
            return Err(Problem::new(cause, "Check their unit, and that each row has its date and period."));
        }
        Ok(())
    }
}
