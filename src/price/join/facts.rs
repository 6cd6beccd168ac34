//! What the files say about one period, where the latest version of each thing stands.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::Case;
use crate::input::record::Record;
use crate::input::version::{Origin, winner};
use crate::model::{LIQUIDITY_THRESHOLD, Problem, Run};
use crate::price::read::Fact;
use crate::price::steps::{Action, MarketPrice, Side};

#[derive(Clone, Debug, Default)]
pub struct Facts {
    pub statements: Vec<Record<Fact>>,
}

impl Facts {
    /// The value that wins among those that `pick` finds.
    pub fn latest<'a, T: PartialEq>(
        &'a self,
        what: &str,
        pick: impl Fn(&'a Fact) -> Option<T>,
    ) -> Result<Option<T>, Problem> {
        winner(self.rows(pick), T::eq, |_| format!("the {what}"))
    }

    /// Each value that `pick` finds, with where it came from.
    pub(super) fn rows<'a, T>(
        &'a self,
        pick: impl Fn(&'a Fact) -> Option<T>,
    ) -> impl Iterator<Item = (Origin<'a>, T)> {
        self.statements
            .iter()
            .filter_map(move |statement| Some((statement.origin(), pick(&statement.value)?)))
    }

    pub fn has_adjustments(&self) -> bool {
        self.statements
            .iter()
            .any(|statement| matches!(statement.value, Fact::Adjustment(_) | Fact::UnnamedAdjustments(_)))
    }

    pub fn has_net_adjustments(&self) -> bool {
        self.statements.iter().any(|statement| matches!(statement.value, Fact::NetAdjustments(_)))
    }

    pub fn market_price(&self) -> Result<MarketPrice, Problem> {
        if let Some(price) = self.latest("Market Price", |fact| {
            if let Fact::MarketPrice(price) = fact { Some(*price) } else { None }
        })? {
            return Ok(MarketPrice::Known(price));
        }
        let providers = self.latest_of_each("market index", |fact| match fact {
            Fact::Index { provider, volume, price } => Some((provider, (*volume, *price))),
            _ => None,
        })?;
        Ok(if providers.is_empty() {
            MarketPrice::NotGiven
        } else {
            MarketPrice::from_index(providers, LIQUIDITY_THRESHOLD)
        })
    }

    /// The TLMs of delivering and of offtaking units. With no zone given, the file must have just one pair.
    pub fn loss_multipliers(&self, wanted: Option<i64>) -> Result<Option<(Decimal, Decimal)>, Problem> {
        let zones = self.latest_of_each("loss multiplier", |fact| match *fact {
            Fact::LossMultipliers { zone, delivering, offtaking }
                if wanted.is_none() || zone.is_none() || zone == wanted =>
            {
                Some((zone, (delivering, offtaking)))
            }
            _ => None,
        })?;
        if wanted.is_none() && zones.len() > 1 {
            let problem =
                Problem::new("The loss multipliers are given for several zones.", "Say which zone to use.");
            return Err(problem.in_option("zone"));
        }
        Ok(zones.last().copied())
    }

    /// Elexon's DISBSAD, or else the system operator's own list, which holds the same actions.
    pub(super) fn adjustments(&self, notes: &mut Vec<String>) -> Result<Vec<Action>, Problem> {
        let unnamed = self.latest("list of adjustment actions", |fact| {
            if let Fact::UnnamedAdjustments(actions) = fact { Some(actions) } else { None }
        })?;
        let actions = self.latest_of_each("adjustment action", |fact| match fact {
            Fact::Adjustment(action) => Some(((action.id.len(), &action.id), action)),
            _ => None,
        })?;
        match unnamed {
            Some(unnamed) if actions.is_empty() => return Ok(unnamed.clone()),
            Some(_) => notes.push(
                "The system operator's adjustment actions were left out, as DISBSAD lists them too.".into(),
            ),
            None => {}
        }
        Ok(actions
            .into_iter()
            .filter(|action| !action.volume.is_zero())
            .map(|action| (**action).clone())
            .collect())
    }

    pub(super) fn net_adjustments(&self) -> Result<Option<Vec<Action>>, Problem> {
        let actions = self.latest("net adjustment", |fact| {
            if let Fact::NetAdjustments(actions) = fact { Some(actions) } else { None }
        })?;
        Ok(actions.filter(|actions| !actions.is_empty()).cloned())
    }

    /// The forecast at gate closure, or else the latest before it.
    fn loss_of_load(&self) -> Result<Option<Decimal>, Problem> {
        let forecasts = || {
            let rows = self.rows(|fact| match *fact {
                Fact::LossOfLoad { probability, forecast_in } => Some((forecast_in, probability)),
                _ => None,
            });
            rows.map(|(origin, (forecast_in, probability))| {
                ((origin.version.run, forecast_in.or(origin.version.created)), (origin, probability))
            })
        };
        let last = forecasts().map(|(made, _)| made).max();
        let rivals = forecasts().filter(|(made, _)| Some(*made) == last).map(|(_, row)| row);
        winner(rivals, Decimal::eq, |_| "the LoLP".into())
    }

    pub(super) fn add_inputs(&self, case: &mut Case) -> Result<(), Problem> {
        for side in Side::BOTH {
            *case.period.adjusters.side_mut(side) = self.adjuster(side)?;
        }
        case.period.market = self.market_price()?;
        case.period.lolp = self.loss_of_load()?;
        case.published = self.published_prices()?;
        case.notes.extend(self.note_on_early_price());

        let runs: BTreeSet<Run> =
            self.statements.iter().filter_map(|statement| statement.version.run).collect();
        if let Some(latest) = runs.last().filter(|_| runs.len() > 1) {
            case.notes.push(format!(
                "The files hold several settlement runs. The latest, {}, supersedes the others.",
                latest.code()
            ));
        }
        Ok(())
    }

    pub(super) fn add_loss_multipliers(&self, zone: Option<i64>, case: &mut Case) -> Result<(), Problem> {
        let lacks_one = |action: &Action| action.kind.is_from_bm_unit() && action.tlm.is_none();
        if self.statements.is_empty() || !case.period.actions.iter().any(lacks_one) {
            return Ok(());
        }
        let Some((delivering, _)) = self.loss_multipliers(zone)? else { return Ok(()) };
        for action in case.period.actions.iter_mut().filter(|action| lacks_one(action)) {
            action.tlm = Some(delivering);
        }
        case.notes.push(
            "Acceptances with no TLM took the one for delivering units from the file of loss multipliers."
                .into(),
        );
        Ok(())
    }

    /// The latest value under each key, in the keys' order.
    fn latest_of_each<'a, K: Ord, T: PartialEq>(
        &'a self,
        what: &str,
        pick: impl Fn(&'a Fact) -> Option<(K, T)>,
    ) -> Result<Vec<T>, Problem> {
        let mut groups = BTreeMap::<K, Vec<_>>::new();
        for (origin, (key, value)) in self.rows(pick) {
            groups.entry(key).or_default().push((origin, value));
        }
        let latest = |group| winner(group, T::eq, |_| format!("the {what}")).transpose();
        groups.into_values().filter_map(latest).collect()
    }
}
