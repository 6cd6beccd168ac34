//! Demand control volume from its instructions (T3.15; Annex T-1 4.3A and 12.5).

use std::collections::BTreeMap;

use rust_decimal::{Decimal, dec};

use crate::model::{SettlementPeriod, Volume};
use crate::price::steps::{Action, Kind};

/// One stage of a demand control event. Times are seconds since 1970 began.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub event: String,
    pub from: i64,
    /// `None` while no end has been notified.
    pub to: Option<i64>,
    pub megawatts: Decimal,
    /// Given for the network's sake: the System Management Action Flag.
    pub system: bool,
}

impl Instruction {
    pub fn seconds_in(&self, period: SettlementPeriod) -> i64 {
        let (start, end) = (period.start().as_second(), period.end().as_second());
        (self.to.unwrap_or(end).min(end) - self.from.max(start)).max(0)
    }
}

/// One buy for each event's system volume, and one for its balancing volume.
pub fn demand_control_actions(
    instructions: &[Instruction],
    period: SettlementPeriod,
    cadl_minutes: u16,
) -> Vec<Action> {
    let mut totals: BTreeMap<(&str, bool), Decimal> = BTreeMap::new();
    let mut spans: BTreeMap<&str, (i64, i64)> = BTreeMap::new();
    for stage in instructions {
        let (start, end) = spans.entry(&stage.event).or_insert((i64::MAX, i64::MIN));
        (*start, *end) = (stage.from.min(*start), stage.to.unwrap_or(i64::MAX).max(*end));
        let seconds = stage.seconds_in(period);
        if seconds > 0 {
            *totals.entry((&stage.event, stage.system)).or_default() +=
                stage.megawatts * Decimal::from(seconds);
        }
    }
    let action = |((event, system), megawatt_seconds): ((&str, bool), Decimal)| {
        let (start, end) = spans[event];
        let volume = Volume::from(megawatt_seconds / dec!(3600));
        let mut action =
            Action::new(format!("Demand control {event}").trim_end(), Kind::DemandControl, volume, None);
        action.flags.so = system;
        action.flags.cadl = end.saturating_sub(start) < i64::from(cadl_minutes) * 60;
        action
    };
    totals.into_iter().map(action).collect()
}
