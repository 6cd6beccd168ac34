//! Actions from raw data: physical notifications, bid-offer data and acceptances.

mod accepted;
mod cadl;
mod demand_control;
mod profile;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::accepted::{AcceptedVolume, Piece, accepted_volumes, turning_times};
pub use self::demand_control::{Instruction, demand_control_actions};
pub use self::profile::{Line, Overlay, Profile, Segment};
use super::steps::{Action, Flags, Kind, Side, Stor};
use crate::model::{Price, Problem, SettlementPeriod, limits, quote};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct BidOfferPair {
    /// MW; negative for a pair below the FPN.
    pub width: Profile,
    pub offer_price: Price,
    pub bid_price: Price,
}

/// What a BM unit submitted for one period.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Submission {
    pub fpn: Profile,
    pub pairs: BTreeMap<i8, BidOfferPair>,
}

impl Submission {
    /// Each pair on one side of the FPN with its outer edge, nearest first (T3.4A).
    pub fn edges(&self, side: Side, fpn: Line, from: i64, to: i64) -> Vec<(i8, Line)> {
        let outer_edge = |edge: &mut Line, (&number, pair): (&i8, &BidOfferPair)| {
            *edge = edge.plus(pair.width.held(from, to));
            Some((number, *edge))
        };
        match side {
            Side::Buy => self.pairs.range(1..).scan(fpn, outer_edge).collect(),
            Side::Sell => self.pairs.range(..0).rev().scan(fpn, outer_edge).collect(),
        }
    }
}

/// An instruction to a BM unit to follow a profile.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Acceptance {
    pub number: i64,
    /// Seconds since 1970 began.
    pub issued: i64,
    pub so_flag: bool,
    pub stor_flag: bool,
    pub profile: Profile,
}

/// One unit's half-hour, with the working behind its actions.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UnitPeriod {
    pub unit: Arc<str>,
    pub submission: Submission,
    /// Those that run in the period, in order of issue.
    pub acceptances: Vec<Acceptance>,
    /// Whether each is CADL flagged.
    pub short: Vec<bool>,
    pub volumes: Vec<AcceptedVolume>,
}

impl UnitPeriod {
    /// `acceptances` are those that run in the period, and `all` the unit's in every period. Both are
    /// in order of issue.
    pub fn new(
        unit: Arc<str>,
        period: SettlementPeriod,
        submission: Submission,
        acceptances: Vec<Acceptance>,
        all: &[Acceptance],
        cadl_minutes: u16,
    ) -> Result<Self, Problem> {
        let times = turning_times(period, &submission, &acceptances);
        let (count, pairs, stretches) = (acceptances.len(), submission.pairs.len(), times.len() - 1);
        if count.saturating_mul(pairs.max(1)).saturating_mul(stretches) > limits::UNIT_AREAS {
            let cause = format!(
                "In one period, {} has acceptances × pairs × straight stretches of {count} × {pairs} × {stretches}, which is past the limit of {}.",
                quote(&unit),
                limits::UNIT_AREAS
            );
            return Err(Problem::new(cause, "Check that each row names its own unit."));
        }
        let short =
            acceptances.iter().map(|acceptance| cadl::is_short(acceptance, all, cadl_minutes)).collect();
        let volumes = accepted_volumes(period, &submission, &acceptances, &times);
        Ok(Self { unit, submission, acceptances, short, volumes })
    }

    /// The price of an accepted volume. A pair that the unit never submitted is priced at zero (T3.5).
    pub fn price_of(&self, accepted: &AcceptedVolume) -> Price {
        let price = |pair: &BidOfferPair| {
            if accepted.volume.is_positive() { pair.offer_price } else { pair.bid_price }
        };
        self.submission.pairs.get(&accepted.pair).map_or(Price::ZERO, price)
    }

    pub fn actions(&self) -> impl Iterator<Item = Action> {
        self.volumes.iter().map(|accepted| {
            let acceptance = &self.acceptances[accepted.acceptance];
            Action {
                acceptance: Some(acceptance.number),
                pair: Some(accepted.pair),
                flags: Flags {
                    so: acceptance.so_flag,
                    cadl: self.short[accepted.acceptance],
                    emergency: false,
                },
                stor: if acceptance.stor_flag { Stor::Provider } else { Stor::No },
                ..Action::new(&self.unit, Kind::Acceptance, accepted.volume, Some(self.price_of(accepted)))
            }
        })
    }
}
