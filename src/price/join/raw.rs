//! Raw Balancing Mechanism records, gathered by unit and period.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use jiff::Timestamp;

use super::{Case, revisions};
use crate::model::{PERIOD_SECONDS, Problem, SettlementPeriod, limits, printable, quote};
use crate::price::read::demand_control::Stage;
use crate::price::read::physical::{Level, Purpose};
use crate::price::volumes::{Acceptance, Instruction, Overlay, Submission, UnitPeriod};

/// Each unit's submission for one period.
type Submissions = BTreeMap<Arc<str>, Submission>;
/// For each unit, the positions among its acceptances of those that run in one period.
type Running = BTreeMap<Arc<str>, Vec<usize>>;

#[derive(Debug, Default)]
pub struct RawData {
    /// By the second at which the period starts. Only units with an acceptance in it are kept.
    submissions: BTreeMap<i64, Submissions>,
    /// Each unit's, in order of issue.
    acceptances: BTreeMap<Arc<str>, Vec<Acceptance>>,
    /// By the starts of the periods that have all three kinds of record.
    complete: BTreeMap<i64, Running>,
    /// The earliest end and the latest start of any acceptance.
    reach: (i64, i64),
    pub instructions: Vec<Instruction>,
}

/// What the units' levels came to, taken together.
#[derive(Default)]
struct Tally {
    repeated: usize,
    revised: usize,
    /// The starts of the periods that have a notification.
    notified: BTreeSet<i64>,
    /// The starts of those that have bid-offer data.
    priced: BTreeSet<i64>,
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
        if !levels.is_sorted_by_key(|level| level.version.rank()) {
            levels.sort_by_key(|level| level.version.rank());
        }
        revisions::check_levels(&levels)?;
        // A feed may have been cut off before all the acceptances for its last periods were sent.
        let is_acceptance = |level: &&Level| matches!(level.purpose, Purpose::Acceptance { .. });
        let feed_end = levels.iter().rfind(is_acceptance).and_then(|level| level.version.created);

        let mut units = BTreeMap::<&Arc<str>, Vec<&Level>>::new();
        for level in levels.iter().filter(|level| level.segment.from < level.segment.to) {
            units.entry(&level.unit).or_default().push(level);
        }
        let mut tally = Tally::default();
        for (unit, levels) in units {
            raw.add_unit(unit, &levels, &mut tally)?;
        }
        raw.find_complete_periods(&tally.notified.intersection(&tally.priced).copied().collect(), feed_end);

        let counts = [
            (tally.repeated, "Levels given more than once were counted once"),
            (tally.revised, "Levels were replaced by a later revision"),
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

    fn add_unit(&mut self, unit: &Arc<str>, levels: &[&Level], tally: &mut Tally) -> Result<(), Problem> {
        let (mut submissions, mut acceptances) = (BTreeMap::new(), BTreeMap::new());
        for level in levels {
            match lay(level, &mut submissions, &mut acceptances)? {
                Overlay::Added => {}
                Overlay::Repeated => tally.repeated += 1,
                Overlay::Revised => tally.revised += 1,
            }
        }
        for (&start, submission) in &submissions {
            tally.notified.extend(submission.fpn.span().map(|_| start));
            tally.priced.extend((!submission.pairs.is_empty()).then_some(start));
        }
        let mut acceptances: Vec<Acceptance> = acceptances.into_values().collect();
        acceptances.sort_by_key(|acceptance| (acceptance.issued, acceptance.number));
        check_frequency(unit, &acceptances)?;
        let spans = acceptances.iter().filter_map(|acceptance| acceptance.profile.span());
        for start in spans.flat_map(|(from, to)| period_starts(from, to)) {
            if let Some(submission) = submissions.remove(&start) {
                self.submissions.entry(start).or_default().insert(Arc::clone(unit), submission);
            }
        }
        self.acceptances.insert(Arc::clone(unit), acceptances);
        Ok(())
    }

    /// `submitted` has the starts of the periods with both notifications and bid-offer data.
    fn find_complete_periods(&mut self, submitted: &BTreeSet<i64>, feed_end: Option<i64>) {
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

/// Adds a level to its unit's submissions, which are by the period's start, or to its acceptances, by number.
fn lay(
    level: &Level,
    submissions: &mut BTreeMap<i64, Submission>,
    acceptances: &mut BTreeMap<i64, Acceptance>,
) -> Result<Overlay, Problem> {
    if let Purpose::Acceptance { number, issued, so_flag, stor_flag } = level.purpose {
        let acceptance = acceptances.entry(number).or_default();
        let profile = std::mem::take(&mut acceptance.profile);
        *acceptance = Acceptance { number, issued, so_flag, stor_flag, profile };
        let effect = acceptance.profile.overlay(level.segment);
        return check_length(&level.unit, acceptance).map(|()| effect);
    }
    let mut effect = Overlay::Added;
    for start in period_starts(level.segment.from, level.segment.to) {
        let submission = submissions.entry(start).or_default();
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
