//! Raw Balancing Mechanism records, gathered by unit and period.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use jiff::Timestamp;

use super::{Case, revisions};
use crate::model::{Order, PERIOD_SECONDS, Problem, SettlementPeriod, limits, printable, quote};
use crate::price::read::demand_control::Stage;
use crate::price::read::physical::{Level, Purpose};
use crate::price::volumes::{Acceptance, Instruction, Overlay, Submission, UnitPeriod};

/// Each unit's submission for one period.
type Submissions = BTreeMap<Arc<str>, Submission>;
/// For each unit, the positions among its acceptances of those that run in one period.
type Running = BTreeMap<Arc<str>, Vec<usize>>;

#[derive(Debug, Default)]
pub struct RawData {
    /// By the second at which the period starts.
    submissions: BTreeMap<i64, Submissions>,
    /// Each unit's, in order of issue.
    acceptances: BTreeMap<Arc<str>, Vec<Acceptance>>,
    /// By the starts of the periods that have all three kinds of record.
    complete: BTreeMap<i64, Running>,
    /// The earliest end and the latest start of any acceptance.
    reach: (i64, i64),
    pub instructions: Vec<Instruction>,
}

impl RawData {
    pub fn new(mut levels: Vec<Level>, stages: &[Stage], notes: &mut Vec<String>) -> Result<Self, Problem> {
        let mut raw = Self { instructions: revisions::latest_instructions(stages)?, ..Self::default() };
        if raw.instructions.len() > limits::INSTRUCTIONS {
            let cure = "Give only those of the days to be priced.";
            return Err(Problem::new(too_many("There are", "demand control instructions"), cure));
        }
        if raw.instructions.iter().any(|instruction| instruction.to.is_none()) {
            notes.push(
                "A demand control instruction has no end time, so it was taken to be still in force.".into(),
            );
        }
        levels.order_by_key(|level| level.version.rank());
        revisions::check_levels(&levels)?;
        // A feed may have been cut off before all the acceptances for its last periods were sent.
        let is_acceptance = |level: &&Level| matches!(level.purpose, Purpose::Acceptance { .. });
        let feed_end = levels.iter().rfind(is_acceptance).and_then(|level| level.version.created);

        let mut acceptances: BTreeMap<(Arc<str>, i64), Acceptance> = BTreeMap::new();
        let (mut repeated, mut revised) = (0, 0);
        for level in levels.iter().filter(|level| level.segment.from < level.segment.to) {
            match raw.lay(level, &mut acceptances)? {
                Overlay::Added => {}
                Overlay::Repeated => repeated += 1,
                Overlay::Revised => revised += 1,
            }
        }
        for ((unit, _), acceptance) in acceptances {
            raw.acceptances.entry(unit).or_default().push(acceptance);
        }
        for (unit, acceptances) in &mut raw.acceptances {
            acceptances.order_by_key(|acceptance| (acceptance.issued, acceptance.number));
            check_frequency(unit, acceptances)?;
        }
        raw.find_complete_periods(feed_end);

        let counts = [
            (repeated, "Levels given more than once were counted once"),
            (revised, "Levels were replaced by a later revision"),
        ];
        notes.extend(
            counts
                .into_iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, what)| format!("{what}: {count}.")),
        );
        if raw.complete.is_empty() && !levels.is_empty() {
            notes.push("The raw data was not used. That needs notifications (PN), bid-offer data (BOD) and acceptances (BOALF), all for one finished period.".into());
        }
        Ok(raw)
    }

    fn lay(
        &mut self,
        level: &Level,
        acceptances: &mut BTreeMap<(Arc<str>, i64), Acceptance>,
    ) -> Result<Overlay, Problem> {
        if let Purpose::Acceptance { number, issued, so_flag, stor_flag } = level.purpose {
            let acceptance = acceptances.entry((Arc::clone(&level.unit), number)).or_default();
            *acceptance = Acceptance {
                number,
                issued,
                so_flag,
                stor_flag,
                profile: std::mem::take(&mut acceptance.profile),
            };
            let effect = acceptance.profile.overlay(level.segment);
            return check_length(&level.unit, acceptance).map(|()| effect);
        }
        let mut effect = Overlay::Added;
        for start in period_starts(level.segment.from, level.segment.to) {
            let submission =
                self.submissions.entry(start).or_default().entry(Arc::clone(&level.unit)).or_default();
            effect = match level.purpose {
                Purpose::Pair { number, offer, bid } => {
                    let pair = submission.pairs.entry(number).or_default();
                    let is_repriced =
                        pair.width.span().is_some() && (pair.offer_price, pair.bid_price) != (offer, bid);
                    (pair.offer_price, pair.bid_price) = (offer, bid);
                    let effect = pair.width.overlay(level.segment);
                    if is_repriced { Overlay::Revised } else { effect }
                }
                _ => submission.fpn.overlay(level.segment),
            };
        }
        Ok(effect)
    }

    fn find_complete_periods(&mut self, feed_end: Option<i64>) {
        let is_submitted = |units: &Submissions| {
            units.values().any(|unit| unit.fpn.span().is_some())
                && units.values().any(|unit| !unit.pairs.is_empty())
        };
        let submitted: BTreeSet<i64> = self
            .submissions
            .iter()
            .filter(|(_, units)| is_submitted(units))
            .map(|(start, _)| *start)
            .collect();
        let has_begun = |start: &i64| feed_end.is_none_or(|end| *start <= end);
        let during =
            |(from, to): (i64, i64)| submitted.range(from - from.rem_euclid(PERIOD_SECONDS)..to).copied();
        for (unit, acceptances) in &self.acceptances {
            for (position, acceptance) in acceptances.iter().enumerate() {
                for start in acceptance.profile.span().into_iter().flat_map(during).filter(has_begun) {
                    self.complete
                        .entry(start)
                        .or_default()
                        .entry(Arc::clone(unit))
                        .or_default()
                        .push(position);
                }
            }
        }
        let spans = self.acceptances.values().flatten().filter_map(|acceptance| acceptance.profile.span());
        self.reach =
            spans.fold((i64::MAX, i64::MIN), |(end, start), (from, to)| (end.min(to), start.max(from)));
    }

    pub fn periods(&self) -> impl Iterator<Item = SettlementPeriod> {
        self.complete.keys().filter_map(|&start| Timestamp::from_second(start).ok()).map(SettlementPeriod::at)
    }

    pub fn covers(&self, period: SettlementPeriod) -> bool {
        self.complete.contains_key(&period.start().as_second())
    }

    pub fn add_acceptances(
        &self,
        period: SettlementPeriod,
        cadl_minutes: u16,
        case: &mut Case,
    ) -> Result<(), Problem> {
        let (start, end) = (period.start().as_second(), period.end().as_second());
        for (unit, positions) in self.complete.get(&start).into_iter().flatten() {
            let all = &self.acceptances[unit];
            let running = positions.iter().map(|&position| all[position].clone()).collect();
            let submission =
                self.submissions.get(&start).and_then(|units| units.get(unit)).cloned().unwrap_or_default();
            let working = UnitPeriod::new(Arc::clone(unit), period, submission, running, all, cadl_minutes)?;
            if !working.volumes.is_empty() {
                case.period.actions.extend(working.actions());
                case.units.push(working);
            }
        }
        let mut warn_of = |lack: &str, lacks: fn(&Submission) -> bool| {
            let names: Vec<&str> =
                case.units.iter().filter(|unit| lacks(&unit.submission)).map(|unit| &*unit.unit).collect();
            if !names.is_empty() {
                case.notes.push(format!("{lack}: {}.", printable(&names.join(", "))));
            }
        };
        warn_of("With no physical notification, the FPN was taken as 0 MW for", |unit| {
            unit.fpn.span().is_none()
        });
        warn_of("With no bid-offer data, volumes were priced at £0 for", |unit| unit.pairs.is_empty());
        if self.reach.0 >= start || self.reach.1 <= end {
            case.notes.push(
                "Acceptances from the neighbouring periods seem to be missing. A chain that runs on into them may have been CADL flagged in error.".into(),
            );
        }
        Ok(())
    }
}

