//! CADL flags: an acceptance is flagged if its chain is strictly shorter than the limit
//! (Annex T-1 12).

use super::Acceptance;
use crate::model::PERIOD_SECONDS;

/// Only acceptances issued within this many periods of one another are related (12.1).
const RELATED_PERIODS: i64 = 3;

/// `all` holds every acceptance of the same unit, in order of issue.
pub fn is_short(acceptance: &Acceptance, all: &[Acceptance], cadl_minutes: u16) -> bool {
    let Some((mut start, mut end)) = acceptance.profile.span() else { return false };
    let period_start = acceptance.issued - acceptance.issued.rem_euclid(PERIOD_SECONDS);
    let first = all.partition_point(|other| other.issued < period_start - RELATED_PERIODS * PERIOD_SECONDS);
    let last =
        all.partition_point(|other| other.issued <= period_start + (RELATED_PERIODS + 1) * PERIOD_SECONDS);
    let related = || all[first..last].iter().filter_map(|other| other.profile.span());

    while end - start < i64::from(cadl_minutes) * 60 {
        let lengthens = |&(from, to): &(i64, i64)| from <= end && start <= to && (from < start || end < to);
        let Some((from, to)) = related().find(lengthens) else { return true };
        (start, end) = (start.min(from), end.max(to));
    }
    false
}
