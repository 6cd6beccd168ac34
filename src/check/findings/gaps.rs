//! The periods that a bill leaves out.

use crate::check::GapReport;
use crate::model::{PERIOD_SECONDS, SettlementPeriod, periods_in};

/// What is missing from the start of the first period's day to the end of the last's. `periods` are in order.
pub fn between(account: Option<&str>, periods: &[SettlementPeriod]) -> Vec<GapReport> {
    let Some((first, last)) = periods.first().zip(periods.last()) else { return Vec::new() };
    let before = first.offset(-i64::from(first.number()));
    let after = last.offset(i64::from(periods_in(last.date()) - last.number()) + 1);
    let ends = std::iter::once(&before).chain(periods).zip(periods.iter().chain([&after]));
    let gap = |(from, to): (&SettlementPeriod, &SettlementPeriod)| {
        if from.date() == to.date() && to.number() - from.number() <= 1 {
            return None;
        }
        let missing = (to.start().as_second() - from.end().as_second()) / PERIOD_SECONDS;
        let start = from.offset(1);
        Some(GapReport {
            account: account.map(str::to_owned),
            settlement_date: start.date(),
            settlement_period: start.number(),
            periods: usize::try_from(missing).ok().filter(|&missing| missing > 0)?,
        })
    };
    ends.filter_map(gap).collect()
}