fn too_many(subject: &str, things: &str) -> String {
    format!("{subject} more than {} {things}, which is past the limit.", limits::INSTRUCTIONS)
}

fn check_length(unit: &str, acceptance: &Acceptance) -> Result<(), Problem> {
    let name = || format!("Acceptance {} of {}", acceptance.number, quote(unit));
    let cause = if acceptance.profile.segment_count() > limits::INSTRUCTIONS {
        too_many(&format!("{} has", name()), "rows")
    } else if acceptance.profile.span().is_some_and(|(from, to)| to - from > limits::PROFILE_SECONDS) {
        format!("{} runs for more than a day, which is past the limit.", name())
    } else {
        return Ok(());
    };
    Err(Problem::new(cause, "Check its times, and give each acceptance its own number."))
}

/// `acceptances` are in order of issue.
fn check_frequency(unit: &str, acceptances: &[Acceptance]) -> Result<(), Problem> {
    let is_crowded = |run: &[Acceptance]| run[limits::INSTRUCTIONS].issued - run[0].issued < PERIOD_SECONDS;
    if acceptances.windows(limits::INSTRUCTIONS + 1).any(is_crowded) {
        let cause = too_many(&format!("{} was issued", quote(unit)), "acceptances within half an hour");
        return Err(Problem::new(cause, "Check the acceptance times, and that each row names its own unit."));
    }
    Ok(())
}

fn period_starts(from: i64, to: i64) -> impl Iterator<Item = i64> {
    (from - from.rem_euclid(PERIOD_SECONDS)..to).step_by(PERIOD_SECONDS as usize)
}
