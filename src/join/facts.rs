//! What the files say about one period, where the latest version of each thing stands.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::Case;
use crate::calendar::Run;
use crate::error::Problem;
use crate::price::{Action, MarketPrice, Side};
use crate::read::records::system_prices::PublishedPrices;
use crate::read::records::{Fact, Statement};
use crate::rules::LIQUIDITY_THRESHOLD;

#[derive(Clone, Debug, Default)]
pub struct Facts {
    pub statements: Vec<Statement>,
}

impl Facts {
    /// The latest value that `pick` finds. Two that differ, with nothing to say which is later, are an
    /// error: the order of the files must not decide.
    pub fn latest<'a, T: PartialEq>(
        &'a self,
        what: &str,
        pick: impl Fn(&'a Fact) -> Option<T>,
    ) -> Result<Option<T>, Problem> {
        latest_among(
            what,
            self.statements.iter().filter_map(|statement| Some((statement, pick(&statement.fact)?))),
        )
    }

    pub fn has_published_prices(&self) -> bool {
        self.statements.iter().any(|statement| matches!(statement.fact, Fact::Prices(_)))
    }

    pub fn has_adjustments(&self) -> bool {
        self.statements.iter().any(|statement| matches!(statement.fact, Fact::Adjustment(_)))
    }

    pub fn published_prices(&self) -> Result<Option<PublishedPrices>, Problem> {
        // Sources round differently, so prices agree if they do to the penny.
        let pennies = |prices: &PublishedPrices| (prices.buy.rounded(2), prices.sell.rounded(2));
        let latest = self.latest("system price", |fact| {
            if let Fact::Prices(prices) = fact { Some(pennies(prices)) } else { None }
        })?;
        let agreeing = self.statements.iter().filter_map(|statement| match &statement.fact {
            Fact::Prices(prices) if Some(pennies(prices)) == latest => Some((statement.version, prices)),
            _ => None,
        });
        let fullest = agreeing.max_by_key(|&(version, prices)| {
            (version, prices.code, prices.niv.is_some(), prices.buy.value().scale())
        });
        Ok(fullest.map(|(_, prices)| *prices))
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

    /// The TLMs of delivering and of offtaking units. Without a zone, only an unzoned or lone one serves.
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
            let problem = Problem::new(
                "The loss multipliers are given for several zones.",
                "Say which zone to use (--zone).",
            );
            return Err(problem.in_column("zone"));
        }
        Ok(zones.last().copied())
    }

    pub(super) fn adjustments(&self) -> Result<Vec<Action>, Problem> {
        let actions = self.latest_of_each("adjustment action", |fact| match fact {
            Fact::Adjustment(action) => Some(((action.id.len(), &action.id), action)),
            _ => None,
        })?;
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

    pub(super) fn add_inputs(&self, case: &mut Case) -> Result<(), Problem> {
        for side in Side::BOTH {
            *case.period.adjusters.side_mut(side) = self.latest("price adjuster", |fact| match fact {
                Fact::Adjuster(of, price) if *of == side => Some(*price),
                _ => None,
            })?;
        }
        case.period.market = self.market_price()?;
        case.period.lolp =
            self.latest("LoLP", |fact| if let Fact::LossOfLoad(lolp) = fact { Some(*lolp) } else { None })?;
        case.published = self.published_prices()?;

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
    fn latest_of_each<'a, K: Ord, T: Clone + PartialEq>(
        &'a self,
        what: &str,
        pick: impl Fn(&'a Fact) -> Option<(K, T)>,
    ) -> Result<Vec<T>, Problem> {
        let mut groups = BTreeMap::<K, Vec<_>>::new();
        for statement in &self.statements {
            if let Some((key, value)) = pick(&statement.fact) {
                groups.entry(key).or_default().push((statement, value));
            }
        }
        groups.into_values().filter_map(|group| latest_among(what, group.into_iter()).transpose()).collect()
    }
}

fn latest_among<'a, T: PartialEq>(
    what: &str,
    candidates: impl Iterator<Item = (&'a Statement, T)> + Clone,
) -> Result<Option<T>, Problem> {
    let Some((last, value)) = candidates.clone().max_by_key(|(statement, _)| statement.version) else {
        return Ok(None);
    };
    // Within one feed, messages sent in the same second are still in order.
    let is_ordered = |other: &Statement| last.version.created.is_some() && other.file == last.file;
    match candidates
        .clone()
        .find(|(other, rival)| other.version == last.version && *rival != value && !is_ordered(other))
    {
        None => Ok(Some(value)),
        Some((other, _)) => Err(Problem::new(
            format!(
                "This gives another {what} for {} than {}, line {}, and nothing says which is later.",
                last.when, other.file, other.line
            ),
            "Remove one of the two, or add a column for the settlement run.",
        )
        .in_file(&last.file)
        .on_line(last.line)),
    }
}
